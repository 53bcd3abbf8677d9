"""Lists of stock, and the part of one that a material may be cut from."""

from fractions import Fraction

from cspls._input.formats.document import Document
from cspls._input.values import material_names, unit_doubts
from cspls._input.values.measures import Measure
from cspls._input.values.notes import Notes, Refusal, listed, quoted
from cspls._input.values.records import CutList, Hints, ListEntry
from cspls._numbers import exact
from cspls._stock import Stock
from cspls._units import convert


def stock_list(document: Document, hints: Hints, notes: Notes, kind: str) -> CutList:
    """``kind`` is "stock file" or "rack"."""
    from cspls._input.cut_lists import about_the_stock, load

    with about_the_stock(kind, notes) as own_notes:
        found = load(document, hints.of_stock()._replace(is_rack=kind == "rack"), own_notes)
    found.entries = [
        entry._replace(length=Measure(entry.length.value, entry.length.unit or found.unit))
        for entry in found.entries
    ]
    return found


def in_unit(length: Measure, bare_unit: str | None, unit: str | None) -> Fraction:
    return convert(length.value, length.unit or bare_unit, unit)


def of_material(
    stock: list[ListEntry], material: material_names.Material, name: str | None
) -> list[ListEntry]:
    """The stock of this material, and that which names none."""
    parts = set(map(material_names.key, filter(None, (*material, name))))
    kinds = [frozenset(map(material_names.key, filter(None, entry.material))) for entry in stock]
    # The stock may be described in more detail than the orders, in less, or in one cell.
    finer = {kind for kind in kinds if kind and parts <= kind}
    parts.add(material_names.key(" ".join(filter(None, material))))
    matching = {kind for kind in kinds if kind <= parts}
    if not any(matching) and len(finer) == 1:
        matching.update(finer)
    return [entry for entry, kind in zip(stock, kinds, strict=True) if kind in matching]


def stocks_for(
    stock: list[ListEntry],
    remnants: list[ListEntry],
    material: material_names.Material,
    name: str | None,
    unit: str | None,
    bare_unit: str | None,
) -> list[Stock]:
    """``remnants`` are of this material already."""
    entries = of_material(stock, material, name) + remnants
    if not entries:
        known = listed(dict.fromkeys(quoted(" ".join(entry.material)) for entry in stock))
        wanted = f"is {quoted(name)}" if name else "is not named: choose with `--material`"
        raise ValueError(f"the stock is of {known}, but the material to cut {wanted}")
    return [
        Stock(
            in_unit(entry.length, bare_unit, unit),
            entry.cost,
            entry.quantity,
            written_in=entry.length.unit or bare_unit or entry.written_in,
        )
        for entry in entries
    ]


def require_fit(
    entries: list[ListEntry],
    stocks: list[Stock],
    as_given: list[ListEntry],
    unit: str | None,
    bare_unit: str | None,
) -> None:
    longest = max(exact(stock.length) for stock in stocks)
    for entry in entries:
        if entry.quantity and (length := in_unit(entry.length, bare_unit, unit)) > longest:
            advice, fixes = unit_doubts.advice(entry.length, length, as_given, unit)
            raise Refusal(
                f"{entry.place}: a piece of {Measure(length, unit)} is longer than the stock, "
                f"{Measure(longest, unit)}{advice}",
                *fixes,
            )
