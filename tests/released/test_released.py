"""Programs written against a release still work, and what it saved still opens.

Each folder here is a release. It holds interface.json, plans as other JSON files, and
objects.pickle with the Problem, Plan and Frontier of rules.json. Never edit one: add a folder.
"""

import csv
import inspect
import json
import pickle
from operator import attrgetter
from pathlib import Path

import pytest
import typer

import cspls
from cspls import _report
from cspls._cli import app

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/interface.json"))
SAVED = sorted(path for path in HERE.glob("*/*.json") if path.name != "interface.json")
PLAN = cspls.Plan(cspls.Problem([2400], [4], 6000), [[2]], [2])


@pytest.fixture(params=RELEASES, ids=attrgetter("name"))
def release(request):
    return request.param


@pytest.fixture
def interface(release):
    return json.loads((release / "interface.json").read_text("utf-8"))


def assert_holds(new, old, where="the file"):
    """All that ``old`` says, ``new`` says too. It may have further keys."""
    if isinstance(old, dict):
        for key in old.keys() - {"version", "checksum"}:
            assert_holds(new[key], old[key], f"{where}, {key}")
    elif isinstance(old, list):
        for at, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{where}[{at}]")
    else:
        assert new == old, where


def test_names(interface):
    assert set(interface["names"]) <= set(cspls.__all__)
    assert all(hasattr(cspls, name) for name in interface["names"])


def test_old_calls_bind_as_they_did(interface):
    for name, old in interface["calls"].items():
        signature = inspect.signature(attrgetter(name)(cspls))
        positional, keywords = old["positional"], {key: key for key in old["keyword"]}
        bound = signature.bind(*positional, **keywords).arguments
        assert bound == {key: key for key in [*positional, *keywords]}, name
        signature.bind(**{key: key for key in bound})


def test_attributes(interface):
    problem = PLAN.problem
    things = [problem, PLAN, problem.stocks[0], problem.orders[0], PLAN.stats, PLAN.balance]
    by_type = {type(thing).__name__: thing for thing in [*things, cspls.Frontier([PLAN])]}
    for kind, names in interface["attributes"].items():
        assert [name for name in names if not hasattr(by_type[kind], name)] == [], kind


def test_flags(interface):
    commands = typer.main.get_command(app).commands
    for name, flags in interface["flags"].items():
        known = {flag for parameter in commands[name].params for flag in parameter.opts}
        assert set(flags) <= known | {"--help"}, name


def test_read_takes_the_options_of_solve_as_keywords(interface, tmp_path):
    (tmp_path / "orders.csv").write_text("Length,Qty\n2400,4\n")
    flags = set(interface["flags"]["check"]) - {"--help", "--max-patterns", "--stock"}
    unset = {flag[2:].replace("-", "_"): None for flag in flags}
    assert cspls.read(tmp_path / "orders.csv", 6000, **unset) == PLAN.problem


def test_csv_columns_keep_their_order(interface, tmp_path):
    PLAN.save(tmp_path / "plan.csv")
    columns = next(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert columns[: len(interface["csv_columns"])] == interface["csv_columns"]


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_saved_json_opens_whole(path):
    old = json.loads(path.read_text("utf-8"))
    materials = dict.fromkeys(plan["material"] for plan in old["plans"])
    results = [cspls.load(path, material=material) for material in materials]
    assert_holds(json.loads(_report.to_json(results)), old)


def test_pickles_open_whole(release):
    problem, plan, frontier = pickle.loads((release / "objects.pickle").read_bytes())
    assert_holds(
        json.loads(_report.to_json([plan])), json.loads((release / "rules.json").read_text("utf-8"))
    )
    assert problem == plan.problem == frontier[0].problem
    assert frontier == cspls.Frontier(
        cspls.Plan(problem, one.patterns, one.counts, one.stock_indices) for one in frontier
    )
    assert (frontier[-1].cost, frontier[-1].optimal) == (plan.cost, True)
    assert cspls.solve(problem, initial=plan, max_evaluations=1000).cost == plan.cost
