"""Random problems with random options through the searches: no crash, hang or false result.

    python -m benchmarks.reliability.stress [--count 2000] [--first 0] [--thorough | --mills]
        [--sanitize]

Each seed is one problem and one search, drawn from solve, frontier, local_search and the
baselines. A fault is printed with its seed, which --first SEED --count 1 repeats, unless the trial
had a time limit. The exit status is 1 if there was any.
"""

import argparse
import faulthandler
import math
import signal
import subprocess
import sys
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from benchmarks.reliability.sanitizers import ROOT, sanitized_python

_DEADLOCK_FACTOR = 20  # a deadlock uses no CPU time, so the clock has a limit too


def work(seeds: range, thorough: bool, mills: bool, patience: float) -> None:
    """Report on standard output, a line at a time, so that a crash loses nothing."""
    import cspls
    from benchmarks.reliability.trials import run_mill_trial, run_trial

    print("note testing", Path(cspls.__file__).parent)
    warnings.simplefilter("error")
    ignored: list[BaseException | None] = []  # a failed bounds check in a kernel cannot raise
    sys.unraisablehook = lambda unraisable: ignored.append(unraisable.exc_value)
    for alarm in (signal.SIGPROF, signal.SIGALRM):
        faulthandler.register(alarm, chain=True)  # shows where it hangs, and ends the process
    for seed in seeds:
        print("seed", seed, flush=True)
        signal.setitimer(signal.ITIMER_PROF, patience)
        signal.setitimer(signal.ITIMER_REAL, _DEADLOCK_FACTOR * patience)
        try:
            calls = run_mill_trial(seed) if mills else run_trial(seed, thorough)
            for outcome in calls.elements():
                print("call", outcome)
            if ignored:
                raise RuntimeError(f"a kernel ignored {ignored[0]!r}")
        except Exception as error:
            traceback.print_exc()
            print("fault", repr(error))
        ignored.clear()


def supervise(seeds: range, options: argparse.Namespace) -> int:
    """Run the seeds in a worker process, and in a new one after each crash or hang."""
    python, environment = sanitized_python() if options.sanitize else ([sys.executable], None)
    command = [
        *python,
        "-m",
        "benchmarks.reliability.stress",
        "--worker",
        f"--patience={options.patience}",
    ]
    command += ["--thorough"] * options.thorough + ["--mills"] * options.mills
    calls, faults, seed, started = Counter[str](), 0, seeds.start - 1, time.monotonic()
    deadline = started + 60 * options.minutes
    with Progress(console=Console(stderr=True), transient=True, refresh_per_second=1) as progress:
        bar = progress.add_task("problems", total=len(seeds))
        while (first := seed + 1) < seeds.stop and time.monotonic() < deadline:
            rest = [f"--first={first}", f"--count={seeds.stop - first}"]
            with subprocess.Popen(
                command + rest, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True
            ) as worker:
                for line in worker.stdout:
                    kind, _, text = line.rstrip().partition(" ")
                    if kind == "seed":
                        if time.monotonic() >= deadline and seed >= first:
                            worker.terminate()
                            break
                        seed = int(text)
                        progress.advance(bar)
                        if seed > seeds.start and seed % 10_000 == 0:
                            print(f"{seed - seeds.start} problems, {faults} faults", flush=True)
                    elif kind == "call":
                        calls[text] += 1
                    else:
                        faults += kind == "fault"
                        print(f"seed {seed}: {text}" if kind == "fault" else text, flush=True)
            if seed < first:
                raise SystemExit(f"the worker did not start: exit status {worker.returncode}")
            if worker.returncode not in (0, -signal.SIGTERM):
                faults += 1
                hung = -worker.returncode in (signal.SIGPROF, signal.SIGALRM)
                print(f"seed {seed}: {'hang' if hung else 'crash'}", flush=True)
    for outcome, count in sorted(calls.items()):
        print(f"{count:9,} {outcome}")
    seconds = time.monotonic() - started
    print(f"{seed + 1 - seeds.start:,} problems in {seconds:.0f} s. Faults: {faults}.")
    return 1 if faults else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=2000, help="problems")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first problem")
    parser.add_argument("--minutes", type=float, default=math.inf, help="stop early after so long")
    parser.add_argument("--thorough", action="store_true", help="every search, and more work")
    parser.add_argument("--mills", action="store_true", help="jobs where no plan is a fault")
    parser.add_argument("--sanitize", action="store_true", help="build with ASan and UBSan first")
    parser.add_argument("--patience", type=float, default=60, help="CPU seconds that make a hang")
    parser.add_argument("--worker", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not hasattr(signal, "setitimer"):
        parser.error("it needs a POSIX system, whose timers detect a hang")
    seeds = range(options.first, options.first + options.count)
    if options.worker:
        work(seeds, options.thorough, options.mills, options.patience)
        return 0
    return supervise(seeds, options)


if __name__ == "__main__":
    sys.exit(main())
