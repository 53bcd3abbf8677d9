"""Naming materials, so that two spellings of one are equal."""

import re
import unicodedata
from typing import TypeAlias

Material: TypeAlias = tuple[str, ...]


def key(name: str) -> str:
    """Equal for two spellings of one material, as "IPE 200" and "ipe200" are."""
    if not name:
        return ""
    plain = unicodedata.normalize("NFKC", name).casefold().replace(",", ".")
    plain = re.sub(r"(?<=\d)\.0+(?!\d)|(?<!\d)\s|\s(?!\d)", "", plain)
    return re.sub(r"(?<=\d)[×х*](?=\d)", "x", plain)


def names(materials: list[Material]) -> dict[Material, str | None]:
    """A name for each material, equal for equal ones. Parts that tell none apart are left out."""
    distinct = list(dict.fromkeys(materials))
    width = max(map(len, distinct))
    keys = {m: [key(part) for part in m] + [""] * (width - len(m)) for m in distinct}
    telling: list[int] = []
    n_kinds = 1
    for at in range(width):
        count = len({tuple(parts[i] for i in (*telling, at)) for parts in keys.values()})
        if count > n_kinds:
            telling, n_kinds = [*telling, at], count
    first_names: dict[tuple[str, ...], str | None] = {}
    found = {}
    for material in distinct:
        shown = [material[at] for at in telling or range(width) if at < len(material)]
        name = " ".join(filter(None, shown)) or ("(no material)" if n_kinds > 1 else None)
        identity = tuple(keys[material])
        if identity not in first_names and name in first_names.values():
            name = " / ".join(material)
        found[material] = first_names.setdefault(identity, name)
    return found
