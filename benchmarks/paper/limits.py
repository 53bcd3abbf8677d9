"""The standard instances, each with a pattern limit like the paper's."""

from collections.abc import Iterator

from benchmarks.paper.published import TABLE_2
from cspls import Problem, cutgen


def at_mean_beta(number: int, count: int = 100, seed: int = 1994) -> Iterator[tuple[Problem, int]]:
    """A class's problems, with pattern limits spread evenly about the paper's mean β."""
    beta = min(TABLE_2[number].shp.patterns, TABLE_2[number].kombi.patterns)
    hundredths = round(100 * beta)
    for index, problem in enumerate(cutgen.instances(number, count, seed)):
        yield problem, hundredths * (index + 1) // 100 - hundredths * index // 100
