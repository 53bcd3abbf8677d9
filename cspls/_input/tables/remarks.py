"""What a sheet says outside the lengths and quantities, and which would change the plan."""

import re

from cspls._input.languages import fold, has, has_only
from cspls._input.tables.headings import WEIGHTS, heading
from cspls._input.tables.schema import Schema
from cspls._input.tables.table import Table
from cspls._input.values.amounts import bulk_unit
from cspls._input.values.grammar import is_number
from cspls._input.values.measures import parse_length
from cspls._input.values.records import Notes, Row, RuleRemark, listed, quoted, text_of

_MOST_CELLS = 4
_ENDS = 20
_RULES = ("kerf", "trim")
_TRIM_PLACES = ("end", "edge", "each", "per", "left", "right", "allowance")


def stated_unit(table: Table, notes: Notes) -> str | None:
    """That of a remark such as "All lengths in cm"."""
    stated = {unit: row for row in _around(table) if (unit := _unit_stated(row))}
    if len(stated) == 1:
        unit, row = stated.popitem()
        notes.say(f"row {row.number} gives the unit, {unit}")
        return unit
    if stated:
        notes.doubt(f"rows {listed(r.number for r in stated.values())} name different units")
    return None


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


def rule_remarks(table: Table, schema: Schema) -> dict[str, RuleRemark]:
    """Where the sheet states a kerf or a trim: in a column, or in a line such as "Kerf: 3 mm"."""
    taken = {order.row.number for order in schema.orders}
    lines = [row for row in _around(table) if row.number not in taken and _is_nonzero(_text(row))]
    found: dict[str, RuleRemark] = {}
    for rule in _RULES:
        for column in schema.uses[rule]:
            value = _rule_value(" ".join(column.kinds), column.heading.unit)
            found[rule] = RuleRemark(f"column {column}", value)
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
    if len(numbers) != 1 or "-" + numbers[0] in text or not parse_length(numbers[0], "."):
        return None
    return str(numbers[0]) + (unit or "in" * ('"' in text))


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
    is_about_lengths = has("length width size unit", remark.words)
    says_no_more = has_only("length width size unit remark", remark.words)
    # "Gesamtlänge in m" and "Stock length in m" speak of other lengths.
    is_other = has("total stock", remark.words)
    return remark.unit if is_about_lengths and says_no_more and not is_other else None
