"""Lengths and counts as people write them, held exactly."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

MARKS = ".,"

_MILLIMETRES = {
    "µm": Fraction(1, 1000),
    "mm": Fraction(1),
    "cm": Fraction(10),
    "dm": Fraction(100),
    "m": Fraction(1000),
    "in": Fraction("25.4"),
    "ft": Fraction("304.8"),
    "yd": Fraction("914.4"),
}
_SPELLINGS = {
    "µm": "μm um micron microns мкм",
    "mm": "millimeter millimeters millimetern millimetre millimetres milimetro milimetros мм "
    "миллиметры миллиметрах 毫米 ミリ ミリメートル",
    "cm": "centimeter centimeters centimetre centimetres centimetro centimetros zentimeter см "
    "zentimetern сантиметры сантиметрах 厘米 公分 センチ センチメートル",
    "dm": "дм",
    "m": "meter meters metre metres metro metros mt mts mtr mtrs м метр метров метры 米 メートル "
    "metern метрах",
    "in": "\" '' inch inches ins zoll pouce pouces po pulgada pulgadas pulg polegada polegadas pol "
    "дюйм дюймы дюймах 英寸 インチ",
    "ft": "' foot feet fuss pied pieds pi pies pes фут футы футах 英尺 フィート",
    "yd": "yds yard yards",
}
# A Cyrillic х is looked up as x, and in a heading й has lost its breve.
_UNITS = {
    spelling.replace("х", "x"): unit
    for unit, words in _SPELLINGS.items()
    for word in [unit, *words.split()]
    for spelling in (word, word.replace("й", "и"))
}

_LONGEST = 60
_PUNCTUATION = str.maketrans("′’‘´`″”“⁄–—−×хΧ", "'''''\"\"\"/---xxx")
# These compile on first use, as most jobs have only whole numbers.
_AMOUNT = r"(?:[0-9]+[ -]+)?[0-9]+/[0-9]+|[0-9.,](?:[0-9.,]|[ '](?=[0-9]{3}))*(?:e[+-]?[0-9]{1,2})?"
_UNIT = r"''|['\"]|[^\W\d_]+\.?"
_MEASURE = rf"\+?({_AMOUNT}) ?(?:({_UNIT})(?:[ -]*({_AMOUNT}) ?({_UNIT})?)?)?"
_STARTS_AS_NUMBER = r"[\W_xXхΧ]{0,9}(?:\d|[¼-¾⅐-⅞])"
_FRACTION = r"(?:([0-9]+)[ -]+)?([0-9]+)/([0-9]+)"
_DECIMAL = {
    mark: (
        rf"(?P<whole>[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*|[0-9]*)"
        rf"(?:[{mark}](?P<part>[0-9]*))?(?:e(?P<exponent>[+-]?[0-9]+))?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_COUNTER = (
    r"^x ?| ?(?:x|pcs?|pces?|pieces?|ea|each|nos?|off|units?|bars?|rolls?|st|stk|stck|stuck|stueck"
    r"|u|un|und|unds?|uds?|unid|unidades|pzas?|pzs?|piezas?|pecas?|szt|шт|штуки?|本|個|个|根|件|支|枚"
    r"|개)\.?$"
)
_CURRENCY = r"^(?:r\$|[$€£¥₽₹]|eur|usd|chf) ?| ?(?:[$€£¥₽₹円元]|eur|usd|chf|руб\.?)$"


class Measure(NamedTuple):
    """A length. With no unit, it takes that of whatever it is compared with."""

    value: Fraction
    unit: str | None = None

    def to(self, unit: str | None) -> Fraction:
        if self.unit is None or unit is None or unit == self.unit:
            return self.value
        return self.value * _MILLIMETRES[self.unit] / _MILLIMETRES[unit]

    def __str__(self) -> str:
        return f"{show(self.value)} {self.unit or ''}".strip()


def show(number: Fraction) -> str:
    return str(number.numerator) if number.denominator == 1 else f"{float(number):.15g}"


def unit_named(word: str) -> str | None:
    return _UNITS.get(_plain(word).rstrip("."))


def finest(units: Iterable[str | None]) -> str | None:
    return min(filter(None, units), key=_MILLIMETRES.__getitem__, default=None)


@lru_cache(maxsize=2**14)
def parse_length(text: str, mark: str) -> Measure | None:
    """``text`` with ``mark`` as its decimal mark; None if it cannot be read that way."""
    if _is_whole(text):
        return Measure(Fraction(int(text)))
    # Steel detailers write the fraction after the inch mark: 6"1/2.
    found = re.fullmatch(_MEASURE, re.sub(r'" ?([0-9]+/[0-9]+)$', r' \1"', _plain(text)))
    if not found or (value := _amount(found[1], mark)) is None:
        return None
    if not found[2]:
        return Measure(value)
    if not (unit := unit_named(found[2])):
        return None
    if not found[3]:
        return Measure(value, unit)
    rest = _amount(found[3], mark)
    small = unit_named(found[4]) if found[4] else "in" if unit == "ft" else None
    if rest is None or small is None or Measure(rest, small).to(unit) >= 1:
        return None
    return Measure(Measure(value, unit).to(small) + rest, small)


@lru_cache(maxsize=2**14)
def parse_count(text: str, mark: str) -> int | None:
    if _is_whole(text):
        return int(text)
    number = _decimal(re.sub(_COUNTER, "", _plain(text)), mark)
    return number.numerator if number is not None and number.denominator == 1 else None


def parse_price(text: str, mark: str) -> Fraction | None:
    return _decimal(re.sub(_CURRENCY, "", _plain(text)), mark)


def is_number(cell: str | Fraction) -> bool:
    """Whether ``cell`` can be read as a length or a count."""
    if not isinstance(cell, str) or _is_whole(cell):
        return True
    if not re.match(_STARTS_AS_NUMBER, cell):
        return False
    return any(parse_length(cell, mark) or parse_count(cell, mark) is not None for mark in MARKS)


def _is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= _LONGEST


def _plain(text: str) -> str:
    """Lower case, with ASCII digits and marks and no accents; empty if too long for a number."""
    if len(text) > _LONGEST:
        return ""
    if not text.isascii():
        text = "".join(map(_plain_character, text.translate(_PUNCTUATION)))
    return " ".join(text.casefold().split())


def _plain_character(character: str) -> str:
    decomposed = unicodedata.normalize("NFKD", character)
    if unicodedata.category(character) == "No":
        # Decomposed in place, 21½ would become 211/2, and 10² would become 102.
        return " " + decomposed.replace("⁄", "/") if "⁄" in decomposed else character
    if unicodedata.category(character) in ("Cf", "Mn"):
        return ""
    is_accented_latin = decomposed[0].isascii() and decomposed[0].isalpha() and len(decomposed) > 1
    if is_accented_latin and unicodedata.combining(decomposed[1]):
        return decomposed[0]
    return unicodedata.normalize("NFKC", character)


def _amount(text: str, mark: str) -> Fraction | None:
    if not (found := re.fullmatch(_FRACTION, text)):
        return _decimal(text, mark)
    whole, numerator, denominator = (int(part or 0) for part in found.groups())
    # 1200/800 and 600/1200 are pairs of lengths, not fractions.
    return whole + Fraction(numerator, denominator) if numerator < denominator <= 128 else None


def _decimal(text: str, mark: str) -> Fraction | None:
    found = re.fullmatch(_DECIMAL[mark], text)
    if not found or not (found["whole"] or found["part"]) or len(found["exponent"] or "") > 3:
        return None
    whole = found["whole"].replace(found["gap"] or " ", "")
    part = found["part"] or ""
    value = Fraction(int(whole + part), 10 ** len(part))
    return value * Fraction(10) ** int(found["exponent"]) if found["exponent"] else value
