"""What a column's heading says about it."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from cspls._input.tables.vocabulary import fold, has
from cspls._units import unit_named


class Role(Enum):
    UNKNOWN = auto()
    LENGTH = auto()
    WIDTH = auto()
    SIZE = auto()  # the length if nothing else is, and otherwise perhaps a cross-section
    STOCK = auto()
    QUANTITY = auto()
    TOTAL_QUANTITY = auto()
    BULK = auto()  # a quantity by weight or by the metre
    SERIAL = auto()  # "No.": a row number, or a number of pieces
    AVAILABLE = auto()
    MATERIAL = auto()
    KIND = auto()  # "Type": of material, or of part
    LABEL = auto()
    COST = auto()
    SURPLUS = auto()
    UNIT = auto()
    FRACTION = auto()  # of an inch, in a column of its own
    OTHER = auto()


LENGTHS = (Role.LENGTH, Role.WIDTH, Role.SIZE, Role.STOCK)
QUANTITIES = (Role.QUANTITY, Role.TOTAL_QUANTITY)

# "PO" is a purchase order, unless it stands in brackets: then it is French for inches.
_ALSO_ABBREVIATIONS = ("po", "pi", "pol", "pes", "um", "ins")
_MARKS = frozenset("\"'″′")
_MARK_IN_BRACKETS = r"[(\[（]\s*([\"'″′])\s*[)\]）]"
_RUNNING = (("by the metre", "m"), ("by the foot", "ft"))


class Heading(NamedTuple):
    """Of two columns with one role, that of higher ``rank`` is the one meant."""

    text: str
    role: Role = Role.UNKNOWN
    rank: int = 0
    unit: str | None = None
    words: str = ""


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    words = fold(text).split()
    unit = None
    if not _MARKS.isdisjoint(text) and (mark := re.search(_MARK_IN_BRACKETS, text[:200])):
        unit = unit_named(mark[1])
    elif {"ft", "in"} <= {unit_named(word) for word in words[-3:]} and unit_named(
        words[-1]
    ) == "in":
        unit, words = "in", [word for word in words if not unit_named(word)]
    for position in reversed(range(len(words))):
        word = words[position]
        is_preposition = word == "in" and position < len(words) - 1
        is_tonne = word in ("mt", "mts") and has("weight", fold(text))
        is_other_word = (
            is_preposition or is_tonne or (word in _ALSO_ABBREVIATIONS and "(" not in text)
        )
        if not unit and not is_other_word and (unit := unit_named(word)):
            del words[position]
    name = " ".join(words)
    if has("paper weight", fold(text)) and not has("cost", name) and not _is_dimension(name):
        return Heading(text, Role.MATERIAL, 0, None, name)
    # A sign alone may also be a letter of another code page.
    if has("cost", name) or ("/" in text and re.search(r"[$€£¥₽₹元円] ?/", text)):
        unit = unit or next((unit for kind, unit in _RUNNING if has(kind, name)), None)
        return Heading(text, Role.OTHER if has("total", name) else Role.COST, 0, unit, name)
    return Heading(text, *_role(name, unit), unit, name)


def _role(name: str, unit: str | None) -> tuple[Role, int]:
    if name in ("max surplus", "maximum surplus"):
        return Role.SURPLUS, 0
    if re.fullmatch(r"(?:(?:length|inch) )?(?:frac(?:t|tions?)?|(?:8|16|32|64) [tn][hd]s?)", name):
        return Role.FRACTION, 0
    if has("weight", name):
        if has("quantity", name):
            return Role.BULK, 0
        # A weight by the metre tells profiles apart.
        return (Role.KIND if unit and not has("total", name) else Role.OTHER), 0
    if has("other", name):
        return Role.OTHER, 0
    if name in ("length unit", "length units") or (has("unit", name) and len(name.split()) == 1):
        return (Role.QUANTITY, 0) if name == "units" else (Role.UNIT, 0)
    is_counted = has("quantity", name) and not (has("piece", name) and _is_dimension(name))
    if _is_dimension(name) and not is_counted:
        if has("total", name):
            return Role.OTHER, 0
        if has("stock", name):
            return Role.STOCK, 0
        is_width = name == "w" or has("width", name)
        return (Role.WIDTH if is_width else Role.LENGTH), _length_rank(name)
    if has("available", name) or (is_counted and has("stock", name)):
        return Role.AVAILABLE, 0
    if is_counted:
        if unit:
            return Role.BULK, 0
        is_plain = all(_is_any(word, "quantity", "piece", "count") for word in name.split())
        return (Role.TOTAL_QUANTITY if has("total", name) else Role.QUANTITY), 1 + is_plain
    return _lesser_role(name, unit)


def _lesser_role(name: str, unit: str | None) -> tuple[Role, int]:
    words = name.split()
    if has("total", name):
        is_count = not unit and (has("count", name) or has("serial", name))
        return (Role.TOTAL_QUANTITY if is_count else Role.OTHER), 0
    if has("material", name) or name == "d":
        return Role.MATERIAL, 0
    if has("stock", name):
        return (Role.MATERIAL if has("code", name) or has("serial", name) else Role.STOCK), 0
    if name in ("q", "how many", "to cut", "to make") or (
        words and not unit and has("count", name) and all(_is_count_word(w) for w in words)
    ):
        return Role.QUANTITY, 0
    if has("kind", name):
        return Role.KIND, 0
    if words and all(has("serial", word) for word in words) or name == "п п":
        return Role.SERIAL, 0
    if has("size", name) and not has("code", name) and not has("serial", name):
        return Role.SIZE, 1
    if unit:
        return Role.SIZE, 0
    if has("label", name):
        return Role.LABEL, 1 if has("code", name) or has("serial", name) else 2
    if has("code", name) or has("serial", name):
        return Role.LABEL, 0
    return Role.UNKNOWN, 0


def _is_dimension(name: str) -> bool:
    return name in ("l", "w", "l i", "w i") or has("length", name) or has("width", name)


def _is_count_word(word: str) -> bool:
    return _is_any(word, "count", "serial")


def _is_any(word: str, *kinds: str) -> bool:
    return any(has(kind, word) for kind in (*kinds, "filler"))


def _length_rank(name: str) -> int:
    """The order is "Cut length", "Length", "Bar length", then "Length A" and "L"."""
    words = name.split()
    if any(len(word) == 1 and word.isascii() for word in words if word != "l") or name == "l":
        return 0
    if has("piece", name):
        return 3
    return 2 if all(_is_any(word, "length", "width") for word in words) else 1
