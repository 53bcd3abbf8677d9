"""Every number of a cell or a typed line gets a meaning, or the text is refused."""

import pytest

from cspls._input.knowledge import MARGIN
from cspls._input.values.grammar import count_in, length_in, parse


@pytest.mark.parametrize(
    ("line", "count", "section", "length", "name"),
    [
        ('(3) 2x6x21.75"', "3", "2x6", '21.75"', ""),
        ("2 x 1x4x7 1/2in", "2", "1x4", "7 1/2in", ""),
        ("Legs: 4 × 730mm = 2,920mm", "4", "", "730mm", "Legs"),
        ("4 x 90 cm = 3.6 m", "4", "", "90 cm", ""),
        ("4 x 45 x 90 x 2400", "4", "45x90", "2400", ""),
        ("SHS 40x40x3x1200", "", "SHS 40x40x3", "1200", ""),
        ('12x Ø12 x 25 7/16" (646 mm)', "12", "Ø12", '25 7/16"', ""),
        ("Arm (60x40x3) 595, qty 4", "4", "60x40x3", "595", "Arm"),
        ("L 50x5 1200 4", "4", "50x5", "1200", "L"),
        ("12mm rebar 4 x 900", "4", "12mm", "900", "rebar"),
        ("4 @ 2400 ea", "4", "", "2400", ""),
        ("4 x 2 400 mm", "4", "", "2\u202f400 mm", ""),
        ("4 x 900 (2 spare)", "4", "", "900", "(2 spare)"),
        ("2 Cross member 62", "2", "", "62", "Cross member"),
        ("Part 1 length: 450", "", "", "450", "Part 1"),
        ("Brace 900mm x 4, 45°", "4", "", "900mm", "Brace 45°"),
        ("16 x M8x20 bolts", "16", "", "", "M8x20 bolts"),
        ("脚720mm×4本", "4", "", "720mm", "脚"),
    ],
)
def test_lines(line, count, section, length, name):
    phrase = parse(line)
    assert (phrase.quantity, phrase.section, phrase.length) == (count, section, length)
    assert phrase.name == name and phrase.lead >= MARGIN


@pytest.mark.parametrize(
    "line",
    [
        "2 x 900 and 3 x 450",
        "4x600 3x900",
        "4 x 600mm x 300mm",
        "2 x 900 = 1900",
        '7\' 6" (80")',
        "Frame 1500 x 700 x 900",
    ],
)
def test_a_number_that_is_left_over_leaves_no_reading(line):
    assert parse(line) is None


@pytest.mark.parametrize("line", ["20 x 12", "Door 2 900 x 4", "1 200 x 4"])
def test_two_readings_leave_a_small_lead(line):
    assert 0 < parse(line).lead < MARGIN


@pytest.mark.parametrize(
    ("cell", "length"),
    [
        *((cell, "2400") for cell in ("2400 (mitred)", "2400 ea", "L=2400", "2400 (see note 3)")),
        ("7′ 6″ (90″)", "90 in"),
        ("600mm / 23.6in", "600 mm"),
        *((cell, "None") for cell in ("2400 (x2)", "2400 (2)", "2400 (cut to 2350)", "2x2400")),
        *((cell, "None") for cell in ("100-300mm", "2400 + 50", "12mm rebar", "5 furlongs")),
    ],
)
def test_lengths_in_cells(cell, length):
    assert str(length_in(cell, ".")) == length


@pytest.mark.parametrize(
    ("cell", "count"),
    [
        *((cell, 4) for cell in ("4 ea", "4 NOS OF 2700 MM", "4 (2 per side)", "4 (left)")),
        *((cell, None) for cell in ("2 (per side)", "2 (pairs)", "4 (+2 spare)", "2 x 3", "2+1")),
    ],
)
def test_counts_in_cells(cell, count):
    assert count_in(cell, ".") == count
