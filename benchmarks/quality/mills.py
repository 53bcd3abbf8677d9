"""Jobs from paper and film mills, with exact demand and winder limits, beside the mills' plans.

python -m benchmarks.quality.mills FOLDER

FOLDER holds mills.json, a list of Greycon's jobs from github.com/ESICUP/datasets.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import cspls

ROW = "| {:9} | {:>7} | {:>5} | {:>5} | {:>11} | {:>8} | {:>14} | {:>10} |"


def problem_of(job: dict[str, Any]) -> cspls.Problem:
    return cspls.Problem(
        job["lengths"],
        job["demands"],
        job["stock"],
        max_waste=job["max_waste"],
        max_pieces=job["max_pieces"],
        max_lengths=job["max_lengths"],
        max_surplus=0,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the folder that holds mills.json")
    parser.add_argument("--seconds", type=float, default=30.0, help="for each job")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    path = arguments.folder / "mills.json"
    if not path.is_file():
        parser.error(f"{path} does not exist")

    head = "job", "lengths", "bound", "stock", "given stock", "patterns", "given patterns"
    print(ROW.format(*head, "best known"))
    print(ROW.format(*["---"] * 8))
    rows = []
    for job in json.loads(path.read_text(encoding="utf-8")):
        plan = cspls.solve(
            problem_of(job),
            time_limit=arguments.seconds,
            threads=arguments.threads,
            seed=arguments.seed,
        )
        stock = round(plan.lower_bound), plan.stock_used, job["given_stock_used"]
        patterns = plan.n_patterns, job["given_patterns"], job["best_known_patterns"]
        rows.append((*stock, *patterns))
        print(ROW.format(job["name"], len(job["lengths"]), *rows[-1]), flush=True)
    print(ROW.format("total", "", *map(sum, zip(*rows, strict=True))))


if __name__ == "__main__":
    main()
