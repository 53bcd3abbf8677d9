"""The bound, and the least cost with any number of patterns, where LeastCost does not apply."""

from collections.abc import Iterator

from cspls._kernels.core.budget import Budget
from cspls._run import Run
from cspls._search.core.instance import Instance
from cspls._search.core.sparse import SparseSolution
from cspls._search.objectives import tuning
from cspls._search.objectives.pattern_lp import PatternLp
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Strategy


class PricedDive(Strategy):
    """Solves the LP, then fixes its longest runs and solves it again until nothing is left.

    Later dives start from a solution that has given back some of its stock pieces.
    """

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._lp: PatternLp | None = None
        self._budget = Budget()
        self._n_dives = 0
        self._steps = self._search()

    @staticmethod
    def suits(instance: Instance) -> bool:
        return not instance.reduces_to_plain and instance.n_items <= tuning.MAX_LP_ITEMS

    def share(self) -> float:
        board, entries = self.board, self.board.archive.entries
        if entries and entries[-1].cost <= board.bound:
            return 0.0
        if not self._n_dives:
            return tuning.FIRST_SHARE
        several = board.goal.weighs_patterns
        is_wanted = not entries or (entries[-1].n_patterns <= board.limit and not several)
        return tuning.DIVE_SHARE if is_wanted else tuning.IDLE_SHARE

    def step(self, budget: Budget) -> None:
        with budget.part(1.0, tuning.STEP) as self._budget:
            while not self._budget.spend(10):
                if self._lp:
                    self._lp.budget = self._budget
                next(self._steps)

    def _new_lp(self) -> PatternLp:
        self._lp = lp = PatternLp(self.instance)
        lp.budget = self._budget
        for entry in self.board.archive.entries[-1:]:
            for run in entry.runs:
                lp.add(run)
        return lp

    def _search(self) -> Iterator[None]:
        board, instance, lp = self.board, self.instance, self._new_lp()
        lp.follow(instance)
        yield from lp.solve(100 + 30 * instance.n_items)
        board.prove_everywhere(lp.bound())
        board.prices = lp.prices
        while True:
            if lp.n_columns > tuning.COLUMNS_PER_ITEM * (5 + instance.n_items):
                lp = self._new_lp()
            yield from self._dive(lp, SparseSolution(instance, self._kept()))
            self._n_dives += 1
            yield

    def _kept(self) -> list[Run]:
        entries, rng = self.board.archive.entries, self.random
        if not (entries and self._n_dives) or rng.random() < 0.2:
            return []
        runs, most = entries[-1].runs, rng.choice((1, 2, 4, 8))
        chance = rng.uniform(0.3, 1.0)
        shorter = (
            run._replace(count=run.count - rng.randint(1, most) * (rng.random() < chance))
            for run in runs
        )
        return [run for run in shorter if run.count >= self.instance.min_run]

    def _dive(self, lp: PatternLp, solution: SparseSolution) -> Iterator[None]:
        rng, min_run, noisy = self.random, self.instance.min_run, self._n_dives > 0
        while (rest := solution.rest()).demands.any():
            lp.follow(rest)
            is_feasible = yield from lp.solve(tuning.DIVE_ROUNDS)
            if not is_feasible:
                is_feasible = yield from lp.solve(4 * tuning.DIVE_ROUNDS)
            used = sorted(lp.used(), key=lambda use: -use[0] * (1 - 0.7 * noisy * rng.random()))
            is_dear = noisy and solution.cost + lp.value > self._cost_to_beat()
            if not is_feasible or is_dear:
                return
            # The last stock piece of a run is often better left to what follows.
            whole = [(int(n + 1e-6) - (noisy and rng.random() < 0.5), run) for n, run in used]
            cut = [self._cut(solution, run, count) for count, run in whole if count >= min_run]
            singles = (self._cut(solution, run, max(min_run, round(n))) for n, run in used)
            if not (any(cut) or any(singles)):
                return
        self.board.archive.offer_runs(solution.runs)
        self._budget.spend(50 + 10 * len(solution.runs))

    def _cost_to_beat(self) -> float:
        entries = self.board.archive.entries
        return entries[-1].cost - 0.5 if entries else float("inf")

    def _cut(self, solution: SparseSolution, run: Run, count: int) -> bool:
        """Add a run of at most this count that is of use and leaves each item a way to finish."""
        instance, min_run = self.instance, self.instance.min_run
        self._budget.spend(5)
        count = min(count, int(instance.available[run.stock]) - solution.used[run.stock])
        states = [
            (n, -solution.extra[i], int(instance.max_made[i] - instance.demands[i]))
            for i, n in run.cuts
        ]
        useful = max(-(-need // n) for n, need, _ in states)
        count = min(count, max(useful, min_run), *((need + play) // n for n, need, play in states))
        for fewer in range(min(min_run, 20) + 1):
            lefts = [(need - n * (count - fewer), play) for n, need, play in states]
            strands = any(left > 0 and left + play < min_run for left, play in lefts)
            if useful > 0 and count - fewer >= min_run and not strands:
                solution.add(run._replace(count=count - fewer))
                return True
        return False
