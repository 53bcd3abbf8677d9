"""The words of headings and cells, by kind. Each language is one TOML file in this folder.

en.toml has every kind. Case and accents are ignored. ``_`` is a space, ``*`` is any run of letters,
for compounds and endings, and a word after ``=`` must be the whole text, because it means something
else in another language. Chinese, Japanese and Korean words match anywhere in a text.
"""

import os
import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from typing import Any

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[#⌀]")
_LATIN_END = "\u0370"
# Letters whose accent is no character of its own.
_STROKES = str.maketrans("ıł", "il")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """The words of ``text`` in lower case without accents, one space apart."""
    text = _CAMEL_HUMP.sub(" ", text[:200]).replace("º", " ").replace("°", " ")
    if text.isascii():
        return " ".join(_TOKEN.findall(text.lower()))
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_STROKES)
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    tokens = _TOKEN.findall(unicodedata.normalize("NFC", letters))
    return " ".join("".join(run) for token in tokens for _, run in groupby(token, _is_east_asian))


@lru_cache(maxsize=2**15)
def has(kinds: str, folded: str) -> bool:
    """Whether a folded text has a word of one of these kinds, as in ``has("cost weight", ...)``."""
    if " " in kinds:
        return any(has(kind, folded) for kind in kinds.split())
    words, starts, ends, anywhere = _matchers(kinds, folded.isascii())
    padded = f"= {folded} ="
    return any(part in padded for part in anywhere) or any(
        word in words or word.startswith(starts) or word.endswith(ends) for word in folded.split()
    )


def has_only(kinds: str, folded: str) -> bool:
    """Whether a folded text has words, and each is of one of these kinds or a filler, as "of"."""
    return bool(folded) and all(has(f"{kinds} filler", word) for word in folded.split())


def is_word(kinds: str, text: str) -> bool:
    """Whether ``text`` is one word of these kinds, and no more even where words have no spaces."""
    return any(fold(text) in _folded(kind) for kind in kinds.split())


def n_words_of(code_page: str, folded: str) -> int:
    """How many words of a folded text belong to the languages that use this code page."""
    own = (language for language in _languages() if language["code_page"] == code_page)
    known = {fold(word) for one in own for word in " ".join(one["words"].values()).split()}
    return len(known.intersection(folded.split()))


def _is_east_asian(letter: str) -> bool:
    # As a regular expression, these ranges take milliseconds to compile.
    return "\u3040" <= letter <= "\u9fff" or "\uac00" <= letter <= "\ud7a3"


@cache
def _languages() -> list[dict[str, Any]]:
    found = []
    for entry in os.scandir(os.path.dirname(__file__)):
        if entry.name.endswith(".toml"):
            with open(entry, "rb") as file:
                found.append(tomllib.load(file))
    return found


def _entries(kind: str) -> list[str]:
    entries = " ".join(language["words"].get(kind, "") for language in _languages()).split()
    assert entries, kind
    return entries


@cache
def _folded(kind: str) -> set[str]:
    return set(map(fold, _entries(kind)))


@cache
def _matchers(
    kind: str, only_latin: bool
) -> tuple[set[str], tuple[str, ...], tuple[str, ...], list[str]]:
    words, starts, ends, anywhere = set(), [], [], []
    for entry in _entries(kind):
        if only_latin and entry.lstrip("*=")[0] >= _LATIN_END:
            continue
        word = fold(entry)
        if entry.startswith("="):
            anywhere.append(f"= {word} =")
        elif _is_east_asian(word[0]):
            anywhere.append(word)
        elif " " in word:
            anywhere.append(f" {word} ")
        elif entry.endswith("*"):
            starts.append(word)
        elif entry.startswith("*"):
            ends.append(word)
        else:
            words.add(word)
    return words, tuple(starts), tuple(ends), anywhere
