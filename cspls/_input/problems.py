"""From a cut list, the stock and the rules to a problem for each material."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from cspls._input.values import material_names, unit_doubts
from cspls._input.values.measures import MARKS, Measure
from cspls._input.values.options import length_option, stock_option, surplus_option
from cspls._input.values.records import RULES, CutList, Hints, ListEntry, Notes, listed, quoted
from cspls._numbers import exact
from cspls._problem import Problem
from cspls._source import Source
from cspls._stock import Stock
from cspls._units import finest, unit_named

MAX_MATERIALS = 2_000

_SINGLE_HINTS = ("sheet", "rows", "label_column", "decimal", "encoding", "unit")
_LIST_HINTS = ("length_column", "quantity_column", "material_column")


class Reader:
    """Reads any number of cut lists with the options of ``cspls.read``; None leaves one unset."""

    def __init__(self, notes: Notes, **given: Any) -> None:
        options = {name: value for name, value in given.items() if value is not None}
        self._material = options.pop("material", None)
        self._rules = {name: options.pop(name) for name in RULES if name in options}
        stock, stock_file = options.pop("stock", None), options.pop("stock_file", None)
        hints = _hints(options)
        self._stock = stock_option(stock, hints.decimal)
        listing = CutList([]) if stock_file is None else _stock_list(stock_file, hints, notes)
        self._stock += listing.entries
        self._remarks = {rule: f"{at} of the stock" for rule, at in listing.rule_remarks.items()}
        lengths = [entry.length for entry in self._stock]
        unit = hints.unit or finest(length.unit for length in lengths)
        longest = max(lengths, key=lambda length: length.to(unit), default=None)
        self._hints = hints._replace(longest_stock=longest)
        # A bad rule is reported once, and before any file is read.
        _length_rules(self._rules, hints.decimal)
        surplus_option(self._rules.get("max_surplus"), [])

    def read(self, source: Source, notes: Notes) -> list[Problem]:
        return self.problems(self.load(source, [], notes), notes)

    def load(self, source: Source, default_stock: list[ListEntry], notes: Notes) -> CutList:
        from cspls._input.cut_lists import load  # typed pieces need no file reader

        found = load(source, self._hints.with_stock(default_stock), notes)
        return replace(found, stock=found.stock or default_stock)

    def problems(self, cut_list: CutList, notes: Notes) -> list[Problem]:
        stock = self._stock or cut_list.stock
        if not stock:
            raise ValueError(
                "the stock length is not known: give `--stock`, such as `--stock 6000`"
            )
        rules = _length_rules({**cut_list.rules, **self._rules}, self._hints.decimal)
        unit = self._unit(cut_list, stock, rules, notes)
        groups = self._groups(cut_list.entries)
        if _has_units(cut_list) and not all(entry.length.unit for entry in cut_list.entries):
            notes.doubt(f"some lengths have no unit, and were given the unit {unit!r}")
        if unit:
            unit_doubts.doubt_bare_stock(self._stock, unit, notes)
            unit_doubts.doubt_bare_losses(rules, unit, notes)
        for rule, place in (self._remarks | cut_list.rule_remarks).items():
            if rule not in rules:
                notes.doubt(f"planned without a {rule}, despite {place}: give `--{rule}`")
        costs = [entry.cost for entry in stock]
        if None in costs and any(cost and cost > 1 for cost in costs):
            notes.doubt("some stock has no cost, so it costs 1 at most: give each stock a cost")
        shared = [
            entry for entry in stock if entry.quantity is not None and not any(entry.material)
        ]
        if shared and len(groups) > 1:
            notes.doubt(
                "the stock names no material, so each material may use all that is available"
            )

        # A bare length in the file is in the file's unit, and one in an option in the plan's.
        own_unit = cut_list.unit if self._hints.unit is None or not _has_units(cut_list) else None
        problems = []
        for name, entries in groups.items():
            try:
                stocks = _stocks(
                    stock, entries[0].material, name, unit, None if self._stock else cut_list.unit
                )
                _require_fit(entries, stocks, stock, unit, own_unit)
                problems.append(_problem(entries, stocks, rules, name, unit, own_unit))
            except ValueError as error:
                raise ValueError(f"{name}: {error}" if len(groups) > 1 else error) from None
        _summarise(problems, notes)
        return problems

    def _unit(
        self, cut_list: CutList, stock: list[ListEntry], rules: dict[str, Any], notes: Notes
    ) -> str | None:
        if unit := self._hints.unit or cut_list.unit:
            return unit
        units = {entry.length.unit for entry in stock}
        if len(units) == 1 and (unit := units.pop()):
            first = cut_list.entries[0].length
            notes.doubt(
                f"the lengths have no unit: took the stock's, so {first} is "
                f"{Measure(first.value, unit)}; if not, give `--unit`"
            )
            return unit
        lengths = [entry.length for entry in stock] + [*rules.get("trim", [])]
        lengths += [rules[name] for name in ("kerf", "max_waste") if name in rules]
        if stated := [length for length in lengths if length.unit]:
            example = "in" if stated[0].unit in ("in", "ft", "yd") else "mm"
            raise ValueError(
                f"the pieces have no unit to convert {stated[0]} to: "
                f"give the unit of bare numbers, such as `--unit {example}`"
            )
        return None

    def _groups(self, entries: list[ListEntry]) -> dict[str | None, list[ListEntry]]:
        kinds = list(dict.fromkeys(entry.material for entry in entries))
        if len(kinds) > MAX_MATERIALS:
            raise ValueError(
                f"there are more than {MAX_MATERIALS:,} materials, the limit: "
                "choose their column with `--material-column`"
            )
        names = material_names.names(kinds)
        groups: dict[str | None, list[ListEntry]] = {}
        for entry in entries:
            groups.setdefault(names[entry.material], []).append(entry)
        if self._material is None:
            return groups
        if list(groups) == [None]:
            return {str(self._material): entries}
        wanted = material_names.key(str(self._material))
        for name, group in groups.items():
            if material_names.key(name or "") == wanted:
                return {name: group}
        known = listed((quoted(name or "") for name in groups), 20)
        raise ValueError(
            f"`--material` asks for {quoted(str(self._material))}, but there is {known}"
        )


def _has_units(cut_list: CutList) -> bool:
    return any(entry.length.unit for entry in cut_list.entries)


def _hints(options: dict[str, Any]) -> Hints:
    values: dict[str, Any] = {n: str(options.pop(n)) for n in _SINGLE_HINTS if n in options}
    for name in _LIST_HINTS:
        given = options.pop(name, ())
        values[name] = [
            str(item) for item in (given if isinstance(given, list | tuple) else [given])
        ]
    if "decimal" in values:
        mark = {"point": ".", "dot": ".", "comma": ","}.get(values["decimal"], values["decimal"])
        if mark not in tuple(MARKS):
            raise ValueError(f"`--decimal` takes '.' or ',', not {quoted(mark)}")
        values["decimal"] = mark
    if "unit" in values:
        if not (unit := unit_named(values["unit"])):
            raise ValueError(
                f"`--unit` takes mm, cm, m, in, ft or yd, not {quoted(values['unit'])}"
            )
        values["unit"] = unit
    return Hints(**values)


def _stock_list(source: Source, hints: Hints, notes: Notes) -> CutList:
    from cspls._input.cut_lists import load, stock_error

    own_notes = Notes()
    own_hints = Hints(decimal=hints.decimal, encoding=hints.encoding, is_stock_list=True)
    try:
        found = load(source, own_hints, own_notes)
    except ValueError as error:
        raise stock_error("stock file", error) from None
    notes += [note._replace(text=f"stock file: {note.text}") for note in own_notes]
    found.entries = [
        entry._replace(length=Measure(entry.length.value, entry.length.unit or found.unit))
        for entry in found.entries
    ]
    return found


def _length_rules(rules: dict[str, Any], decimal: str | None) -> dict[str, Any]:
    """``rules`` with its lengths as measures."""
    rules = dict(rules)
    for name in ("kerf", "max_waste"):
        if name in rules:
            rules[name] = length_option(rules[name], f"--{name.replace('_', '-')}", decimal)
    if "trim" in rules:
        ends = rules["trim"] if isinstance(rules["trim"], list | tuple) else [rules["trim"]]
        if len(ends) not in (1, 2):
            raise ValueError(f"`--trim` takes one length, or one for each end, not {len(ends)}")
        rules["trim"] = [length_option(end, "--trim", decimal) for end in (ends[0], ends[-1])]
    return rules


def _in(length: Measure, bare_unit: str | None, unit: str | None) -> Fraction:
    return Measure(length.value, length.unit or bare_unit).to(unit)


def _stocks(
    stock: list[ListEntry],
    material: material_names.Material,
    name: str | None,
    unit: str | None,
    bare_unit: str | None,
) -> list[Stock]:
    """The stock of this material, and that which names none."""
    parts = {material_names.key(part) for part in (*material, name or "") if part}
    kinds = {frozenset(material_names.key(part) for part in e.material if part) for e in stock}
    # The stock may be described in more detail than the orders, or in less.
    finer = [kind for kind in kinds if kind and parts <= kind]
    matching = {kind for kind in kinds if kind <= parts}
    if not any(matching) and len(finer) == 1:
        matching.update(finer)
    entries = [
        e for e in stock if frozenset(map(material_names.key, filter(None, e.material))) in matching
    ]
    if not entries:
        known = listed(dict.fromkeys(quoted(" ".join(entry.material)) for entry in stock))
        wanted = f"is {quoted(name)}" if name else "is not named: choose with `--material`"
        raise ValueError(f"the stock is of {known}, but the material to cut {wanted}")
    return [
        Stock(_in(entry.length, bare_unit, unit), entry.cost, entry.quantity) for entry in entries
    ]


def _require_fit(
    entries: list[ListEntry],
    stocks: list[Stock],
    as_given: list[ListEntry],
    unit: str | None,
    bare_unit: str | None,
) -> None:
    longest = max(exact(stock.length) for stock in stocks)
    for entry in entries:
        if entry.quantity and (length := _in(entry.length, bare_unit, unit)) > longest:
            advice = unit_doubts.advice(entry.length, length, as_given, unit)
            raise ValueError(
                f"{entry.place}: a piece of {Measure(length, unit)} is longer than the stock, "
                f"{Measure(longest, unit)}{advice}"
            )


def _problem(
    entries: list[ListEntry],
    stocks: list[Stock],
    rules: dict[str, Any],
    material: str | None,
    unit: str | None,
    bare_unit: str | None,
) -> Problem:
    lengths = [_in(entry.length, bare_unit, unit) for entry in entries]
    demands = [entry.quantity or 0 for entry in entries]
    arguments = {**rules, "material": material or rules.get("material")}
    for name in arguments.keys() & {"kerf", "max_waste"}:
        arguments[name] = rules[name].to(unit)
    if "trim" in rules:
        arguments["trim"] = [end.to(unit) for end in rules["trim"]]
    if "max_surplus" in rules:
        arguments["max_surplus"] = surplus_option(rules["max_surplus"], demands)
    elif any(entry.max_surplus is not None for entry in entries):
        arguments["max_surplus"] = [entry.max_surplus for entry in entries]
    labels = [entry.label for entry in entries]
    return Problem(lengths, demands, stocks, labels=labels, unit=unit, **arguments)


def _summarise(problems: list[Problem], notes: Notes) -> None:
    pieces = sum(order.demand for problem in problems for order in problem.orders)
    n_orders, unit = sum(len(problem.orders) for problem in problems), problems[0].unit
    split = f", materials {len(problems)}" if len(problems) > 1 else ""
    notes.say(
        f"orders {n_orders:,}, pieces {pieces:,}{split}, "
        + (f"unit {unit}" if unit else "no unit stated")
    )
    longest = max(max(problem._exact_lengths) for problem in problems)
    shortest_stock = min(exact(stock.length) for p in problems for stock in p.stocks)
    if 100 * longest < shortest_stock:
        notes.doubt(
            f"the longest piece, {Measure(longest, unit)}, is tiny beside the stock, "
            f"{Measure(shortest_stock, unit)}: check the units and the columns"
        )
