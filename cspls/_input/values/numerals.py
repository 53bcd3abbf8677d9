"""Finding the numbers of a text, and the features of what stands around each."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from cspls._input.knowledge import Features, pattern, scoped, shown
from cspls._input.languages import fold, has, is_word, kinds_of
from cspls._input.values.measures import MARKS, Measure, parse_count, parse_length

TIMES = re.compile(
    r"(?i)(?:(?<![^\W\d])|(?<=mm|cm|in|ft|\dm))[x×х*](?![^\W\d])|(?<=\d)x(?=(?-i:[A-Z]))"
)
SIDE_NAMES = ("width", "thickness", "height")

_BRACKETS = str.maketrans("[]（）", "()()")
_SMALL = 100
_MOST_ATOMS = 8
_VULGAR = "¼-¾⅐-⅞"
# Of the scripts that put spaces between words, so that a digit after one is part of a code.
_LETTER = rf"[^\W\d_\u3040-\ud7a3{_VULGAR}]"
_DIGITS = rf"\d+/\d+|[{_VULGAR}]|\.?\d+(?:[.,]\d+|['\u00a0\u202f]\d{{3}}\b| 0\d\d(?!\d))*"
_ATOM = re.compile(rf"(?P<digits>{_DIGITS})|{_LETTER}+|[^\W\d_{_VULGAR}]+|\S")
_DATE_OR_BOLT = re.compile(r"\d\d?[-./]\d\d?[-./]\d{4}|\d{4}-\d\d-\d\d|M\d+(?:×\d+)?")
_CODE = re.compile(rf"(?:[#$€£]|{_LETTER}+-?)\d(?:[\w/]|[-.,]\d)*")
_WORD_BEFORE = re.compile(r"([^\W\d_]+)\.? ?([=:#]?) ?$")
_WORD_AFTER = re.compile(r" ?([^\W\d_]+)\b(?! ?[=:])\.?")


class Numeral(NamedTuple):
    """A number with its unit. ``start`` and ``end`` also span the words that go with it."""

    text: str
    start: int
    end: int
    sizes: tuple[Measure, ...]
    """One for each decimal mark under which it can be read, the largest first."""
    features: Features = frozenset()


def numerals(text: str) -> list[Numeral] | None:
    """None if some digits are neither a number nor part of a word."""
    text = TIMES.sub("×", text).translate(_BRACKETS)
    found = list(_scan(text))
    if not all(numeral.sizes for numeral in found):
        return None
    ends, starts = [0, *(one.end for one in found)], [*(one.start for one in found), len(text)]
    gaps = [text[end:start] for end, start in zip(ends, starts, strict=True)]
    # Beside the tight "2x6", the loose signs of "4 x 2x6 x 1500" join no sides.
    links = re.sub(
        "[xX]*x[xX]*",
        lambda chain: chain[0].replace("X", "@"),
        f" {''.join(map(_link, gaps[1:-1]))}  ",
    )
    is_shaped = has("shape profile", fold(text)) or any("designated" in n.features for n in found)
    for at, numeral in enumerate(found):
        before, after, beyond = links[at : at + 3].lower()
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
        found[at] = _among_words(numeral._replace(features=features), gaps[at], gaps[at + 1])
    return found


def readings_of(text: str) -> tuple[Measure, ...]:
    lengths = {length for mark in MARKS if (length := parse_length(text, mark))}
    return tuple(sorted(lengths, key=lambda length: -length.value))


def _link(gap: str) -> str:
    """What joins two numbers: a tight "x", a loose "X", "@", or nothing."""
    sign = gap.strip()
    if sign == "×" or is_word("by", sign):
        return "x" if gap == sign else "X"
    return "@" if sign.strip("× ") == "@" or is_word("at", sign) else " "


def _among_words(numeral: Numeral, before: str, after: str) -> Numeral:
    last, first = _WORD_BEFORE.search(before), _WORD_AFTER.match(after)
    behind = kinds_of(fold(last[1])) if last and (len(last[1]) > 1 or last[2]) else frozenset()
    ahead = kinds_of(fold(first[1])) if first else frozenset()
    start, end = numeral.start, numeral.end
    names = behind & {"length", "quantity", *SIDE_NAMES}
    # In "1200 long 4", the word belongs to the number before it.
    if last and not last[2] and last.start() < 2 and "is_later" in numeral.features:
        names = frozenset()
    if last and names:
        start -= len(last[0])
    is_counter = first and is_word("counter roll", first[1]) and "whole" in numeral.features
    if first and (is_counter or ("length" in ahead and "measured" in numeral.features)):
        end += first.end()
    signs = before.rstrip()[-1:], after.lstrip()[:1]
    features = scoped("named", names) | scoped("behind", behind) | scoped("ahead", ahead)
    features |= shown(
        counter=is_counter,
        enclosed=before.rstrip(" ×")[-1:] == "(" and after.lstrip(" ×")[:1] == ")",
        after_word=last,
        before_word=first,
        after_times=signs[0] == "×",
        before_times=signs[1] == "×",
        after_at=signs[0] == "@" or "at" in behind,
        before_at=signs[1] == "@" or "at" in ahead,
        after_plus=signs[0] == "+",
        after_equals=before.strip(" (") in ("=", "≈", "→"),
    )
    return Numeral(numeral.text, start, end, numeral.sizes, numeral.features | features)


def _scan(text: str) -> Iterator[Numeral]:
    """Codes, dates, angles, prices and weights are words, and not numbers."""
    at = 0
    while atom := _ATOM.search(text, at):
        start, at = atom.span()
        prefix = pattern("designation").match(text, start)
        code = _CODE.match(text, start)
        if skipped := _DATE_OR_BOLT.match(text, start):
            at = skipped.end()
        elif code and not prefix:
            at = code.end()
            if pattern("bar_size").fullmatch(code[0]):
                sizes = readings_of(re.sub(r"\D", "", code[0]))
                yield Numeral(code[0], start, at, sizes, shown(designated=True))
        elif prefix or atom["digits"]:
            first = prefix.end() if prefix else start
            at = _end_of_measure(text, first)
            if ending := _no_unit_of_length(text, at):
                at = ending
            else:
                yield _numeral(text[start:first], text[first:at], start)


def _numeral(prefix: str, written: str, start: int) -> Numeral:
    sizes = readings_of(written)
    is_whole = any(parse_count(written, mark) is not None for mark in MARKS)
    is_whole = is_whole and not re.search(r"[.,]\d\d?$", written)
    features = shown(
        designated=prefix,
        whole=is_whole,
        measured=not is_whole,
        small=is_whole and sizes and sizes[0].value < _SMALL,
        slotted=pattern("slotted").fullmatch(written),
    )
    return Numeral(prefix + written, start, start + len(prefix + written), sizes, features)


def _no_unit_of_length(text: str, at: int) -> int:
    """The end of what makes a word of the number before ``at``, as in 45° and 18OO; or else 0."""
    if not (found := re.compile(rf" ?[°º%€]|( ?)({_LETTER}\w*)").match(text, at)):
        return 0
    word = found[2] or ""
    is_glued = not found[1] and word != "s" and not is_word("counter roll", word)
    return found.end() if is_glued or is_word("kilogram tonne pound degree", word) else 0


def _end_of_measure(text: str, start: int) -> int:
    """The longest length from ``start``. Of "2 400" and "8' 3", that is the first number."""
    atoms = islice(_ATOM.finditer(text, start), _MOST_ATOMS)
    ends = [atom.end() for atom in takewhile(lambda atom: atom[0] not in "×@,()=", atoms)]
    for end in reversed(ends[1:]):
        written = text[start:end]
        if not re.search(r"\d \d+(?![\d/])| \d+$|\.$", written) and readings_of(written):
            return end
    return ends[0]
