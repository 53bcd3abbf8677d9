"""The searches for small instances, run on a few related patterns of a large plan."""

import math
import random
from fractions import Fraction

from cspls._kernels.core.budget import Budget
from cspls._search.core.bounds import material_bound
from cspls._search.core.forms import Run
from cspls._search.core.instance import Instance
from cspls._search.core.sparse import Part, SparsePlan
from cspls._search.counts_first.strategy import CountsFirst
from cspls._search.portfolio.archive import Entry
from cspls._search.portfolio.board import Board, Goal
from cspls._search.portfolio.scheduler import run
from cspls._search.portfolio.strategy import is_tight
from cspls._search.regroup.strategy import Regroup
from cspls._search.surplus.search import least_surplus
from cspls._search.sweep.strategy import Sweep

_ITEMS = (30, 60)  # in a group; more, if that is too few patterns
_ITEMS_PER_RUN = 8
_MAX_ITEMS = 120
_CANDIDATES = 20  # drawn for a run of like count
_EVALUATIONS = 130  # for each item
_OVERHEAD = 400  # evaluations that making a part is worth
_SURPLUS_ITEMS = 16
_SURPLUS_EVALUATIONS = 500


def solve_a_group(plan: SparsePlan, price: Fraction, rng: random.Random, budget: Budget) -> None:
    """Lower the plan's cost plus ``price`` for each pattern, or leave that as it is."""
    part = Part(plan, _related(plan, rng.choice(plan.runs), rng.randint(*_ITEMS), rng))
    budget.spend(_OVERHEAD)
    if not part.instance.n_items:
        part.put_back(None)
        return
    board = Board(part.instance, Goal(setup_cost=price))
    board.bound = material_bound(part.instance)
    board.archive.offer(part.solution)
    allowance = budget.part(1.0, _EVALUATIONS * part.instance.n_items)
    # Under loose rules, regrouping does better on the whole plan.
    strategies = (Sweep, CountsFirst, Regroup) if is_tight(part.instance) else (Sweep, CountsFirst)
    run(board, allowance, rng.getrandbits(63), strategies)
    budget.absorb(allowance)
    part.put_back(board.answers()[0].solution)


def less_surplus(instance: Instance, entry: Entry, budget: Budget) -> Entry:
    """``least_surplus``, on one group after another around the items with a surplus."""
    plan, rng = SparsePlan(instance, entry.runs), random.Random(0)
    budget.spend(3 * entry.n_patterns)
    for item in sorted(range(instance.n_items), key=lambda item: -plan.extra[item]):
        if plan.extra[item]:
            if budget.spend(_OVERHEAD):
                break
            part = Part(plan, _related(plan, plan.holders[item][0], _SURPLUS_ITEMS, rng))
            allowance = budget.part(1.0, _SURPLUS_EVALUATIONS)
            if part.instance.n_items:
                part.put_back(least_surplus(part.instance, part.solution, allowance))
            budget.absorb(allowance)
    plan.drop_needless()
    return Entry.of(plan)


def _related(plan: SparsePlan, first: Run, n_items: int, rng: random.Random) -> list[Run]:
    """Runs with about ``n_items`` items: those that share items, then those of like count."""
    group, items = [first], {item for item, _ in first[1]}
    waiting = [other for item in items for other in plan.holders[item]]
    for _ in range(20 * n_items):
        enough = len(items) >= n_items and len(group) >= n_items // _ITEMS_PER_RUN
        if enough or len(items) > _MAX_ITEMS or len(group) == min(n_items, len(plan.runs)):
            break
        if waiting:
            chosen = waiting.pop(rng.randrange(len(waiting)))
        else:
            drawn = (one for one in rng.choices(plan.runs, k=_CANDIDATES) if one not in group)
            chosen = min(drawn, key=lambda one: abs(math.log(one[2] / first[2])), default=first)
        if chosen not in group:
            group.append(chosen)
            for item, _ in chosen[1]:
                if item not in items:
                    items.add(item)
                    waiting += plan.holders[item]
    return group
