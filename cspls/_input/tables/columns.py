"""Choosing the columns that hold the lengths, and with each its quantity and cross-section."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from cspls._input.languages import fold, has
from cspls._input.tables import quantities, roles, tolerances
from cspls._input.tables.headings import LENGTHS, QUANTITIES, SIDES, Role
from cspls._input.tables.quantities import is_count
from cspls._input.tables.remarks import stated_bulk_unit
from cspls._input.tables.table import NONE, Column, ColumnGroup, Table, Tie, best_of, described
from cspls._input.values.measures import is_number
from cspls._input.values.records import Hints, Notes
from cspls._units import finest

FLAG = "--length-column"


def blocks(table: Table, hints: Hints, notes: Notes) -> list[ColumnGroup]:
    """A group for each length column: there are several if tables stand side by side."""
    roles.revise(table.columns)
    if not hints.is_stock_list:
        tolerances.mark(table.columns)
    lengths = table.columns_named(hints.length_column, FLAG)
    given = [
        None if name.lower() == NONE else table.column(name, quantities.FLAG)
        for name in hints.quantity_column
    ]
    if both := [column for column in lengths if column in given]:
        raise ValueError(f"{described(both)} cannot be both the length and the quantity")
    _tell_tables_side_by_side(table, lengths, hints, notes)
    if len(lengths) < 2:
        given = list(dict.fromkeys(given))
        if len(given) > 2 or (len(given) == 2 and None in given):
            raise ValueError(f"give `{quantities.FLAG}` once, or for two columns to multiply")
        return [_block(table, next(iter(lengths), None), given, [], hints, notes)]
    if given and len(given) != len(lengths):
        raise ValueError(f"give `{quantities.FLAG}` once for each `{FLAG}`")
    return [
        _block(table, length, given[at : at + 1], [*lengths, *given], hints, notes)
        for at, length in enumerate(lengths)
    ]


def _block(
    table: Table,
    length: Column | None,
    given: list[Column | None],
    taken: list[Column | None],
    hints: Hints,
    notes: Notes,
) -> ColumnGroup:
    """``length`` and the quantities ``given`` are from options, and ``taken`` are other tables'."""
    own = [c for c in _beside(length, table) if c is length or c in given or c not in taken]
    columns = [column for column in own if column not in given]
    if length:
        _doubt_set_aside(FLAG, [length], lambda: [_named_length(table, own, hints, Notes())], notes)
    length = length or _named_length(table, columns, hints, notes)
    others = [column for column in own if column is not length]
    if given:
        counts = [column for column in given if column]

        def recognised() -> list[Column]:
            named = quantities.named_quantity(table, others, length, hints, Notes())
            if named or counts or not length:
                return named
            return quantities.bulk_columns(table, ColumnGroup(length, None, others), hints)[:1]

        _doubt_set_aside(quantities.FLAG, counts, recognised, notes)
    else:
        counts = quantities.named_quantity(table, others, length, hints, notes)
    quantity, factor = [*counts, None, None][:2]
    if length is None:
        others = [column for column in others if column not in counts]
        length, quantity = _unnamed_length(table, others, quantity, bool(given), hints, notes)
    block = ColumnGroup(length, quantity, [c for c in own if c not in (length, quantity)], factor)
    if quantity is None and not given:
        quantity = quantities.unnamed_quantity(table, block, hints, notes)
    rest = [column for column in block.rest if column is not quantity]
    sides = _sides(rest) if length.role != Role.WIDTH else ()
    block = ColumnGroup(length, quantity, rest, factor, sides)
    return quantities.with_bulk_unit(block, stated_bulk_unit(table), hints, notes)


def _doubt_set_aside(
    flag: str, given: list[Column], recognise: Callable[[], Sequence[Column | None]], notes: Notes
) -> None:
    try:
        recognised = recognise()
    except ValueError as error:
        recognised = error.columns if isinstance(error, Tie) else []
    if aside := [c for c in recognised if c and all(c.cells != own.cells for own in given)]:
        what = flag.split("-")[2]
        notes.doubt(f"`{flag}` sets aside {described(aside)}, which may hold the {what}")


def _tell_tables_side_by_side(
    table: Table, lengths: list[Column], hints: Hints, notes: Notes
) -> None:
    twins: dict[str, list[Column]] = {}
    for column in table.columns:
        if column.heading.text and column.is_numeric:
            twins.setdefault(fold(column.heading.text), []).append(column)
    groups = [group for group in twins.values() if len(group) > 1]
    repeated = sorted((c for group in groups for c in group), key=lambda column: column.index)
    if len(repeated) < 3 or not any(column.role in LENGTHS + QUANTITIES for column in repeated):
        return
    text = f"two tables stand side by side, in {described(repeated)}"
    advice = f"give `{FLAG}` and `{quantities.FLAG}` for each"
    with suppress(ValueError):
        pairs = []
        for column in groups[0]:
            own = _beside(column, table)
            length = _named_length(table, own, hints, Notes())
            others = [other for other in own if other is not length]
            counts = [*quantities.named_quantity(table, others, length, hints, Notes()), None]
            others = [other for other in others if other not in counts]
            pairs.append(
                (length, counts[0])
                if length
                else _unnamed_length(table, others, counts[0], False, hints, Notes())
            )
        advice = f"to read both, give {_flags(table, *pairs)}"
    if not lengths:
        raise ValueError(f"{text}: {advice}")
    if len(lengths) < len(groups[0]):
        notes.doubt(f"{text}, and one was left out: {advice}")


def _flags(table: Table, *pairs: tuple[Column, Column | None]) -> str:
    """The whole flags that name each length and its quantity."""
    flags = (
        f"{FLAG} {table.name_of(length)} "
        f"{quantities.FLAG} {table.name_of(count) if count else NONE}"
        for length, count in pairs
    )
    return f"`{' '.join(flags)}`"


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


def _sides(columns: list[Column]) -> tuple[Column, ...]:
    """A width alone, or two of thickness, width and height. Of rough and finished, the rough."""
    found = [
        max(having, key=lambda column: (column.heading.rank, has("stock", column.heading.words)))
        for role in SIDES
        if (having := [c for c in columns if c.role == role and any(map(is_number, c.cells))])
    ]
    return tuple(found) if len(found) > 1 else tuple(c for c in found if c.role == Role.WIDTH)


def _named_length(table: Table, columns: list[Column], hints: Hints, notes: Notes) -> Column | None:
    def having(*roles: Role) -> list[Column]:
        return [c for c in columns if c.role in roles and any(map(is_number, c.cells))]

    lengths, widths = having(Role.LENGTH), having(Role.WIDTH)
    stocks = having(Role.STOCK) if hints.is_stock_list else []
    is_counted = bool(having(*QUANTITIES, Role.BULK))
    if lengths and widths and _is_a_run(lengths[0], widths[0], hints):
        lengths = [] if is_counted else lengths
    elif len(_sides(columns)) > 1 and (lengths or stocks):
        widths = []
    if lengths and widths:
        no_quantity = ", and no column is a quantity" * (not is_counted)
        raise ValueError(
            f"there is both a width and a length, in {described(widths + lengths)}{no_quantity}, "
            f"and cspls cuts no panels: to slit rolls give {table.choices(FLAG, widths)}, and to "
            f"cut boards to length {table.choices(FLAG, lengths)}"
            + f"; `{quantities.FLAG}` names the quantity"
            * (not is_counted)
        )
    if widths and (tall := [c for c in having(Role.HEIGHT) if _is_like(c, widths[0])]):
        raise ValueError(
            f"this is a list of panels, by {described(widths + tall)}, and cspls cuts in one "
            f"direction: to cut only the widths, give {table.choices(FLAG, widths)}"
        )
    sizes = [column for column in having(Role.SIZE) if column.is_numeric]
    candidates = stocks or lengths or widths or sizes
    if len(candidates) == 2 and ColumnGroup(candidates[0], None, candidates[1:]).inches:
        return candidates[0]
    if not candidates:
        # With no number in it, it is still the column whose cells are to be reported.
        return next((c for c in columns if c.role == Role.LENGTH and c.heading.rank > 1), None)
    return best_of(table, candidates, "length", notes)


def _is_a_run(length: Column, width: Column, hints: Hints) -> bool:
    """Whether the length is that of a roll: in a coarser unit, and far beyond the stock."""
    unit, fine = length.heading.unit, width.heading.unit
    if not unit or not fine or finest([unit, fine]) == unit:
        return False
    shortest = min((size.to("m") for size in length.lengths), default=0)
    return shortest > 30 and all(map(hints.fits, width.lengths))


def _is_like(height: Column, width: Column) -> bool:
    heights, widths = (sum(size.value for size in column.lengths) for column in (height, width))
    return 4 * heights > widths


def _unnamed_length(
    table: Table,
    columns: list[Column],
    quantity: Column | None,
    is_settled: bool,
    hints: Hints,
    notes: Notes,
) -> tuple[Column, Column | None]:
    """The length, and the quantity if that is unnamed too, by what the columns hold."""
    numeric = [column for column in columns if column.is_numeric and column is not quantity]
    roles = (Role.UNKNOWN, Role.LABEL, Role.MATERIAL, Role.QUANTITY, Role.SERIAL)
    spare = [c for c in numeric if c.role in roles]
    if len(spare) > 1 and spare[0].counts_rows and spare[0].integers[0] <= 1:
        is_index = len(spare) > 2 or quantity or is_settled or len(spare[0].cells) > 4
        if not is_index and spare[0].integers[0] == 1 and len(spare[0].cells) > 2:
            raise ValueError(
                f"{described(spare[:1])} may number the rows: if so, give "
                f"{_flags(table, (spare[1], None))}, and if it counts pieces, "
                f"{_flags(table, (spare[1], spare[0]))}"
            )
        spare = spare[1:] if is_index else spare
    if len(spare) == 2 and quantity is None and not is_settled:
        spare[0], quantity = _length_and_quantity(table, spare[0], spare[1], hints)
        if quantity.index < spare[0].index:
            notes.doubt(f"took {described([quantity])} as the quantity, by the size of its numbers")
    elif len(spare) != 1 or (spare[0].heading.text and spare[0].counts_rows):
        seen = (
            f"numbers stand in {described(numeric)}" if numeric else "no other column has numbers"
        )
        choices = table.choices(FLAG, numeric) or f"`{FLAG}`"
        raise ValueError(f"no heading names a length, and {seen}: choose with {choices}")
    if spare[0].heading.text:
        notes.doubt(f"no heading names a length: took {described(spare[:1])} by its numbers")
    return spare[0], quantity


def _length_and_quantity(
    table: Table, first: Column, second: Column, hints: Hints
) -> tuple[Column, Column]:
    orders = [
        (length, quantity)
        for length, quantity in ((first, second), (second, first))
        if 2 * sum(map(is_count, quantity.cells)) > len(quantity.cells)
        and length.lengths
        and (all(map(is_count, quantity.cells)) or not all(map(is_count, length.cells)))
    ]
    if len(orders) == 2:
        fitting = [order for order in orders if all(map(hints.fits, order[0].lengths))]
        orders = fitting or orders
    if len(orders) == 2:
        values = [sorted(length.value for length in c.lengths) for c in (first, second)]
        sizes = [column[len(column) // 2] for column in values]
        if sizes[0] >= sizes[1]:
            return first, second
        stock = hints.longest_stock.to(hints.unit) if hints.longest_stock else sizes[1]
        if 10 * sizes[0] <= sizes[1] and 20 * sizes[0] <= stock:
            return second, first
    if len(orders) != 1:
        choices = f"{_flags(table, (first, second))} or {_flags(table, (second, first))}"
        raise ValueError(f"{described([first, second])} could each be the length: give {choices}")
    return orders[0]
