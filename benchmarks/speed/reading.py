"""The time to read a cut list of 20,000 rows into problems, for several ways of writing it."""

import io
import random
import time
import warnings

import cspls

N_ROWS = 20_000
RUNS = 5
LAYOUTS = {
    "two columns": ("Length,Qty", "{length},{count}"),
    "seven columns": (
        "Mark;Part;Profile;Length (mm);Qty;Weight;Due",
        "M{at};Rail {kind};IPE {kind}00;{length},5;{count};{weight:.1f};2026-01-1{kind}",
    ),
    "feet and inches": ("Part,Length,Qty", "p{at},{feet}' {inches} {kind}/16\",{count}"),
    "bare pairs": ("", "{length}x{count}"),
    "typed lines": ("", "{count} x 2x4 rail {length}mm"),
}


def text_of(header: str, row: str, n_rows: int, seed: int) -> str:
    rng, lines = random.Random(seed), [header]
    for at in range(n_rows):
        length, count = rng.randrange(300, 5000), rng.randrange(1, 40)
        sizes = {"feet": length // 300, "inches": length % 12, "weight": length * count / 97}
        lines.append(row.format(at=at, kind=1 + at % 5, length=length, count=count, **sizes))
    return "\n".join(lines)


def main(n_rows: int = N_ROWS, runs: int = RUNS) -> None:
    warnings.simplefilter("ignore")
    print(f"Processor time for {n_rows:,} rows, the least of {runs} lists")
    for name, (header, row) in LAYOUTS.items():
        seconds = []
        for seed in range(runs):
            file = io.StringIO(text_of(header, row, n_rows, seed))
            started = time.process_time()
            cspls.read_all(file, "6000 mm", unit="mm")
            seconds.append(time.process_time() - started)
        print(f"{name:<17}{min(seconds):.2f} s")


if __name__ == "__main__":
    main()
