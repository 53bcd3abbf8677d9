"""How much `solve` and `frontier` prove under a pattern limit, and how soon.

python -m benchmarks.quality.proofs [FOLDER] [--only levels frontiers classic peers]

FOLDER holds levels.json: jobs, each with the least stock known at some pattern limits, and whether
another method has proved it. By default they are the project's own, from CUTGEN1.
`peers` needs highspy, and ortools in `--python` as for peers.py.
The exit status is 1 if a bound or a plan contradicts what is known.
"""

import argparse
import json
import math
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import cspls
from benchmarks.quality.peers import first_fit, installed_version, peer
from benchmarks.quality.score import OWN_DATA

PARTS = ("levels", "frontiers", "classic", "peers")
FRONTIER_CLASSES = (1, 2, 3, 7, 13)
CLASSIC = cspls.Problem(
    [1380, 1520, 1560, 1710, 1820, 1880, 1930, 2000, 2050, 2100, 2140, 2150, 2200],
    [22, 25, 12, 14, 18, 18, 20, 10, 12, 14, 16, 18, 20],
    5600,
    max_surplus=0,
)


class KnownLevel(NamedTuple):
    name: str
    problem: cspls.Problem
    max_patterns: int
    stock_used: int
    proved: bool


class Timed(NamedTuple):
    level: KnownLevel
    plan: cspls.Plan
    seconds: float

    def is_false(self) -> bool:
        level, plan = self.level, self.plan
        too_good = level.proved and plan.stock_used < level.stock_used
        return too_good or plan.lower_bound > level.stock_used


def read_levels(folder: Path) -> list[KnownLevel]:
    return [
        KnownLevel(
            job["name"],
            cspls.Problem(job["lengths"], job["demands"], job["stock"]),
            *(level[key] for key in ("max_patterns", "stock_used", "proved")),
        )
        for job in json.loads((folder / "levels.json").read_text(encoding="utf-8"))
        for level in job["levels"]
    ]


def warm_up() -> None:
    cspls.solve(CLASSIC, 3 * len(CLASSIC.lengths), max_evaluations=1_000)


def solve_level(level: KnownLevel, time_limit: float) -> Timed:
    started = time.perf_counter()
    plan = cspls.solve(level.problem, level.max_patterns, time_limit=time_limit)
    return Timed(level, plan, time.perf_counter() - started)


def print_levels(results: list[Timed]) -> None:
    groups: dict[str, list[Timed]] = defaultdict(list)
    for result in results:
        name = result.level.name
        groups[f"class {name[1:].partition('-')[0]}" if "-" in name else "fibre"].append(result)
    print("| jobs | levels | stock proved | patterns too | below the known stock | above it |")
    print("|---" * 6 + "|")
    for name, group in {**groups, "all": results}.items():
        margins = [plan.stock_used - level.stock_used for level, plan, _ in group]
        proved = [plan for _, plan, _ in group if plan.optimal]
        cells = [len(group), len(proved), sum(p.patterns_bound == p.n_patterns for p in proved)]
        cells += [sum(margin < 0 for margin in margins), sum(margin > 0 for margin in margins)]
        print(f"| {name} |", " | ".join(map(str, cells)), "|")
    if known := [result for result in results if result.level.proved]:
        missed = sum(plan.stock_used > level.stock_used for level, plan, _ in known)
        print(
            f"\nOf {len(known)} known optima, {sum(result.plan.optimal for result in known)} are "
            f"proved and {missed} missed. Median time to return on them: "
            f"{median(result.seconds for result in known):.3f} s."
        )


def prove_frontier(problem: cspls.Problem, time_limit: float) -> float:
    """The seconds until every point is proved, and that there is no other; or infinity."""
    plans = cspls.frontier(problem, time_limit=time_limit)
    are_proved = all(plan.optimal and plan.patterns_bound == plan.n_patterns for plan in plans)
    return plans[0].stats.seconds if are_proved and plans[-1]._bound_for_any_patterns else math.inf


def print_classic(time_limit: float) -> None:
    plan = cspls.solve(CLASSIC, time_limit=time_limit)
    print(
        f"\nThe classic example: {plan.stock_used} rolls (bound {plan.lower_bound}) in "
        f"{plan.n_patterns} patterns (bound {plan.patterns_bound}), {plan.stats.seconds:.2f} s."
    )


def compare_with_peers(levels: list[KnownLevel], python: str, time_limit: float) -> int:
    """Print the seconds to a proof of the stock, and count the proved optima that differ."""
    ours = [solve_level(level, time_limit) for level in levels]
    columns = {"solve": [result.seconds if result.plan.optimal else math.inf for result in ours]}
    conflicts = sum(result.is_false() for result in ours)
    for package, interpreter in (("highspy", sys.executable), ("ortools", python)):
        if not (version := installed_version(interpreter, package)):
            print(f"\n{package} is not installed for {interpreter}, and is left out.")
            continue
        times = columns[f"{package} {version}"] = []
        with peer(interpreter, package) as ask:
            for level, own, _ in ours:
                limit, start = level.max_patterns, first_fit(level.problem)
                hint = {"start": start[:limit]} if package == "ortools" else {}
                plan, seconds = ask(
                    level.problem, time_limit=time_limit, max_patterns=limit, **hint
                )
                times.append(seconds)
                if plan:
                    conflicts += plan.stock_used < own.lower_bound
                    conflicts += seconds < math.inf and own.stock_used < plan.stock_used
    print(f"\n| job | limit | {' | '.join(columns)} |\n" + "|---" * (2 + len(columns)) + "|")
    for level, *row in zip(levels, *columns.values(), strict=True):
        cells = ["-" if seconds == math.inf else f"{seconds:.3f}" for seconds in row]
        print(f"| {level.name} | {level.max_patterns} |", " | ".join(cells), "|")
    counts = [str(len(times) - times.count(math.inf)) for times in columns.values()]
    print(f"| proved in {time_limit:g} s | of {len(levels)} |", " | ".join(counts), "|")
    return conflicts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?", default=OWN_DATA)
    parser.add_argument("--only", nargs="*", default=PARTS, choices=PARTS)
    parser.add_argument("--time-limit", type=float, default=1.0, help="for a level or a frontier")
    parser.add_argument("--every", type=int, default=1, help="take every so many-th level")
    parser.add_argument("--count", type=int, default=100, help="frontiers in each class")
    parser.add_argument("--processes", type=int, default=1, help="for levels and frontiers")
    parser.add_argument("--python", default=sys.executable, help="an interpreter with ortools")
    parser.add_argument("--peer-every", type=int, default=15, help="as --every, for the peers")
    parser.add_argument("--peer-limit", type=float, default=3.0, help="seconds for each solver")
    options = parser.parse_args()
    levels, false_claims = read_levels(options.folder), 0
    warm_up()
    with ProcessPoolExecutor(options.processes, initializer=warm_up) as pool:
        if "levels" in options.only:
            solve = partial(solve_level, time_limit=options.time_limit)
            results = list(pool.map(solve, levels[:: options.every]))
            print_levels(results)
            false_claims += sum(result.is_false() for result in results)
        if "frontiers" in options.only:
            print("\n| class | whole frontiers proved | median seconds |\n|---|---|---|")
            prove = partial(prove_frontier, time_limit=options.time_limit)
            for number in FRONTIER_CLASSES:
                times = list(pool.map(prove, cspls.cutgen.instances(number, options.count)))
                proved = f"{len(times) - times.count(math.inf)} of {len(times)}"
                print(f"| {number} | {proved} | {median(times):.3f} |", flush=True)
    if "classic" in options.only:
        print_classic(60.0)
    if "peers" in options.only:
        python = str(Path(options.python).absolute()) if "/" in options.python else options.python
        false_claims += compare_with_peers(
            levels[:: options.peer_every], python, options.peer_limit
        )
    print(f"\nFalse bounds or claims: {false_claims}.")
    return 1 if false_claims else 0


if __name__ == "__main__":
    sys.exit(main())
