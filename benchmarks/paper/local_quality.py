"""The local search's excess stock beside Table 2's: python -m benchmarks.paper.local_quality DATA

DATA holds cutgen-optima.csv (class, instance, min_stock) and fiber/, with its optima.csv (file,
min_stock). The exit status is 1 if a class at n = β, or the fibre files, miss their target.
"""

import argparse
import csv
import sys
from pathlib import Path

import cspls
from benchmarks.paper.limits import at_mean_beta
from benchmarks.paper.published import TABLE_2

FIBRE_PATTERNS = 8
FIBRE_TARGET = 6.0  # percent


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def class_excess(number: int, optima: list[int], fewer: int) -> tuple[float, int]:
    """Percent over the optima of the instances with a plan at n = β - fewer, and their number."""
    used = least = solved = 0
    for (problem, beta), optimum in zip(at_mean_beta(number, len(optima)), optima, strict=True):
        try:
            used += cspls.local_search(problem, beta - fewer).stock_used
        except cspls.InfeasibleError:
            continue
        least += optimum
        solved += 1
    return 100 * (used / least - 1) if solved else float("nan"), solved


def fibre_excess(folder: Path) -> float:
    rows = _rows(folder / "optima.csv")
    plans = [cspls.local_search(cspls.read(folder / row["file"]), FIBRE_PATTERNS) for row in rows]
    least = sum(int(row["min_stock"]) for row in rows)
    return 100 * (sum(plan.stock_used for plan in plans) / least - 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--beta-only", action="store_true", help="leave out β - 1 and β - 2")
    arguments = parser.parse_args()
    rows = _rows(arguments.data / "cutgen-optima.csv")
    limits = ["β"] if arguments.beta_only else ["β", "β - 1", "β - 2"]
    print("| class |", " | ".join(f"n = {limit} | paper" for limit in limits), "|")
    print("|---" * (1 + 2 * len(limits)) + "|")
    met = True
    for number, paper in TABLE_2.items():
        optima = [int(row["min_stock"]) for row in rows if int(row["class"]) == number]
        cells = []
        for fewer in range(len(limits)):
            ours = class_excess(number, optima, fewer)
            theirs = 100 * (paper.stock[fewer] * len(optima) / sum(optima) - 1)
            met &= fewer > 0 or ours[0] <= theirs
            for excess, solved in (ours, (theirs, paper.feasible[fewer])):
                cells.append(f"{excess:.2f}%" + f" ({solved})" * (solved < len(optima)))
        print(f"| {number} |", " | ".join(cells), "|", flush=True)
    excess = fibre_excess(arguments.data / "fiber")
    print(f"\nFibre files with {FIBRE_PATTERNS} patterns: {excess:.2f}% over their optima")
    return 0 if met and excess <= FIBRE_TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
