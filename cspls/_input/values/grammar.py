"""The one grammar of a cell or a typed line, such as ``(3) 2x6x21.75"`` or ``4 × 730 = 2,920``.

Each number must get a meaning: the length, the count, a side of the cross-section, their total, the
length in another unit, or a part of the name. Every choice of length and count is scored. If each
leaves a number with no meaning, or two are as good, the text has no reading.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations, product
from math import isclose
from typing import NamedTuple

from cspls._input.knowledge import MARGIN, Features, scoped, score, shown, size, with_traits
from cspls._input.languages import fold, has, has_only
from cspls._input.values.amounts import bulk_unit
from cspls._input.values.measures import MARKS, Measure, is_whole, parse_count, parse_length
from cspls._input.values.numerals import SIDE_NAMES, TIMES, Numeral, link_of, numerals, readings_of
from cspls._input.values.records import Cell

_LONGEST_TEXT = 400
_MOST_NUMBERS = 10
_OTHER_MEANINGS = ["side", "total", "same", "name"]
_STARTS_AS_NUMBER = re.compile(r"(?:[\W_xXхΧ]{0,9}|[^\W\d]{1,6}[.=:] ?)(?:\d|[¼-¾⅐-⅞])")
_SPACED_THOUSANDS = re.compile(r"(?<![\w.,/])(\d\d?) (?=\d{3}(?![\d/]))")
_SAME_UNIT, _OTHER_UNIT = 0.001, 0.02
"""How far two spellings of one length may differ, as a part of it."""


class Phrase(NamedTuple):
    """What a text says, each part as it is written. ``name`` is all that is left."""

    length: str
    quantity: str
    section: str
    sides: dict[str, str]
    name: str
    is_count_first: bool
    lead: int
    """Over the best reading with another length or count."""


class Outline(NamedTuple):
    """All that the scorer sees of a text, which is the same for many lines of a list.

    ``relations`` are of each number to each. ``products`` are places: total, length, count.
    """

    numbers: tuple[Features, ...]
    relations: tuple[tuple[Features, ...], ...]
    products: frozenset[tuple[int, int | None, int | None]]
    context: Features


@lru_cache(maxsize=2**14)
def parse(text: str, context: Features = frozenset()) -> Phrase | None:
    """``context`` has the features of the cell, or of the list that the line is in."""
    if len(text) > _LONGEST_TEXT:
        return None
    phrase = _best(text, context)
    joined = _SPACED_THOUSANDS.sub("\\1\u202f", text)
    other = _best(joined, context) if joined != text and TIMES.search(text) else None
    if not other or not other.quantity:
        return phrase
    # The 2 of "2 400 x 4" may number a row or a door, but not that of "4 x 2 400".
    if phrase and phrase.quantity:
        return phrase._replace(lead=1)
    return other if other.is_count_first else other._replace(lead=1)


@lru_cache(maxsize=2**15)
def is_number(cell: Cell) -> bool:
    """Whether ``cell`` is a length or a count, perhaps with a remark."""
    if not isinstance(cell, str) or is_whole(cell):
        return True
    return bool(_STARTS_AS_NUMBER.match(cell)) and any(
        length_in(cell, mark) or count_in(cell, mark) is not None for mark in MARKS
    )


@lru_cache(maxsize=2**15)
def length_in(text: str, mark: str) -> Measure | None:
    """The length in a cell that holds nothing else which might change it."""
    if length := parse_length(text, mark):
        return length
    phrase = in_a_cell(text, "length")
    return parse_length(phrase.length, mark) if phrase and not phrase.quantity else None


@lru_cache(maxsize=2**15)
def count_in(text: str, mark: str) -> int | None:
    """Likewise for a count. The cell may repeat the length, as "4 pcs of 2700 mm" does."""
    if (count := parse_count(text, mark)) is not None:
        return count
    if not (phrase := in_a_cell(text, "count")) or bulk_unit(phrase.name):
        return None
    # "2 (per side)" is more than 2, but "4 (2 per side)" is 4.
    is_a_part = has("each set", fold(phrase.name)) and not re.search(r"\d", phrase.name)
    return None if is_a_part else parse_count(phrase.quantity, mark)


def in_a_cell(text: str, what: str) -> Phrase | None:
    """Outside brackets, a cell may hold only words of a "length" or of a "count", and no sign."""
    has_words = re.search(r"[^\W\d]|[(\[（]", text)
    phrase = parse(text, frozenset({f"cell:{what}"})) if has_words else None
    if not phrase or phrase.section or phrase.sides or phrase.lead < MARGIN:
        return None
    words = fold(re.sub(r"[(\[（].*[)\]）]", "", phrase.name))
    kinds = "length about" if what == "length" else "counter roll count quantity"
    has_sign = re.search(r"[-–−<>≤≥~?±+]", text.partition("(")[0].replace(phrase.length, ""))
    return None if has_sign or (words and not has_only(kinds, words)) else phrase


def agree(first: Sequence[Measure], second: Sequence[Measure], times: float = 1) -> bool:
    """Whether ``second`` may be so many times ``first``. Each has the readings of one number."""
    for one, other in product(first, second):
        for unit in [one.unit] if one.unit else ["mm", "cm", "m", "in"]:
            slack = _SAME_UNIT if other.unit in (None, unit) else _OTHER_UNIT
            if isclose(times * one.about(unit), other.about(unit), rel_tol=slack):
                return True
    return False


def _best(text: str, context: Features) -> Phrase | None:
    found = numerals(text)
    if found is None or len(found) > _MOST_NUMBERS:
        return None
    digits = [one.digits for one in found]
    relations = tuple(tuple([_relation(one, other) for other in digits]) for one in digits)
    sizes = list(map(readings_of, digits))
    totals = [at for at, one in enumerate(found) if "restates" in one.features]
    products = frozenset(
        (at, length, count)
        for at in totals
        for length, count in permutations(range(len(found)), 2)
        if agree(sizes[length], sizes[at], sizes[count][0].about())
    )
    chosen = _meanings(Outline(tuple(one.features for one in found), relations, products, context))
    return chosen and _phrase(text, found, *chosen)


@lru_cache(maxsize=2**14)
def _relation(first: str, second: str) -> Features:
    """That of one number to another."""
    one, other = readings_of(first), readings_of(second)
    widest = size("widest_short_side")
    own, theirs = (Measure(own[0].value).about() for own in (one, other))
    return shown(
        equal=first == second,
        same=one[0].unit and first != second and agree(other, one),
        smaller=one[-1].about() < other[0].about() if other[0].unit else own < theirs,
        half=2 * own <= theirs,
        quarter=4 * own <= theirs,
        tenth=10 * own <= theirs,
        wide=min(own, theirs) > widest,
        like_an_order=max(own, theirs) >= 600 or (own < 10 and theirs >= 5 * own),
    )


@lru_cache(maxsize=2**12)
def _meanings(outline: Outline) -> tuple[list[str], int] | None:
    """The meaning of each number, and the lead of that reading. No count is as a count of 1."""
    choices = [(None, None), *permutations([None, *range(len(outline.numbers))], 2)]
    readings = {choice: own for choice in choices if (own := _scored(outline, *choice))}
    if not readings:
        return None
    chosen = max(readings, key=lambda choice: readings[choice][0])
    points, meanings = readings[chosen]

    def are_alike(one: int | None, other: int | None) -> bool:
        if one is None or other is None:
            return all("one" in outline.numbers[at] for at in (one, other) if at is not None)
        return bool(outline.relations[one][other] & {"equal", "same"})

    rivals = [c for c in readings if c[0] is not None and not all(map(are_alike, c, chosen))]
    lead = min((points - readings[rival][0] for rival in rivals), default=MARGIN)
    return (meanings, lead) if lead else None


def _scored(
    outline: Outline, length: int | None, count: int | None
) -> tuple[int, list[str]] | None:
    """The score of this length and count, and the meaning of each number."""
    numbers, relations, products, context = outline
    is_count_first = count is not None and length is not None and count < length
    context |= scoped("length", () if length is None else numbers[length]) | shown(
        no_length=length is None,
        no_count=count is None,
        count_first=is_count_first,
    )
    if length is not None and count is not None:
        context |= scoped("count_to_length", relations[count][length])
    total, meanings = 0, []
    for at, features in enumerate(numbers):
        features |= context | shown(is_the_product=(at, length, count) in products)
        for scope, other in (("to_length", length), ("to_count", count)):
            features |= scoped(scope, () if other is None else relations[at][other])
        for side in {at - 1, at + 1} & {*range(len(numbers))} - {length, count}:
            if "chained" in numbers[max(side, at)]:
                first, second = sorted((side, at))
                features |= scoped("side", numbers[side]) | {"beside_a_side"}
                features |= scoped("sides", relations[first][second] | numbers[first])
        choices = ["length"] if at == length else ["count"] if at == count else _OTHER_MEANINGS
        features = with_traits("number_trait", features)
        points, meaning = max((score(f"number.{name}", features), name) for name in choices)
        if points <= 0:
            return None
        total += points
        meanings.append(meaning)
    return total, meanings


@lru_cache(maxsize=2**12)
def _tidied(name: str) -> str:
    words = re.sub(r"[(\[（][\Wx]*[)\]）]", " ", name).split()
    return " ".join(word for word in words if re.search(r"[^\WxXх]", word)).strip(",;:= ")


def _phrase(text: str, found: list[Numeral], meanings: list[str], lead: int) -> Phrase:
    parts: dict[str, str] = {}
    name, end = "", 0
    for numeral, meaning in zip(found, meanings, strict=True):
        if meaning != "name":
            part = next((s for s in SIDE_NAMES if f"named:{s}" in numeral.features), meaning)
            sign = "x" if "chained" in numeral.features else " "
            parts[part] = parts[part] + sign + numeral.text if part in parts else numeral.text
            gap = text[end : numeral.start]
            name, end = f"{name}{'' if end and link_of(gap).strip() else gap} ", numeral.end
    return Phrase(
        parts.get("length", ""),
        parts.get("count", ""),
        parts.get("side", ""),
        {side: parts[side] for side in SIDE_NAMES if side in parts},
        _tidied(name + text[end:]),
        [part for part in parts if part in ("length", "count")] == ["count", "length"],
        lead,
    )
