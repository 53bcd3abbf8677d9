"""`solve` with no pattern limit, against known optima.

    python -m benchmarks.quality.least_stock FOLDER [--time-limit 10]

FOLDER holds benchmark files and an optima.csv with the columns file and min_stock. The exit status
is 1 if a bound or a claim of optimality contradicts a known optimum.
"""

import argparse
import csv
import sys
from pathlib import Path

import cspls


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds for each file")
    options = parser.parse_args()
    with (options.folder / "optima.csv").open(newline="") as table:
        optima = {row["file"]: int(row["min_stock"]) for row in csv.DictReader(table)}

    print(f"{'file':28}{'optimum':>8}{'stock':>8}{'bound':>8}{'found after':>13}")
    excesses, proved, false_claims = [], 0, 0
    for name, optimum in sorted(optima.items()):
        plan, seconds = solve_timed(cspls.read(options.folder / name), options.time_limit)
        print(f"{name:28}{optimum:8}{plan.stock_used:8}{plan.lower_bound:8}{seconds:11.3f} s")
        excesses.append(plan.stock_used - optimum)
        proved += plan.optimal
        false_claims += plan.lower_bound > optimum or (plan.optimal and plan.stock_used > optimum)
    print(
        f"\nAt the optimum: {excesses.count(0)} of {len(optima)}. Proved optimal: {proved}. "
        f"Most over the optimum: {max(excesses)}. False bounds or claims: {false_claims}."
    )
    return 1 if false_claims else 0


def solve_timed(problem: cspls.Problem, time_limit: float) -> tuple[cspls.Plan, float]:
    """The plan, and when its stock count was first reached. Stops once that is proved least."""
    first_reached: dict[int, float] = {}

    def note(plan: cspls.Plan) -> bool:
        first_reached.setdefault(plan.stock_used, plan.stats.seconds)
        return plan.optimal

    plan = cspls.solve(problem, time_limit=time_limit, progress=note)
    return plan, first_reached.get(plan.stock_used, plan.stats.seconds)


if __name__ == "__main__":
    sys.exit(main())
