"""Pieces with a length, a width and a thickness: boards are cut to length, and panels are not."""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction

from cspls._input.languages import fold, has
from cspls._input.tables.cells import Numbers, place
from cspls._input.tables.headings import Role
from cspls._input.tables.rows import OrderRow
from cspls._input.tables.table import Column, ColumnGroup, Table, described
from cspls._input.values.measures import Measure, show
from cspls._input.values.records import Hints, Notes, listed, text_of
from cspls._units import finest

# A board is at most a foot wide, unless it is as stout as a beam.
_WIDEST_BOARD_MM = 310
_MOST_WIDTH_TO_THICKNESS = 12
_FOIL = 60


def cross_sections(block: ColumnGroup, orders: list[OrderRow], numbers: Numbers) -> list[str]:
    """As "45x70" for each order, whichever way round it lies."""
    return [
        "x".join(show(side.value) for side in sides)
        or "x".join(filter(None, (text_of(order.row.at(side.index)) for side in block.sides)))
        for order, sides in zip(orders, _sides(block, orders, numbers), strict=True)
    ]


def without_panels(
    table: Table, block: ColumnGroup, orders: list[OrderRow], hints: Hints, notes: Notes
) -> list[OrderRow]:
    """A strip of the same sheet as the panels is a panel too."""
    if len(block.sides) < 2 or not orders:
        return orders
    all_sides = _sides(block, orders, Numbers(table, hints, Notes()))
    is_long = max(order.length.value for order in orders) > _WIDEST_BOARD_MM
    is_metric = is_long or all(sides[0].value > 4 for sides in all_sides if sides)
    # Beside lengths in metres or feet, bare sides are in millimetres or inches.
    guess = orders[0].length.unit or hints.unit or ("mm" if is_metric else "in")
    guess = {"m": "mm", "ft": "in"}.get(guess, guess)
    named = [column for column in block.rest if column.role in (Role.MATERIAL, Role.KIND)]
    sheets: dict[object, list[tuple[int, bool]]] = defaultdict(list)
    for order, sides in zip(orders, all_sides, strict=True):
        material = fold(" ".join(text_of(order.row.at(column.index)) for column in named))
        is_panel = has("panel", material)
        if sides:
            thin, wide = (_in_mm(side, guess) for side in (sides[0], sides[-1]))
            is_wide = wide > _WIDEST_BOARD_MM
            is_panel |= wide > (_MOST_WIDTH_TO_THICKNESS if is_wide else _FOIL) * thin
            is_comparable = (
                bool(order.length.unit and sides[0].unit) or order.length.value >= sides[0].value
            )
            is_stout = _in_mm(order.length, guess) <= _WIDEST_BOARD_MM
            if is_wide and is_comparable and is_stout and wide > 2 * _in_mm(order.length, guess):
                _tell_lying_across(order, block, sides, hints, notes)
        sheets[material, tuple(sides[:1])].append((order.row.number, is_panel))
    panels = sorted(
        number
        for rows in sheets.values()
        for mostly in [2 * sum(is_panel for _, is_panel in rows) > len(rows)]
        for number, is_panel in rows
        if is_panel or mostly
    )
    what = f"there are panels in row {listed(panels)}, by {described(block.sides)} or by material"
    if panels and hints.length_column:
        notes.doubt(f"{what}; they are cut to length only, from strips of their own width")
    elif 2 * len(panels) > len(orders):
        width = [side for side in block.sides if side.role == Role.WIDTH][:1]
        slit = f"; if rolls are to be slit, give {table.choices('--length-column', width)}"
        raise ValueError(
            f"this is a list of panels, which are cut in two directions, and cspls cuts in one: "
            f"{what}{slit * bool(width)}"
        )
    elif panels:
        notes.doubt(f"{what}: skipped, as panels are cut in two directions")
        skipped = set(panels)
        return [order for order in orders if order.row.number not in skipped]
    return orders


def _tell_lying_across(
    order: OrderRow, block: ColumnGroup, sides: list[Measure], hints: Hints, notes: Notes
) -> None:
    """A model's bounding box has a post's length under "Height"."""
    text = f"{place(order.row, block.length)}: the longest side, {sides[-1]}, is not the length"
    if not hints.length_column:
        raise ValueError(f"{text}: put each piece's length in this column")
    notes.doubt(text)


def _sides(block: ColumnGroup, orders: list[OrderRow], numbers: Numbers) -> list[list[Measure]]:
    """Each order's sides in one unit, the shortest first; none if one is no length."""

    def side(order: OrderRow, column: Column) -> Measure | None:
        with suppress(ValueError):
            if length := numbers.length(order.row, column):
                return Measure(length.value, length.unit or column.heading.unit)
        return None

    rows = [[side(order, column) for column in block.sides] for order in orders]
    unit = finest(length.unit for row in rows for length in row if length)
    return [
        sorted(Measure(length.to(unit), unit) for length in row if length) if all(row) else []
        for row in rows
    ]


def _in_mm(length: Measure, unit: str | None) -> Fraction:
    return Measure(length.value, length.unit or unit).to("mm")
