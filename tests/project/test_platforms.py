"""Other platforms, imitated: 32-bit default integers and indices, and small thread stacks."""

import pkgutil
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest

import cspls
import cspls._search
from benchmarks.reliability.random_jobs import random_job
from cspls import Problem, Stock, baselines, cutgen
from cspls._search import driver

# These take indices as Py_ssize_t, which follows the real platform.
NATIVE_INDICES = ("core.needless", "paper.long_runs", "paper.patgen")
GIVE_INDICES = ("argsort", "argpartition", "lexsort", "nonzero", "flatnonzero", "searchsorted")
TAKE_INDICES = {"repeat": 1, "bincount": 0, "take": 1}  # and as which argument
GUESS_TYPES = ("array", "asarray", "arange", "full", "zeros", "ones", "empty", "where", "subtract")


def narrowed(result):
    if isinstance(result, tuple):
        return tuple(map(narrowed, result))
    if result.dtype == np.int64 and np.all(np.abs(result) < 2**31):
        return result.astype(np.int32)
    return result


def is_wide(value):
    if isinstance(value, list | tuple):
        return any(map(is_wide, value))
    return value is np.int64 or (not isinstance(value, int) and np.asarray(value).dtype == np.int64)


class Numpy32:
    """numpy where a Python int becomes an int32, and with `indices`, so does an index."""

    def __init__(self, indices):
        self.indices = indices
        self.int_ = np.int32
        self.intp = np.int32 if indices else np.intp

    def __getattr__(self, name):
        real = getattr(np, name)

        def guess_type(*arguments, **options):
            result = real(*arguments, **options)
            return result if is_wide([*arguments, *options.values()]) else narrowed(result)

        def take_indices(*arguments, **options):
            if is_wide(arguments[TAKE_INDICES[name]]):
                raise TypeError(f"{name} cannot cast int64 to int32 by the rule 'safe'")
            return real(*arguments, **options)

        if name in GUESS_TYPES:
            return guess_type
        if self.indices and name in TAKE_INDICES:
            return take_indices
        if self.indices and name in GIVE_INDICES:
            return lambda *arguments, **options: narrowed(real(*arguments, **options))
        return real


@pytest.fixture(params=["int", "int and intp"])
def with_32_bits(request, monkeypatch):
    """Checks that a search gives the same plans as with 64 bits."""
    for module in pkgutil.walk_packages(cspls._search.__path__, "cspls._search."):
        import_module(module.name)

    def outcome(search):
        try:
            result = search()
        except cspls.InfeasibleError as error:
            return str(error)
        plans = [result] if isinstance(result, cspls.Plan) else result
        return [(plan.cost, plan.patterns.tolist(), plan.counts.tolist()) for plan in plans]

    def check(search):
        expected = outcome(search)
        with monkeypatch.context() as patch:
            for name, module in list(sys.modules.items()):
                if name.startswith("cspls.") and vars(module).get("np") is np:
                    indices = "intp" in request.param and not name.endswith(NATIVE_INDICES)
                    patch.setattr(module, "np", Numpy32(indices))
            assert outcome(search) == expected

    return check


def test_the_imitation_narrows_only_what_a_32_bit_numpy_would():
    numpy = Numpy32(indices=True)
    wide = numpy.array([2, 1], dtype=np.int64)
    assert numpy.array([1]).dtype == numpy.argsort(wide).dtype == np.int32
    assert numpy.array([2**40]).dtype == numpy.array(wide).dtype == np.int64
    with pytest.raises(TypeError, match="cannot cast"):
        numpy.repeat(wide, wide)


JOBS = {
    "tiny": lambda: Problem([45, 36, 31], [7, 6, 4], 100),
    "standard": lambda: cutgen.instances(4, 1)[0],
    "several stocks": lambda: Problem(
        [45, 36, 31, 14], [97, 61, 39, 21], [Stock(100, 10), Stock(80, 7, 9)], max_surplus=9
    ),
    "past 32 bits": lambda: Problem([3 * 2**31, 2**32 + 1], [2**33, 7], 2**35),
    "large": lambda: cutgen.generate(320, 10_000, 0.05, 0.6, 20)[0],
}


@pytest.mark.parametrize("job", JOBS)
def test_every_search_with_32_bits(with_32_bits, job):
    problem = JOBS[job]()
    limit = len(problem.lengths) * 4 // 5
    with_32_bits(lambda: cspls.solve(problem, limit, max_evaluations=30_000))
    with_32_bits(lambda: cspls.frontier(problem, max_evaluations=60_000))
    if job != "large":
        with_32_bits(lambda: cspls.local_search(problem, limit))
    if job in ("tiny", "standard"):
        with_32_bits(lambda: baselines.shp(problem))
        with_32_bits(lambda: baselines.kombi(problem))


@pytest.mark.parametrize("strategy", driver.STRATEGIES, ids=lambda strategy: strategy.__name__)
def test_each_strategy_with_32_bits(with_32_bits, monkeypatch, strategy):
    monkeypatch.setattr(driver, "STRATEGIES", (driver.STRATEGIES[0], strategy))
    for job in ("tiny", "standard", "several stocks"):
        with_32_bits(lambda job=job: cspls.frontier(JOBS[job](), max_evaluations=15_000))


def test_random_rules_with_32_bits(with_32_bits):
    for seed in range(25):
        problem, known = random_job(seed)
        for limit in (1, known.n_patterns):
            with_32_bits(lambda p=problem, n=limit: cspls.solve(p, n, max_evaluations=2_000))


def run_on_a_small_stack(code):
    """musl gives a thread 128 KB. An overflow ends the process, so it gets its own."""
    script = f"""
import threading
from concurrent.futures import ThreadPoolExecutor
import cspls, cspls._search.driver
from cspls import Problem, baselines
threading.stack_size(128 * 1024)
print(ThreadPoolExecutor(1).submit(lambda: {code}).result())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)


@pytest.mark.parametrize("n", [300, 1000, 5000])
def test_a_small_stack_holds_a_pattern_of_many_lengths(n):
    problem = f"Problem(range({n}, {2 * n}), [1 + k % 7 for k in range({n})], {n * n})"
    plan = f"cspls.solve({problem}, 6, max_evaluations=200_000)"
    assert run_on_a_small_stack(f"({plan}.patterns > 0).sum(axis=1).max()") > n // 5


def test_a_small_stack_holds_the_baselines():
    problem = "Problem(range(128, 256), [1 + k % 7 for k in range(128)], 20_000)"
    assert run_on_a_small_stack(f"baselines.kombi({problem}).stock_used") >= 5
