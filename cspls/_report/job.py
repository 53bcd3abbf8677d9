"""The plans of one job together: what to fetch, what to keep, and the totals."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from cspls._numbers import exact
from cspls._plan import Plan
from cspls._problem import Problem
from cspls._report.notation import counted, money, percent, safe_text
from cspls._report.proofs import Yardstick, has_fewest_patterns, proved
from cspls._report.sheet import CuttingSheet, Layout, Result, from_the_rack, plans_of


class StockLine(NamedTuple):
    """The stock pieces of one material and length."""

    material: str
    length: str
    pieces: int
    price: Fraction | None = None
    """Of one piece, if the user gave it."""


class JobSheet:
    """What the first page, the operator's pages and the labels share.

    ``sheets`` has the plans in the order of their materials. A frontier is a choice still to be
    made, so it adds nothing to them.
    """

    def __init__(self, results: Sequence[Result], name: str = "") -> None:
        self.name = safe_text(name)
        self.results = sorted(results, key=lambda result: _by_name(plans_of(result)[0].problem))
        self.sheets = [CuttingSheet(plan) for plan in self.results if isinstance(plan, Plan)]
        problems = [plans_of(result)[0].problem for result in self.results]

        rows = [details for problem in problems for details in problem.details]
        first = rows[0].items() if len(rows) > 1 else ()
        self.common = {key: text for key, text in first if all(r.get(key) == text for r in rows)}
        """The details that all orders share, which need saying only once."""

        self._shortest: dict[str | None, Fraction] = {}
        for problem in problems:
            length = min(problem._exact_lengths)
            self._shortest[problem.unit] = min(length, self._shortest.get(problem.unit, length))

    def keeps_offcut(self, sheet: CuttingSheet, layout: Layout) -> bool:
        """An offcut is worth keeping if it is as long as some piece of the job."""
        return layout.offcut >= self._shortest[sheet.problem.unit]

    def stock(self, *, on_the_rack: bool) -> list[StockLine]:
        return [
            StockLine(
                sheet.material,
                sheet.ruler.stock(stock),
                pieces,
                exact(stock.cost) if stock._has_price and not on_the_rack else None,
            )
            for sheet in self.sheets
            for stock, pieces in sheet.stock_used()
            if from_the_rack(stock) == on_the_rack
        ]

    def offcuts(self) -> list[tuple[str, list[str]]]:
        """Each material that has offcuts to keep, with those, longest first."""
        found = []
        for sheet in self.sheets:
            kept = Counter[Fraction]()
            for layout in sheet.layouts:
                if self.keeps_offcut(sheet, layout):
                    kept[layout.offcut] += layout.count
            write, lengths = sheet.ruler.with_unit, sorted(kept, reverse=True)
            if kept:
                found.append((sheet.material, [f"{kept[x]:,} × {write(x)}" for x in lengths]))
        return found

    def totals(self) -> Iterator[tuple[str, str]]:
        """Named figures, each only where the job has a use for it."""
        plans = [sheet.plan for sheet in self.sheets]
        if len(plans) > 1:
            yield "Materials", f"{len(plans):,}"
        yield "Pieces ordered", f"{sum(sum(p.problem.demands.tolist()) for p in plans):,}"
        if spare := sum(sum(plan.surplus.tolist()) for plan in plans):
            yield "Spare pieces", f"{spare:,}"
        yield "Stock pieces", f"{sum(plan.stock_used for plan in plans):,}"
        yield "Patterns", f"{sum(plan.n_patterns for plan in plans):,}"
        if any(plan.problem.bundle > 1 for plan in plans):
            yield "Loads", f"{sum(plan.loads for plan in plans):,}"
        if all(sheet.shows_knives for sheet in self.sheets):
            yield "Knife moves", f"{sum(sum(s.knife_moves or ()) for s in self.sheets):,}"
        if len({plan.problem.unit for plan in plans}) == 1:
            ordered, stock = (sum(plan._exact_balance[at] for plan in plans) for at in (0, -1))
            yield "Yield", percent(Fraction(ordered, stock))
        bought = self.stock(on_the_rack=False)
        if any(line.price for line in bought) and all(line.price is not None for line in bought):
            yield "Cost", money(sum(line.pieces * (line.price or Fraction(0)) for line in bought))

    def proved(self) -> str:
        plans = [sheet.plan for sheet in self.sheets]
        if len(plans) == 1:
            return proved(plans[0])
        noun = "cost" if all(Yardstick(plan.problem).is_money for plan in plans) else "stock"
        least = [plan for plan in plans if plan.optimal]
        limited = (
            "" if all(p._bound_for_any_patterns for p in least) else ", with no more patterns,"
        )
        return (
            f"{noun} is proved least{limited} for {len(least):,} of "
            f"{counted(len(plans), 'material')}; patterns are proved fewest at that {noun} "
            f"for {sum(map(has_fewest_patterns, plans)):,}"
        )


def _by_name(problem: Problem) -> list[tuple[int, str]]:
    """Numbers sort by their value, so that H8 comes before H10."""
    parts = re.split("([0-9]+)", (problem.material or "").casefold())
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if at % 2 else (0, part)
        for at, part in enumerate(parts)
    ]
