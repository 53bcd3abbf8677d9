"""Pieces with a length, a width and a thickness: boards are cut to length, and panels are not."""

from collections import defaultdict
from collections.abc import Sequence

from cspls._input.knowledge import score, size
from cspls._input.languages import fold, has
from cspls._input.tables.column import Column, described, guessed_length
from cspls._input.tables.headings import SIDES
from cspls._input.tables.schema import OrderRow, Schema, bad_cell
from cspls._input.tables.table import Table
from cspls._input.values.measures import Measure, show
from cspls._input.values.records import Hints, Notes, Refusal, Row, listed
from cspls._units import finest


def side_columns(length: Column, rest: list[Column], hints: Hints) -> list[Column]:
    """A width alone, or two of thickness, width and height. Of rough and finished, the rough."""
    found = [
        max(having, key=lambda column: score("side", column.features))
        for role in SIDES
        if (having := [c for c in rest if c.role == role and "cells:some" in c.features])
    ]
    if length.role != "width":
        return found if len(found) > 1 else [column for column in found if column.role == "width"]
    tall = [c for c in found if c.role == "height" and 4 * sum(c.sizes) > sum(length.sizes)]
    if tall and not hints.length_column:
        raise Refusal(
            f"this is a list of panels, by {described([length, *tall])}, and cspls cuts in one "
            "direction, so it could cut only the widths",
            {"length_column": length.heading.text},
        )
    return []


def cross_section(schema: Schema, sides: Sequence[Column], row: Row) -> str:
    """As "45x70", whichever way round it lies."""
    numbers = [show(side.value) for side in _measures(schema, sides, row)]
    return "x".join(numbers or filter(None, (side.text(row) for side in sides)))


def without_panels(
    table: Table,
    schema: Schema,
    sides: Sequence[Column],
    orders: list[OrderRow],
    hints: Hints,
    notes: Notes,
) -> list[OrderRow]:
    """A strip of the same sheet as the panels is a panel too."""
    if len(sides) < 2 or hints.is_stock_list:
        return orders
    widest = size("widest_board")
    is_metric = max(schema.length.sizes) > widest or min(side.typical for side in sides) > 4
    # Beside lengths in metres or feet, bare sides are in millimetres or inches.
    unit = (
        finest(one.unit for one in schema.length.lengths)
        or schema.unit
        or hints.unit
        or ("mm" if is_metric else "in")
    )
    guess = {"m": "mm", "ft": "in"}.get(unit, unit)
    named = [column for column in table.columns if column.role in ("material", "kind")]
    sheets: dict[object, list[tuple[int, bool]]] = defaultdict(list)
    for row, *_ in orders:
        material = fold(" ".join(column.text(row) for column in named))
        is_panel = has("panel", material)
        own = [
            Measure(side.value, side.unit or guess).to("mm")
            for side in _measures(schema, sides, row)
        ]
        if own:
            most = size(
                "most_width_to_thickness" if own[-1] > widest else "foil_width_to_thickness"
            )
            is_panel |= own[-1] > most * own[0]
            length = guessed_length(row.at(schema.length.index))
            cut = length and Measure(length.value, length.unit or unit).to("mm")
            # A model's bounding box has a post's length under "Height".
            if cut and own[0] <= cut <= widest < own[-1] and own[-1] > 2 * cut:
                fault = bad_cell(row, schema.length, "the longest side is not the length")
                if not hints.length_column:
                    raise fault
                notes.append(fault.notes[0]._replace(level="warning"))
        sheets[material, tuple(own[:1])].append((row.number, is_panel))
    panels = {
        number
        for rows in sheets.values()
        for mostly in [2 * sum(is_panel for _, is_panel in rows) > len(rows)]
        for number, is_panel in rows
        if is_panel or mostly
    }
    what = f"there are panels in row {listed(sorted(panels))}, by {described(sides)} or by material"
    if panels and hints.length_column:
        notes.doubt(f"{what}; they are cut to length only, from strips of their own width")
    elif 2 * len(panels) > len(orders):
        raise Refusal(
            f"this is a list of panels, which are cut in two directions, and cspls cuts in one: "
            f"{what}; it could slit rolls to their width",
            *({"length_column": table.name_of(side)} for side in sides if side.role == "width"),
        )
    elif panels:
        notes.doubt(f"{what}: skipped, as panels are cut in two directions")
        return [order for order in orders if order.row.number not in panels]
    return orders


def _measures(schema: Schema, sides: Sequence[Column], row: Row) -> list[Measure]:
    """A row's sides in one unit, the shortest first; none if one is no length."""
    try:
        found = [(schema.measure(row, side), side.heading.unit) for side in sides]
    except Refusal:
        return []
    lengths = [Measure(one.value, one.unit or unit) for one, unit in found if one]
    unit = finest(length.unit for length in lengths)
    return (
        sorted(Measure(one.to(unit), unit) for one in lengths) if len(lengths) == len(sides) else []
    )
