"""The strict step: from a schema to its entries, or to a list of the cells that break it."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from cspls._input.tables import prices, tolerances
from cspls._input.tables.angles import angles
from cspls._input.tables.schema import OrderRow, Schema, bad_cell, place
from cspls._input.values.amounts import Amount
from cspls._input.values.measures import Measure
from cspls._input.values.records import CutList, ListEntry, Notes, Refusal, Row
from cspls._input.values.rounding import Rounder

_Value = TypeVar("_Value")


def apply(schema: Schema, notes: Notes) -> tuple[CutList, list[Refusal]]:
    """The entries with the stock that they name, and the faults. With a fault, entries are missing."""
    faults: list[Refusal] = []

    def checked(read: Callable[..., _Value], *arguments: object) -> _Value | None:
        try:
            return read(schema, *arguments)
        except Refusal as fault:
            faults.append(fault)
            return None

    found, rounder = CutList([]), Rounder()
    stocks: dict[object, ListEntry] = {}
    ends = angles([order.row for order in schema.orders], schema.angles)
    for order, own_angles in zip(schema.orders, ends, strict=True):
        n_faults, row = len(faults), order.row
        length, quantity = checked(_length, row), checked(_quantity, row)
        if length and len(faults) == n_faults:
            rounded = rounder.length(length, place(row, schema.length), schema.is_stock_list)
            if entry := checked(_entry, order, rounded, quantity, own_angles):
                found.entries.append(entry)
        if schema.stock and (bar := checked(Schema.measure, row, schema.stock)):
            where = place(row, schema.stock)
            bar = rounder.length(
                Measure(bar.value, bar.unit or schema.stock.heading.unit), where, is_stock=True
            )
            stocks.setdefault(
                (bar, order.material), ListEntry(bar, None, where, material=order.material)
            )
    if schema.cost and not faults:
        costs = prices.costs(schema, found.entries, notes)
        found.entries = [
            entry._replace(cost=cost and rounder.number(cost, place(order.row, schema.cost)))
            for order, entry, cost in zip(schema.orders, found.entries, costs, strict=True)
        ]
    rounder.report(notes)
    found.stock = list(stocks.values())
    found.unit = "in" if schema.inches else schema.unit
    return found, faults


def _length(schema: Schema, row: Row) -> Measure:
    length = schema.length_of(row)
    if length is None or not length.value:
        raise bad_cell(row, schema.length, f"the length is {'0' if length else 'missing'}")
    return length


def _quantity(schema: Schema, row: Row) -> int | Amount | None:
    quantity = schema.quantity_of(row)
    if quantity is None and not schema.is_stock_list:
        if tolerances.has_a_maximum(row, [*schema.limits, schema.surplus]):
            return 0
        raise bad_cell(row, schema.counts[0], "the quantity is missing")
    return quantity


def _entry(
    schema: Schema,
    order: OrderRow,
    length: Measure,
    quantity: int | Amount | None,
    ends: tuple[Fraction, Fraction] | None,
) -> ListEntry:
    row = order.row
    schema.require_agreement(row, length, quantity)
    details = {
        title: column.text(row)
        for title, column in schema.details.items()
        if not (ends and column in schema.angles)
    }
    amount = quantity if isinstance(quantity, Amount) else None
    if amount:
        details[schema.counts[0].heading.text or "Ordered"] = str(amount)
    ordered = quantity.value if isinstance(quantity, Amount) else quantity or 0
    least, most = tolerances.limits(schema, row, ordered)
    return ListEntry(
        length,
        None if isinstance(quantity, Amount) else quantity,
        place(row, schema.length),
        " ".join(filter(None, (column.text(row) for column in schema.labels))) or None,
        order.material,
        max_surplus=schema.surplus and tolerances.surplus(schema, row, schema.surplus),
        amount=amount,
        details=details,
        angles=ends,
        least=least,
        most=most,
    )
