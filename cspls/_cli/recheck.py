"""Checking saved plans against other orders, stock or rules than their own."""

from typing import Any, NamedTuple

from cspls._check import faults, pieces_made
from cspls._cli.jobs import Inputs, make_reader, shown
from cspls._cli.messages import refusing_bad_input, tell_notes
from cspls._input.values import material_names
from cspls._input.values.measures import Measure, unit_named
from cspls._input.values.records import RULES, CutList, Entry, Notes
from cspls._numbers import Tidy, exact, tidy
from cspls._problem import Problem
from cspls._report.json_reader import Draft
from cspls._run import Run
from cspls._stock import Stock


class Verdict(NamedTuple):
    """``faults`` are those of the plan, and ``surplus`` counts against the orders checked."""

    material: str | None
    faults: list[str]
    stock_used: int = 0
    n_patterns: int = 0
    surplus: int = 0


def verdicts(drafts: list[Draft], inputs: Inputs, options: dict[str, Any]) -> list[Verdict]:
    """What is given replaces what was saved, and the rest holds as it was saved."""
    if "material" in options:
        keys = ("", material_names.key(options["material"]))
        drafts = [draft for draft in drafts if _key(draft.problem) in keys]
        if not drafts:
            raise ValueError(f"no plan is for the material {options['material']!r}")
    saved = list(dict.fromkeys(draft.problem for draft in drafts))
    wanted, stated = _wanted(saved, inputs, options)

    is_one_to_one = len(saved) == len(wanted) == 1 and not all(map(_key, (*saved, *wanted)))
    by_material = {_key(saved[0] if is_one_to_one else problem): problem for problem in wanted}
    found = [
        Verdict(problem.material or "the orders without a material", ["there is no plan"])
        for key, problem in by_material.items()
        if key not in map(_key, saved)
    ]
    for draft in drafts:
        own = draft.problem
        if inputs.files or inputs.pieces:
            problem = by_material.get(_key(own))
        else:
            problem = wanted[saved.index(own)]
        if problem:
            found.append(_verdict(draft, problem.replace(**_kept(own, problem, stated))))
        else:
            found.append(Verdict(own.material, ["nothing of this material is ordered"]))
    return found


def _wanted(
    saved: list[Problem], inputs: Inputs, options: dict[str, Any]
) -> tuple[list[Problem], set[str]]:
    """The problems that the flags and the cut list describe, and the rules that they state."""
    reader = make_reader({"unit": unit_named(saved[0].unit or ""), **options}, quiet=False)
    stated = {"stock" if name == "stock_file" else name for name in options}
    notes = Notes()
    if not inputs.files and not inputs.pieces:
        return [reader.problems(_cut_list(problem), notes)[0] for problem in saved], stated

    stock = [entry for problem in saved for entry in _stock(problem)]
    with refusing_bad_input(shown(inputs.names[0])):
        cut_list = inputs.load(inputs.names[0], reader, stock, notes)
        if any(problem.kerf for problem in saved):
            cut_list.rule_remarks.pop("kerf", None)
        if any(any(problem.trim) for problem in saved):
            cut_list.rule_remarks.pop("trim", None)
        wanted = reader.problems(cut_list, notes)
    tell_notes(shown(inputs.names[0]), notes, quiet=False)
    stated.update(cut_list.rules)
    if cut_list.stock is not stock:
        stated.add("stock")
    if any(entry.max_surplus is not None for entry in cut_list.entries):
        stated.add("max_surplus")
    return wanted, stated


def _kept(own: Problem, problem: Problem, stated: set[str]) -> dict[str, Any]:
    """The stock and rules of ``own`` that are not stated anew, as arguments for ``problem``."""

    def converted(length: object) -> Tidy:
        return _converted(length, own, problem)

    kept = {name: getattr(own, name) for name in RULES}
    kept["stock"] = [Stock(converted(s.length), s.cost, s.available) for s in own.stocks]
    kept["kerf"], kept["trim"] = converted(own.kerf), tuple(map(converted, own.trim))
    kept["max_waste"] = None if own.max_waste is None else converted(own.max_waste)
    # The caps of a length's rows add up, so the first row gets all of it.
    caps = dict(zip(map(converted, own._exact_lengths), own.max_surplus, strict=True))
    kept["max_surplus"] = [caps.pop(order.length, 0) for order in problem.orders]
    return {name: value for name, value in kept.items() if name not in stated}


def _verdict(draft: Draft, problem: Problem) -> Verdict:
    own = draft.problem
    if draft.unknown:
        return Verdict(own.material, draft.unknown)
    columns = {order.length: order.column for order in problem.orders}
    lengths = [_converted(length, own, problem) for length in own._exact_lengths]
    found, runs = [], []
    for number, run in enumerate(draft.runs, 1):
        bar = own.stocks[run.stock]
        bar_length = _converted(bar.length, own, problem)
        stocks = [at for at, stock in enumerate(problem.stocks) if stock.length == bar_length]
        cuts = [(lengths[column], n) for column, n in run.cuts]
        unordered = [length for length, _ in cuts if length not in columns]
        found += [f"pattern {number} cuts {length}, which is not ordered" for length in unordered]
        if not stocks:
            found.append(
                f"pattern {number} is cut from {bar.length}, which is not among the stocks"
            )
        elif not unordered:
            stock = next((at for at in stocks if problem.stocks[at].cost == bar.cost), stocks[0])
            runs.append(Run(stock, tuple((columns[length], n) for length, n in cuts), run.count))
    stock_used = sum(run.count for run in draft.runs)
    surplus = sum(pieces_made(problem, runs)) - sum(problem.demands.tolist())
    found = found or faults(problem, runs)
    return Verdict(own.material, found, stock_used, len(draft.runs), surplus)


def _converted(length: object, source: Problem, target: Problem) -> Tidy:
    return tidy(Measure(exact(length), unit_named(source.unit or "")).to(target.unit))


def _cut_list(problem: Problem) -> CutList:
    unit, material = unit_named(problem.unit or ""), (problem.material or "",)
    entries = [
        Entry(Measure(exact(order.length), unit), order.demand, "the plan", order.label, material)
        for order in problem.orders
    ]
    return CutList(entries, unit, _stock(problem))


def _stock(problem: Problem) -> list[Entry]:
    """Only the lengths, which are all that reading a cut list needs."""
    unit = unit_named(problem.unit or "")
    return [Entry(Measure(exact(stock.length), unit), None, "the plan") for stock in problem.stocks]


def _key(problem: Problem) -> str:
    return material_names.key(problem.material or "")
