"""What cells say of themselves, whatever their heading: cross-sections, grades, dates, sums."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from cspls._input.languages import fold, has, has_only
from cspls._input.values.measures import MARKS, parse_length
from cspls._input.values.records import Cell

SURE, LIKELY, POSSIBLE = 3, 2, 1

BAR_DIAMETERS = frozenset(map(str, (6, 8, 10, 12, 13, 14, 16, 18, 19, 20, 22, 25, 28, 29, 32, 40)))

# These patterns are for text in lower case, and compile on first use.
_SIDE = r"(?:\d+[ -])?\d+/\d+|\d*[.,]?\d+"
_SIDES = rf"(?:{_SIDE}) ?(?:\"|mm|in)?(?: ?(?:[x×х*]|by) ?(?:{_SIDE})(?: ?mm|\"|in\b)?)+"
_NAMED_SECTION = (
    r"(?:[ø⌀φ∅]|\b(?:ipe|ipn|inp|he ?-?[abm]?|up[ne]|unp|uap|[srch][hs]s|[vk]kr|pfc|ub|uc|dn|npu"
    r"|npi|ism[bc]|isa|sch|fi|dia))[ .-]{0,2}\d[\d.,/]*[abm]?|\b\d+ ?(?:ub|uc|pfc)\b|\d{3}ub\d+"
    r"|\b(?:w|wt|hp|mc|[clhuit]|pl|fl|fb|bl|rr|qr)-?(?=[\d./-]+[x×*]\d)"
)
_GRADE = (
    r"\b(?:[sс] ?(?:235|245|255|275|345|355|420|460|690)[a-z\d+]*|st ?(?:37|52)|1\.4[0-5]\d\d"
    r"|a ?(?:572|992)|(?:aisi|sus|ss) ?[34]\d\dl?|[567]0[0-8]\d-t\d+|aw-? ?\d{4}|[ab]500[a-cс]?"
    r"|а[245]00с?|fe ?(?:415|500|550)d?|sd ?(?:295|345|390|400|500)|q(?:235|345|355)[a-e]?"
    r"|h[rp]b ?\d00e?|gl ?[23]\d[hc]|ca-?[56]0|ral ?\d{4}|09г2с|ст ?3[а-я]*)\b"
)
# Any of these may be a piece's mark, so they count only if a whole column is of them.
_BAR_SIZE = (
    rf"(?:db|rb|ha|hd|sd|[dtyhrnbmф]) ?-?(?:{'|'.join(sorted(BAR_DIAMETERS))})|# ?(?:[3-9]|1[0148])"
    r"|[1-3][05]m"
)
_SHORT_CODE = _BAR_SIZE + r"|c ?(?:14|16|18|24|30)|a ?(?:36|53)|3(?:04|16)l?|60(?:6[013]|82)"
_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?.*|\d\d?[-/.](?:\d\d?|[^\W\d_]{3,9})[-/.]\d{2,4}(?: .*)?"
_WIDEST_SHORT_SIDE = 250


def names_a_section(text: str) -> bool:
    """Whether ``text`` names a cross-section, as 40x40, IPE 200, Ø12 and DB16 do."""
    text = text[:200].lower()
    if not any(map(str.isdigit, text)):
        return False
    return bool(_section(text) or re.fullmatch(_BAR_SIZE, text))


def material_evidence(texts: Sequence[str]) -> int:
    """How surely the cells of a column name materials: SURE, LIKELY, POSSIBLE or 0."""
    if not texts:
        return 0
    kinds = {text[:200].lower() for text in texts}
    if all(re.fullmatch(_SHORT_CODE, kind) for kind in kinds):
        return LIKELY
    if BAR_DIAMETERS.issuperset(re.sub(r" ?mm$", "", kind) for kind in kinds):
        return POSSIBLE
    each = sorted(_evidence(text[:200].lower()) for text in texts)
    return max(each[(len(each) - 1) // 2], min(each[-1], POSSIBLE))


def gist(text: str, length: str) -> str:
    """The part of a description that names a material: "oak 45x70" of "Leg, oak 45x70x720"."""
    text = text[:200].lower()
    if re.fullmatch(_SHORT_CODE, text):
        return text
    own = re.match(r"\d*", length)
    if own and own[0] and _section(short := re.sub(rf"[x×*=] ?{own[0]}\b(?![./]\d)", " ", text)):
        text = short
    words = [word for word in fold(text).split() if has("shape substance", word)]
    spans = [*re.finditer(_NAMED_SECTION, text), *re.finditer(_GRADE, text)]
    spans += [sides for sides in re.finditer(_SIDES, text) if _are_of_a_section(sides[0])]
    if not spans and has("shape", " ".join(words)):
        spans += re.finditer(r"\d[\d.,/]+|\d(?= ?(?:\"|mm|in))", text)
    kept = {at for span in spans for at in range(*span.span())}
    return " ".join(words + "".join(c if at in kept else " " for at, c in enumerate(text)).split())


def is_date(text: str) -> bool:
    return bool(re.fullmatch(_DATE, text))


def size_of(cell: Cell) -> Fraction | None:
    """A cell's number, as evidence only: the unit is dropped, and the decimal mark is guessed."""
    if isinstance(cell, Fraction):
        return cell
    lengths = (parse_length(cell.lstrip("~ "), mark) for mark in MARKS)
    return next((length.value for length in lengths if length), None)


def in_proportion(rows: Iterable[tuple[Hashable, Fraction | None, Fraction]]) -> bool | None:
    """Whether, within each group, a value grows as a size does; None if no sizes differ enough.

    Each row is its group, value and size. So a weight, an area or a total length is told.
    """
    groups: dict[Hashable, list[tuple[float, float]]] = defaultdict(list)
    for group, value, size in rows:
        if value and size:
            groups[group].append((float(size), float(value / size)))
    is_shown = None
    for pairs in groups.values():
        sizes, ratios = zip(*pairs, strict=True)
        if max(ratios) > 1.15 * min(ratios):
            return False
        # Two rows may agree by chance.
        if max(sizes) > 1.5 * min(sizes) and len(set(sizes)) > 2:
            is_shown = True
    return is_shown


@lru_cache(maxsize=4096)
def _evidence(text: str) -> int:
    words = fold(text)
    if any(map(str.isdigit, text)):
        section = _section(text)
        has_shape = has("shape", words)
        if re.search(_GRADE, text) or section == SURE or (section and has_shape):
            return SURE
        if section or (has_shape and re.search(r"\d ?(?:\"|mm|in\b|/\d)", text)):
            return LIKELY
    if has("substance", words) and has_only("substance material", words):
        return LIKELY
    return POSSIBLE if has("substance shape", words) else 0


def _section(text: str) -> int:
    if re.search(_NAMED_SECTION, text):
        return SURE
    return LIKELY if any(map(_are_of_a_section, re.findall(_SIDES, text))) else 0


def _are_of_a_section(sides: str) -> bool:
    """False for "1200x900", which is a window or a panel."""
    return min(map(float, re.findall(r"\d+", sides))) <= _WIDEST_SHORT_SIDE
