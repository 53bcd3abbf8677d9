"""What calamine does not report about a workbook, found in the file's own markup."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

Span: TypeAlias = tuple[tuple[int, int], tuple[int, int]]
"""The first and last cell of a merged range, each as (row, column) from 0."""

# calamine gives an empty cell for an error value, and for a formula saved without its result.
# Writers differ in prefixes (written ~ here), quotes, white space and the order of attributes.
_NO_VALUE = rb"""(?x)
    <~c(?:
        \s (?:[^<>]{0,300}\s)? t\s*=\s*["']e["'] [^<>]{0,300}>
      | (?:\s[^<>]{0,300})?> \s* <~f\b[^<>]{0,300} (?:/>|>[^<]{0,9000}</~f>) \s*
        (?P<empty><~v\s*/>|<~v></~v>)? \s* </~c>
    )
    | :value-type\s*=\s*["']error["']
""".replace(b"~", rb"(?:[\w.-]{1,40}:)?")
# The BOOLERR and FORMULA records of an xls file, where they hold one of the seven error codes.
_XLS_ERROR = (
    rb"(?s)\x05\x02\x08\x00...\x00..~\x01|\x06\x00.....\x00..\x02\x00~\x00\x00\x00\xff\xff"
).replace(b"~", rb"[\x00\x07\x0f\x17\x1d\x24\x2a]")


def xml_cells_without_value(xml: bytes) -> Iterator[str]:
    """Their names, in a sheet of an xlsx file or the content of an ods file."""
    for found in re.finditer(_NO_VALUE, xml):
        tag = found[0].partition(b">")[0]
        if found["empty"] and re.search(rb"""\st\s*=\s*["']str["']""", tag):
            continue  # the result is an empty text
        name = re.search(rb"""\sr\s*=\s*["'](\w+)""", tag)
        yield name[1].decode() if name else "some cells"


def xls_cells_without_value(data: bytes) -> Iterator[str]:
    for found in re.finditer(_XLS_ERROR, data):
        yield f"row {int.from_bytes(found[0][4:6], 'little') + 1}"


def ods_merged_cells(xml: bytes) -> dict[str, list[Span]]:
    """The ranges that are merged down a column, by the name of their sheet."""
    if b"number-rows-spanned" not in xml:
        return {}
    from xml.parsers import expat

    merged: dict[str, list[Span]] = defaultdict(list)
    sheet, row, next_row, column = "", 0, 0, 0

    def start(tag: str, prefixed: dict[str, str]) -> None:
        nonlocal sheet, row, next_row, column
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value for name, value in prefixed.items()}
        if tag == "table":
            sheet, next_row = given.get("name", ""), 0
        elif tag == "table-row":
            row, column = next_row, 0
            next_row += int(given.get("number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            if (height := int(given.get("number-rows-spanned", 1))) > 1:
                merged[sheet].append(((row, column), (row + height - 1, column)))
            column += int(given.get("number-columns-repeated", 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    try:
        parser.Parse(xml, True)
    except expat.ExpatError as error:
        raise ValueError(str(error)) from None
    return merged
