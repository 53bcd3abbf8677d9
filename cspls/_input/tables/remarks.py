"""What a sheet says outside the lengths and quantities, and which would change the plan."""

import re

from cspls._input.languages import fold, has, has_only
from cspls._input.tables.headings import WEIGHTS, heading
from cspls._input.tables.rows import OrderRow
from cspls._input.tables.table import ColumnGroup, Table, described
from cspls._input.values.amounts import bulk_unit
from cspls._input.values.measures import is_number, parse_count, parse_length
from cspls._input.values.records import Notes, Row, RuleRemark, listed, quoted, text_of

_MOST_CELLS = 4
_ENDS = 20
_RULES = ("kerf", "trim")
_TRIM_PLACES = ("end", "edge", "each", "per", "left", "right", "allowance")


def stated_units(table: Table) -> dict[str, Row]:
    return {unit: row for row in _around(table) if (unit := _unit_stated(row))}


def take_stated_unit(table: Table, block: ColumnGroup, notes: Notes) -> None:
    """Give a length column without a unit that of a remark such as "All lengths in cm"."""
    if block.length.heading.unit or block.units:
        return
    stated = stated_units(table)
    if len(stated) == 1:
        unit, row = stated.popitem()
        block.length.heading = block.length.heading._replace(unit=unit)
        notes.say(f"row {row.number} gives the unit, {unit}")
    elif stated:
        notes.doubt(f"rows {listed(r.number for r in stated.values())} name different units")


def stated_bulk_unit(table: Table) -> str | None:
    """That of a remark such as "All quantities in tonnes"."""
    for text in (_text(row) for row in _around(table) if not any(map(is_number, row.filled))):
        for phrase in re.split(r"[,;.] ", text):
            words = " ".join(word for word in fold(phrase).split() if word != "t")
            is_about_them = has("quantity count", words) and not has("total", words)
            says_no_more = has_only(f"quantity count piece remark unit {WEIGHTS}", words)
            if is_about_them and says_no_more and (unit := bulk_unit(phrase)):
                return unit
    return None


def rule_remarks(table: Table, block: ColumnGroup, orders: list[OrderRow]) -> dict[str, RuleRemark]:
    """Where the sheet states a kerf or a trim: in a column, or in a line such as "Kerf: 3 mm"."""
    taken = {order.row.number for order in orders}
    lines = [row for row in _around(table) if row.number not in taken and _is_nonzero(_text(row))]
    found: dict[str, RuleRemark] = {}
    for rule in _RULES:
        for column in block.rest:
            cells = (text_of(cell) for cell in column.cells if is_number(cell))
            if has(rule, column.heading.words) and any(map(_is_nonzero, cells)):
                value = _rule_value(" ".join(column.kinds), column.heading.unit)
                found.setdefault(rule, RuleRemark(described([column]), value))
        for row in lines:
            words = [word for word in heading(_text(row)).words.split() if not word.isdigit()]
            # "Window trim 2024" is a title.
            is_setting = rule == "kerf" or all(has(rule, w) or w in _TRIM_PLACES for w in words)
            if is_setting and has(rule, " ".join(words)):
                value = _rule_value(_text(row), heading(_text(row)).unit)
                found.setdefault(
                    rule, RuleRemark(f"row {row.number} ({quoted(_text(row))})", value)
                )
    return found


def _rule_value(text: str, unit: str | None) -> str | None:
    """The one number in ``text``, as an option would take it."""
    numbers = re.findall(r"\d+(?:[./]\d+)?|,\d", text)
    if len(numbers) != 1 or not parse_length(numbers[0], "."):
        return None
    return str(numbers[0]) + (unit or "in" * ('"' in text))


def doubt_quantities(
    table: Table, block: ColumnGroup, orders: list[OrderRow], notes: Notes
) -> None:
    """Warn of columns which suggest that more or fewer pieces are wanted than were read."""
    for column in block.rest:
        name = column.heading.words
        if not has("switch outstanding", name):
            continue
        texts = [text_of(order.row.at(column.index)) for order in orders]
        if has("switch", name) and len(set(map(str.casefold, texts))) > 1:
            notes.doubt(
                f"all rows are cut, whatever {described([column])} says; "
                "delete those that are not wanted"
            )
        elif block.quantity and has("outstanding", name) and _could_be_a_part(texts, orders):
            notes.doubt(
                f"took {described([block.quantity])} as the quantity, not {described([column])}; "
                f"change that with {table.choices('--quantity-column', [column])}"
            )


def doubt_statistics(orders: list[OrderRow], notes: Notes) -> None:
    """Warn of last rows called "Average" or "Max", which may also be a part or a customer."""
    rows: list[int] = []
    for order in reversed(orders):
        words = [fold(cell) for cell in order.row.filled if isinstance(cell, str)]
        if not any(" " not in word and has("statistic", word) for word in words):
            break
        rows.insert(0, order.row.number)
    if 0 < len(rows) < len(orders):
        notes.doubt(
            f"row {listed(rows)} may sum up the table, but counts among the orders; "
            f"if it does, give `--rows 1-{rows[0] - 1}`"
        )


def _is_nonzero(text: str) -> bool:
    return any(digit in text for digit in "123456789")


def _around(table: Table) -> list[Row]:
    return table.above[-_ENDS:] + table.body[-_ENDS:]


def _text(row: Row) -> str:
    return " ".join(map(text_of, row.filled[:_MOST_CELLS]))


def _unit_stated(row: Row) -> str | None:
    if any(map(is_number, row.filled)):
        return None
    remark = heading(_text(row))
    words = remark.words.split()
    kinds = ("length", "width", "size", "unit")
    is_about_lengths = any(has(kind, remark.words) for kind in kinds)
    says_no_more = all(any(has(k, word) for k in (*kinds, "filler", "remark")) for word in words)
    # "Gesamtlänge in m" and "Stock length in m" speak of other lengths.
    is_other = has("total", remark.words) or has("stock", remark.words)
    return remark.unit if is_about_lengths and says_no_more and not is_other else None


def _could_be_a_part(texts: list[str], orders: list[OrderRow]) -> bool:
    """Whether the cells are counts that differ from the quantities and never exceed them."""
    counts = [parse_count(text or "0", ".") for text in texts]
    wanted = [order.quantity or 0 for order in orders]
    pairs = zip(counts, wanted, strict=True)
    return any(texts) and counts != wanted and all(a is not None and a <= b for a, b in pairs)
