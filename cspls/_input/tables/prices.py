"""What a price in a list of stock is for: a piece, a length, or a weight."""

import re
from fractions import Fraction

from cspls._input.languages import fold, has
from cspls._input.tables.cells import Numbers
from cspls._input.tables.headings import WEIGHTS, Role, heading
from cspls._input.tables.rows import OrderRow
from cspls._input.tables.table import Column, ColumnGroup, described
from cspls._input.values.measures import Measure, parse_price
from cspls._input.values.records import Notes, text_of
from cspls._units import finest, unit_named

# Without "per" these mean other things: "Prix H.T.", "Price (pounds)".
_PER_BULK = r"(?i)(?:/|\b(?:per|pro|je|par|por|la|за) ) ?\d* ?(?:t|to|tn|т|g|pound|pfund|libra)s?\b"
_AREA_OR_VOLUME = r"\b(?:m|м|ft|in|yd) [23]\b"


def cost_column(block: ColumnGroup) -> Column | None:
    """Of several, a price for a piece is the most exact, and one by weight the least."""
    columns = [column for column in block.rest if column.role == Role.COST and column.cells]
    priced = [c for c in columns if any(map(_is_price, map(text_of, c.cells)))] or columns
    return min(priced, key=lambda c: (_is_bulk(c.heading.text), bool(c.heading.unit)), default=None)


def costs(
    block: ColumnGroup, cost: Column, orders: list[OrderRow], numbers: Numbers, notes: Notes
) -> list[Fraction | None]:
    """The cost of one piece of each row's stock."""
    per = _basis_column(block, cost)
    bases = [cost.heading.text] * len(orders)
    if per and not cost.heading.unit:
        bases = [f"{cost.heading.text} / {text_of(order.row.at(per.index))}" for order in orders]
    prices = [numbers.price(order.row, cost) for order in orders]
    by_weight = {_is_bulk(b) for b, price in zip(bases, prices, strict=True) if price is not None}
    if len(by_weight) > 1:
        raise ValueError(f"only some prices in {described([cost])} are by weight: price each piece")
    if True in by_weight:
        notes.doubt(
            f"{described([cost])} is a price by weight or volume, so costs are in proportion to "
            "price times length and are not money; for money, give the price of a piece"
        )
        unit = finest(order.length.unit for order in orders)
        lengths = [order.length.to(unit) for order in orders]
        longest = max(lengths)
        shares = [length / longest for length in lengths]
    else:
        shares = [_amount(o.length, basis, cost) for o, basis in zip(orders, bases, strict=True)]
    return [price and price * share for price, share in zip(prices, shares, strict=True)]


def _is_price(text: str) -> bool:
    return any(parse_price(text, mark) is not None for mark in ".,")


def _is_bulk(text: str) -> bool:
    words = fold(text).replace("pounds", "")
    is_named = has(f"{WEIGHTS} bulk area", words)
    return is_named or bool(re.search(_PER_BULK, text) or re.search(_AREA_OR_VOLUME, words))


def _basis_column(block: ColumnGroup, cost: Column) -> Column | None:
    """A column such as "Price unit", or a "Unit" that follows the price."""
    for column in block.rest:
        follows = column.index == cost.index + 1 and column is not block.units
        is_unit = column.role == Role.UNIT or column.heading.words in ("per", "pro", "par", "por")
        is_price_unit = has("price_unit", column.heading.words) and column is not cost
        if column.cells and (is_price_unit or (follows and is_unit)):
            return column
    return None


def _amount(length: Measure, basis: str, cost: Column) -> Fraction:
    """How many times a piece holds what the price is for, as "per m" or "per 100 ft"."""
    unit = heading(basis).unit
    if unit is None:
        return Fraction(1)
    if length.unit is None:
        raise ValueError(f"{described([cost])} is a cost by length, but the lengths have no unit")
    basis = re.sub(r"(?<=\d)[,. ](?=000)", "", basis)
    sizes = re.findall(r"([1-9]\d{0,3}(?:[.,]\d{1,2})?) ?([^\W\d_]+)", basis)
    size = next((number for number, word in sizes if unit_named(word) == unit), "1")
    return length.to(unit) / Fraction(size.replace(",", "."))
