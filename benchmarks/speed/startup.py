"""A small job through the command line, start-up included. The target is 0.5 s.

Run it on a regular install: an editable one checks its build at each start.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter

RUNS = 9
ROWS = [("Label", "Length (mm)", "Qty"), ("rail", 1350, 6), ("brace", 820, 12), ("post", 2100, 4)]


def median_seconds(arguments: list[str], folder: str, runs: int) -> float:
    seconds = []
    for _ in range(runs):
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, check=True)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


def main(runs: int = RUNS) -> None:
    solve = ["-m", "cspls", "solve", "--stock", "6000"]
    jobs = {
        "import numpy": ["-c", "import numpy"],
        "import cspls": ["-c", "import cspls"],
        "solve, pieces": [*solve, *(f"{length}x{count}" for _, length, count in ROWS[1:])],
        "solve, CSV": [*solve, "small.csv"],
        "solve, xlsx": [*solve, "small.xlsx"],
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "small.csv").write_text("\n".join(",".join(map(str, row)) for row in ROWS))
        with xlsxwriter.Workbook(Path(folder, "small.xlsx")) as workbook:
            sheet = workbook.add_worksheet()
            for number, row in enumerate(ROWS):
                sheet.write_row(number, 0, row)
        print(f"Wall time, the median of {runs} runs")
        for name, arguments in jobs.items():
            print(f"{name:<15}{median_seconds(arguments, folder, runs):.3f} s")


if __name__ == "__main__":
    main()
