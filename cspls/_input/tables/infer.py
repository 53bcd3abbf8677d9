"""From a table to its schemas: all that is guessed is guessed from here."""

import re
from dataclasses import replace

from cspls._input.knowledge import pattern, score, size
from cspls._input.languages import fold, has
from cspls._input.tables import boards, prices, remarks, tolerances
from cspls._input.tables.column import Column, described, with_role
from cspls._input.tables.headings import counted_in
from cspls._input.tables.marks import settle_marks
from cspls._input.tables.materials import Materials
from cspls._input.tables.readings import Reading
from cspls._input.tables.rows import Sorter
from cspls._input.tables.schema import OrderRow, Schema
from cspls._input.tables.table import Table
from cspls._input.values.amounts import OPTIONS, bulk_unit
from cspls._input.values.material_names import key
from cspls._input.values.measures import Measure
from cspls._input.values.records import Hints, Notes, flag_of, listed, quoted
from cspls._units import unit_named

_NO_DETAILS = ("derived", "weight", "cost", "stock", "surplus", "unit")


def schemas(table: Table, reading: Reading, hints: Hints, notes: Notes) -> list[Schema]:
    """There are several if each column of counts holds orders of its own."""
    rest = _of_this_table(table, reading)
    schema = Schema(
        reading.length,
        () if reading.is_by_size else reading.counts,
        decimal=hints.decimal,
        is_stock_list=hints.is_stock_list,
    )
    _set_quantity_units(table, schema, rest, hints, notes)
    _set_length_units(table, schema, rest, notes)
    sides = boards.side_columns(schema.length, rest, hints)
    schema.limits = [] if hints.is_stock_list else tolerances.limit_columns(schema, rest)
    schema.surplus = with_role(rest, "surplus")
    if hints.is_stock_list:
        schema.cost, schema.cost_basis = prices.cost_columns(rest, schema.units)
    elif not hints.longest_stock:
        schema.stock = with_role((column for column in rest if column.is_numeric), "stock")
    numeric = [schema.length, schema.inches, *reading.counts, *sides, *schema.limits]
    settle_marks(table, schema, [*numeric, schema.stock, schema.cost], hints, notes)

    sorter = Sorter(
        table,
        schema,
        rest,
        hints._replace(is_stock_list=True) if reading.is_by_size else hints,
        notes,
    )
    orders = boards.without_panels(table, schema, sides, sorter.orders(), hints, notes)
    lacking = {order.row.number for order in orders if _lacks_a_length(schema, order)}
    measured = [order for order in orders if order.row.number not in lacking]
    schema.orders = orders
    if measured:
        materials = Materials(table, schema, measured, rest, sides, hints, notes)
        schema.materials = [one.column for one in materials.found if one.column]
        schema.orders = _without_hardware(materials.of(orders), lacking, notes)
    sorter.tell(part for order in schema.orders for part in order.material)
    _set_texts(table, schema, rest, hints)
    if not hints.is_stock_list:
        remarks.doubt_columns(schema, rest, hints, notes)
    return (
        [_of_one_size(schema, column) for column in reading.counts]
        if reading.is_by_size
        else [schema]
    )


def _of_this_table(table: Table, reading: Reading) -> list[Column]:
    """Without a shorter table of settings that stands beyond an empty column."""
    keys = [column.index for column in (reading.length, *reading.counts)]
    gaps = [c.index for c in table.columns if not c.cells and not c.heading.text]
    first = max((at for at in gaps if at < min(keys)), default=-1)
    last = min((at for at in gaps if at > max(keys)), default=len(table.columns))
    beyond = [column for column in reading.rest if not first <= column.index <= last]
    is_part = any(
        column.role == "material" or len(column.cells) >= len(reading.length.cells)
        for column in beyond
    )
    return reading.rest if is_part else [column for column in reading.rest if column not in beyond]


def _set_length_units(table: Table, schema: Schema, rest: list[Column], notes: Notes) -> None:
    length = schema.length
    beside = {column.index: column for column in rest if column.cells}
    schema.unit = length.heading.unit
    schema.is_described = "cells:described" in length.features
    if (inches := beside.get(length.index + 1)) and inches.role == "inches":
        schema.inches = inches
    whole = schema.inches or length
    if (
        (part := beside.get(whole.index + 1))
        and part.role == "fraction"
        and whole.heading.unit in (None, "in")
    ):
        schema.fraction = part
    if not schema.unit:
        free = (c for c in rest if c is not schema.quantity_units and all(map(unit_named, c.kinds)))
        schema.units = with_role(free, "unit")
        schema.unit = None if schema.units else remarks.stated_unit(table, notes)
    units, count = schema.units, next(iter(schema.counts), None)
    if (
        units
        and count
        and units.index == count.index + 1
        and any(map(bulk_unit, units.kinds))
        and not schema.bulk_unit
    ):
        notes.doubt(
            f"{described([count])} was read as single pieces, "
            f"and {described([units])} as the unit of the lengths"
        )


def _set_quantity_units(
    table: Table, schema: Schema, rest: list[Column], hints: Hints, notes: Notes
) -> None:
    """What the quantities count in, if that is not pieces."""
    if not schema.counts:
        return
    count, length = schema.counts[0], schema.length
    what = described([count])
    units = next((column for column in rest if _holds_units_of_quantity(column, length)), None)
    unit = counted_in(count.heading.text) or ("weight" if count.role == "weight" else None)
    if not unit and "names_pieces" not in count.features:
        unit = remarks.stated_bulk_unit(table)
        bracket = re.search(r"[(\[]([^\d()\[\]]{1,8})[)\]]", count.heading.text)
        if unit or units or not count.is_numeric or any(text[-1].isalpha() for text in count.kinds):
            pass
        elif len(hints.per_stock) == 1:
            (option,) = hints.per_stock
            notes.doubt(f"{what} names no unit: took it to be that of {flag_of(option)}")
            unit = OPTIONS[option]
        elif bracket and not has("count counter quantity total serial piece", fold(bracket[1])):
            notes.doubt(f"{what} was read as pieces, whatever {bracket[1]!r} means")
        elif length.role == "width" and count.typical >= size("most_rolls"):
            notes.doubt(
                f"{what} was read as pieces, though its numbers are large; for "
                "weights give `--stock-weight`, and for running lengths `--stock-run`"
            )
    if sets := sorted(text for text in (units.kinds if units else []) if has("set", fold(text))):
        notes.doubt(
            f"{what} was read as single pieces, though column {units} says {listed(map(quoted, sets))}"
        )
    if "stock_run" in hints.per_stock and length.role == "length":
        notes.doubt(f"`--stock-run` is for slit rolls, so column {length} was cut as a width")
    schema.bulk_unit, schema.quantity_units = unit, units


def _holds_units_of_quantity(column: Column, length: Column) -> bool:
    """Whether a column of units belongs to the quantity, not to a length, a weight or a price."""
    if not column.cells or score("quantity_units", column.features) <= 0:
        return False
    units = set(map(unit_named, column.kinds))
    if None in units:
        return True
    if not all(map(bulk_unit, column.kinds)) or units == {length.heading.unit}:
        return False
    is_too_long = length.typical * Measure(1, units.pop()).to("mm") > size("longest_piece")
    return bool(length.heading.unit) or length.role == "width" or is_too_long


def _lacks_a_length(schema: Schema, order: OrderRow) -> bool:
    columns = filter(None, (schema.length, schema.inches, schema.fraction))
    if schema.is_described:
        return not re.search(r"\d", schema.length.text(order.row))
    return all(pattern("blank").fullmatch(column.text(order.row)) for column in columns)


def _without_hardware(orders: list[OrderRow], lacking: set[int], notes: Notes) -> list[OrderRow]:
    """Leaves out the rows of a material that has no length anywhere, such as bolts."""
    if not lacking:
        return orders
    cut = {tuple(map(key, order.material)) for order in orders if order.row.number not in lacking}

    def is_cut(order: OrderRow) -> bool:
        own = tuple(map(key, order.material))
        if not any(own):
            return own in cut
        return any(all(a in ("", b) for a, b in zip(own, other, strict=True)) for other in cut)

    skipped = {o.row.number: o for o in orders if o.row.number in lacking and not is_cut(o)}
    if skipped:
        rows = (
            f"{n} ({quoted(' '.join(o.material).strip() or o.row.filled[0])})"
            for n, o in skipped.items()
        )
        notes.doubt(
            f"skipped row {listed(rows, 20)}: no row of that material has a length",
            row=min(skipped),
        )
    return [order for order in orders if order.row.number not in skipped]


def _set_texts(table: Table, schema: Schema, rest: list[Column], hints: Hints) -> None:
    """The columns of labels, angles and other details."""
    filled = [column for column in rest if column.cells]
    names = [c for c in (*filled, schema.length) if c is not schema.length or schema.is_described]
    scores = {
        column: score(
            "label",
            column.features | ({"chosen_material"} if column in schema.materials else set()),
        )
        for column in names
    }
    best = sorted((column for column in names if scores[column] > 0), key=lambda c: -scores[c])
    schema.labels = (
        table.named(hints.label_column, "label_column") if hints.label_column else best[:1]
    )
    angles = [column for column in filled if column.role == "angle"]
    schema.angles = angles if len(angles) < 3 else []
    # Several labels are joined, so each is a detail too.
    taken = [
        schema.inches,
        schema.fraction,
        *schema.limits,
        *(schema.labels if len(schema.labels) == 1 else ()),
    ]
    details: dict[str, Column] = {}
    for column in [] if hints.is_stock_list else filled:
        if column not in taken and column.role not in _NO_DETAILS:
            title = " ".join(column.heading.text.split()) or f"Column {column.letter}"
            details[f"{title} ({column.letter})" if title in details else title] = column
    schema.details = details


def _of_one_size(schema: Schema, counts: Column) -> Schema:
    """The orders under one heading, which is their material if it names a section."""
    own = (counts.heading.text,) if counts.role == "section_count" else ()
    orders = [
        order._replace(material=(*order.material, *own))
        for order in schema.orders
        if not pattern("blank").fullmatch(counts.text(order.row))
    ]
    return replace(schema, counts=(counts,), orders=orders)
