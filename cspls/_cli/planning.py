"""``cspls solve`` and ``cspls frontier``."""

import sys
from enum import StrEnum
from typing import Annotated, Any

import typer

from cspls._cli import advice
from cspls._cli.flags import (
    SEARCH,
    CuttingOrder,
    Objective,
    flag,
    given,
    output_flags,
    plan_flags,
    problem_flags,
    search_flags,
    with_flags,
)
from cspls._cli.jobs import STDIN, Inputs, Job, make_reader, read_jobs, saved_plans
from cspls._cli.messages import EXIT_BAD_INPUT, refusing_bad_input, status_of, tell
from cspls._cli.outputs import Outputs, print_json, print_tables
from cspls._cli.searches import Searches


class Method(StrEnum):
    SEARCH = "search"
    LOCAL_SEARCH = "local-search"
    SHP = "shp"
    KOMBI = "kombi"


Arguments = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="FILE|PIECE",
        help="Cut lists (CSV, text, xlsx, xls, ods, JSON; - is standard input), "
        "or pieces such as 2400x5 and rail=1.2mx8.",
        show_default=False,
    ),
]


@with_flags(problem_flags, search_flags, output_flags, plan_flags)
def solve(
    inputs: Arguments = None,
    method: Annotated[
        Method,
        flag(SEARCH, "NAME", "search (the default), local-search (the paper's), shp or kombi."),
    ] = Method.SEARCH,
    setup_cost: Annotated[
        float | None, flag(SEARCH, "COST", "Weigh each pattern against the cost of the stock.")
    ] = None,
    workers: Annotated[
        int | None,
        flag(SEARCH, "N", "Jobs at once, of several files; one a core by default.", min=1),
    ] = None,
    **flags: Any,
) -> None:
    """Find the plan that needs least stock, and then fewest patterns.

    \b
    Examples:
      cspls solve 2400x5 1800x3 --stock 6000
      cspls solve orders.csv --stock 6000 --kerf 3 --max-patterns 4 -o plan.html
      cspls solve orders.xlsx --stock 6m --stock 3.2mx2@0.1 --max-surplus 0
      cspls solve week/*.csv --stock 6000 -o 'plans/{name}.html'
    """
    options = _search_options(flags) | ({} if setup_cost is None else {"setup_cost": setup_cost})
    if method != Method.SEARCH:
        options = _options_of(method, options)
    _plan(method.value, inputs, options, workers, flags)


@with_flags(problem_flags, search_flags, output_flags)
def frontier(inputs: Arguments = None, **flags: Any) -> None:
    """Show what each further pattern saves: a plan for each useful number of patterns.

    \b
    Examples:
      cspls frontier orders.csv --stock 6000
      cspls frontier orders.csv --stock 6000 --time-limit 10 -o choices.html
    """
    _plan("frontier", inputs, _search_options(flags), None, flags)


def _search_options(flags: dict[str, Any]) -> dict[str, Any]:
    options = given(search_flags, flags)
    options.pop("done", None)
    if options.pop("objective", None) == Objective.WASTE:
        options["objective"] = Objective.WASTE.value
    return options


def _options_of(method: Method, options: dict[str, Any]) -> dict[str, Any]:
    """Flags that would change the answer are refused; those that only steer a search drop out."""
    taken = {"max_patterns", "initial"} if method == Method.LOCAL_SEARCH else set()
    with refusing_bad_input():
        for name in sorted(options.keys() - taken):
            text = f"--method {method.value} does not take --{name.replace('_', '-')}"
            if name in ("max_patterns", "setup_cost", "initial", "objective"):
                raise ValueError(text)
            tell("warning", None, text)
    return {name: value for name, value in options.items() if name in taken}


def _plan(
    method: str,
    arguments: list[str] | None,
    options: dict[str, Any],
    workers: int | None,
    flags: dict[str, Any],
) -> None:
    quiet = flags["quiet"]
    with refusing_bad_input():
        if not arguments and (sys.stdin is None or sys.stdin.isatty()):
            raise ValueError("give a cut list, or pieces such as 2400x5; see --help")
        inputs = Inputs.of(arguments or [STDIN], flags["decimal"])
        read_too = [flags["stock_file"], flags["initial"], flags["remnants"]]
        outputs = Outputs(flags, inputs.names, read_too)
        reader = make_reader(given(problem_flags, flags), quiet)
        starts = saved_plans(options.pop("initial")) if "initial" in options else []
        if len(inputs.files) > 1 and (flags["remnants"] or flags.get("remnants_out")):
            raise ValueError("a rack serves one cut list at a time, or a remnant is cut twice")
        rack = None
        if flags.get("remnants_out") is not None:
            from cspls._cli.remnants import RackFile

            in_use = [*inputs.files, flags["stock_file"], flags["initial"], *outputs.paths]
            rack = RackFile(flags["remnants_out"], reader, flags["remnants"], in_use)

    jobs = read_jobs(inputs, reader, quiet)
    if flags["done"]:
        from cspls._cli.done import take_off

        with refusing_bad_input():
            starts = take_off(flags["done"], jobs, starts, quiet)
    Searches(method, options, starts, quiet).run(jobs, workers)
    _put_in_sequence(jobs, flags["sequence"])
    # Saving comes first, so that a failure to print loses nothing.
    is_saved = outputs.save(jobs)
    if rack:
        is_complete = is_saved and not any(job.error for job in jobs)
        is_saved &= rack.save(jobs, is_complete, quiet)
    with refusing_bad_input("standard output"):
        (print_json if flags["json"] else print_tables)(jobs)
        sys.stdout.flush()
    if flags["stock_file"]:
        advice.tell_of_idle_remnants(jobs)
    if method == Method.SEARCH and not quiet:
        advice.tell_of_kept_patterns(jobs, starts)
        advice.tell_of_exact_demand(jobs, options)
    statuses = [status_of(job.error) for job in jobs if job.error is not None]
    raise typer.Exit(max([0 if is_saved else EXIT_BAD_INPUT, *statuses]))


def _put_in_sequence(jobs: list[Job], sequence: CuttingOrder) -> None:
    try:
        for job in jobs:
            if job.result is not None:
                job.result = job.result.sequenced(sequence.value)
    except KeyboardInterrupt:
        tell("warning", None, "interrupted: some plans are in the default order of cutting")
