"""What the scheduler asks of each way of searching."""

import random
from abc import ABC, abstractmethod

from cspls._kernels.core.budget import Budget
from cspls._search.core.instance import Instance
from cspls._search.portfolio.board import Board

# Annealing on the LP wins up to the first number of pieces in a pattern, and choosing the counts
# first from the second on.
_FEW_PIECES, _MANY_PIECES = 3.0, 6.0
MAX_SPAN = 400  # choosing counts first, larger demands are counted in coarser units


class Strategy(ABC):
    """A search that works in steps of some milliseconds, and posts its finds on the board."""

    def __init__(self, board: Board, seed: int) -> None:
        self.board = board
        self.instance = board.instance
        self.random = random.Random(seed)

    @abstractmethod
    def share(self) -> float:
        """How much of the work it should get now, relative to the others; 0 if it has none."""

    @abstractmethod
    def step(self, budget: Budget) -> None: ...

    def seed(self) -> int:
        return self.random.getrandbits(63)


def counts_first_share(instance: Instance) -> float:
    """From 0 where annealing on the LP should do the work, to 1 where the counts should lead."""
    fitting = float(instance.capacities.max() / instance.sizes.mean())
    share = min(1.0, max(0.0, (fitting - _FEW_PIECES) / (_MANY_PIECES - _FEW_PIECES)))
    # The estimate that picks the counts knows only capacity, one choice of stocks, and one unit.
    if instance.max_pieces < fitting or instance.max_lengths < min(fitting, instance.n_items) / 2:
        return min(share, 0.2)
    if len(instance.costs) > 1 or instance.demands.max() > MAX_SPAN:
        return min(share, 0.7)
    return share


def is_tight(instance: Instance) -> bool:
    """Whether the rules leave counts so little play that few sets of patterns make a plan."""
    caps = instance.max_made - instance.demands
    return bool((caps < 0.1 * instance.demands + 1).mean() > 0.5)
