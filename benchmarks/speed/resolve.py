"""Re-solving after a column swap, against warm-started HiGHS: python -m benchmarks.speed.resolve

Both solve every LP of one recorded sequence to the end, and their values must agree. The kernel's
time includes the edit and the rollback. It is timed in a compiled loop, as the searches call it,
and again with four calls from Python for each LP. HiGHS is charged for ``run`` alone, with presolve
off, in the faster of two ways: from the incumbent's basis, or from the last neighbour's. They take
turns descent by descent, and times are process CPU time. highspy comes with the ``test`` extra.
"""

import argparse
import math
from collections.abc import Callable
from time import process_time
from typing import NamedTuple

import highspy
import numpy as np

from benchmarks.paper.limits import at_mean_beta
from benchmarks.paper.swaps import Descent, record
from benchmarks.probes import repeat_copy, replay_swaps
from benchmarks.speed.kernels import Kernels
from cspls._kernels.lp.crisscross import solve_edited

CLASSES = (8, 10, 12)

Replay = tuple[float, list[float]]


class Comparison(NamedTuple):
    """Times are in microseconds for one LP."""

    lps: int
    kernel: float
    from_python: float
    highs: float


def replay_kernel(descent: Descent) -> Replay:
    """The seconds taken, and each LP's value."""
    tableau = descent.tableau()
    slots, patterns, kept, _, _ = (np.array(column) for column in zip(*descent.swaps, strict=True))
    kept = kept.astype(np.int64)
    started = process_time()
    values = replay_swaps(tableau, slots, patterns, kept)
    return process_time() - started, values.tolist()


def replay_from_python(descent: Descent) -> Replay:
    tableau, values = descent.tableau(), []
    put, keep, undo = tableau.patterns.put, tableau.keep, tableau.undo
    started = process_time()
    for slot, pattern, kept, _, _ in descent.swaps:
        put(slot, pattern)
        values.append(math.inf if solve_edited(tableau) else tableau.value)
        if kept:
            keep()
        else:
            undo()
    return process_time() - started, values


def replay_highs(descent: Descent, restores_basis: bool) -> Replay:
    highs, patterns = _solved_model(descent), descent.first.copy()
    basis, seconds, values = highs.getBasis(), 0.0, []
    for slot, pattern, kept, _, _ in descent.swaps:
        changed = np.flatnonzero(pattern != patterns[slot]).tolist()
        for item in changed:
            highs.changeCoeff(item, slot, float(pattern[item]))
        started = process_time()
        highs.run()
        seconds += process_time() - started
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            # Every LP here has an optimum, but a warm start can fail. The retry is not charged.
            highs.clearSolver()
            _solve(highs)
        values.append(highs.getObjectiveValue())
        if kept:
            patterns[slot], basis = pattern, highs.getBasis()
            continue
        for item in changed:
            highs.changeCoeff(item, slot, float(patterns[slot, item]))
        if restores_basis:
            highs.setBasis(basis)
    clock_seconds = _seconds(lambda: [process_time() for _ in values])
    return seconds - clock_seconds, values


def _solved_model(descent: Descent) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    for demand in descent.instance.demands.tolist():
        highs.addRow(demand, highspy.kHighsInf, 0, [], [])
    for pattern in descent.first:
        items = np.flatnonzero(pattern)
        highs.addCol(1.0, 0.0, highspy.kHighsInf, len(items), items, pattern[items])
    _solve(highs)
    return highs


def _solve(highs: highspy.Highs) -> None:
    """HiGHS raises nothing on a failure, and then still gives a value and a basis."""
    highs.run()
    if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with the status {highs.modelStatusToString(status)}")


def _seconds(call: Callable[[], object]) -> float:
    started = process_time()
    call()
    return process_time() - started


def compare(number: int, count: int, max_swaps: int) -> Comparison:
    descents = [
        descent._replace(swaps=descent.swaps[:max_swaps])
        for job in at_mean_beta(number, count)
        for descent in record(*job)
        if descent.swaps
    ]
    totals = np.zeros(4)
    for descent in descents:
        replays = [replay_kernel(descent), replay_from_python(descent)]
        replays += [replay_highs(descent, restores_basis) for restores_basis in (True, False)]
        for _, values in replays[1:]:
            np.testing.assert_allclose(replays[0][1], values, rtol=1e-7)
        totals += [seconds for seconds, _ in replays]
    lps = sum(len(descent.swaps) for descent in descents)
    kernel, from_python, *highs = (1e6 * totals / lps).tolist()
    return Comparison(lps, kernel, from_python, min(highs))


def pivot_rate(number: int, times: int = 200_000) -> tuple[float, float, float]:
    """Nanoseconds a pivot; GB/s written by pivots, and by copying as many bytes in cache."""
    kernels = Kernels(number)
    written = kernels.pivot(1)
    buffer = bytearray(2 * written)
    pivoting = _seconds(lambda: kernels.pivot(times)) / times
    copying = _seconds(lambda: repeat_copy(buffer, times)) / times
    return 1e9 * pivoting, written / pivoting / 1e9, written / copying / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5, help="instances of each class")
    parser.add_argument("--swaps", type=int, default=5000, help="the most from each descent")
    arguments = parser.parse_args()
    print("| class | LPs | HiGHS, µs | kernel, µs | ratio | from Python, µs | ratio |", end=" ")
    print("pivot, ns | pivot, GB/s | copy, GB/s |\n" + "|---" * 10 + "|")
    for number in CLASSES:
        lps, kernel, from_python, highs = compare(number, arguments.count, arguments.swaps)
        times = highs, kernel, highs / kernel, from_python, highs / from_python
        figures = [f"{figure:.1f}" for figure in (*times, *pivot_rate(number))]
        print(f"| {number} | {lps} |", " | ".join(figures), "|", flush=True)


if __name__ == "__main__":
    main()
