"""The least-cost plan with no limit on patterns, and a proved bound. See docs/bounds.md."""

from cspls._kernels.core.budget import Budget
from cspls._kernels.least_cost.draft import Draft
from cspls._search.core.bounds import NO_PLAN
from cspls._search.core.forms import Record, Run, Steps, to_runs, to_solution
from cspls._search.core.instance import Instance, Solution
from cspls._search.exact.enumeration import is_tiny, solve_exactly
from cspls._search.least_cost.diving import Diver
from cspls._search.least_cost.relaxation import coarsened, has_room_for_lp, new_master, solve_root
from cspls._search.least_cost.splitting import solve_in_parts
from cspls._search.least_cost.value_correction import Sequential

_FIRST_ATTEMPTS = 4
_COARSE_ITEMS = 150
_COARSE_GAIN = 0.001  # a smaller rise of the bound is not worth the work
_EXACT_EVALUATIONS = 100_000
_PATIENCE = 3000  # dives or attempts in a row that bring no better plan


class LeastCost:
    """A search that can be paused and taken up again. Costs are in the instance's units.

    Without ``greedy_first``, the first plan comes from the LP, as in the published baselines.
    """

    def __init__(self, instance: Instance, seed: int = 0, *, greedy_first: bool = True) -> None:
        self._record = Record(instance, seed)
        self._steps = _search(self._record, greedy_first)
        self._exhausted = False
        self._best: tuple[list[Run], Solution] | None = None

    def advance(self, budget: Budget, *, until_plan: bool = False) -> None:
        """Work until ``done`` or the end of the budget; with ``until_plan``, until any plan."""
        self._record.budget = budget
        while not (self.done or (until_plan and self.runs) or budget.spend()):
            self._exhausted = next(self._steps, True) is True

    def offer(self, solution: Solution) -> None:
        """Tell the search of a valid plan found elsewhere."""
        if self._record.instance.cost(solution) < self._record.cost:
            self._record.offer(to_runs(solution))

    def offer_runs(self, runs: list[Run]) -> None:
        self._record.offer(runs)

    @property
    def cost(self) -> int:
        """That of ``best``, or ``NO_PLAN``."""
        return self._record.cost

    @property
    def bound(self) -> int:
        """Proved: no plan costs less. It is ``NO_PLAN`` if ``infeasible``."""
        return self._record.bound

    @property
    def infeasible(self) -> bool:
        """Whether it is proved that there is no plan."""
        return self._record.bound >= NO_PLAN

    @property
    def done(self) -> bool:
        """The best plan meets the bound, there is no plan, or nothing is left to try."""
        return self._exhausted or self._record.bound >= self._record.cost

    @property
    def best(self) -> Solution | None:
        runs = self._record.runs
        if runs and (self._best is None or self._best[0] is not runs):
            self._best = runs, to_solution(self._record.instance, runs)
        return self._best[1] if self._best else None

    @property
    def runs(self) -> list[Run]:
        """``best`` in sparse form; empty if there is none."""
        return self._record.runs

    @property
    def generated(self) -> Solution:
        """The patterns of the LP's solution, with counts rounded down. Empty until it is solved."""
        runs = [(stock, cuts, int(count + 1e-6)) for stock, cuts, count in self._record.relaxation]
        return to_solution(self._record.instance, runs)


def _search(record: Record, greedy_first: bool = True) -> Steps:
    instance = record.instance
    draft = Draft(instance.model)
    greedy = Sequential(record, draft)
    for _ in range(_FIRST_ATTEMPTS if greedy_first else 0):
        yield from greedy.attempt()
    if instance.n_items > _COARSE_ITEMS * (2 if has_room_for_lp(instance) else 1):
        yield from _attempt_without_lp(record, greedy)
        yield from _coarse_bound(record)
        for _ in range(2 * _FIRST_ATTEMPTS):
            yield from greedy.attempt()

    diver = None
    if has_room_for_lp(instance):
        master = yield from new_master(instance, draft, record.runs)
        yield from solve_root(record, instance, draft, master)
        record.relaxation = [(*master.pattern(slot), count) for count, slot in master.used()]
        diver = Diver(record, draft, master, greedy)
        yield from diver.dive(noisy=False)
    yield from _enumerate(record)

    failures = 0
    while failures < _PATIENCE:
        cost = record.cost
        if diver:
            diver.retreat()
        yield from diver.dive(noisy=True) if diver else _attempt_without_lp(record, greedy)
        failures = 0 if record.cost < cost else failures + 1


def _attempt_without_lp(record: Record, greedy: Sequential) -> Steps:
    yield from greedy.attempt()
    if not record.runs and record.instance.n_items > _COARSE_ITEMS:
        yield from solve_in_parts(record, _search)


def _coarse_bound(record: Record) -> Steps:
    coarse = coarsened(record.instance, _COARSE_ITEMS)
    enough = record.bound * (1 + _COARSE_GAIN)
    if record.cost > enough and has_room_for_lp(coarse):
        draft = Draft(coarse.model)
        master = yield from new_master(coarse, draft, [])
        yield from solve_root(record, coarse, draft, master, enough)


def _enumerate(record: Record) -> Steps:
    """Settle a tiny instance. Enumeration cannot be paused, so it starts again if interrupted."""
    left = _EXACT_EVALUATIONS
    while left > 0 and is_tiny(record.instance):
        part = record.budget.part(max_evaluations=left)
        solution, bound = solve_exactly(
            record.instance, None, part, below=record.cost, bound=record.bound
        )
        record.budget.absorb(part)
        left -= part.evaluations + 1
        if solution:
            record.offer(to_runs(solution))
        record.prove(bound)
        yield
