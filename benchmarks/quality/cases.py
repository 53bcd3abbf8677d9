"""Small jobs that other cutting tools got wrong: python -m benchmarks.quality.cases FOLDER

FOLDER holds cases.json, a list of jobs with stock (length, and perhaps cost and available), kerf,
pieces (length and demand) and min_cost. A stock with no cost costs its length. Each job is solved
with and without surplus. The exit status is 1 unless all reach min_cost in time.
"""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import Any

import cspls


def problem_of(case: dict[str, Any], max_surplus: int | None) -> cspls.Problem:
    stocks = [cspls.Stock(**{"cost": stock["length"], **stock}) for stock in case["stock"]]
    lengths, demands = zip(*case["pieces"], strict=True)
    return cspls.Problem(lengths, demands, stocks, kerf=case["kerf"], max_surplus=max_surplus)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=2.0, help="allowed for each call")
    options = parser.parse_args()
    cases = json.loads((options.folder / "cases.json").read_text(encoding="utf-8"))

    print("| job | max_surplus | least cost | cost | proved | patterns | surplus | seconds |")
    print("|---" * 8 + "|")
    reached = 0
    for number, case in enumerate(cases, 1):
        for max_surplus in (None, 0):
            started = time.perf_counter()
            problem = problem_of(case, max_surplus)
            plan = cspls.solve(problem, time_limit=options.seconds / 2)
            seconds = time.perf_counter() - started
            reached += plan.cost == case["min_cost"] and seconds <= options.seconds
            cells = [number, max_surplus, case["min_cost"], plan.cost, plan.optimal]
            cells += [plan.n_patterns, plan.surplus.sum(), f"{seconds:.3f}"]
            print("|", " | ".join(map(str, cells)), "|")
    print(f"\nAt the least cost within {options.seconds:g} s: {reached} of {2 * len(cases)}.")
    return 0 if reached == 2 * len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
