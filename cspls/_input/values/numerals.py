"""Finding the numbers of a text, and the features of what stands around each."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

from cspls._input.knowledge import Features, pattern, scoped, shown
from cspls._input.languages import fold, has, is_word, kinds_of
from cspls._input.values.measures import MARKS, Measure, parse_count, parse_length

TIMES = re.compile(
    r"(?i)(?:(?<![^\W\d])|(?<=mm|cm|in|ft|\dm))[x×х*](?![^\W\d])|(?<=\d)x(?=(?-i:[A-Z]))"
)
SIDE_NAMES = ("width", "thickness", "height")

_BRACKETS = str.maketrans("[]（）", "()()")
_DESIGNATED = frozenset({"designated"})
_SMALL = 100
_MOST_ATOMS = 8
_VULGAR = "¼-¾⅐-⅞"
# Latin, Greek and Cyrillic put spaces between words, so a digit after a letter is part of a code.
_LETTER = "[A-Za-zÀ-ÖØ-öø-ԯ]"
_DIGITS = rf"\d+/\d+|[{_VULGAR}]|\.?\d+(?:[.,]\d+|['\u00a0\u202f]\d{{3}}\b| 0\d\d(?!\d))*"
_ATOM = re.compile(rf"(?P<digits>{_DIGITS})|{_LETTER}+|[^\W\d_{_VULGAR}]+|\S")
_DATE_OR_BOLT = re.compile(r"\d\d?[-./]\d\d?[-./]\d{4}|\d{4}-\d\d-\d\d|M\d+(?:×\d+)?")
_CODE = re.compile(rf"(?:[#$€£]|{_LETTER}+-?)\d(?:[\w/]|[-.,]\d)*")
_BEYOND_A_MEASURE = re.compile(r"[×@()=]|,(?!\d)")
_ENDING = re.compile(rf" ?[°º%€]|( ?)({_LETTER}\w*)")
_WORD_BEFORE = re.compile(r"([^\W\d_]+)\.? ?([=:#]?) ?$")
_WORD_AFTER = re.compile(r" ?([^\W\d_]+)\b(?! ?[=:])\.?")


class Numeral(NamedTuple):
    """A number with its unit. ``start`` and ``end`` also span the words that go with it."""

    text: str
    start: int
    end: int
    digits: str
    """``text`` without the letters of a section, as "IPE"."""
    features: Features = frozenset()


def numerals(text: str) -> list[Numeral] | None:
    """None if some digits are neither a number nor part of a word."""
    text = TIMES.sub("×", text).translate(_BRACKETS)
    found = list(_scan(text))
    if not all(readings_of(numeral.digits) for numeral in found):
        return None
    ends, starts = [0, *(one.end for one in found)], [*(one.start for one in found), len(text)]
    gaps = [text[end:start] for end, start in zip(ends, starts, strict=True)]
    signs = (
        "@" if link != " " and "designated" in one.features else link
        for link, one in zip(map(link_of, gaps[1:]), found[1:], strict=False)
    )
    # Beside the tight "2x6", the loose signs of "4 x 2x6 x 1500" join no sides.
    links = re.sub("[xX]*x[xX]*", lambda chain: chain[0].replace("X", "@"), f" {''.join(signs)}  ")
    is_shaped = has("shape profile", fold(" ".join(gaps))) or pattern("designation").search(text)
    for at, numeral in enumerate(found):
        before, after, beyond = list(links[at : at + 3].lower())
        pairs = (f"{a.text}x{b.text}" for a, b in pairwise(found[max(at - 1, 0) : at + 2]))
        features = numeral.features | shown(
            opens=at == 0 and not fold(gaps[0].replace("×", "")),
            is_later=at > 0,
            chained=before == "x",
            paired=(before + after).strip(),
            loose=links[at + 1] == "X",
            opens_a_pair=after == "x" and "x" not in (before, beyond),
            lumber=any(map(pattern("lumber").fullmatch, pairs)),
            in_a_shape=is_shaped,
            bracketed=text.count("(", 0, numeral.start) > text.count(")", 0, numeral.start),
        )
        features, n_before, n_after = _among_words(features, gaps[at], gaps[at + 1])
        start, end = numeral.start - n_before, numeral.end + n_after
        found[at] = Numeral(numeral.text, start, end, numeral.digits, features)
    return found


@lru_cache(maxsize=2**14)
def readings_of(text: str) -> tuple[Measure, ...]:
    """One for each decimal mark under which ``text`` can be read, the largest first."""
    lengths = {length for mark in MARKS if (length := parse_length(text, mark))}
    return tuple(sorted(lengths, key=lambda length: -length.value))


@lru_cache(maxsize=2**12)
def link_of(gap: str) -> str:
    """What joins two numbers: a tight "x", a loose "X", "@", or nothing."""
    sign = gap.strip()
    if sign == "×" or is_word("by", sign):
        return "x" if gap == sign else "X"
    return "@" if sign.strip("× ") == "@" or is_word("at", sign) else " "


@lru_cache(maxsize=2**12)
def _among_words(own: Features, before: str, after: str) -> tuple[Features, int, int]:
    """Adds what the words around a number say, and how many of their letters go with it."""
    last, first = _WORD_BEFORE.search(before), _WORD_AFTER.match(after)
    behind = kinds_of(fold(last[1])) if last and (len(last[1]) > 1 or last[2]) else frozenset()
    ahead = kinds_of(fold(first[1])) if first else frozenset()
    names = behind & {"length", "quantity", *SIDE_NAMES}
    # In "1200 long 4", the word belongs to the number before it.
    if last and not last[2] and last.start() < 2 and "is_later" in own:
        names = frozenset()
    is_counter = first and is_word("counter roll", first[1]) and "whole" in own
    is_its_own = is_counter or ("length" in ahead and "measured" in own)
    signs = before.rstrip()[-1:], after.lstrip()[:1]
    features = scoped("named", names) | scoped("behind", behind) | scoped("ahead", ahead)
    features |= shown(
        counter=is_counter,
        enclosed=before.rstrip(" ×")[-1:] == "(" and after.lstrip(" ×")[:1] == ")",
        after_word=last,
        after_a_lone_word=last and not (last.start() or last[2]),
        before_word=first,
        after_times=signs[0] == "×",
        before_times=signs[1] == "×",
        after_at=signs[0] == "@" or "at" in behind,
        before_at=signs[1] == "@" or "at" in ahead,
        after_plus=signs[0] == "+",
        restates="bracketed" in own or "total" in behind | ahead or signs[0] in ("=", "≈", "→"),
    )
    n_before = len(last[0]) if last and names else 0
    return own | features, n_before, first.end() if first and is_its_own else 0


def _scan(text: str) -> Iterator[Numeral]:
    """Codes, dates, angles, prices and weights are words, and not numbers."""
    at = 0
    while atom := _ATOM.search(text, at):
        start, at = atom.span()
        prefix = pattern("designation").match(text, start)
        code = _DATE_OR_BOLT.match(text, start) or (not prefix and _CODE.match(text, start))
        if code:
            at = code.end()
            if code[0][0] != "M" and pattern("bar_size").fullmatch(code[0]):
                yield Numeral(code[0], start, at, re.sub(r"\D", "", code[0]), _DESIGNATED)
        elif prefix or atom["digits"]:
            first = prefix.end() if prefix else start
            at = first + _size_of_measure(_BEYOND_A_MEASURE.split(text[first:], 1)[0])
            if (ending := _ENDING.match(text, at)) and _makes_a_word(*ending.groups("")):
                at = ending.end()
            else:
                features = _DESIGNATED if prefix else _of_digits(text[first:at])
                yield Numeral(text[start:at], start, at, text[first:at], features)


@lru_cache(maxsize=2**14)
def _of_digits(written: str) -> Features:
    sizes = readings_of(written)
    is_whole = any(parse_count(written, mark) is not None for mark in MARKS)
    is_whole = is_whole and not re.search(r"[.,]\d\d?$", written)
    return shown(
        whole=is_whole,
        one=written == "1",
        measured=not is_whole,
        small=is_whole and sizes and sizes[0].value < _SMALL,
        slotted=pattern("slotted").fullmatch(written),
    )


@lru_cache(maxsize=2**12)
def _makes_a_word(space: str, word: str) -> bool:
    """Whether what follows a number is no unit of length, as in 45°, 5 kg and 18OO."""
    is_glued = not space and word != "s" and not is_word("counter roll", word)
    return is_glued or is_word("kilogram tonne pound degree", word)


@lru_cache(maxsize=2**14)
def _size_of_measure(text: str) -> int:
    """The longest length that opens ``text``. Of "2 400" and "8' 3", that is the first number."""
    ends = [atom.end() for atom in islice(_ATOM.finditer(text), _MOST_ATOMS)]
    for end in reversed(ends[1:]):
        if not re.search(r"\d \d+(?![\d/])| \d+$|\.$", text[:end]) and readings_of(text[:end]):
            return end
    return ends[0]
