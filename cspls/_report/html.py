"""The cut sheet: one self-contained page, or a fragment for a notebook."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, StrictUndefined, Template

from cspls._plan import Plan
from cspls._report import summary, svg
from cspls._report.drawing import detail_for
from cspls._report.notation import safe_text
from cspls._report.sheet import CuttingSheet, Group, Result, destinations

_MOST_PATTERNS_OF_A_FRONTIER = 2_000
_MOST_PATTERNS_IN_A_NOTEBOOK = 100


class Section(NamedTuple):
    """A result, and the plans of it that are drawn."""

    result: Result
    sheets: list[CuttingSheet]


class OrderLine(NamedTuple):
    label: str
    length: str
    pieces: int
    patterns: str


def to_html(results: Sequence[Result]) -> str:
    sections = [Section(result, list(map(CuttingSheet, _drawn(result)))) for result in results]
    return _render(sections, page=True, most_patterns=None)


def to_fragment(result: Result) -> str:
    sheets = [CuttingSheet(result)] if isinstance(result, Plan) else []
    section = Section(result, sheets)
    return _render([section], page=False, most_patterns=_MOST_PATTERNS_IN_A_NOTEBOOK)


def _drawn(result: Result) -> Sequence[Plan]:
    """Every plan, or of a vast frontier an even choice that includes both ends."""
    if isinstance(result, Plan):
        return [result]
    total = sum(plan.n_patterns for plan in result)
    room = max(2, len(result) * _MOST_PATTERNS_OF_A_FRONTIER // total)
    if room >= len(result):
        return result
    return [result[step * (len(result) - 1) // (room - 1)] for step in range(room)]


def _render(sections: list[Section], **options: Any) -> str:
    detail = detail_for([sheet for section in sections for sheet in section.sheets])
    return _template().render(sections=sections, detail=detail, **options)


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(commas="{:,}".format, destinations=destinations)
    environment.tests["plan"] = lambda result: isinstance(result, Plan)
    environment.globals.update(marks=_marks, orders=_orders, summary=summary, svg=svg)
    folder = files(__package__) / "templates"
    environment.globals["style"] = (folder / "sheet.css").read_text(encoding="utf-8")
    return environment.from_string((folder / "sheet.html").read_text(encoding="utf-8"))


def _marks(sheet: CuttingSheet, group: Group, detail: int) -> list[str]:
    """The cut positions of a group; a long series is given by its step."""
    write = sheet.ruler.bare
    if group.copies <= detail:
        return [write(group.cut(copy)) for copy in range(group.copies)]
    last = group.cut(group.copies - 1)
    return [write(group.cut(0)), f"then every {write(group.pitch)}", f"to {write(last)}"]


def _orders(sheet: CuttingSheet) -> Iterator[OrderLine]:
    """Each order with the patterns that cut it; rows alike in label and length are one."""
    numbers: dict[tuple[int, str | None], dict[int, None]] = {}
    for layout in sheet.layouts:
        for group in layout.groups:
            for share in group.shares:
                if not share.spare:
                    numbers.setdefault((group.column, share.label), {})[layout.number] = None
    demands: dict[tuple[int, str | None], int] = {}
    for order in sheet.problem.orders:
        key = (order.column, order.label)
        demands[key] = demands.get(key, 0) + order.demand
    for (column, label), demand in demands.items():
        length = sheet.ruler.bare(sheet.problem._exact_lengths[column])
        patterns = ", ".join(map(str, numbers[column, label]))
        yield OrderLine(safe_text(label or ""), length, demand, patterns)
