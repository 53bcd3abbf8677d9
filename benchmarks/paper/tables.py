"""The paper's Tables 1, 2 and 3 beside the published figures: python -m benchmarks.paper.tables

Markdown goes to standard output, and progress to standard error. The exit status is 1 if a target
is missed. docs/results/paper-tables.md says what is counted. It needs a build with the probes.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass
from statistics import fmean
from time import process_time
from typing import NamedTuple

from rich.console import Console
from rich.progress import track

from benchmarks.paper.pivots import PivotCounts, count_pivots, total
from benchmarks.paper.published import TABLE_1, TABLE_2, TABLE_3, Means
from cspls import InfeasibleError, Plan, Problem, baselines, cutgen, local_search

FULL_COUNT, QUICK_COUNT = 100, 3
MORE_PATTERNS, MORE_STOCK = 0.15, 0.01  # than the paper's baselines, at most


class Result(NamedTuple):
    """``stock`` is None where there is no plan."""

    seconds: float
    stock: int | None = None
    patterns: int = 0
    bound: float = 0


class Trial(NamedTuple):
    """One instance."""

    shp: Result
    kombi: Result
    beta: int
    local: tuple[Result, ...]  # at β, β - 1 and β - 2
    pivots: PivotCounts


def timed(method: Callable[..., Plan], *arguments: object) -> Result:
    started = process_time()
    try:
        plan = method(*arguments)
    except InfeasibleError:
        return Result(process_time() - started)
    return Result(process_time() - started, plan.stock_used, plan.n_patterns, plan.lower_bound)


def beta_offset(shp_mean: float, kombi_mean: float) -> int:
    """How far equation (8) puts β below an instance's SHP pattern count."""
    return max(0, math.ceil(round(shp_mean - kombi_mean, 9)))


def run_trial(number: int, problem: Problem, shp: Result, offset: int) -> Trial:
    beta = shp.patterns - offset
    limits = (beta, beta - 1, beta - 2)
    local = tuple(timed(local_search, problem, n) if n > 0 else Result(0.0) for n in limits)
    counted = number in TABLE_1 and local[0].stock is not None
    pivots = count_pivots(problem, beta) if counted else PivotCounts()
    return Trial(shp, timed(baselines.kombi, problem), beta, local, pivots)


@dataclass
class ClassTrials:
    number: int
    trials: list[Trial]

    @classmethod
    def run(cls, number: int, count: int, executor: Executor) -> "ClassTrials":
        problems = cutgen.instances(number, count)
        shp = list(executor.map(timed, [baselines.shp] * count, problems))
        offset = beta_offset(fmean(r.patterns for r in shp), TABLE_2[number].kombi.patterns)
        trials = executor.map(run_trial, [number] * count, problems, shp, [offset] * count)
        progress = track(trials, f"class {number:2}", count, console=Console(stderr=True))
        return cls(number, list(progress))

    def baselines(self) -> list[tuple[Means, Means]]:
        """Our means and the paper's, for SHP and then KOMBI."""
        paper = TABLE_2[self.number]
        ours = ([trial.shp for trial in self.trials], [trial.kombi for trial in self.trials])
        means = [Means(fmean(r.patterns for r in rs), fmean(r.stock for r in rs)) for rs in ours]
        return list(zip(means, (paper.shp, paper.kombi), strict=True))

    def solved(self, fewer: int) -> list[tuple[int, float]]:
        """The stock at n = β - fewer and the bound on the optimum, where there is a plan."""
        pairs = ((trial.local[fewer].stock, trial.kombi.bound) for trial in self.trials)
        return [(stock, bound) for stock, bound in pairs if stock is not None]

    def excess(self, fewer: int) -> tuple[float, float]:
        """Ours and the paper's, in percent over the optimum. The paper's needs all the optima."""
        stock, least = map(sum, zip((0, 0), *self.solved(fewer), strict=True))
        mean_least = fmean(trial.kombi.bound for trial in self.trials)
        ours = stock / least if least else math.nan
        is_full = len(self.trials) == FULL_COUNT
        theirs = TABLE_2[self.number].stock[fewer] / mean_least if is_full else math.nan
        return 100 * (ours - 1), 100 * (theirs - 1)

    def pivots(self) -> dict[str, float]:
        return total(trial.pivots for trial in self.trials).per_lp()


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"### {title}\n")
    for row in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(f"{x:.2f}" if isinstance(x, float) else str(x) for x in row), "|")
    print()


def print_pivots(classes: list[ClassTrials]) -> None:
    headings = ["class", "paper", *PivotCounts().per_lp(), "paper, cold"]
    rows = [
        [c.number, TABLE_1[c.number][1], *c.pivots().values(), TABLE_1[c.number][0]]
        for c in classes
        if c.number in TABLE_1
    ]
    print_table("Table 1: pivots per LP", headings, rows)


def print_baselines(classes: list[ClassTrials]) -> None:
    headings = ["class", "optimum"]
    for name in ("SHP patterns", "SHP stock", "KOMBI patterns", "KOMBI stock"):
        headings += [name, "paper"]
    rows = []
    for c in classes:
        figures = [x for means in c.baselines() for pair in zip(*means, strict=True) for x in pair]
        rows.append([c.number, fmean(trial.kombi.bound for trial in c.trials), *figures])
    print_table("Table 2: the baselines", headings, rows)
    trials = [trial for c in classes for trial in c.trials]
    proved = sum(trial.kombi.stock == trial.kombi.bound for trial in trials)
    print(f"The optimum is proved for {proved:,} of the {len(trials):,} instances.\n")


def print_local_search(classes: list[ClassTrials]) -> None:
    def cell(stock: float, excess: float, feasible: int, count: int) -> str:
        over = "" if math.isnan(excess) else f" ({excess:+.1f}%)"
        return f"{stock:.2f}{over}" + f" {feasible}/{count}" * (feasible < count)

    headings = ["class", "mean β", "paper", "β", "paper", "β − 1", "paper", "β − 2", "paper"]
    rows = []
    for c in classes:
        paper = TABLE_2[c.number]
        paper_beta = paper.shp.patterns - beta_offset(paper.shp.patterns, paper.kombi.patterns)
        row = [c.number, fmean(trial.beta for trial in c.trials), paper_beta]
        for fewer in range(3):
            stocks, (ours, theirs) = [stock for stock, _ in c.solved(fewer)], c.excess(fewer)
            row.append(cell(fmean(stocks), ours, len(stocks), len(c.trials)) if stocks else "none")
            row.append(cell(paper.stock[fewer], theirs, paper.feasible[fewer], FULL_COUNT))
        rows.append(row)
    print_table("Table 2: the local search", headings, rows)


def print_times(classes: list[ClassTrials]) -> None:
    headings = ["class", "SHP, ms", "paper, s", "KOMBI, ms", "paper, s", "LS, ms", "paper, s"]
    rows = []
    for c in classes:
        methods = zip(*((t.shp, t.kombi, t.local[0]) for t in c.trials), strict=True)
        row: list[object] = [c.number]
        for results, published in zip(methods, TABLE_3[c.number], strict=True):
            row += [f"{1000 * fmean(result.seconds for result in results):.1f}", published]
        rows.append(row)
    print_table("Table 3: CPU time for an instance", headings, rows)


def missed_targets(classes: list[ClassTrials]) -> dict[str, list[int]]:
    """The classes that miss each target."""
    missed: dict[str, list[int]] = {}

    def judge(target: str, number: int, ours: float, limit: float) -> None:
        missed.setdefault(target, []).extend([] if ours <= limit else [number])

    for c in classes:
        for name, (ours, paper) in zip(("SHP", "KOMBI"), c.baselines(), strict=True):
            target = f"{name}: at most {MORE_PATTERNS:.0%} more patterns than in the paper"
            judge(target, c.number, ours.patterns, paper.patterns * (1 + MORE_PATTERNS))
            target = f"{name}: at most {MORE_STOCK:.0%} more stock"
            judge(target, c.number, ours.stock, paper.stock * (1 + MORE_STOCK))
        judge("Local search at n = β: no more excess stock", c.number, *c.excess(0))
        if c.number in TABLE_1:
            target = "Pivots per LP, with the cut-off and the swap pivot: no more"
            judge(target, c.number, c.pivots()["cut-off, with swap"], TABLE_1[c.number][1])
    return missed


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help=f"{QUICK_COUNT} instances a class")
    parser.add_argument("--processes", type=int, help="default: one for each core")
    arguments = parser.parse_args(argv)
    if arguments.processes is not None and arguments.processes < 1:
        parser.error(f"--processes must be at least 1, not {arguments.processes}")
    count = QUICK_COUNT if arguments.quick else FULL_COUNT
    with ProcessPoolExecutor(arguments.processes) as executor:
        classes = [ClassTrials.run(number, count, executor) for number in TABLE_2]

    for print_part in (print_pivots, print_baselines, print_local_search, print_times):
        print_part(classes)
    if arguments.quick:
        print(
            f"No verdicts: the paper's means are over {FULL_COUNT} instances, these over {count}."
        )
        return 0
    missed = missed_targets(classes)
    verdicts = [
        [target, f"missed in class {', '.join(map(str, numbers))}" if numbers else "met"]
        for target, numbers in missed.items()
    ]
    print_table("Targets, for every class", ["target", "verdict"], verdicts)
    return int(any(missed.values()))


if __name__ == "__main__":
    sys.exit(main())
