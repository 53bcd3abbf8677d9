"""Seeded jobs like a winder's, each built around a plan. Finding no plan for one is a fault."""

import random
from itertools import combinations

from benchmarks.reliability.random_jobs import Job
from cspls import Plan, Problem, Stock

TIGHT_RULES = ("min_run", "max_waste", "max_surplus", "run_multiple", "scarce_stock")
MIXES = [mix for size in range(1, 6) for mix in combinations(TIGHT_RULES, size)]
_LONGEST_RUNS = (12, 25, 25, 25, 60, 1000)


def mill_job(seed: int, n_lengths: int | None = None, mix: tuple[str, ...] | None = None) -> Job:
    """Unless they are given, the seed goes through the mixes and draws 8 to 60 lengths."""
    rng = random.Random(f"mill {seed}")
    n_lengths = n_lengths or round(8 * 7.5 ** rng.random())
    mix = MIXES[seed % len(MIXES)] if mix is None else mix
    width = 50 * rng.randint(80, 180)
    widths = [width, width - 50 * rng.randint(4, 20)] if "scarce_stock" in mix else [width]
    window, pieces = int(width * rng.choice((0.005, 0.02, 0.02))), rng.uniform(3, 5.5)
    lengths: list[int] = []
    rows: dict[tuple[int, ...], None] = {}
    while len(lengths) < n_lengths:
        stock = rng.randrange(len(widths))
        cuts = _pattern(rng, lengths, n_lengths, widths[stock], window, width / pieces)
        rows[stock, *sorted(cuts)] = None
    min_run = rng.randint(3, 6) if "min_run" in mix else 1
    multiple = rng.randint(2, 3) if "run_multiple" in mix else 1
    longest = rng.choice(_LONGEST_RUNS)
    counts = [-(-rng.randint(min_run, longest) // multiple) * multiple for _ in rows]
    stocks = [row[0] for row in rows]
    patterns = [[row[1:].count(length) for length in lengths] for row in rows]
    made = [sum(map(int.__mul__, column, counts)) for column in zip(*patterns, strict=True)]
    tolerance = rng.choice((0, 0, 0.05))
    caps = [int(amount * tolerance) for amount in made]
    scarce = sum(count for count, stock in zip(counts, stocks, strict=True) if stock == 0)
    problem = Problem(
        lengths,
        [amount - rng.randint(0, cap) for amount, cap in zip(made, caps, strict=True)],
        [Stock(width, available=scarce), widths[-1]] if len(widths) > 1 else width,
        max_pieces=max(map(sum, patterns)) + rng.choice((0, 1, 3)),
        max_lengths=max(sum(map(bool, row)) for row in patterns) + rng.choice((0, 0, 5)),
        max_waste=window if "max_waste" in mix else None,
        min_run=min_run,
        run_multiple=multiple,
        max_surplus=caps if "max_surplus" in mix else None,
    )
    return Job(problem, Plan(problem, patterns, counts, stocks))


def _pattern(
    rng: random.Random, lengths: list[int], n_lengths: int, width: int, window: int, mean: float
) -> list[int]:
    """Pieces that fill the width to within the window. New lengths are added to ``lengths``."""
    while True:
        known, cuts = list(lengths), list[int]()
        while (room := width - sum(cuts)) > 1.6 * mean:
            if cuts and rng.random() < 0.25:
                cuts.append(cuts[-1])
            elif known and rng.random() < 0.6:
                cuts.append(rng.choice(known))
            else:
                cuts.append(5 * round(mean * rng.uniform(0.5, 1.5) / 5))
        cuts.append((room - rng.randint(0, window - 5)) // 5 * 5)
        new = sorted(set(cuts).difference(known))
        if cuts[-1] >= 0.4 * mean and len(known) + len(new) <= n_lengths:
            lengths += new
            return cuts
