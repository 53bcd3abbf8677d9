"""What a column's heading says about it. roles.py then sets that against its cells."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from cspls._input.languages import fold, has, has_only
from cspls._input.values.amounts import bulk_unit
from cspls._units import unit_named


class Role(Enum):
    UNKNOWN = auto()
    LENGTH = auto()
    WIDTH = auto()
    THICKNESS = auto()
    HEIGHT = auto()
    SIZE = auto()  # the length if nothing else is, and otherwise perhaps a cross-section
    STOCK = auto()
    QUANTITY = auto()
    TOTAL_QUANTITY = auto()
    BULK = auto()  # a quantity, but not in pieces
    WEIGHT = auto()  # that is ordered, or of the pieces
    SERIAL = auto()  # "No.": a row number, or a number of pieces
    AVAILABLE = auto()
    MATERIAL = auto()
    KIND = auto()  # "Type": of material, or of part
    LABEL = auto()
    COST = auto()
    SURPLUS = auto()
    SHORTFALL = auto()
    LEAST = auto()  # the least quantity that meets the order
    MOST = auto()
    TOLERANCE = auto()  # of the quantity
    UNIT = auto()
    FRACTION = auto()  # of an inch, in a column of its own
    ANGLE = auto()
    NOTE = auto()  # a date, a remark, a hole or a bend
    DERIVED = auto()  # a total length, an area or a loss


LENGTHS = (Role.LENGTH, Role.WIDTH, Role.SIZE, Role.STOCK)
QUANTITIES = (Role.QUANTITY, Role.TOTAL_QUANTITY)
TOLERANCES = (Role.TOLERANCE, Role.SHORTFALL, Role.LEAST, Role.MOST)
SIDES = (Role.THICKNESS, Role.WIDTH, Role.HEIGHT)
WEIGHTS = "weight kilogram tonne pound"

# "PO" is a purchase order, unless it stands in brackets: then it is French for inches.
_ALSO_ABBREVIATIONS = ("po", "pi", "pol", "pes", "um", "ins")
_MARKS = frozenset("\"'″′")
_MARK_IN_BRACKETS = r"[(\[（]\s*([\"'″′])\s*[)\]）]"
_RUNNING = (("by_the_metre", "m"), ("by_the_foot", "ft"))


class Heading(NamedTuple):
    """Of two columns with one role, that of higher ``rank`` is the one meant."""

    text: str
    role: Role = Role.UNKNOWN
    rank: int = 0
    unit: str | None = None
    words: str = ""


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    if text.isdigit():
        return Heading(text, words=text)  # the search for a header tries rows of numbers too
    name, unit = _without_unit(text)
    if has("paper_weight", fold(text)) and not has("cost length width", name):
        return Heading(text, Role.MATERIAL, 1, None, name)
    # A sign alone may also be a letter of another code page.
    if has("cost", name) or ("/" in text and re.search(r"[$€£¥₽₹元円] ?/", text)):
        unit = unit or next((unit for kind, unit in _RUNNING if has(kind, name)), None)
        return Heading(text, Role.DERIVED if has("total", name) else Role.COST, 0, unit, name)
    return Heading(text, *_role(text, name, unit), unit, name)


def counted_in(text: str) -> str | None:
    """The ``bulk_unit`` of a quantity with this heading. "Pieces per bundle" are pieces."""
    what = re.split(r"(?i) (?:per|pro|je|par|por) ", text)[0]
    return None if has("each", fold(text)) and what == text else bulk_unit(what)


def _without_unit(text: str) -> tuple[str, str | None]:
    words = fold(text).split()
    if not _MARKS.isdisjoint(text) and (mark := re.search(_MARK_IN_BRACKETS, text[:200])):
        return " ".join(words), unit_named(mark[1])
    if "ft" in map(unit_named, words[-3:]) and unit_named(words[-1]) == "in":
        return " ".join(word for word in words if not unit_named(word)), "in"
    for at, word in reversed(list(enumerate(words))):
        is_preposition = word == "in" and at < len(words) - 1
        is_tonne = word in ("mt", "mts") and has(WEIGHTS, fold(text))
        is_abbreviation = word in _ALSO_ABBREVIATIONS and "(" not in text
        if not (is_preposition or is_tonne or is_abbreviation) and (unit := unit_named(word)):
            return " ".join(words[:at] + words[at + 1 :]), unit
    return " ".join(words), None


def _role(text: str, name: str, unit: str | None) -> tuple[Role, int]:
    if name in ("max surplus", "maximum surplus"):
        return Role.SURPLUS, 0
    if name == "max shortfall":
        return Role.SHORTFALL, 0
    if re.fullmatch(r"(?:(?:length|inch) )?(?:frac(?:t|tions?)?|(?:8|16|32|64) [tn][hd]s?)", name):
        return Role.FRACTION, 0
    is_dimension = has("length width", name)
    is_counted = has("quantity", name) and not (has("piece", name) and is_dimension)
    if has("feature note", name) and not (is_counted and has("note", name)):
        return Role.NOTE, 0
    if is_counted and (unit or counted_in(text)) and not has("loss", name):
        return Role.BULK, 0
    if has(WEIGHTS, name):
        # A weight by the metre tells profiles apart.
        return (Role.KIND if unit and not has("total", name) else Role.WEIGHT), 0
    if has("angle", name) and not is_dimension:
        return Role.ANGLE, 0
    if has("loss", name) or bulk_unit(text) == "area" or has("area", name):
        return Role.DERIVED, 0
    if has("unit", name) and has_only("unit length", name) and not has("length", name.split()[-1]):
        return (Role.QUANTITY, 0) if name == "units" else (Role.UNIT, 0)
    if is_dimension and not is_counted:
        if has("total", name):
            return Role.DERIVED, 0
        if has("stock", name):
            return Role.STOCK, 0
        return (Role.WIDTH if has("width", name) else Role.LENGTH), _length_rank(name)
    if has("available", name) or (is_counted and has("stock", name)):
        return Role.AVAILABLE, 0
    if is_counted:
        is_plain = has_only("quantity piece count roll", name)
        return (Role.TOTAL_QUANTITY if has("total", name) else Role.QUANTITY), 1 + is_plain
    return _lesser_role(name, unit)


def _lesser_role(name: str, unit: str | None) -> tuple[Role, int]:
    if has("total", name):
        is_count = not unit and has("count roll serial", name)
        return (Role.TOTAL_QUANTITY if is_count else Role.DERIVED), 0
    if has("thickness", name):
        return Role.THICKNESS, 0
    if has("material profile section", name):
        return Role.MATERIAL, int(has("material profile", name))
    if has("stock", name):
        return (Role.MATERIAL if has("code serial", name) else Role.STOCK), 0
    # "Roll" and "Coil no." name a roll, and "Rolls" counts them.
    counts_rolls = has("roll", name) and name.split()[0] not in ("roll", "reel", "coil", "strip")
    if not unit and (has("count", name) or counts_rolls):
        if name in ("how many", "to cut", "to make") or has_only("count roll serial", name):
            return Role.QUANTITY, 0
        if has("statistic", name):
            return Role.NOTE, 0
    if has("height", name):
        return Role.HEIGHT, 0
    if has("kind", name):
        return Role.KIND, 0
    if has("serial", name) and (has_only("serial", name) or len(name) == 3):
        return Role.SERIAL, 0
    if has("size", name) and not has("code serial", name):
        return Role.SIZE, 1
    if unit:
        return Role.SIZE, 0
    if has("label", name):
        return Role.LABEL, 1 if has("code serial", name) else 2
    return (Role.LABEL if has("code serial place", name) else Role.UNKNOWN), 0


def _length_rank(name: str) -> int:
    """The order is "Cut length", "Length", "Bar length", then "Length A" and "L"."""
    words = name.split()
    if any(len(word) == 1 and word.isascii() for word in words if word != "l") or name == "l":
        return 0
    if has("piece", name):
        return 3
    return 2 if has_only("length width", name) else 1
