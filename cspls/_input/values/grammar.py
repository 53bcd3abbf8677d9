"""The one grammar of a cell or a typed line, such as ``(3) 2x6x21.75"`` or ``4 × 730 = 2,920``.

Each number must get a meaning: the length, the count, a side of the cross-section, their total, the
length in another unit, or a part of the name. Every choice of length and count is scored. If each
leaves a number with no meaning, or two are as good, the text has no reading.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations
from math import isclose
from typing import NamedTuple

from cspls._input.knowledge import MARGIN, Features, score, shown, with_traits
from cspls._input.languages import fold, has, has_only, is_word
from cspls._input.values.amounts import bulk_unit
from cspls._input.values.measures import MARKS, Measure, is_whole, parse_count, parse_length
from cspls._input.values.numerals import SIDE_NAMES, TIMES, Numeral, numerals
from cspls._input.values.records import Cell

_LONGEST_TEXT = 400
_MOST_NUMBERS = 10
_STARTS_AS_NUMBER = re.compile(r"(?:[\W_xXхΧ]{0,9}|[^\W\d]{1,6}[.=:] ?)(?:\d|[¼-¾⅐-⅞])")
_SPACED_THOUSANDS = re.compile(r"(?<![\w.,/])(\d\d?) (?=\d{3}(?![\d/]))")
_SAME_UNIT, _OTHER_UNIT = 0.001, 0.02
"""How far two spellings of one length may differ, as a part of it."""


class Phrase(NamedTuple):
    """What a text says, each part as it is written. ``name`` is all that is left."""

    length: str
    count: str
    section: str
    sides: dict[str, str]
    name: str
    is_count_first: bool
    lead: int
    """Over the best reading with another length or count."""


@lru_cache(maxsize=2**14)
def parse(text: str, context: Features = frozenset()) -> Phrase | None:
    """``context`` has the features of the cell, or of the list that the line is in."""
    if len(text) > _LONGEST_TEXT:
        return None
    phrase = _best(text, context)
    joined = _SPACED_THOUSANDS.sub("\\1\u202f", text)
    other = _best(joined, context) if joined != text and TIMES.search(text) else None
    if not other or not other.count:
        return phrase
    # The 2 of "2 400 x 4" may number a row or a door, but not that of "4 x 2 400".
    if phrase and phrase.count:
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


def length_in(text: str, mark: str) -> Measure | None:
    """The length in a cell that holds nothing else which might change it."""
    if length := parse_length(text, mark):
        return length
    phrase = in_a_cell(text, "length")
    return parse_length(phrase.length, mark) if phrase and not phrase.count else None


def count_in(text: str, mark: str) -> int | None:
    """Likewise for a count. The cell may repeat the length, as "4 pcs of 2700 mm" does."""
    if (count := parse_count(text, mark)) is not None:
        return count
    if not (phrase := in_a_cell(text, "count")) or bulk_unit(phrase.name):
        return None
    # "2 (per side)" is more than 2, but "4 (2 per side)" is 4.
    is_a_part = has("each set", fold(phrase.name)) and not re.search(r"\d", phrase.name)
    return None if is_a_part else parse_count(phrase.count, mark)


def in_a_cell(text: str, what: str) -> Phrase | None:
    """Outside brackets, a cell may hold only words of a "length" or of a "count", and no sign."""
    phrase = parse(text, frozenset({f"cell:{what}"}))
    if not phrase or phrase.section or phrase.sides or phrase.lead < MARGIN:
        return None
    words = fold(re.sub(r"[(\[（].*[)\]）]", "", phrase.name))
    kinds = "length about" if what == "length" else "counter roll count quantity"
    has_sign = re.search(r"[-–−<>≤≥~?±+]", text.partition("(")[0].replace(phrase.length, ""))
    return None if has_sign or (words and not has_only(kinds, words)) else phrase


def agree(first: Sequence[Measure], second: Sequence[Measure], times: Fraction | int = 1) -> bool:
    """Whether ``second`` may be so many times ``first``. Each has the readings of one number."""
    return any(
        isclose(
            Measure(one.value * times, unit).to(other.unit),
            other.value,
            rel_tol=_OTHER_UNIT if other.unit not in (None, unit) else _SAME_UNIT,
        )
        for one in first
        for other in second
        for unit in ([one.unit] if one.unit else ["mm", "cm", "m", "in"])
    )


def _best(text: str, context: Features) -> Phrase | None:
    found = numerals(text)
    if found is None or len(found) > _MOST_NUMBERS:
        return None
    choices = [(None, None), *permutations([None, *range(len(found))], 2)]
    readings = {choice: own for choice in choices if (own := _scored(found, *choice, context))}
    if not readings:
        return None
    chosen = max(readings, key=lambda choice: readings[choice][0])
    points, meanings = readings[chosen]

    def values(choice: tuple[int | None, ...]) -> list[object]:
        own = (chosen[0] if at is not None and meanings[at] == "same" else at for at in choice)
        return [None if at is None else found[at].sizes for at in own]

    rivals = [c for c in readings if c[0] is not None and values(c) != values(chosen)]
    lead = min((points - readings[rival][0] for rival in rivals), default=MARGIN)
    return _phrase(text, found, meanings, lead) if lead else None


def _scored(
    found: list[Numeral], length: int | None, count: int | None, context: Features
) -> tuple[int, list[str]] | None:
    """The score of this length and count, and the meaning of each number."""
    sizes = () if length is None else found[length].sizes
    pieces = Fraction(1) if count is None else found[count].sizes[0].value
    is_count_first = count is not None and length is not None and count < length
    context |= shown(
        no_length=length is None,
        no_count=count is None,
        length_measured=length is not None and "measured" in found[length].features,
        usual=f"list:count_{'first' if is_count_first else 'last'}" in context,
    )
    total, meanings = 0, []
    for at, numeral in enumerate(found):
        size = numeral.sizes[0].value
        near = (n for n in (at - 1, at + 1) if 0 <= n < len(found) and n not in (length, count))
        sides = [found[n] for n in near if "chained" in found[max(n, at)].features]
        if at == length:
            choices = ["length"]
            is_far = count is not None and size >= (10 if is_count_first else 4) * pieces
            facts = shown(largest=size >= pieces, dwarfs_the_count=is_far)
        elif at == count:
            choices = ["count"]
            is_less = sides and (size < sides[0].sizes[0].value or "lumber" in sides[0].features)
            facts = shown(beside_a_side=sides, less_than_the_side=is_less)
        else:
            choices = ["side", "total", "same", "name"]
            facts = shown(
                beside_a_side=sides,
                smaller=sizes and _is_smaller(numeral.sizes[-1], sizes[0]),
                minor=2 * size <= (sizes[0].value if sizes else pieces),
                like_an_order=len(sides) == 1 and _are_like_an_order(numeral, sides[0]),
                is_the_product=count is not None and agree(sizes, numeral.sizes, pieces),
                is_the_length=agree(sizes, numeral.sizes),
            )
        features = with_traits("number_trait", numeral.features | context | facts)
        points, meaning = max((score(f"number.{name}", features), name) for name in choices)
        if points <= 0:
            return None
        total += points
        meanings.append(meaning)
    return total, meanings


def _is_smaller(side: Measure, length: Measure) -> bool:
    return side.to("mm") < length.to("mm") if length.unit else side.value < length.value


def _are_like_an_order(one: Numeral, other: Numeral) -> bool:
    """True of "4 x 600", which is no cross-section."""
    less, more = sorted(numeral.sizes[0].value for numeral in (one, other))
    is_pair = "opens_a_pair" in one.features | other.features and less.denominator == 1
    return is_pair and (more >= 600 or (less < 10 and more >= 5 * less))


def _phrase(text: str, found: list[Numeral], meanings: list[str], lead: int) -> Phrase:
    parts: dict[str, str] = {}
    name, end = "", 0
    for numeral, meaning in zip(found, meanings, strict=True):
        if meaning != "name":
            part = next((s for s in SIDE_NAMES if f"named:{s}" in numeral.features), meaning)
            sign = "x" if "chained" in numeral.features else " "
            parts[part] = parts[part] + sign + numeral.text if part in parts else numeral.text
            name, end = f"{name}{text[end : numeral.start]} ", numeral.end
    words = re.sub(r"[(\[（][\W_]*[)\]）]", " ", TIMES.sub(" ", name + text[end:])).split()
    words = [word for word in words if any(map(str.isalnum, word)) and not is_word("at by", word)]
    return Phrase(
        parts.get("length", ""),
        parts.get("count", ""),
        parts.get("side", ""),
        {side: parts[side] for side in SIDE_NAMES if side in parts},
        " ".join(words).strip(",;:= "),
        [part for part in parts if part in ("length", "count")] == ["count", "length"],
        lead,
    )
