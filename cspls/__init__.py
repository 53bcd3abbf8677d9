"""One-dimensional cutting with few setups."""

from importlib import import_module
from typing import TYPE_CHECKING

from cspls._errors import InfeasibleError
from cspls._frontier import Frontier
from cspls._input import read, read_all
from cspls._load import load
from cspls._note import Note
from cspls._plan import Balance, Plan, Stats
from cspls._problem import Order, Problem
from cspls._solve import frontier, solve
from cspls._stock import Stock

if TYPE_CHECKING:
    from cspls import baselines, cutgen
    from cspls._local_search import local_search
    from cspls._many import solve_many

    __version__: str
else:
    # These load on first use, which keeps the import short.
    def __getattr__(name: str) -> object:
        if name in ("baselines", "cutgen"):
            return import_module(f"cspls.{name}")
        if name == "local_search":
            return import_module("cspls._local_search").local_search
        if name == "solve_many":
            return import_module("cspls._many").solve_many
        if name == "__version__":
            return import_module("importlib.metadata").version("cspls")
        raise AttributeError(f"module 'cspls' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Balance",
    "Frontier",
    "InfeasibleError",
    "Note",
    "Order",
    "Plan",
    "Problem",
    "Stats",
    "Stock",
    "baselines",
    "cutgen",
    "frontier",
    "load",
    "local_search",
    "read",
    "read_all",
    "solve",
    "solve_many",
]
