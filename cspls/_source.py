"""What cut lists and saved plans are read from."""

from os import PathLike
from typing import IO, TypeAlias

Source: TypeAlias = str | PathLike[str] | IO[bytes] | IO[str]
"""A path, or an open file."""
