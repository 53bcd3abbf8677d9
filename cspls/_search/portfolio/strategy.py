"""What the scheduler asks of each way of searching."""

import random
from abc import ABC, abstractmethod
from typing import ClassVar

from cspls._kernels.core.budget import Budget
from cspls._search.core.instance import Instance
from cspls._search.portfolio.board import Board


class Strategy(ABC):
    """A search that works in steps of some milliseconds, and posts its finds on the board."""

    uses_seed: ClassVar[bool] = True
    """If not, a second thread would only repeat the first's work."""

    def __init__(self, board: Board, seed: int) -> None:
        self.board = board
        self.instance = board.instance
        self.random = random.Random(seed)
        self.wait = 0
        """Evaluations. The next step is put off as if the last had taken so many more."""

    @staticmethod
    def suits(instance: Instance) -> bool:
        """Whether it should take part at all."""
        return True

    @abstractmethod
    def share(self) -> float:
        """How much of the work it should get now, relative to the others; 0 if it has none."""

    @abstractmethod
    def step(self, budget: Budget) -> None:
        """Work for a few milliseconds, count that on ``budget``, and stop if it says so."""

    def seed(self) -> int:
        return self.random.getrandbits(63)
