"""The form: a field for each flag that the command line hands over."""

import re
import shlex
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

import typer

# Only wording: a flag that is not here is called by its own name.
_WORDS = {
    "stock": "Stock length",
    "stock_file": "Stock list",
    "remnants": "Rack of remnants",
    "kerf": "Blade width (kerf)",
    "trim": "End trim",
    "max_surplus": "Extra pieces allowed",
    "max_shortfall": "Pieces short allowed",
    "max_patterns": "Most setups",
    "max_pieces": "Most pieces from one stock",
    "max_lengths": "Most lengths from one stock",
    "max_waste": "Longest waste",
    "min_run": "Shortest run",
    "run_multiple": "Runs in multiples of",
    "bundle": "Bars cut at once",
    "keep_offcuts": "Keep offcuts from",
    "stock_run": "Running length of a roll",
    "objective": "Aim for the least",
    "time_limit": "Seconds to search",
    "max_evaluations": "Limit on work",
    "sequence": "Order of cutting",
    "job": "Job name",
}
_HELP = {
    "stock": "6000 or 6 m. Several: 6000; 3200x2 (two left); 4000@18.50 (a price).",
    "trim": "Unusable at each end. If they differ: 10; 25.",
    "max_surplus": "Of each length, as 2 or 5%. 0 is exact; empty is any.",
}
_UNFOLDED = (
    "stock",
    "kerf",
    "trim",
    "max_surplus",
    "max_patterns",
    "keep_offcuts",
    "stock_file",
    "remnants",
)
# These speak of a terminal, or of a plan in a file.
_NOT_FOR_A_PAGE = ("json", "quiet", "done")


class Form:
    """The flags for the reader, for ``frontier`` and for the reports, as click's parameters.

    A flag that names a file never takes text: the reader's are uploads, and the rest are left out.
    """

    def __init__(
        self, *, reading: Sequence[Any], search: Sequence[Any], paper: Sequence[Any]
    ) -> None:
        self.uploads = {one.name: one for one in reading if _names_a_file(one)}
        self._groups = {
            group: {
                one.name: one
                for one in flags
                if not _names_a_file(one) and one.name not in _NOT_FOR_A_PAGE
            }
            for group, flags in (("reading", reading), ("search", search), ("paper", paper))
        }
        self._typed = {name: one for flags in self._groups.values() for name, one in flags.items()}

    def fields(self) -> list[dict[str, Any]]:
        """For the browser, with those that are not folded away first."""
        every = self._typed | self.uploads
        names = dict.fromkeys([*(name for name in _UNFOLDED if name in every), *every])
        return [
            {
                "name": name,
                "label": _WORDS.get(name, name.replace("_", " ").capitalize()),
                "help": _HELP.get(name, _help(every[name])),
                "fold": None if name in _UNFOLDED else every[name].rich_help_panel,
                "choices": list(getattr(every[name].type, "choices", ())),
                "isPaperwork": name in self._groups["paper"],
                "isFile": name in self.uploads,
            }
            for name in names
        ]

    def values(self, texts: Mapping[str, str], group: str) -> dict[str, Any]:
        """The fields of one group that are filled in, converted as the command line would."""
        if unknown := texts.keys() - self._typed.keys():
            raise ValueError(f"the form has no text field {min(unknown)!r}")
        found = {}
        for name, flag in self._groups[group].items():
            try:
                items = [flag.type.convert(item, None, None) for item in _items(flag, texts)]
            except typer.BadParameter as error:
                raise ValueError(f"`{_spelt(name)}`: {error.message}") from None
            items = [item.value if isinstance(item, Enum) else item for item in items]
            if items:
                found[name] = items if flag.multiple else items[0]
        return found

    def arguments(self, texts: Mapping[str, str], files: Mapping[str, str]) -> str:
        """The same as flags, for a POSIX shell. ``files`` has the uploads' names."""
        pairs = [(name, item) for name, one in self._typed.items() for item in _items(one, texts)]
        return " ".join(
            f"{_spelt(name)}{'=' if item.startswith('-') else ' '}{shlex.quote(item)}"
            for name, item in [*pairs, *files.items()]
        )


def _names_a_file(flag: Any) -> bool:
    return bool(re.search("FILE|PATH", flag.metavar or ""))


def _spelt(name: str) -> str:
    return "--" + name.replace("_", "-")


def _help(flag: Any) -> str:
    return re.sub(r"May (be repeated|repeat)\.", "Part several with ;", flag.help or "")


def _items(flag: Any, texts: Mapping[str, str]) -> list[str]:
    text = texts.get(flag.name, "")
    items = re.split(r";|,\s", text) if flag.multiple else [text]
    return [item.strip() for item in items if item.strip()]
