"""`solve` and `frontier` on large jobs: growth, time limits, threads, Ctrl-C and memory.

    python -m benchmarks.speed.scale [PART ...] [--quick]

The parts are growth, invariance, limits, threads, interrupt, memory and startup; by default all
run. It needs a POSIX system and a quiet machine.
"""

import argparse
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import cspls
from benchmarks.speed import startup

if os.name != "posix":
    raise SystemExit("This benchmark needs a POSIX system, for peak memory and signals.")

import resource

SPANS = {"short": (0.01, 0.2), "mixed": (0.01, 0.8), "long": (0.2, 0.8)}
SEED = 7
_PROCESSES = get_context("forkserver")  # a spawned process would inherit this one's peak memory


def job(n_lengths: int, span: str, demand: int = 100, stock: int = 10**6) -> cspls.Problem:
    return cspls.cutgen.generate(n_lengths, stock, *SPANS[span], demand, seed=SEED)[0]


def pattern_limit(problem: cspls.Problem) -> int:
    return int(0.8 * len(problem.lengths))


def gap(plan: cspls.Plan) -> float:
    return plan.cost / plan.lower_bound - 1


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(n_lengths: int, span: str, demand: int, stock: int, seconds: float) -> str:
    problem, close_after = job(n_lengths, span, demand, stock), []

    def note(plan: cspls.Plan) -> None:
        if gap(plan) <= 0.02:
            close_after.append(plan.stats.seconds)

    plan = cspls.solve(problem, pattern_limit(problem), time_limit=seconds, progress=note)
    close = f"{close_after[0]:.2f} s" if close_after else "never"
    return (
        f"{len(problem.lengths):7} {span:6}{demand:9}{stock:7.0e}{seconds:5.1f} s{close:>11}"
        f"{plan.n_patterns:9}{gap(plan):8.2%}{peak_megabytes():6.0f} MB"
    )


def measure_apart(cases: list[tuple[int, str, int, int, float]]) -> None:
    """A new process for each case, so that its peak memory is its own."""
    print("lengths span     demand  stock  limit  within 2% patterns     gap     peak")
    for case in cases:
        with ProcessPoolExecutor(1, _PROCESSES) as pool:
            print(pool.submit(measure, *case).result(), flush=True)


def growth(quick: bool) -> None:
    """A limit of 0.8 patterns for each length. Targets: 2% of the bound in 10 s, under 1 GB."""
    sizes, seconds = ((400,), 0.3) if quick else ((100, 400, 2000), 10)
    cases = [(n, span, 100, 10**6, seconds) for n in sizes for span in SPANS]
    measure_apart(cases if quick else [*cases, (5000, "mixed", 100, 10**6, 10)])


def invariance(quick: bool) -> None:
    """From 4,000 pieces to 10^9, and from 4 digits to 9."""
    scales = [(10, 10**4), (10, 10**9), (2_500_000, 10**4), (2_500_000, 10**9)]
    spans, seconds = (["mixed"], 0.3) if quick else (list(SPANS), 1.5)
    measure_apart([(400, span, *scale, seconds) for span in spans for scale in scales])


def limits(quick: bool) -> None:
    """The worst overrun of time_limit, over one and two threads. Target: 10% or 50 ms."""
    print("lengths   limit     solve  frontier")
    for n_lengths in (200,) if quick else (40, 130, 400, 2000, 5000):
        for seconds, spans in ((0.05, list(SPANS)), (0.3 if quick else 1.0, ["mixed"])):
            problems = [job(n_lengths, span) for span in spans]
            worst = [
                max(overrun(search, one, seconds, n) for one in problems for n in (1, 2))
                for search in (cspls.solve, cspls.frontier)
            ]
            print(f"{n_lengths:7}{seconds:6.2f} s", *(f"{1000 * over:6.0f} ms" for over in worst))


def overrun(
    search: Callable[..., object], problem: cspls.Problem, seconds: float, n_threads: int
) -> float:
    started = time.perf_counter()
    try:
        search(problem, max_patterns=pattern_limit(problem), time_limit=seconds, threads=n_threads)
    except cspls.InfeasibleError:
        print(f"  no plan for {len(problem.lengths)} lengths in {seconds} s, threads={n_threads}")
    return time.perf_counter() - started - seconds


def threads(quick: bool) -> None:
    """Evaluations in a second of `frontier`, two threads against one. Target: 1.8 times."""
    print("lengths span    one thread   two threads  two processes")
    seconds, seeds = (0.3, range(1)) if quick else (1.0, range(6))
    with ProcessPoolExecutor(2, _PROCESSES) as pool:
        for n_lengths, span in [(40, "mixed")] + ([] if quick else [(40, "short"), (400, "mixed")]):
            rate = partial(evaluation_rate, job(n_lengths, span), seconds)
            list(pool.map(rate, (0, 0)))
            one = two = apart = 0.0
            for seed in seeds:  # taking turns evens out the machine's noise
                one += rate(seed)
                two += rate(seed, 2)
                apart += sum(pool.map(rate, (seed, seed)))  # the most that the two cores give
            ratios = f"{two / one:14.2f}{apart / one:15.2f}"
            print(f"{n_lengths:7} {span:6}{one / len(seeds):12,.0f}{ratios}")


def evaluation_rate(problem: cspls.Problem, seconds: float, seed: int, n_threads: int = 1) -> float:
    stats = cspls.frontier(problem, time_limit=seconds, seed=seed, threads=n_threads)[0].stats
    return stats.evaluations / stats.seconds


def interrupt(quick: bool) -> None:
    """The longest wait from Ctrl-C to KeyboardInterrupt in `frontier`. Target: 0.2 s."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    for n_lengths in (200,) if quick else (40, 400, 5000):
        problem = job(n_lengths, "mixed")
        waits = [wait_for_stop(problem, delay, n) for delay in (0.05, 0.3, 0.9) for n in (1, 2)]
        print(f"{n_lengths:7} lengths{1000 * max(waits):6.0f} ms")


def wait_for_stop(problem: cspls.Problem, delay: float, n_threads: int) -> float:
    timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
    due = time.perf_counter() + delay
    try:
        timer.start()
        cspls.frontier(problem, time_limit=10, threads=n_threads)
    except KeyboardInterrupt:
        return time.perf_counter() - due
    timer.cancel()
    raise RuntimeError("the search ended before it was interrupted")


def memory(quick: bool) -> None:
    """Peak memory over many small solves, in a process of their own. Target: flat."""
    with ProcessPoolExecutor(1, _PROCESSES) as pool:
        print(pool.submit(peaks_over, 200 if quick else 10_000).result())


def peaks_over(n_solves: int) -> str:
    problems, lines = cspls.cutgen.instances(7, 50, SEED), []
    for number in range(1, n_solves + 1):
        cspls.solve(problems[number % 50], max_evaluations=500, seed=number)
        if number in (n_solves // 10, n_solves // 2, n_solves):
            lines.append(f"after {number:6} solves{peak_megabytes():7.1f} MB")
    return "\n".join(lines)


def start(quick: bool) -> None:
    """Targets: 50 ms more than numpy's import, and 0.5 s for a small job."""
    startup.main(1 if quick else startup.RUNS)


def main() -> None:
    functions = (growth, invariance, limits, threads, interrupt, memory)
    parts = {part.__name__: part for part in functions} | {"startup": start}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--quick", action="store_true", help="a few small cases")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part named {', '.join(sorted(unknown))}")
    for name in options.parts or parts:
        print(f"\n{name}: {parts[name].__doc__}", flush=True)
        parts[name](options.quick)


if __name__ == "__main__":
    main()
