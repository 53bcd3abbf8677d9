"""Choosing the column of quantities, and telling what it counts: pieces, or a weight or a run."""

import re
from fractions import Fraction
from statistics import median

from cspls._input.languages import fold, has, has_only, is_word
from cspls._input.tables.contents import in_proportion, material_evidence, size_of
from cspls._input.tables.headings import SIDES, Role, counted_in
from cspls._input.tables.table import NONE, Column, ColumnGroup, Table, Tie, best_of, described
from cspls._input.values.amounts import Amount, bulk_unit
from cspls._input.values.measures import MARKS, Measure, is_number, parse_count
from cspls._input.values.records import Cell, Hints, Notes, listed, quoted, text_of
from cspls._units import unit_named

FLAG = "--quantity-column"
_LONGEST_PIECE = Measure(Fraction(100), "m")
_MOST_ROLLS = 1_000


def named_quantity(
    table: Table, columns: list[Column], length: Column | None, hints: Hints, notes: Notes
) -> list[Column]:
    """The column that a heading calls the quantity, or two that are to be multiplied, or none."""

    def having(role: Role) -> list[Column]:
        return [c for c in columns if c.role == role and any(map(is_number, c.cells))]

    def took(chosen: list[Column], what: str, others: list[Column]) -> list[Column]:
        notes.doubt(
            f"took {what} as the quantity, not {described(others)}; "
            f"change that with {table.choices(FLAG, others)}"
        )
        return chosen

    counts, totals = having(Role.QUANTITY), having(Role.TOTAL_QUANTITY)
    if hints.is_stock_list and (available := having(Role.AVAILABLE)):
        return available[:1]
    pieces = [c for c in counts if _names_pieces(c)]
    if len(pieces) == 1:
        others = [c for c in counts + totals if c is not pieces[0]]
        if others and all(_may_be_bulk(other, pieces[0], length) for other in others):
            return took(pieces, described(pieces), others)
    if len(totals) == 1 and any(count.cells != totals[0].cells for count in counts):
        if not all(_divides(count, totals[0]) for count in counts):
            raise Tie(table, counts + totals, "quantity")
        return took(totals, f"the total in {described(totals)}", counts)
    if length is None and len(counts) == 2:
        # In "Pieces, Demand" the first is the length.
        counts = [column for column in counts if column.heading.rank] or counts
    if len(counts) == 2 and not totals and _are_factors(counts, table):
        notes.doubt(f"took the product of {described(counts)} as the quantity")
        return counts
    if counts or totals:
        best = best_of(table, counts or totals, "quantity", notes)
        serials = [c for c in having(Role.SERIAL) if c.integers != sorted(set(c.integers))]
        return took([best], described([best]), serials) if serials and not totals else [best]
    named = [c for c in columns if c.role == Role.QUANTITY and c.heading.rank]
    return [c for c in named if c.heading.words.split()[0] != "nombre"][:1]


def unnamed_quantity(table: Table, block: ColumnGroup, hints: Hints, notes: Notes) -> Column | None:
    """The quantity where no heading names a number of pieces."""
    candidates = [
        column
        for column in block.rest
        if column.is_numeric
        and column is not block.inches
        and (
            column.role == Role.AVAILABLE
            or (column.role in (Role.UNKNOWN, Role.SERIAL) and any(map(is_count, column.cells)))
        )
        and not (column.index < block.length.index and column.counts_rows and len(column.cells) > 2)
    ]
    bulk = bulk_columns(table, block, hints)
    candidates = [column for column in candidates if column not in bulk]
    if bulk and (not candidates or bulk[0].role == Role.BULK or hints.per_stock):
        return bulk[0]
    if len(candidates) == 1 and not bulk:
        only = candidates[0]
        is_rising = only.integers == sorted(set(only.integers)) and only.index < block.length.index
        if not only.heading.text and not block.length.heading.text:
            return only
        if only.role == Role.SERIAL and not is_rising:
            notes.doubt(f"took {described(candidates)} as the quantity")
            return only
    if bulk and all(column.role == Role.SERIAL for column in candidates):
        return bulk[0]
    if candidates:
        raise ValueError(
            f"no heading names a number of pieces, but {described(candidates + bulk)} may hold it: "
            f"name it with {table.choices(FLAG, candidates + bulk)}, "
            f"or give `{FLAG} {NONE}` for one piece a row"
        )
    if not hints.is_stock_list:
        notes.doubt("there is no quantity column, so each row is one piece")
    return None


def bulk_columns(table: Table, block: ColumnGroup, hints: Hints) -> list[Column]:
    """The columns that may say what weight or running length is ordered, the likeliest first."""
    is_slit = block.length.role == Role.WIDTH

    def is_ordered(column: Column) -> bool:
        unit = counted_in(column.heading.text)
        if column.role == Role.BULK or hints.is_stock_list:
            return column.role == Role.BULK
        if column.role == Role.WEIGHT:
            is_said = unit == "t" or has("count", column.heading.words) or bool(hints.per_stock)
            return is_slit or is_said or not _weighs_one_piece(table, column, block)
        runs = (Role.LENGTH, Role.SIZE, Role.DERIVED, Role.UNKNOWN)
        return is_slit and column.role in runs and column.is_numeric and bool(unit)

    def rank(column: Column) -> tuple[bool, bool, bool]:
        flag = Amount(Fraction(0), counted_in(column.heading.text) or "").flag
        is_of_one_roll = has("each roll unit", column.heading.words)
        return flag not in hints.per_stock, column.role != Role.BULK, is_of_one_roll

    return sorted(
        (column for column in block.rest if column.cells and is_ordered(column)), key=rank
    )


def with_bulk_unit(
    block: ColumnGroup, stated: str | None, hints: Hints, notes: Notes
) -> ColumnGroup:
    """Adds what the quantities count in. ``stated`` is from a line such as "Quantities in kg"."""
    if not (quantity := block.quantity):
        return block
    unit = counted_in(quantity.heading.text) or ("weight" if quantity.role == Role.WEIGHT else None)
    units = next((c for c in block.rest if _holds_units_of(c, block)), None)
    if not unit and not _names_pieces(quantity):
        unit = stated
        if not unit and not units and all(size_of(cell) is not None for cell in quantity.cells):
            unit = _unit_implied(block, quantity, hints, notes)
    if sets := [text for text in (units.kinds if units else []) if has("set", fold(text))]:
        notes.doubt(
            f"{described([quantity])} was read as single pieces, "
            f"though column {units} says {listed(map(quoted, sorted(sets)))}"
        )
    if "--stock-run" in hints.per_stock and block.length.role == Role.LENGTH:
        notes.doubt(f"`--stock-run` is for slit rolls, so column {block.length} was cut as a width")
    lengths = None if units or unit else block.units
    if lengths and lengths.index == quantity.index + 1 and any(map(bulk_unit, lengths.kinds)):
        notes.doubt(
            f"{described([quantity])} was read as single pieces, "
            f"and {described([lengths])} as the unit of the lengths"
        )
    return block._replace(bulk_unit=unit, quantity_units=units)


def is_count(cell: Cell) -> bool:
    if isinstance(cell, Fraction):
        return cell.denominator == 1
    return any(parse_count(cell, mark) is not None for mark in MARKS)


def _unit_implied(block: ColumnGroup, quantity: Column, hints: Hints, notes: Notes) -> str | None:
    """For a plain "Qty": the unit of the option that the user gave to turn it into pieces."""
    if len(hints.per_stock) == 1:
        (flag,) = hints.per_stock
        notes.doubt(f"{described([quantity])} names no unit: took it to be that of `{flag}`")
        return "weight" if flag == "--stock-weight" else "run"
    bracket = re.search(r"[(\[]([^\d()\[\]]{1,8})[)\]]", quantity.heading.text)
    if bracket and not has("count counter quantity total serial piece", fold(bracket[1])):
        notes.doubt(f"{described([quantity])} was read as pieces, whatever {bracket[1]!r} means")
    elif block.length.role == Role.WIDTH and _typical(quantity) >= _MOST_ROLLS:
        notes.doubt(
            f"{described([quantity])} was read as pieces, though its numbers are large; for "
            "weights give `--stock-weight`, and for running lengths `--stock-run`"
        )
    return None


def _holds_units_of(column: Column, block: ColumnGroup) -> bool:
    """Whether a column of units belongs to the quantity, not to a length, a weight or a price."""
    if column.role != Role.UNIT or not column.cells:
        return False
    owners = (Role.WEIGHT, Role.COST, Role.DERIVED)
    if any(other.index == column.index - 1 and other.role in owners for other in block.rest):
        return False
    if has("weight", column.heading.words):
        return not block.with_role(Role.WEIGHT)
    units = set(map(unit_named, column.kinds))
    if None in units:
        return True
    length = block.length
    if not all(map(bulk_unit, column.kinds)) or units == {length.heading.unit}:
        return False
    size = Measure(_typical(length), units.pop())
    is_too_long = size.to("m") > _LONGEST_PIECE.value
    return bool(length.heading.unit) or length.role == Role.WIDTH or is_too_long


def _names_pieces(column: Column) -> bool:
    words = column.heading.words.split()
    nouns = [word for word in words if not has("serial", word) and is_word("counter", word)]
    is_named = bool(nouns) or has("roll", column.heading.words)
    return is_named and not has("each", column.heading.words) and words != ["units"]


def _may_be_bulk(column: Column, pieces: Column, length: Column | None) -> bool:
    """Beside "Rolls", an "Order qty" that differs is likely a weight."""
    if (
        _names_pieces(column)
        or column.cells == pieces.cells
        or has("assembly", column.heading.words)
    ):
        return False
    if column.role == Role.TOTAL_QUANTITY and _divides(pieces, column):
        return False
    is_slit = bool(length and length.role == Role.WIDTH) and has("roll", pieces.heading.words)
    return (
        is_slit or not all(map(is_count, column.cells)) or _typical(column) > 20 * _typical(pieces)
    )


def _are_factors(counts: list[Column], table: Table) -> bool:
    """Whether one column counts assemblies, and the other the pieces in each."""
    each = [c for c in counts if has("each", c.heading.words) or "/" in c.heading.text]
    assemblies = [c for c in counts if c not in each and has("assembly", c.heading.words)]
    is_bare = any(has_only("assembly quantity serial", c.heading.words) for c in assemblies)
    has_own = any(not c.heading.rank for c in counts if c not in assemblies)
    is_rebar = any(has("profile", c.heading.words) for c in table.columns) and not has_own
    return len(assemblies) == 1 and (bool(each) or (is_bare and is_rebar))


def _weighs_one_piece(table: Table, weight: Column, block: ColumnGroup) -> bool:
    """Whether the weight goes with the length, in rows that may be of one material."""
    kinds = [
        column
        for column in block.rest
        if column.role in (Role.MATERIAL, Role.KIND, *SIDES) or material_evidence([*column.kinds])
    ]
    return False is not in_proportion(
        (
            tuple(text_of(row.at(column.index)) for column in kinds),
            size_of(row.at(weight.index)),
            size_of(row.at(block.length.index)) or Fraction(0),
        )
        for row in table.sample
    )


def _divides(part: Column, total: Column) -> bool:
    pairs = zip(part.integers, total.integers, strict=False)
    return bool(part.integers) and all(a and b % a == 0 or a == b for a, b in pairs)


def _typical(column: Column) -> Fraction:
    return median([size for cell in column.cells if (size := size_of(cell))] or [Fraction(0)])
