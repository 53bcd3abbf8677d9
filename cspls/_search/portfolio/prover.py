"""What the proofs under a pattern limit share: which level to prove, and how hard to try."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from dataclasses import dataclass
from itertools import islice

from cspls._kernels.core.budget import Budget
from cspls._search.core.bounds import NO_PLAN, dearest_cost, most_runs
from cspls._search.core.instance import Solution
from cspls._search.portfolio import tuning
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Strategy


class Refutation(ABC):
    """A complete search of one level for a solution that costs at most ``target``. It can pause."""

    target: int

    @abstractmethod
    def advance(self, budget: Budget) -> Solution | None:
        """Search until the budget ends, nothing is left, or there is a solution to return."""

    @abstractmethod
    def lower_target(self, target: int) -> None:
        """After a solution, this must come before the next ``advance``."""

    @abstractmethod
    def work_left(self) -> float:
        """A guess, in evaluations; but 0 only if the target is refuted, and infinite if stuck."""

    def is_untried(self) -> bool:
        """Whether it is too early to believe that guess."""
        return False


@dataclass
class _Front:
    """The state of the proof at one level."""

    refutation: Refutation | None = None
    clock: float = 0.0
    """All the work here, each step's over its share."""
    lost_goal: int = NO_PLAN
    """The last goal that was out of reach."""
    losses: int = 0
    too_hard: int = NO_PLAN
    """While that is still the goal, the targets are below this."""
    is_stuck: bool = False


class Prover(Strategy):
    """Refutes the cost to beat at a level. If that is out of reach, it refutes lower costs."""

    uses_seed = False

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._fronts: dict[int, _Front] = defaultdict(_Front)
        self._dearest, self._most_runs = dearest_cost(self.instance), most_runs(self.instance)
        self._cheapest_run = int(self.instance.costs.min()) * self.instance.min_run
        self._has_many_levels = bool(board.goal.whole_frontier or board.goal.setup_cost)
        self._horizon = math.inf
        self._shares: dict[int, float] = {}
        self._seen: object = None
        self.max_level = 0
        """The most runs that a refutation can take."""
        self.aptness = 1.0
        """How well the method suits the instance; it scales the share."""

    @abstractmethod
    def refutation(self, level: int, target: int, budget: Budget) -> Refutation | None:
        """None if the method cannot take the level."""

    def share(self) -> float:
        if not self.max_level:
            return 0.0
        if self._seen != (state := self.board.state()):
            self._seen, self._shares = state, self._weigh_levels()
        return self.aptness * max(self._shares.values(), default=0.0)

    def step(self, budget: Budget) -> None:
        if not self.share():
            return
        level = min(self._shares, key=lambda level: self._fronts[level].clock)
        front, before = self._fronts[level], budget.evaluations
        self._horizon, self._seen, self.wait = horizon(budget), None, 0
        budget.spend(tuning.OVERHEAD)
        if not self._is_current(level, front):
            target = self._target(level, front)
            front.refutation = self.refutation(self._runs(level, target), target, budget)
            front.is_stuck = front.refutation is None
        if front.refutation and not self._retreats(level, front, front.refutation):
            with budget.part(1.0, tuning.STEP) as part:
                self._advance(level, front, front.refutation, part)
        front.clock += (budget.evaluations - before) / self._shares[level]

    def _is_current(self, level: int, front: _Front) -> bool:
        """Whether the refutation under way is still the one to work on."""
        if front.refutation is None or front.refutation.target < self.board.bound_within(level):
            return False
        return not front.refutation.target < self._goal(level) < front.lost_goal

    def _runs(self, level: int, target: int) -> int:
        """The most runs that a solution of this level and cost needs."""
        affordable = target // self._cheapest_run if self._cheapest_run else level
        return max(1, min(level, self._most_runs, affordable))

    def _advance(self, level: int, front: _Front, refutation: Refutation, budget: Budget) -> None:
        board = self.board
        while (goal := self._goal(level)) >= board.bound_within(level):
            if goal < refutation.target:
                refutation.lower_target(goal)
            if (solution := refutation.advance(budget)) is None:
                break
            board.archive.offer(solution)
        if refutation.work_left() == 0:
            least = refutation.target + 1
            board.prove(level, least if least <= self._dearest else NO_PLAN)
            front.refutation = None

    def _retreats(self, level: int, front: _Front, refutation: Refutation) -> bool:
        """Give up a target that is out of reach, if a lower one would add to a plan's bound."""
        if self._goal(level) < refutation.target:
            return False
        left, bound = refutation.work_left(), self.board.bound_within(level)
        is_far = not refutation.is_untried() and left > tuning.HOPELESS * self._horizon
        if (is_far or left == math.inf) and refutation.target > bound and self._is_reported(level):
            front.losses += self._goal(level) < front.lost_goal
            front.lost_goal = self._goal(level)
            front.too_hard = bound + math.ceil(tuning.RETREAT * (refutation.target - bound))
            front.refutation = None
            return True
        front.is_stuck = left == math.inf
        return front.is_stuck

    def _goal(self, level: int) -> int:
        """Refuting this cost closes the level, and any between it and the answers."""
        board = self.board
        cost = board.cost_to_beat(level)
        if level == board.limit and (answers := board.answers()):
            just_above = board.cost_to_beat(min(level, answers[-1].n_patterns + 1))
            cost = int(min(just_above, board.archive.cost_within(level)))
        return min(self._dearest, cost - 1)

    def _target(self, level: int, front: _Front) -> int:
        goal, bound = self._goal(level), self.board.bound_within(level)
        return goal if goal < front.lost_goal else max(bound, (bound + front.too_hard - 1) // 2)

    def _is_reported(self, level: int) -> bool:
        return self.board.goal.whole_frontier or level == self.board.limit

    def _levels(self) -> list[int]:
        """The first few open levels, in the order in which to prove them."""
        board, answers = self.board, self.board.answers()
        levels, top = board.open_levels(), board.limit
        if answers and self._has_many_levels:
            levels += [top] if board.wants_more_patterns() else []
        elif answers:
            # The cost, then the fewest patterns at that cost, or at least a bound on them.
            fewer = [level for level in levels if level < answers[0].n_patterns]
            is_cost_open = board.bound_within(top) < answers[0].cost
            levels = [top] * is_cost_open + fewer[-1:] + fewer[:1]
        else:
            levels = [top] if board.can_improve(top) else []
        workable = (
            level
            for level in dict.fromkeys(levels)
            if not self._fronts[level].is_stuck
            and (level <= self.max_level or self._runs(level, self._goal(level)) <= self.max_level)
        )
        return list(islice(workable, tuning.LEVELS))

    def _weigh_levels(self) -> dict[int, float]:
        """Each level's share: less for each level before it, and little if it is out of reach."""
        shares = {}
        weight = tuning.FRONTIER_SHARE if self._has_many_levels else tuning.SHARE
        for level in self._levels():
            hope = self._hope(level)
            shares[level] = weight * hope
            weight *= tuning.NEXT_LEVEL * max(hope, tuning.AFTER_HOPELESS)
        # A level that has just come up has saved up no claim.
        clock = min((self._fronts[level].clock for level in self._shares), default=0.0)
        for level in shares.keys() - self._shares.keys():
            self._fronts[level].clock = max(self._fronts[level].clock, clock)
        return shares

    def _hope(self, level: int) -> float:
        """From ``LEAST_HOPE`` to 1, for a refutation that should close the level in time."""
        front, goal = self._fronts[level], self._goal(level)
        refutation = front.refutation
        if goal >= front.lost_goal:
            return tuning.LEAST_HOPE
        if refutation is None or refutation.is_untried() or goal != refutation.target:
            return max(tuning.LEAST_HOPE, tuning.FIRST_HOPE * 0.5**front.losses)
        power = tuning.FRONTIER_HOPE_POWER if self._has_many_levels else tuning.HOPE_POWER
        return max(
            tuning.LEAST_HOPE, math.pow(min(1, self._horizon / refutation.work_left()), power)
        )


def horizon(budget: Budget) -> float:
    """The evaluations that are left. With a limit on them, the clock must have no say."""
    if budget.evaluations_left < 2**60:
        return budget.evaluations_left
    return budget.seconds_left * tuning.EVALUATIONS_PER_SECOND
