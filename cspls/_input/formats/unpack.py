"""A script that turns a workbook on standard input into marshalled rows on standard output.

It runs in a process of its own because calamine allocates the whole rectangle between a sheet's
corner cells, up to gigabytes, and aborts the process if an allocation fails.
Its arguments are the most memory, the most cells, and the module search path.
Importing json or typing would double its time.
"""

import io
import marshal
import sys


def sheets(data: bytes, max_cells: int) -> list[dict[str, object]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    found: list[dict[str, object]] = []
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        max_cells -= sheet.height * sheet.width
        if max_cells < 0:
            raise MemoryError
        found.append(
            {
                "name": about.name,
                "visible": about.visible == SheetVisibleEnum.Visible,
                "start": sheet.start or (0, 0),
                "rows": [list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=True)],
                "merged": sheet.merged_cell_ranges or [],
            }
        )
    return found


def _plain(cell: object) -> object:
    """Dates and times become text."""
    return cell if isinstance(cell, str | float | int) else str(cell)


def main() -> None:
    max_memory, max_cells, *sys.path = sys.argv[1:]
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        try:  # noqa: SIM105 (contextlib is slow to import)
            resource.setrlimit(resource.RLIMIT_DATA, (int(max_memory), int(max_memory)))
        except (ValueError, OSError):
            pass  # a lower limit is set already
    answer: dict[str, object]
    try:
        answer = {"sheets": sheets(sys.stdin.buffer.read(), int(max_cells))}
    except BaseException as error:  # a Rust panic is no Exception
        answer = {"error": type(error).__name__, "message": str(error)}
    sys.stdout.buffer.write(marshal.dumps(answer))


if __name__ == "__main__":
    main()
