"""Printing and saving the results of jobs."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from cspls import _report
from cspls._cli.jobs import STDIN, Job, shown
from cspls._cli.messages import reason, tell
from cspls._plan import Plan

Destinations = dict[str | None, list[Path]]


def destinations(patterns: list[str], files: list[str | None], read_too: list[str]) -> Destinations:
    """Where each file's results go, checked before any time is spent on a search."""
    if len(files) > 1 and (fixed := [pattern for pattern in patterns if "{name}" not in pattern]):
        raise ValueError(
            f"several files cannot all be saved to {fixed[0]}: put {{name}} in it, "
            "as in `--output 'plans/{name}.html'`"
        )
    inputs = []
    for source in filter(None, (*files, *read_too)):
        with suppress(OSError, ValueError, AttributeError):
            inputs.append(os.fstat(sys.stdin.fileno()) if source == STDIN else os.stat(source))

    found: Destinations = {}
    taken = set()
    for file in files:
        name = "plan" if file in (None, STDIN) else Path(file or "").stem
        found[file] = [Path(pattern.replace("{name}", name)) for pattern in dict.fromkeys(patterns)]
        for path in found[file]:
            if path.exists() and any(os.path.samestat(path.stat(), stat) for stat in inputs):
                raise ValueError(f"{path} is an input: save to another file")
            if path.resolve() in taken:
                raise ValueError(f"two results would be saved to {path}")
            taken.add(path.resolve())
            _report.check_destination(path)
    return found


def save(jobs: list[Job], paths: Destinations, quiet: bool) -> bool:
    """False if some file could not be written."""
    is_saved = True
    for file, targets in paths.items():
        own = [job for job in jobs if job.file == file]
        results = [job.result for job in own if job.result is not None]
        for path in targets if results else []:
            try:
                _report.save(results, path)
            except (OSError, ValueError) as error:
                tell("error", None, reason(error))
                is_saved = False
            else:
                if missing := [job.material or "" for job in own if job.result is None]:
                    tell("warning", None, f"saved {path} without {', '.join(missing)}")
                elif not quiet:
                    tell("", None, f"saved {path}")
    return is_saved


def print_tables(jobs: list[Job]) -> None:
    from rich.console import Console

    console = Console()
    has_many_files = len({job.file for job in jobs}) > 1
    solved = [(job.file, job.result) for job in jobs if job.result is not None]
    for at, (file, result) in enumerate(solved):
        if at:
            console.line()
        if has_many_files:
            name = _report.safe_text(shown(file) or "").encode(console.encoding, "backslashreplace")
            console.out(f"== {name.decode(console.encoding)}", style="bold", highlight=False)
        _report.print_result(result, console)


def print_json(jobs: list[Job]) -> None:
    """With several files each plan names its own, and jobs without a plan are under "errors"."""
    solved = [(job.file, job.result) for job in jobs if job.result is not None]
    if not solved:
        return
    text = _report.to_json([result for _, result in solved])
    if len(solved) < len(jobs) or len({job.file for job in jobs}) > 1:
        import json

        document = json.loads(text)
        files = [f for f, result in solved for _ in ([0] if isinstance(result, Plan) else result)]
        plans = zip(files, document["plans"], strict=True)
        document["plans"] = [{"file": file, **plan} for file, plan in plans]
        document["errors"] = [
            {"file": job.file, "material": job.material, "error": reason(job.error, job.file)}
            for job in jobs
            if job.error is not None
        ]
        text = json.dumps(document, indent=1) + "\n"
    sys.stdout.write(text)
