"""From an xlsx, xlsb, xls or ods workbook to rows of cells."""

import io
import marshal
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

from cspls._input.values.records import (
    MAX_CELLS,
    Cell,
    Notes,
    Sheet,
    listed,
    numbered_rows,
    to_cell,
)

MAX_UNPACKED_BYTES = 200 * 2**20
MAX_MEMORY = 2**30
MAX_SECONDS = 60

_TOO_LARGE = (
    f"the workbook is damaged, or spans more than {MAX_CELLS:,} cells, the limit: "
    "delete stray cells far from the table"
)
# calamine gives an empty cell for an error value, and for a formula saved without its result.
_NO_VALUE = re.compile(
    rb'<c r="(\w+)"(?:[^<>]{0,80} t="e"|[^<>]{0,80}><f[^<>]{0,200}(?:/>|>[^<]{0,9000}</f>)'
    rb'(?:<v ?/>|<v></v>)?</c>)|calcext:value-type="error"'
)


def unpack(data: bytes, notes: Notes) -> tuple[list[Sheet], list[Sheet]]:
    """The visible sheets, and the hidden ones."""
    if data.startswith(b"PK"):
        _inspect_archive(data, notes)
    visible: list[Sheet] = []
    hidden: list[Sheet] = []
    for sheet in _run_calamine(data):
        top, left = sheet["start"]
        _fill_merged_cells(sheet["rows"], sheet["merged"], top, left)
        margin: list[Cell] = [""] * left
        rows = numbered_rows(([*margin, *map(to_cell, row)] for row in sheet["rows"]), top + 1)
        (visible if sheet["visible"] else hidden).append(Sheet(rows, sheet["name"]))
    return visible, hidden


def _inspect_archive(data: bytes, notes: Notes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            is_too_large = sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES
            without_value = [
                found[1].decode() if found[1] else "some cells"
                for part in ([] if is_too_large else parts)
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml|content\.xml", part.filename)
                for found in _NO_VALUE.finditer(archive.open(part).read(part.file_size))
                if b't="str"' not in found[0] or b"<v" not in found[0]
            ]
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise ValueError(f"the workbook is damaged: {error}") from None
    if is_too_large:
        raise ValueError(
            f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB, the limit"
        )
    if without_value:
        notes.doubt(
            "formulas with an error or no saved result read as empty: "
            + listed(dict.fromkeys(without_value))
        )


def _run_calamine(data: bytes) -> Any:
    script = Path(__file__).with_name("unpack.py")
    command = [sys.executable, "-I", "-S", script, MAX_MEMORY, MAX_CELLS, *sys.path]
    try:
        done = subprocess.run(
            list(map(str, command)), input=data, capture_output=True, timeout=MAX_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise ValueError(f"the workbook did not open within {MAX_SECONDS} s, the limit") from None
    answer = {"error": "MemoryError"} if done.returncode else marshal.loads(done.stdout)
    if "sheets" in answer:
        return answer["sheets"]
    if answer["error"] == "MemoryError" or "limit exceeded" in answer["message"]:
        raise ValueError(_TOO_LARGE)
    if answer["error"] == "PasswordError" or "EncryptedPackage".encode("utf-16-le") in data:
        raise ValueError("the workbook has a password: save a copy without one")
    raise ValueError(f"this is no readable xlsx, xls or ods workbook: {answer['message']}")


def _fill_merged_cells(rows: list[list[object]], merged: Any, top: int, left: int) -> None:
    """A value that is merged down a column, as materials often are, holds for each row."""
    for (first, column), (last, _) in merged:
        first, last, column = first - top, last - top, column - left
        if 0 <= first < len(rows) and 0 <= column < len(rows[first]):
            for row in rows[first + 1 : last + 1]:
                if any(cell != "" for cell in row):
                    row[column] = rows[first][column]
