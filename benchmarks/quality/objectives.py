"""Least waste and kept offcuts: against proved optima, and against the LP's bound on mill jobs.

python -m benchmarks.quality.objectives optima [FILE]
python -m benchmarks.quality.objectives trim
"""

import argparse
import json
import random
from pathlib import Path

import cspls
from benchmarks.quality.score import OWN_DATA, add_ablation, leave_out


def optima(path: Path, seconds: float, kinds: list[str]) -> None:
    """The file has lists of "waste" and "offcuts" jobs, each with its optimum."""
    jobs = json.loads(path.read_text())
    for kind in kinds:
        n_met = 0
        for job in jobs[kind]:
            optimum = {
                key: job.pop(key, None) for key in ("least_waste", "least_stock", "most_squares")
            }
            problem = cspls.Problem(**job)
            if kind == "waste":
                plan = cspls.solve(problem, objective="waste", time_limit=seconds)
                found, best = [plan.waste], [optimum["least_waste"]]
            else:
                plan = cspls.solve(problem, time_limit=seconds)
                found = [plan.stock_used, sum(offcut**2 for offcut in plan.offcuts)]
                best = [optimum["least_stock"], optimum["most_squares"]]
            n_met += found == best
            print(f"{found} of {best}, bound {plan.lower_bound}")
        print(f"{kind}: the optimum on {n_met} of {len(jobs[kind])}")


def mill_job(seed: int, n_widths: int = 40) -> cspls.Problem:
    """Orders of -5/+10%, with two fillers, for a winder of 6 knives."""
    rng = random.Random(seed)
    widths = rng.sample(
        range(rng.choice((600, 900, 1200)), 2500, rng.choice((5, 10))), n_widths + 2
    )
    return cspls.Problem(
        widths[2:],
        [rng.randint(5, 120) for _ in range(n_widths)],
        rng.randrange(4200, 6001, 50),
        max_pieces=6,
        max_shortfall="5%",
        max_surplus="10%",
        fillers={width: rng.randint(5, 30) for width in widths[:2]},
    )


def trim(count: int, seconds: float) -> None:
    """``lower_bound`` is the LP's, as no level of such a job is searched through."""
    gaps = []
    for seed in range(count):
        plan = cspls.solve(mill_job(seed), objective="waste", time_limit=seconds)
        loss, least = (100 * waste / plan.balance.stock for waste in (plan.waste, plan.lower_bound))
        gaps.append(loss - least)
        print(f"trim loss {loss:.3f}%, bound {least:.3f}%, {plan.n_patterns} patterns")
    print(
        f"over the bound by {sum(gaps) / count:.3f} points on average, and {max(gaps):.3f} at most"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["optima", "trim"])
    parser.add_argument("file", type=Path, nargs="?", default=OWN_DATA / "objectives.json")
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--count", type=int, default=10, help="of mill jobs")
    parser.add_argument("--kinds", nargs="+", default=["waste", "offcuts"])
    add_ablation(parser)
    options = parser.parse_args()
    leave_out(options.without)
    if options.what == "trim":
        trim(options.count, options.seconds or 2.0)
    else:
        optima(options.file, options.seconds or 1.0, options.kinds)


if __name__ == "__main__":
    main()
