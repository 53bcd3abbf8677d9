from enum import IntEnum

from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import Model
from cspls._kernels.regroup.runs import Runs

class Event(IntEnum):
    BUDGET_SPENT = 0
    NEW_RECORD = 1
    CYCLE_OVER = 2

class RunAnnealer:
    def __init__(
        self, model: Model, most_runs: int, seed: int, min_run: int = 1, is_narrow: bool = False
    ) -> None: ...
    @property
    def runs(self) -> Runs: ...
    def note(self, n_patterns: int, cost: float) -> None: ...
    def begin_cycle(self, evaluations: int, cost_weight: float, target: int = 0) -> None: ...
    def run(self, budget: Budget) -> Event: ...
