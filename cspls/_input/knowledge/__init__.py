"""The scorer, and the data that it rests on.

Every guess of the reader is a choice among candidates: the roles of a column, the readings of a
table, the meanings of the numbers in a line. A candidate has a set of features, and a table in
weights/ gives that set a score. trades.toml has the patterns and sizes of the trades.
"""

import re
import tomllib
from collections import ChainMap
from collections.abc import Collection, Iterable
from functools import cache, lru_cache
from itertools import compress
from pathlib import Path
from typing import Any, TypeAlias

Features: TypeAlias = frozenset[str]

_PATTERNS = ("patterns", "as_cells", "as_written", "as_words")

MARGIN = 4
"""A lead of this much is accepted, a smaller one gives a warning, and none gives a refusal."""


@lru_cache(maxsize=2**14)
def score(table: str, features: Features) -> int:
    """The sum of the weights whose conditions hold. ``table`` is a name such as "role.length"."""
    return sum(
        weight
        for terms, weight in _rules(table)
        if all(features.isdisjoint(names) == is_denied for names, is_denied in terms)
    )


@lru_cache(maxsize=2**14)
def best(group: str, features: Features) -> str | None:
    """The table of a group with the highest score above 0, if there is one."""
    scores = {name: score(f"{group}.{name}", features) for name in data("weights")[group]}
    name = max(scores, key=scores.__getitem__)
    return name if scores[name] > 0 else None


@lru_cache(maxsize=2**12)
def with_traits(group: str, features: Features) -> Features:
    """Adds the features that a group of tables defines by others."""
    for name in data("weights")[group]:
        if score(f"{group}.{name}", features) > 0:
            features |= {name}
    return features


def shown(**facts: object) -> Features:
    """The names of the facts that are true."""
    return frozenset(compress(facts, facts.values()))


def scoped(scope: str, names: Iterable[str]) -> Features:
    return frozenset(f"{scope}:{name}" for name in names)


@cache
def pattern(name: str) -> re.Pattern[str]:
    return re.compile(_expanded(name), re.IGNORECASE)


def matching(group: str, texts: Collection[str]) -> list[str]:
    """The patterns of a group in trades.toml that all ``texts`` match, if there are any."""
    return [p for p in data("trades")[group] if texts and all(map(pattern(p).fullmatch, texts))]


def size(name: str) -> int:
    return int(data("trades")["sizes"][name])


@cache
def data(name: str) -> dict[str, Any]:
    """The tables of a file here, or of all files in a folder."""
    paths = [p for p in Path(__file__).parent.rglob("*.toml") if name in (p.stem, p.parent.name)]
    return dict(ChainMap(*(tomllib.loads(path.read_text("utf-8")) for path in paths)))


def _expanded(name: str) -> str:
    text = re.sub(r"\n *", "", ChainMap(*(data("trades")[group] for group in _PATTERNS))[name])
    return re.sub(r"<(\w+)>", lambda inner: f"(?:{_expanded(inner[1])})", text)


@cache
def _rules(table: str) -> list[tuple[list[tuple[list[str], bool]], int]]:
    weights = data("weights")
    for name in table.split("."):
        weights = weights[name]
    return [
        ([(term.lstrip("!").split("|"), term[0] == "!") for term in condition.split()], weight)
        for condition, weight in weights.items()
    ]
