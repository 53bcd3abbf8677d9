"""Choosing the columns that hold the lengths, the quantities and the labels."""

from fractions import Fraction
from typing import NamedTuple

from cspls._input.tables.headings import LENGTHS, QUANTITIES, Role
from cspls._input.tables.table import Column, Table, described
from cspls._input.tables.vocabulary import fold, has
from cspls._input.values.measures import MARKS, Measure, is_number, parse_count, parse_length
from cspls._input.values.records import Cell, Hints, Notes, text_of
from cspls._units import unit_named

NONE = "none"
_CHOOSE_BOTH = "choose with `--length-column` and `--quantity-column`"


class ColumnGroup(NamedTuple):
    """The columns of one table; several may stand side by side. ``rest`` are its other columns."""

    length: Column
    quantity: Column | None
    rest: list[Column]

    def with_role(self, role: Role) -> Column | None:
        return next((column for column in self.rest if column.role == role and column.cells), None)

    @property
    def inches(self) -> Column | None:
        """The inches that go with a column of whole feet."""
        for column in self.rest:
            units = (self.length.heading.unit, column.heading.unit)
            if (
                column.index == self.length.index + 1
                and _are_inches(column)
                and units == ("ft", "in")
            ):
                return column
        return None

    @property
    def fraction(self) -> Column | None:
        """The fractions that follow a column of whole inches."""
        whole, column = self.inches or self.length, self.with_role(Role.FRACTION)
        follows = column and column.index == whole.index + 1
        return column if follows and whole.heading.unit in (None, "in") else None

    @property
    def units(self) -> Column | None:
        """The column that gives each length's unit."""
        column = None if self.length.heading.unit else self.with_role(Role.UNIT)
        return column if column and all(unit_named(text_of(c)) for c in column.cells) else None


def blocks(table: Table, hints: Hints, notes: Notes) -> list[ColumnGroup]:
    lengths = [table.column(name, "--length-column") for name in hints.length_column]
    quantities = [
        None if name.lower() == NONE else table.column(name, "--quantity-column")
        for name in hints.quantity_column
    ]
    if quantities and len(quantities) != max(1, len(lengths)):
        raise ValueError("give `--quantity-column` once for each `--length-column`")
    if both := [column for column in lengths if column in quantities]:
        raise ValueError(f"{described(both)} cannot be both the length and the quantity")
    if not lengths:
        _refuse_tables_side_by_side(table)

    found = []
    for at in range(max(1, len(lengths))):
        length = lengths[at] if lengths else None
        columns = [c for c in _beside(length, table) if c not in lengths and c not in quantities]
        length = length or _named_length(columns, hints, notes)
        columns = [column for column in columns if column is not length]
        quantity = quantities[at] if quantities else _named_quantity(columns, length, hints, notes)
        if length is None:
            length, quantity = _unnamed_length(columns, quantity, bool(quantities), hints, notes)
        columns = [column for column in columns if column not in (length, quantity)]
        if quantity is None and not quantities:
            quantity = _unnamed_quantity(ColumnGroup(length, None, columns), hints, notes)
        found.append(ColumnGroup(length, quantity, [c for c in columns if c is not quantity]))
    return found


def label_column(
    table: Table, block: ColumnGroup, taken: list[Column], hints: Hints
) -> Column | None:
    if name := hints.label_column:
        return None if name.lower() == NONE else table.column(name, "--label-column")

    def rank(column: Column) -> float:
        if column.role == Role.UNKNOWN and has("switch", column.heading.words):
            return 0
        if column.role == Role.LABEL:
            return column.heading.rank + 1 - column.is_numeric / 2
        if column.is_numeric:
            return 0.2 if column.role == Role.SERIAL else 0
        # "Nombre" is a quantity in French and a name in Spanish.
        return {Role.QUANTITY: 2, Role.UNKNOWN: 0.6, Role.KIND: 0.4}.get(column.role, 0)

    candidates = [c for c in block.rest if c.cells and c not in taken and rank(c)]
    return max(candidates, key=rank, default=None)


def _refuse_tables_side_by_side(table: Table) -> None:
    def twins(column: Column) -> list[Column]:
        return [c for c in table.columns if fold(c.heading.text) == fold(column.heading.text)]

    repeated = [c for c in table.columns if c.heading.text and c.is_numeric and len(twins(c)) > 1]
    if len(repeated) > 2 and any(column.role in LENGTHS + QUANTITIES for column in repeated):
        raise ValueError(
            f"two tables stand side by side, in {described(repeated)}: to read one, "
            f"{_CHOOSE_BOTH} by letter; to read both, give each flag twice"
        )


def _beside(length: Column | None, table: Table) -> list[Column]:
    """The columns of the table that ``length`` is in: of equal headings, the one in its turn."""
    twins: dict[str, list[Column]] = {}
    for column in table.columns:
        twins.setdefault(fold(column.heading.text) or column.letter, []).append(column)
    if length is None:
        return table.columns
    own = next(group for group in twins.values() if length in group)
    kept = [
        group[own.index(length)]
        if len(group) == len(own)
        else min(group, key=lambda column: abs(column.index - length.index))
        for group in twins.values()
    ]
    return sorted(kept, key=lambda column: column.index)


def _named_length(columns: list[Column], hints: Hints, notes: Notes) -> Column | None:
    def having(*roles: Role) -> list[Column]:
        return [c for c in columns if c.role in roles and any(map(is_number, c.cells))]

    lengths, widths = having(Role.LENGTH), having(Role.WIDTH)
    if lengths and widths:
        no_quantity = "" if having(*QUANTITIES) else ", and no column is a quantity"
        raise ValueError(
            f"there is both a width and a length, in {described(widths + lengths)}{no_quantity}: "
            f"name the one to cut with `--length-column`"
            + (", and the quantity with `--quantity-column`" if no_quantity else "")
        )
    stocks = having(Role.STOCK)
    sizes = [column for column in having(Role.SIZE) if column.is_numeric]
    if hints.is_stock_list:
        candidates = stocks or lengths or widths or sizes
    else:
        candidates = lengths or widths or sizes
    if len(candidates) == 2 and ColumnGroup(candidates[0], None, candidates[1:]).inches:
        return candidates[0]
    if not candidates:
        # With no number in it, it is still the column whose cells are to be reported.
        return next((c for c in columns if c.role == Role.LENGTH and c.heading.rank > 1), None)
    return _best(candidates, "length", notes)


def _named_quantity(
    columns: list[Column], length: Column | None, hints: Hints, notes: Notes
) -> Column | None:
    def having(role: Role) -> list[Column]:
        return [c for c in columns if c.role == role and any(map(is_number, c.cells))]

    counts, totals = having(Role.QUANTITY), having(Role.TOTAL_QUANTITY)
    if hints.is_stock_list and (available := having(Role.AVAILABLE)):
        return available[0]
    if counts and len(totals) == 1 and totals[0].cells != counts[0].cells:
        if not all(_divides(count, totals[0]) for count in counts):
            raise ValueError(
                f"{described(counts + totals)} could each be the quantity: "
                "choose with `--quantity-column`"
            )
        notes.doubt(
            f"took the total in {described(totals)} as the quantity, not {described(counts)}; "
            "change that with `--quantity-column`"
        )
        return totals[0]
    if length is None and len(counts) == 2:
        # In "Pieces, Demand" the first is the length.
        counts = [column for column in counts if column.heading.rank] or counts
    if counts or totals:
        best = _best(counts or totals, "quantity", notes)
        serials = [c for c in having(Role.SERIAL) if c.integers != sorted(set(c.integers))]
        if serials and not totals:
            notes.doubt(f"took {described([best])} as the quantity, not {described(serials)}")
        return best
    named = [c for c in columns if c.role == Role.QUANTITY and c.heading.rank]
    return next((c for c in named if c.heading.words.split()[0] != "nombre"), None)


def _divides(part: Column, total: Column) -> bool:
    pairs = zip(part.integers, total.integers, strict=False)
    return bool(part.integers) and all(a and b % a == 0 or a == b for a, b in pairs)


def _best(candidates: list[Column], what: str, notes: Notes) -> Column:
    best = max(candidates, key=lambda column: column.heading.rank)
    others = [column for column in candidates if column.cells != best.cells]
    if rivals := [column for column in others if column.heading.rank == best.heading.rank]:
        raise ValueError(
            f"{described([best, *rivals])} could each be the {what}: choose with `--{what}-column`"
        )
    if others := [column for column in others if column.heading.rank or what == "quantity"]:
        notes.doubt(
            f"took {described([best])} as the {what}, not {described(others)}; "
            f"change that with `--{what}-column`"
        )
    return best


def _unnamed_length(
    columns: list[Column], quantity: Column | None, is_settled: bool, hints: Hints, notes: Notes
) -> tuple[Column, Column | None]:
    """The length, and the quantity if that is unnamed too, by what the columns hold."""
    numeric = [column for column in columns if column.is_numeric and column is not quantity]
    roles = (Role.UNKNOWN, Role.LABEL, Role.MATERIAL, Role.QUANTITY, Role.SERIAL)
    spare = [c for c in numeric if c.role in roles]
    if len(spare) > 1 and spare[0].counts_rows and spare[0].integers[0] <= 1:
        is_index = len(spare) > 2 or quantity or is_settled or len(spare[0].cells) > 4
        if not is_index and spare[0].integers[0] == 1 and len(spare[0].cells) > 2:
            raise ValueError(f"{described(spare[:1])} may number the rows: {_CHOOSE_BOTH}")
        spare = spare[1:] if is_index else spare
    if len(spare) == 2 and quantity is None and not is_settled:
        spare[0], quantity = _length_and_quantity(spare[0], spare[1], hints)
        if quantity.index < spare[0].index:
            notes.doubt(f"took {described([quantity])} as the quantity, by the size of its numbers")
    elif len(spare) != 1 or (spare[0].heading.text and spare[0].counts_rows):
        seen = (
            f"numbers stand in {described(numeric)}" if numeric else "no other column has numbers"
        )
        raise ValueError(f"no heading names a length, and {seen}: {_CHOOSE_BOTH}")
    if spare[0].heading.text:
        notes.doubt(f"no heading names a length: took {described(spare[:1])} by its numbers")
    return spare[0], quantity


def _length_and_quantity(first: Column, second: Column, hints: Hints) -> tuple[Column, Column]:
    orders = [
        (length, quantity)
        for length, quantity in ((first, second), (second, first))
        if 2 * sum(map(_is_count, quantity.cells)) > len(quantity.cells)
        and _lengths(length)
        and (all(map(_is_count, quantity.cells)) or not all(map(_is_count, length.cells)))
    ]
    if len(orders) == 2:
        fitting = [order for order in orders if all(map(hints.fits, _lengths(order[0])))]
        orders = fitting or orders
    if len(orders) == 2:
        values = [sorted(length.value for length in _lengths(c)) for c in (first, second)]
        sizes = [column[len(column) // 2] for column in values]
        if sizes[0] >= sizes[1]:
            return first, second
        stock = hints.longest_stock.to(hints.unit) if hints.longest_stock else sizes[1]
        if 10 * sizes[0] <= sizes[1] and 20 * sizes[0] <= stock:
            return second, first
    if len(orders) != 1:
        raise ValueError(f"{described([first, second])} could each be the length: {_CHOOSE_BOTH}")
    return orders[0]


def _unnamed_quantity(block: ColumnGroup, hints: Hints, notes: Notes) -> Column | None:
    candidates = [
        column
        for column in block.rest
        if column.is_numeric
        and column is not block.inches
        and (
            column.role in (Role.BULK, Role.AVAILABLE)
            or (column.role in (Role.UNKNOWN, Role.SERIAL) and any(map(_is_count, column.cells)))
        )
        and not (column.index < block.length.index and column.counts_rows and len(column.cells) > 2)
    ]
    if len(candidates) == 1:
        only = candidates[0]
        is_rising = only.integers == sorted(set(only.integers)) and only.index < block.length.index
        if not only.heading.text and not block.length.heading.text:
            return only
        if only.role == Role.SERIAL and not is_rising:
            notes.doubt(f"took {described(candidates)} as the quantity")
            return only
    if candidates:
        raise ValueError(
            f"no heading names a number of pieces, but {described(candidates)} may hold it: "
            "name it with `--quantity-column`, or give `--quantity-column none` for one piece a row"
        )
    if not hints.is_stock_list:
        notes.doubt("there is no quantity column, so each row is one piece")
    return None


def _is_count(cell: Cell) -> bool:
    if isinstance(cell, Fraction):
        return cell.denominator == 1
    return any(parse_count(cell, mark) is not None for mark in MARKS)


def _lengths(column: Column) -> list[Measure]:
    """The largest reading of each cell that has one."""
    found = []
    for cell in column.cells:
        if isinstance(cell, Fraction):
            found.append(Measure(cell, column.heading.unit))
        elif readings := [length for mark in MARKS if (length := parse_length(cell, mark))]:
            found.append(max(readings, key=lambda length: length.value))
    return found


def _are_inches(column: Column) -> bool:
    return column.role in LENGTHS and all(length.value < 12 for length in _lengths(column))
