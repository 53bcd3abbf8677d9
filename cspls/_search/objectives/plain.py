"""The strategies for plain jobs, put to work on a job that is not plain."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from cspls._kernels.core.budget import Budget
from cspls._numbers import Ints
from cspls._run import Run
from cspls._search.bin_packing.packing import quick_pattern_bound
from cspls._search.core.bounds import NO_PLAN, least_made, material_bound
from cspls._search.core.forms import to_runs, to_solution
from cspls._search.core.instance import Instance
from cspls._search.core.settling import output
from cspls._search.core.sparse import SparseSolution
from cspls._search.core.traits import is_large
from cspls._search.large.matching import matched_solutions
from cspls._search.objectives import tuning
from cspls._search.objectives.exchange import Exchange
from cspls._search.portfolio.archive import Entry
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.scheduler import Turns
from cspls._search.portfolio.strategy import Strategy
from cspls._search.surplus.search import least_surplus


class Pinned:
    """The plain instance that asks for given amounts, each within its item's limits."""

    def __init__(self, whole: Instance, amounts: Ints) -> None:
        pinned = replace(whole, demands=amounts)
        self.instance, self._items = pinned.plain(), pinned.needed
        self._columns = {item: column for column, item in enumerate(self._items)}

    def lifted(self, runs: list[Run]) -> list[Run]:
        items = self._items
        return [run._replace(cuts=tuple((items[i], n) for i, n in run.cuts)) for run in runs]

    def lowered(self, runs: list[Run]) -> list[Run]:
        """Without the items that are not asked for."""
        own = self._columns
        lean = (
            run._replace(cuts=tuple((own[i], n) for i, n in run.cuts if i in own)) for run in runs
        )
        return [run for run in lean if run.cuts]


class PlainSearch(Strategy):
    """Runs ``strategies`` on a board of their own, and posts what they find.

    Where the job reduces to a plain one, that is one long search, and its proofs hold. Otherwise
    each round pins the amounts to make, mostly at those of a good solution, and proves nothing.
    """

    strategies: ClassVar[Sequence[type[Strategy]]]

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._is_exact = self.instance.reduces_to_plain
        self._round_work = float(tuning.ROUND_PER_ITEM * (5 + self.instance.n_items))
        self._is_over = False
        self._begin(self.instance.demands, board.archive.entries if self._is_exact else ())
        board.prove(quick_pattern_bound(self._pinned.instance) - 1, NO_PLAN)

    def _begin(self, amounts: Ints, starts: Sequence[Entry]) -> None:
        self._pinned = Pinned(self.instance, amounts)
        instance = self._pinned.instance
        inner = Board(instance, self.board.goal)
        inner.bound, inner.max_rows = material_bound(instance), self.board.max_rows
        for entry in starts:
            inner.archive.offer_runs(self._pinned.lowered(entry.runs))
        self._posted = set(inner.archive.entries)
        self._turns = Turns(inner, self.seed(), [s for s in self.strategies if s.suits(instance)])
        self._work_left = self._round_work

    def share(self) -> float:
        if self._is_exact:
            return 0.0 if self._is_over else tuning.PLAIN_SHARE
        return tuning.PINNED_SHARE if self.board.answers() else tuning.PLAIN_SHARE

    def step(self, budget: Budget) -> None:
        if not self._is_exact and (self._is_over or self._work_left <= 0):
            self._next_round()
            budget.spend(500 + 10 * self.instance.n_items)
        before, inner = budget.evaluations, self._turns.board
        self._is_over = not self._turns.take(budget) and not budget.spend()
        self._work_left -= budget.evaluations - before
        entries = inner.archive.entries
        for entry in (*inner.results(), *entries[:1], *entries[-1:]):
            if entry not in self._posted:
                self._posted.add(entry)
                self.board.archive.offer_runs(self._pinned.lifted(entry.runs))
                budget.spend(50 + 10 * entry.n_patterns)
        self._posted.intersection_update(entries)
        if self._is_exact:
            self.board.absorb_proofs(inner)

    def _next_round(self) -> None:
        board, instance, rng = self.board, self.instance, self.random
        self._round_work = min(self._round_work * tuning.ROUND_GROWTH, 1e7)
        entries, answers = board.archive.entries, board.answers()
        wants_few = board.goal.whole_frontier or (entries and entries[-1].n_patterns > board.limit)
        if answers and rng.random() < (0.5 if wants_few else 1.0):
            entry = rng.choice([*answers, entries[-1]])
            self._begin(output(SparseSolution(instance, entry.runs)), [entry])
            return
        # Any amounts between the least and the orders will do, and a filler may be what is missing.
        ordered = (
            np.minimum(board.archive.ties.ordered, instance.max_made)
            if board.archive.ties
            else instance.demands
        )
        spans = np.maximum(ordered - instance.demands, 0) * rng.choice((0.0, rng.random()))
        amounts = instance.demands + spans.astype(np.int64)
        if instance.model.limits_waste and not entries:
            amounts = np.maximum(amounts, [rng.random() < 0.5 for _ in amounts])
        is_possible = least_made(replace(instance, demands=amounts)) <= instance.max_made
        self._begin(np.where(is_possible, amounts, instance.demands), ())


def first_runs(instance: Instance, budget: Budget) -> list[Run] | None:
    """A quick solution of a large instance, plain or not."""
    if instance.is_plain:
        return next(matched_solutions(instance, budget), None)
    pinned = Pinned(instance, instance.demands)
    runs = next(matched_solutions(pinned.instance, budget), None)
    return runs and pinned.lifted(runs)


def nearer_orders(board: Board, entry: Entry, budget: Budget) -> None:
    """Post what a short search finds with less surplus or shortfall, and no more patterns."""
    instance, ties = board.instance, board.archive.ties
    if board.is_exhausted or ties is None or budget.spend(10 * entry.n_patterns):
        return
    if instance.credits is None and not is_large(instance):
        made = output(SparseSolution(instance, entry.runs))
        pinned = Pinned(instance, np.where(ties.ordered > 0, np.minimum(made, ties.ordered), made))
        with budget.part(0.5) as part:
            start = to_solution(pinned.instance, pinned.lowered(entry.runs))
            lean = least_surplus(pinned.instance, start, part)
        board.archive.offer_runs(pinned.lifted(to_runs(lean)))
    if (best := board.archive.within(entry.n_patterns)) and best.surplus:
        with budget.part(1.0, 10 * tuning.STEP) as part:
            Exchange(board, 0).improve(best, best.n_patterns, part)
