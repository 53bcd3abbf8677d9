"""Jobs with winder rules, each beside a plan that is known for it.

    python -m benchmarks.quality.mills greycon FOLDER [--seconds 10]
    python -m benchmarks.quality.mills planted [--seconds 2] [--within-patterns]
    python -m benchmarks.quality.mills generated [--count 93] [--within-patterns]

FOLDER holds mills.json, with Greycon's jobs from github.com/ESICUP/datasets.
The generated jobs are those of benchmarks/reliability/mill_jobs.py. One thread solves each job.
"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import cspls
from benchmarks.quality.score import OWN_DATA, add_ablation, leave_out
from benchmarks.reliability.mill_jobs import mill_job

RULES = ("max_waste", "max_pieces", "max_lengths", "min_run", "run_multiple")


class KnownJob(NamedTuple):
    name: str
    problem: cspls.Problem
    cost: float
    patterns: int
    published: int | None = None
    is_real: bool = False


def jobs_of(name: str, folder: Path, count: int) -> Iterator[KnownJob]:
    if name == "generated":
        for seed in range(count):
            problem, known = mill_job(seed)
            yield KnownJob(str(seed), problem, known.cost, known.n_patterns)
        return
    file, known = ("mills.json", "given") if name == "greycon" else ("planted.json", "known")
    for job in json.loads((folder / file).read_text(encoding="utf-8")):
        rules: dict[str, Any] = {rule: job.get(rule) for rule in RULES}
        caps = job.get("max_surplus", 0)
        yield KnownJob(
            job["name"],
            cspls.Problem(job["lengths"], job["demands"], job["stock"], max_surplus=caps, **rules),
            job[f"{known}_stock_used"],
            job[f"{known}_patterns"],
            job.get("published_patterns"),
            job.get("from_a_mill", False),
        )


def summary(title: str, results: list[tuple[KnownJob, cspls.Plan | None]]) -> str:
    met = [(job, plan) for job, plan in results if plan and plan.cost <= job.cost * (1 + 1e-12)]
    targets = [job.published or job.patterns for job, _ in met]
    losses = [job.name for job, plan in met if plan.n_patterns > (job.published or job.patterns)]
    return (
        f"{title}: {len(met)} of {len(results)} at no more cost, "
        f"{sum(plan is None for _, plan in results)} with no plan. Those have "
        f"{sum(plan.n_patterns for _, plan in met)} patterns, where the known plans have "
        f"{sum(job.patterns for job, _ in met)} and the best known {sum(targets)}; "
        f"more than that on {', '.join(losses) or 'none'}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jobs", choices=("greycon", "planted", "generated"))
    parser.add_argument("folder", type=Path, nargs="?", default=OWN_DATA)
    parser.add_argument("--seconds", type=float, default=2.0, help="for each job")
    parser.add_argument("--count", type=int, default=93, help="of the generated jobs")
    parser.add_argument("--within-patterns", action="store_true", help="of the known plan")
    parser.add_argument("--until-met", action="store_true", help="stop at the known plan's cost")
    add_ablation(parser)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    leave_out(arguments.without)
    try:
        jobs = list(jobs_of(arguments.jobs, arguments.folder, arguments.count))
    except FileNotFoundError as error:
        parser.error(f"{error.filename} does not exist")

    print("| job | lengths | cost | known | patterns | known | published | seconds |")
    print("|---" * 8 + "|")
    results: list[tuple[KnownJob, cspls.Plan | None]] = []
    for job in jobs:
        try:
            plan = cspls.solve(
                job.problem,
                job.patterns if arguments.within_patterns else None,
                time_limit=arguments.seconds,
                seed=arguments.seed,
                progress=(lambda plan, job=job: plan.cost <= job.cost)
                if arguments.until_met
                else None,
            )
            cost, patterns, seconds = f"{plan.cost:g}", plan.n_patterns, f"{plan.stats.seconds:.2f}"
        except cspls.InfeasibleError:
            plan, cost, patterns, seconds = None, "no plan", "", ""
        results.append((job, plan))
        row = job.name, len(job.problem.lengths), cost, f"{job.cost:g}", patterns, job.patterns
        print("|", " | ".join(map(str, (*row, job.published or "", seconds))), "|", flush=True)
    groups = {
        "From mills": [each for each in results if each[0].is_real],
        "Generated": [each for each in results if not each[0].is_real],
        "With a published count": [each for each in results if each[0].published],
    }
    for title, group in groups.items():
        if group:
            print(summary(title, group))


if __name__ == "__main__":
    main()
