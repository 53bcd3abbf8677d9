"""`solve` beside CP-SAT under a pattern limit, and beside PackingSolver with none.

    python3.12 -m venv .venv-peers && .venv-peers/bin/pip install ortools packingsolver
    python -m benchmarks.quality.peers FOLDER --python .venv-peers/bin/python

FOLDER holds cutgen-optima.csv and fiber/, as for score.py. The solvers take turns; `solve`
has one thread, and a peer all that it wants. Times are by the clock, and leave out imports and
model building. Every peer's plan is checked. The pattern limit lies a third of the way from a
first-fit packing of the lengths to their number.
"""

import argparse
import json
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple

import cspls
from benchmarks.quality.score import read_table

_ROOT = Path(__file__).parents[2]
_LIMITED_CLASSES, _UNLIMITED_CLASSES = (2, 6, 8, 12), (6, 12)
_WARM_UP = cspls.Problem([3, 4, 5], [7, 8, 9], 13)

Ask = Callable[..., tuple[cspls.Plan | None, float]]


class Job(NamedTuple):
    name: str
    problem: cspls.Problem
    optimum: int


def read_jobs(
    folder: Path, n_files: int | None, classes: tuple[int, ...], count: int
) -> dict[str, list[Job]]:
    groups = {
        "fibre": [
            Job(row["file"], cspls.read(folder / "fiber" / row["file"]), int(row["min_stock"]))
            for row in read_table(folder / "fiber" / "optima.csv")[:n_files]
        ]
    }
    rows = read_table(folder / "cutgen-optima.csv")
    optima = {(int(row["class"]), int(row["instance"])): int(row["min_stock"]) for row in rows}
    for number in classes:
        groups[f"class {number}"] = [
            Job(f"class {number}, {index}", problem, optima[number, index])
            for index, problem in enumerate(cspls.cutgen.instances(number, count), 1)
        ]
    return groups


def installed_version(python: str, package: str) -> str:
    """Empty if that interpreter lacks the package."""
    query = f"from importlib.metadata import version; print(version({package!r}))"
    return subprocess.run([python, "-c", query], capture_output=True, text=True).stdout.strip()


@contextmanager
def peer(python: str, package: str) -> Iterator[Ask]:
    """Each peer has its own process, as their wheels hold different builds of HiGHS."""

    def ask(problem: cspls.Problem, **options: Any) -> tuple[cspls.Plan | None, float]:
        job = {"lengths": problem.lengths.tolist(), "demands": problem.demands.tolist()}
        job |= {"stock": problem.stocks[0].length, **options}
        print(json.dumps(job), file=process.stdin, flush=True)
        if not (line := process.stdout.readline()):
            raise SystemExit(f"{package} ended with exit status {process.wait()}")
        answer, runs = json.loads(line), Counter[tuple[int, ...]]()
        for copies, count in answer["runs"]:
            if count and any(copies):
                runs[tuple(copies)] += count
        plan = cspls.Plan(problem, list(runs), runs.values()) if runs else None
        return plan, answer.get("seconds", 0.0)

    command, pipe = [python, "-m", "benchmarks.quality.peer_solvers", package], subprocess.PIPE
    with subprocess.Popen(command, cwd=_ROOT, stdin=pipe, stdout=pipe, text=True) as process:
        yield ask


def first_fit(problem: cspls.Problem) -> list[tuple[list[int], int]]:
    """A plan with each length in one pattern, cut as seldom as that allows."""
    lengths, demands = problem.lengths.tolist(), problem.demands.tolist()
    stock = problem.stocks[0].length

    def load(copies: list[int]) -> int:
        return sum(map(int.__mul__, copies, lengths))

    bins: list[list[int]] = []
    for item in sorted(range(len(lengths)), key=lambda item: -lengths[item]):
        if not any(load(held) + lengths[item] <= stock for held in bins):
            bins.append([0] * len(lengths))
        next(held for held in bins if load(held) + lengths[item] <= stock)[item] = 1
    runs = []
    for held in bins:
        for count in range(1, max(demands) + 1):
            copies = [n * -(-demand // count) for n, demand in zip(held, demands, strict=True)]
            if load(copies) <= stock:
                runs.append((copies, count))
                break
    return runs


def compare_under_limit(
    groups: dict[str, list[Job]], ask: Ask, our_seconds: float, their_seconds: float
) -> None:
    print("| job | lengths | pattern limit | least stock with no limit", end=" ")
    print(f"| solve, {our_seconds:g} s | CP-SAT, {their_seconds:g} s |\n" + "|---" * 6 + "|")
    margins = []
    for name, problem, optimum in (job for jobs in groups.values() for job in jobs):
        start, n_lengths = first_fit(problem), len(problem.lengths)
        limit = len(start) + -(-(n_lengths - len(start)) // 3)
        ours = cspls.solve(problem, limit, time_limit=our_seconds).stock_used
        plan, _ = ask(problem, time_limit=their_seconds, max_patterns=limit, start=start)
        theirs = plan.stock_used if plan else sum(count for _, count in start)
        print(f"| {name} | {n_lengths} | {limit} | {optimum} | {ours} | {theirs} |", flush=True)
        margins.append(theirs - ours)
    better, worse = sum(margin > 0 for margin in margins), sum(margin < 0 for margin in margins)
    print(f"\nsolve is better on {better}, equal on {margins.count(0)} and worse on {worse}.")


def time_to_optimum(job: Job, time_limit: float) -> float | None:
    reached = []

    def note(plan: cspls.Plan) -> bool:
        if plan.stock_used <= job.optimum:
            reached.append(time.perf_counter() - started)
        return bool(reached)

    started = time.perf_counter()
    cspls.solve(job.problem, time_limit=time_limit, progress=note)
    return min(reached, default=None)


def compare_times(groups: dict[str, list[Job]], ask: Ask, time_limit: float) -> None:
    ask(_WARM_UP, time_limit=time_limit)
    print("| jobs | at the optimum: solve | PackingSolver | mean ms: solve | PackingSolver", end="")
    print(" | ratio of the means | median ratio |\n" + "|---" * 7 + "|")
    for name, jobs in groups.items():
        ours, theirs = [], []
        for job in jobs:
            ours.append(time_to_optimum(job, time_limit))
            plan, seconds = ask(job.problem, time_limit=time_limit)
            theirs.append(seconds if plan and plan.stock_used <= job.optimum else None)
        cells = [f"{len(jobs) - side.count(None)} of {len(jobs)}" for side in (ours, theirs)]
        # Misses are counted above, and left out here: their times are unknown.
        if both := [pair for pair in zip(ours, theirs, strict=True) if None not in pair]:
            means = [1000 * fmean(side) for side in zip(*both, strict=True)]
            ratios = [means[1] / means[0], median(their / our for our, their in both)]
            cells += [f"{figure:.1f}" for figure in means + ratios]
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--python", default=sys.executable, help="an interpreter with the peers")
    parser.add_argument("--only", choices=("ortools", "packingsolver"), help="one peer")
    parser.add_argument("--files", type=int, help="so many of the fibre files")
    parser.add_argument("--count", type=int, default=2, help="of each class, for CP-SAT")
    parser.add_argument("--timed-count", type=int, default=10, help="the same for PackingSolver")
    parser.add_argument("--time-limit", type=float, default=0.1, help="of solve, against CP-SAT")
    parser.add_argument("--cp-sat-limit", type=float, default=10.0)
    parser.add_argument("--timed-limit", type=float, default=2.0, help="to reach the least stock")
    options = parser.parse_args()
    python = str(Path(options.python).absolute()) if "/" in options.python else options.python
    cspls.solve(_WARM_UP, 2)
    for package in [options.only] if options.only else ["ortools", "packingsolver"]:
        if not (version := installed_version(python, package)):
            print(f"\n{package} is not installed for {python}, and is left out.")
            continue
        print(f"\n{package} {version}\n")
        with peer(python, package) as ask:
            if package == "ortools":
                groups = read_jobs(options.folder, options.files, _LIMITED_CLASSES, options.count)
                compare_under_limit(groups, ask, options.time_limit, options.cp_sat_limit)
            else:
                count = options.timed_count
                groups = read_jobs(options.folder, options.files, _UNLIMITED_CLASSES, count)
                compare_times(groups, ask, options.timed_limit)


if __name__ == "__main__":
    main()
