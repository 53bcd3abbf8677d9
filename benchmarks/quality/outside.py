"""The strongest published results on outside jobs: whole frontiers, and several stocks.

python -m benchmarks.quality.outside martin FOLDER [--seconds 1]
python -m benchmarks.quality.outside belov FOLDER [--seconds 1]

FOLDER holds martin.json or belov.json; docs/results/benchmarks.md has their form and sources. The
exit status is 1 if a plan or a bound contradicts what is published.
"""

import argparse
import json
import math
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import cspls
from benchmarks.quality.score import add_ablation, leave_out


def verdict(ours: float, theirs: float) -> str:
    return "better" if ours < theirs else "equal" if ours == theirs else "worse"


def martin(job: dict[str, Any], seconds: float) -> Counter[str]:
    """A job has a `frontier` of points, each a `max_patterns`, a `stock_used` and `proved`."""
    problem = cspls.Problem(job["lengths"], job["demands"], job["stock"])
    plans = cspls.frontier(problem, time_limit=seconds)
    tally = Counter({"frontiers": 1, "with every point proved": int(all(p.optimal for p in plans))})
    for point in job["frontier"]:
        limit, theirs = point["max_patterns"], point["stock_used"]
        ours = min((p.stock_used for p in plans if p.n_patterns <= limit), default=math.inf)
        bound = max((p.lower_bound for p in plans if p.n_patterns >= limit), default=0)
        tally[f"points {verdict(ours, theirs)}"] += 1
        tally["contradictions"] += bound > theirs or (point["proved"] and ours < theirs)
        if ours != theirs:
            print(f"{job['name']} with {limit} patterns: {ours} against {theirs}")
    return tally


def belov(job: dict[str, Any], seconds: float) -> Counter[str]:
    """A job has the arguments of each `stock`, a plan's `cost`, and `proved`."""
    stocks = [cspls.Stock(**stock) for stock in job["stock"]]
    plan = cspls.solve(cspls.Problem(job["lengths"], job["demands"], stocks), time_limit=seconds)
    if plan.cost > job["cost"]:
        print(f"{job['name']}: {plan.cost} against {job['cost']}")
    is_false = plan.lower_bound > job["cost"] or (job["proved"] and plan.cost < job["cost"])
    return Counter(
        {
            verdict(plan.cost, job["cost"]): 1,
            "proved": int(plan.optimal),
            "contradictions": int(is_false),
        }
    )


def main() -> int:
    sets = {"martin": martin, "belov": belov}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jobs", choices=sets)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=1.0, help="for each job")
    add_ablation(parser)
    options = parser.parse_args()
    leave_out(options.without)
    tally: Counter[str] = Counter()
    for job in json.loads((options.folder / f"{options.jobs}.json").read_text(encoding="utf-8")):
        tally.update(sets[options.jobs](job, options.seconds))
    print(", ".join(f"{name}: {count}" for name, count in sorted(tally.items())))
    return int(tally["contradictions"] > 0)


if __name__ == "__main__":
    sys.exit(main())
