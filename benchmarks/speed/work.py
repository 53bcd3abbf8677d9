"""Each strategy's microseconds of CPU time for an evaluation. See docs/internals/work.md.

python -m benchmarks.speed.work [--evaluations N]
"""

import argparse
import time
from collections import defaultdict
from dataclasses import dataclass

import cspls
from cspls._kernels.core.budget import Budget
from cspls._search.core.bounds import material_bound
from cspls._search.driver import STRATEGIES
from cspls._search.portfolio.board import Board, Goal
from cspls._search.portfolio.scheduler import run
from cspls._search.portfolio.strategy import Strategy

SEED = 7
ENOUGH_EVALUATIONS = 5_000


@dataclass
class Meter:
    seconds: float = 0.0
    evaluations: int = 0

    def __str__(self) -> str:
        if not self.evaluations:
            return "-"
        rate = f"{1e6 * self.seconds / self.evaluations:.2f}"
        return rate if self.evaluations >= ENOUGH_EVALUATIONS else f"({rate})"


def jobs() -> dict[str, cspls.Problem]:
    """Between them, they give every strategy work."""
    shapes = {
        "tiny": (6, 1000, 0.1, 0.5, 6),
        "short pieces": (20, 1000, 0.01, 0.2, 100),
        "long pieces": (40, 1000, 0.01, 0.8, 100),
        "400 lengths": (400, 10**6, 0.01, 0.8, 100),
    }
    return {name: cspls.cutgen.generate(*shape, seed=SEED)[0] for name, shape in shapes.items()}


def metered(strategy: type[Strategy], meter: Meter) -> type[Strategy]:
    def step(self: Strategy, budget: Budget) -> None:
        started, before = time.process_time(), budget.evaluations
        strategy.step(self, budget)
        meter.seconds += time.process_time() - started
        meter.evaluations += budget.evaluations - before

    return type(strategy.__name__, (strategy,), {"step": step})


def measure(problem: cspls.Problem, evaluations: int) -> dict[str, Meter]:
    """The strategies run together, as most start from another's solution."""
    instance = problem._instance
    # LocalSearch joins a frontier only under a pattern limit.
    board = Board(instance, Goal(max_patterns=instance.n_items, whole_frontier=True))
    board.bound = material_bound(instance)
    meters: dict[str, Meter] = defaultdict(Meter)
    suited = [metered(each, meters[each.__name__]) for each in STRATEGIES if each.suits(instance)]
    run(board, Budget(None, evaluations), SEED, suited)
    return meters


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--evaluations", type=int, default=500_000, help="for each job")
    evaluations = parser.parse_args().evaluations
    columns = {name: measure(problem, evaluations) for name, problem in jobs().items()}
    print(" " * 12, *(f"{name:>13}" for name in columns))
    for name in (strategy.__name__ for strategy in STRATEGIES):
        print(f"{name:12}", *(f"{meters[name]!s:>13}" for meters in columns.values()))


if __name__ == "__main__":
    main()
