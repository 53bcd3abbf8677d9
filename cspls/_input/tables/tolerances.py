"""The columns that let an order be met with fewer or more: Min rolls, Max rolls, Tolerance."""

import re
from fractions import Fraction

from cspls._input.languages import fold, has, has_only
from cspls._input.tables.cells import Numbers, place
from cspls._input.tables.contents import size_of
from cspls._input.tables.headings import QUANTITIES, TOLERANCES, WEIGHTS, Role, counted_in
from cspls._input.tables.table import Column, ColumnGroup
from cspls._input.values.amounts import Amount
from cspls._input.values.measures import show
from cspls._input.values.records import Row, quoted, text_of

_ORDERED = f"quantity count counter roll piece {WEIGHTS}"
_DEVIATION = r"(±|[+-]?)(\d{1,9}(?:[.,]\d{1,9})?)(%?)"
_SIGNS = str.maketrans("−–—＋％", "---+%", " \u00a0\u202f")
_EMPTY = ("", "-", "–", "—")


def mark(columns: list[Column]) -> None:
    """Gives these columns their roles. With no other quantity, the least is the quantity."""
    claims = {column: role for column in columns if column.cells and (role := _claim(column))}
    rest = [column for column in columns if column not in claims and column.is_numeric]
    roles = (*QUANTITIES, Role.BULK, Role.WEIGHT)
    quantity = next((column for role in roles for column in rest if column.role == role), None)
    least = next((c for c in claims if claims[c] == Role.LEAST and _names_the_order(c)), None)
    if least and (quantity is None or (quantity.role == Role.WEIGHT and not _unit(least))):
        quantity, least.role = least, Role.BULK if _unit(least) else Role.QUANTITY
        del claims[least]
    for column, role in claims.items():
        if role not in (Role.LEAST, Role.MOST) or (quantity and _limits(column, role, quantity)):
            column.role = role


def columns_of(block: ColumnGroup) -> list[Column]:
    return [column for role in TOLERANCES if (column := block.with_role(role))]


def limits(
    row: Row, columns: list[Column], ordered: Fraction, numbers: Numbers
) -> tuple[Fraction | None, Fraction | None]:
    """The least and the most of a row, in the unit of its quantity. None is not stated."""
    least = most = None
    for column in columns:
        is_empty = row.at(column.index) in _EMPTY
        if column.role == Role.TOLERANCE:
            under, over = (0, 0) if is_empty else _deviations(row, column, ordered)
            least, most = max(Fraction(0), ordered - under), ordered + over
        elif is_empty:
            continue
        elif column.role == Role.SHORTFALL:
            least = max(Fraction(0), ordered - max(_deviations(row, column, ordered)))
        else:
            stated = numbers.quantity(row, column, "weight")
            value = stated.value if isinstance(stated, Amount) else Fraction(stated or 0)
            is_least = column.role == Role.LEAST
            if value > ordered if is_least else value < ordered:
                raise ValueError(
                    f"{place(row, column)}: {show(value)} is {'more' if is_least else 'less'} "
                    f"than the quantity, {show(ordered)}"
                )
            least, most = (value, most) if is_least else (least, value)
    return least, most


def has_a_maximum(row: Row, block: ColumnGroup) -> bool:
    """With no quantity, such a row is a filler."""
    cells = (row.at(c.index) for c in map(block.with_role, (Role.MOST, Role.SURPLUS)) if c)
    return any("%" not in text_of(cell) and (size_of(cell) or 0) > 0 for cell in cells)


def _claim(column: Column) -> Role | None:
    text, name = column.heading.text, column.heading.words
    if not text or has("length width thickness height angle each cost stock", name):
        return None
    if has_only(f"most shortfall {_ORDERED}", name) and has("shortfall", name):
        return Role.SHORTFALL if has("most", name) or _is_in_percent(column) else None
    if has_only(f"most overrun {_ORDERED}", name) and has("overrun", name):
        return Role.SURPLUS if has("most", name) or _is_in_percent(column) else None
    # A tolerance is as often that of the length, so it must show that it is the quantity's.
    if has("tolerance", name) or text.strip(" %()") in ("±", "+/-"):
        return Role.TOLERANCE if _is_in_percent(column) or _names_the_order(column) else None
    for kind, role in (("least", Role.LEAST), ("most", Role.MOST)):
        words = re.sub(r"(?: |^)(?:t|mt|km)$", "", name)
        if has(kind, name) and has_only(f"{kind} {_ORDERED}", words) and column.is_numeric:
            return role
    return None


def _is_in_percent(column: Column) -> bool:
    return any("%" in text.translate(_SIGNS) for text in (column.heading.text, *column.kinds))


def _names_the_order(column: Column) -> bool:
    words = fold(column.heading.text)
    return has("quantity roll", words) or _unit(column) in ("t", "kg", "lb")


def _unit(column: Column) -> str | None:
    return counted_in(column.heading.text)


def _limits(column: Column, role: Role, quantity: Column) -> bool:
    """A bare "Max" may be of anything, so its cells must lie on the right side of the quantity."""
    is_unit_left_out = not _unit(column) and not has("roll counter", column.heading.words)
    if column.heading.unit not in (None, quantity.heading.unit):
        return False
    if _unit(column) != _unit(quantity) and not is_unit_left_out:
        return False
    if _names_the_order(column):
        return True
    pairs = zip(map(size_of, column.cells), map(size_of, quantity.cells), strict=False)
    return len(column.cells) == len(quantity.cells) and all(
        own is not None
        and ordered is not None
        and (own <= ordered if role == Role.LEAST else ordered <= own <= (3 * ordered or own))
        for own, ordered in pairs
    )


def _deviations(row: Row, column: Column, ordered: Fraction) -> tuple[Fraction, Fraction]:
    """How far under and over: -5/+10%, ±5%, +2. A number with no sign goes both ways."""
    cell = row.at(column.index)
    # A workbook stores 10% as 0.1.
    is_share = isinstance(cell, Fraction) and abs(cell) < 1
    text = f"{show(100 * Fraction(cell))}%" if is_share else text_of(cell).translate(_SIGNS)
    text = re.sub(r"\+/?-|-/?\+(?=\d)", "±", text[:60])
    if not re.fullmatch(rf"{_DEVIATION}(?:(?:[/;~]|\.\.+|to|(?=[+-])){_DEVIATION})?", text):
        raise ValueError(
            f"{place(row, column)}: {quoted(cell)} is not a tolerance such as -5/+10% or ±5%"
        )
    parts = re.findall(_DEVIATION, text)
    step = ordered / 100 if "%" in text + column.heading.text else 1
    signs = [sign for sign, _, _ in parts]
    if len(parts) == 2:
        is_over_first = signs[0] == "+" or (signs[1] == "-" and not signs[0])
        signs = ["+", "-"] if is_over_first else ["-", "+"]
    under = over = Fraction(0)
    for sign, (_, number, _) in zip(signs, parts, strict=True):
        size = Fraction(number.replace(",", ".")) * step
        under, over = under if sign == "+" else size, over if sign == "-" else size
    return under, over
