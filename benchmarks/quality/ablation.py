"""What each strategy adds: the change in each family's score when it is left out.

python -m benchmarks.quality.ablation [--seconds 0.3] [--seeds 3] [--strategies NAME ...]

Lower scores are better, so a strategy that helps has a positive change. Beside each mean is half of
the range over the seeds. Large jobs get three times as long as the others.
"""

import argparse
import math
import os
import random
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import fmean
from typing import Any, TypeAlias

import cspls
from benchmarks.quality.books import attempt, gap_to_bound, order_book
from benchmarks.quality.mills import jobs_of
from benchmarks.quality.proofs import read_levels, warm_up
from benchmarks.quality.score import OWN_DATA, SETUP_COSTS, leave_out
from cspls._search.driver import STRATEGIES

Family: TypeAlias = Callable[..., Iterator[float]]
"""Gives the score of each of its jobs, from `time_limit` and `seed`."""
NO_PLAN = 10.0  # the gap, in percent, that stands for a job with no plan


def frontiers(**limits: Any) -> Iterator[float]:
    """One CUTGEN1 job of each class: patterns plus excess stock over λ, for each λ."""
    for number in range(1, 19):
        plans = cspls.frontier(cspls.cutgen.instances(number, 1, 2027)[0], **limits)
        points = [(p.n_patterns, p.stock_used - plans[-1].lower_bound) for p in plans]
        yield fmean(min(n + excess / cost for n, excess in points) for cost in SETUP_COSTS)


def mills(**limits: Any) -> Iterator[float]:
    """Every third planted job: the percent over its plan's cost, plus the patterns over its."""
    for job in list(jobs_of("planted", OWN_DATA, 0))[2::3]:
        try:
            plan = cspls.solve(job.problem, **limits)
            yield 100 * (plan.cost / job.cost - 1) + plan.n_patterns - job.patterns
        except cspls.InfeasibleError:
            yield NO_PLAN


def books(**limits: Any) -> Iterator[float]:
    """Ten order books, with each objective: the gap to the bound, in percent."""
    for seed in range(45, 55):
        for plan in (attempt(order_book(seed), each, **limits) for each in ("cost", "waste")):
            yield gap_to_bound(plan) if plan else NO_PLAN


def bars(**limits: Any) -> Iterator[float]:
    """Ten short lists with remnants: the bars bought, less the kept offcuts' norm in bars."""
    for rng in map(random.Random, range(10)):
        lengths = rng.sample(range(300, 2800), rng.randint(10, 40))
        remnants = [cspls.Stock(rng.randint(700, 4000), 0, 1) for _ in range(rng.randint(0, 8))]
        stocks, demands = [cspls.Stock(6000, 1), *remnants], [rng.randint(1, 8) for _ in lengths]
        problem = cspls.Problem(lengths, demands, stocks, kerf=3, max_surplus=0, keep_offcuts=500)
        plan = cspls.solve(problem, **limits)
        yield plan.cost - math.hypot(*plan.offcuts) / 6000


def large(time_limit: float, seed: int) -> Iterator[float]:
    """Five order books of 350 lengths, with free surplus or their rules: the gap in percent."""
    for number in range(5):
        book = order_book(number, 350)
        if number % 2 == 0:
            free = book.problem.replace(max_surplus=None, max_waste=None, min_run=1)
            book = book._replace(problem=free)
        plan = attempt(book, "cost", time_limit=3 * time_limit, seed=seed)
        yield gap_to_bound(plan) if plan else NO_PLAN


def proofs(**limits: Any) -> Iterator[float]:
    """Every ninth CUTGEN1 level: the percent that are left unproved."""
    for level in read_levels(OWN_DATA)[::9]:
        yield 100 * (not cspls.solve(level.problem, level.max_patterns, **limits).optimal)


FAMILIES: tuple[Family, ...] = (frontiers, mills, books, bars, large, proofs)


def scores(without: str, seed: int, seconds: float) -> list[float]:
    warm_up()
    leave_out([without])
    return [fmean(family(time_limit=seconds, seed=seed)) for family in FAMILIES]


def spread(values: list[float], sign: str) -> str:
    return f"{fmean(values):{sign}.2f} ± {(max(values) - min(values)) / 2:.2f}"


def main() -> None:
    # LeastCost gives the bounds that the scores are measured from.
    names = [strategy.__name__ for strategy in STRATEGIES[1:]]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=0.3)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--strategies", nargs="+", default=names, choices=names)
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    options = parser.parse_args()
    rows, seeds = ["nothing", *options.strategies], range(options.seeds)
    # A process for each run, as a strategy that is left out stays so.
    with ProcessPoolExecutor(options.processes, max_tasks_per_child=1) as pool:
        runs = {
            (row, seed): pool.submit(scores, row, seed, options.seconds)
            for seed, row in product(seeds, rows)
        }
    print("| without |", " | ".join(family.__name__ for family in FAMILIES), "|")
    print("|---" * (1 + len(FAMILIES)) + "|")
    for row in rows:
        cells = []
        for column in range(len(FAMILIES)):
            own, full = ([runs[r, s].result()[column] for s in seeds] for r in (row, "nothing"))
            changes = [score - fmean(full) for score in own]
            cells.append(spread(own, "") if row == "nothing" else spread(changes, "+"))
        print(f"| {row} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
