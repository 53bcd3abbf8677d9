"""The totals of a plan and the steps of a frontier, in the words that all reports share."""

import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from cspls._frontier import Frontier
from cspls._plan import Balance, Plan
from cspls._problem import Problem
from cspls._report.notation import Ruler, amount, counted, percent, safe_text
from cspls._report.sheet import CuttingSheet, Layout, Result, destinations

PYTHON_OPTION = "max_surplus=0"
COMMAND_OPTION = "--max-surplus 0"
EITHER_OPTION = f"{COMMAND_OPTION} ({PYTHON_OPTION} in Python)"


class TextTable(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def title(result: Result) -> str:
    if isinstance(result, Plan):
        problem = result.problem
        text = f"{counted(result.stock_used, 'stock piece')} in {_patterns(result)}"
    else:
        problem, text = result[0].problem, "what each further pattern saves"
    if problem.material:
        return f"{safe_text(problem.material)}: {text}"
    return text[0].upper() + text[1:]


def heading(sheet: CuttingSheet, layout: Layout) -> str:
    return f"Pattern {layout.number}: cut {layout.count:,} × {sheet.ruler.with_unit(layout.stock)}"


def contents(sheet: CuttingSheet, layout: Layout, times_sign: str = "×") -> str:
    write, parts = sheet.ruler.bare, []
    for group in layout.by_length():
        whom = destinations(group, times_sign)
        if len(group.shares) > 1 and layout.count > 1:
            whom = f"in all {whom}"
        parts.append(f"{group.copies:,} {times_sign} {write(group.length)}{whom and f' ({whom})'}")
    return ", ".join(parts) + (f"; offcut {write(layout.offcut)}" if layout.offcut else "")


def totals(
    sheet: CuttingSheet, option: str = EITHER_OPTION, times_sign: str = "×"
) -> list[tuple[str, str]]:
    """Named lines. ``option`` is how the reader would forbid surplus."""
    plan, write = sheet.plan, sheet.ruler.with_unit
    used = Counter[Fraction]()
    for layout in sheet.layouts:
        used[layout.stock] += layout.count
    stock = ", ".join(
        f"{used[bar]:,} {times_sign} {write(bar)}" for bar in sorted(used, reverse=True)
    )
    if is_priced(plan.problem):
        stock += f"; cost {amount(plan.cost)}"

    surplus = "none"
    if spare := sheet.spare_pieces():
        listed = ", ".join(f"{pieces:,} {times_sign} {write(length)}" for length, pieces in spare)
        total = counted(sum(pieces for _, pieces in spare), "spare piece")
        surplus = f"{total}: {listed}. To forbid surplus, use {option}"

    *parts, whole = plan._exact_balance
    terms = zip(parts, Balance._fields, strict=False)
    balance = " + ".join(f"{sheet.ruler.bare(part)} {name}" for part, name in terms if part)
    rules = _rules(plan.problem, sheet.ruler)
    return [
        ("Stock used", stock),
        ("Yield", f"{percent(yield_of(plan))} of the stock becomes ordered pieces"),
        ("Surplus", surplus),
        ("Balance", f"{balance} = {write(whole)} of stock"),
        ("Bound", _gap(plan)),
        *([("Model", rules)] if rules else []),
    ]


def _rules(problem: Problem, ruler: Ruler) -> str:
    """The rules of the machine that the plan obeys; empty if there are none."""
    write, (head, tail) = ruler.with_unit, problem.trim
    found = [f"kerf {write(problem.kerf)}"] if problem.kerf else []
    if head != tail:
        found.append(f"trim {write(head)} at the start and {write(tail)} at the end")
    elif head:
        found.append(f"trim {write(head)} at each end")
    if problem.max_pieces is not None:
        found.append(f"at most {counted(problem.max_pieces, 'piece')} in a pattern")
    if problem.max_lengths is not None:
        found.append(f"at most {counted(problem.max_lengths, 'length')} in a pattern")
    if problem.max_waste is not None:
        found.append(f"at most {write(problem.max_waste)} unused in a pattern")
    if problem.min_run > 1:
        found.append(f"runs of at least {problem.min_run:,}")
    if (caps := set(problem.max_surplus)) != {None}:
        found.append("exact demand" if caps == {0} else "limited surplus")
    return "; ".join(found)


def steps(frontier: Frontier) -> TextTable:
    """A row for each plan, with what it saves over the one before."""
    priced = is_priced(frontier[0].problem)
    header = ["Patterns", "Stock", *["Cost"] * priced, "Saves", "Yield", "Surplus", "Bound"]
    rows = []
    for before, plan in zip([None, *frontier], frontier, strict=False):
        saves = ""
        if before is not None:
            saves = amount(before._exact_cost - plan._exact_cost)
            if (further := plan.n_patterns - before.n_patterns) > 1:
                saves += f" for {further:,} patterns"
        cost = [amount(plan.cost)] * priced
        bound = "optimal" if plan.optimal else _bound(plan) if plan.lower_bound else ""
        size = [f"{plan.n_patterns:,}", f"{plan.stock_used:,}"]
        surplus = f"{sum(plan.surplus.tolist()):,}"
        rows.append([*size, *cost, saves, percent(yield_of(plan)), surplus, bound])
    return TextTable(header, rows)


def steps_note(frontier: Frontier, option: str = EITHER_OPTION) -> str:
    measure = "costs less" if is_priced(frontier[0].problem) else "uses less stock"
    note = f"No plan with that many patterns or fewer {measure} than the bound."
    if any(plan.surplus.any() for plan in frontier):
        note += f" To forbid surplus pieces, use {option}"
    return note


def is_priced(problem: Problem) -> bool:
    """Whether cost is anything but the number of stock pieces."""
    return any(stock.cost != 1 for stock in problem.stocks)


def yield_of(plan: Plan) -> Fraction:
    return plan._exact_balance[0] / plan._exact_balance[-1]


def _patterns(plan: Plan) -> str:
    return counted(plan.n_patterns, "pattern")


def _bound(plan: Plan) -> str:
    """Rounded down, as only that is proved."""
    return amount(plan.lower_bound, math.floor)


def _gap(plan: Plan) -> str:
    priced = is_priced(plan.problem)
    # A plan does not know the limit of its search, only that it is within it.
    rivals = f"no plan with {_patterns(plan)}{' or fewer' if plan.n_patterns > 1 else ''}"
    if plan._bound_for_any_patterns:
        rivals = "no plan, whatever its patterns,"
    if plan.optimal:
        return f"optimal: {rivals} {'costs less' if priced else 'uses less stock'}"
    if not 0 < plan.lower_bound <= plan.cost:
        return "none known: a better plan may exist"
    gap = plan.cost - plan.lower_bound
    share, least = percent(gap / plan.cost), _bound(plan)
    if priced:
        return f"at most {amount(gap)} ({share}) could be saved: {rivals} costs less than {least}"
    pieces = counted(int(gap), "stock piece")
    return f"at most {pieces} ({share}) could be saved: {rivals} uses fewer than {least}"
