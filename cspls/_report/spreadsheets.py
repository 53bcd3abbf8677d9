"""Plans as CSV and as a workbook. Labels stay text, whatever they look like."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cspls._numbers import exact, plain
from cspls._plan import Plan
from cspls._report import summary
from cspls._report.notation import safe_text
from cspls._report.sheet import CuttingSheet, Result, plans_of

Row = dict[str, str | int | float | None]

_MAX_SHEET_ROWS = 1_048_575
# A cell holds 32,767 UTF-16 units. A character takes two at most, so each such part fits.
_MAX_CELL_UNITS = 32_767
_CELL_PART = r"(?s).{1,16000}(?:, |\Z)|.{1,16000}"
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def to_csv(results: Sequence[Result]) -> bytes:
    rows = list(_cuts(_sheets(results)))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0])
    writer.writerows(map(_defused, row.values()) for row in rows)
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue().encode("utf-8-sig")


def to_xlsx(results: Sequence[Result]) -> bytes:
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

    sheets, data = _sheets(results), io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        _add_table(book, "Cuts", _cuts(sheets))
        _add_table(book, "Totals", (_totals(sheet.plan) for sheet in sheets))
        _add_table(book, "Orders", _orders(results))
        _add_table(book, "Notes", _notes(sheets))
    return data.getvalue()


def _sheets(results: Sequence[Result]) -> list[CuttingSheet]:
    return [CuttingSheet(plan) for result in results for plan in plans_of(result)]


def _text(text: str | None) -> str | None:
    return safe_text(text) if text else None


def _which(plan: Plan) -> Row:
    """The columns that tell the plans of a file apart."""
    return {"material": _text(plan.problem.material), "n_patterns": plan.n_patterns}


def _cuts(sheets: list[CuttingSheet]) -> Iterator[Row]:
    """A row for each label of each length in each pattern, and one for its spare pieces."""
    for sheet in sheets:
        for layout in sheet.layouts:
            for group in layout.by_length():
                for share in group.shares:
                    yield {
                        **_which(sheet.plan),
                        "pattern": layout.number,
                        "stock_length": plain(layout.stock),
                        "count": layout.count,
                        "length": plain(group.length),
                        "per_stock": group.copies,
                        "label": _text(share.label),
                        "ordered": 0 if share.spare else share.pieces,
                        "spare": share.pieces if share.spare else 0,
                        "first_cut": plain(group.cut(0)),
                        "offcut": plain(layout.offcut),
                        "unit": _text(sheet.problem.unit),
                    }


def _totals(plan: Plan) -> Row:
    return {
        **_which(plan),
        "stock_used": plan.stock_used,
        "cost": plan.cost,
        "lower_bound": plan.lower_bound,
        "optimal": "yes" if plan.optimal else "not proved",
        "yield": float(round(summary.yield_of(plan), 4)),
        "spare": sum(plan.surplus.tolist()),
        **{f"{name}_length": length for name, length in plan.balance._asdict().items()},
        "unit": _text(plan.problem.unit),
    }


def _orders(results: Sequence[Result]) -> Iterator[Row]:
    for problem in (plans_of(result)[0].problem for result in results):
        for order in problem.orders:
            yield {
                "material": _text(problem.material),
                "label": _text(order.label),
                "length": plain(exact(order.length)),
                "demand": order.demand,
                "unit": _text(problem.unit),
            }


def _notes(sheets: list[CuttingSheet]) -> Iterator[Row]:
    for sheet in sheets:
        for name, text in summary.totals(sheet):
            yield {**_which(sheet.plan), "about": name, "note": text}


def _defused(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def _continued(row: Row) -> Row:
    """Text that is too long for a cell goes on in further columns, at the end of the row."""
    more: Row = {}
    for key, cell in row.items():
        if isinstance(cell, str) and len(cell.encode("utf-16-le")) // 2 >= _MAX_CELL_UNITS:
            more[key], *rest = re.findall(_CELL_PART, cell)
            more |= {f"{key}_{number}": part for number, part in enumerate(rest, 2)}
    return row | more


def _add_table(book: Any, name: str, records: Iterable[Row]) -> None:
    rows = list(map(_continued, records))
    if len(rows) > _MAX_SHEET_ROWS:
        raise ValueError(f"{len(rows):,} rows are more than a worksheet holds: save as .csv")
    page, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    keys = dict.fromkeys(key for row in rows for key in row)
    filled = [key for key in keys if any(row.get(key) is not None for row in rows)]
    for column, key in enumerate(filled):
        cells = [row.get(key) for row in rows]
        page.write_string(0, column, key, bold)
        page.set_column(column, column, min(100, 3 + max(len(str(c)) for c in [key, *cells])))
        for number, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                # XlsxWriter passes text between <r> and </r> through as XML.
                page.write_string(number, column, f"{cell} " if cell.endswith("</r>") else cell)
            elif cell is not None:
                page.write_number(number, column, cell)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(rows), len(filled) - 1)
    page.repeat_rows(0)
    page.set_landscape()
    page.fit_to_pages(1, 0)
