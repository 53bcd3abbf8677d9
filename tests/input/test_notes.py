"""What a refusal or a warning says, and that its fixes have been tried."""

import io
import pickle
import re
import warnings
from pathlib import Path

import pytest

import cspls
from cspls._input.knowledge import data

SCHEDULE = """Bar mark,Size,No. of mbrs,No. of bars in each,Total no.,Length (mm)
01,H12,6,4,24,3600
02,H12,2,10,{},5050
03,H12,4,20,80,2575
04,H12,1,12,12,2675
05,H12,6,2,12,1350
"""


def read(text, stock=6000, **options):
    """The pieces of each material and the warnings, or None and the faults."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problems = cspls.read_all(io.StringIO(text), stock, **options)
        except ValueError as error:
            return None, error.notes
    pieces = {p.material: [(o.length, o.demand) for o in p.orders] for p in problems}
    return pieces, [note for warning in caught for note in warning.message.notes]


def test_a_refusal_lists_up_to_ten_bad_cells():
    _, notes = read("Length,Qty\n900,1\n9o0,2\n800,few\n700,1\n600,1\n")
    assert [(note.row, note.column) for note in notes] == [(3, "A"), (4, "B")]
    assert [(fix, fix.pieces) for fix in notes[-1].fixes] == [({"rows": "1-2,5-"}, 3)]
    _, notes = read("Length,Qty\n900,1\n" + "9o0,2\n" * 13)
    assert [note.row for note in notes] == [*range(3, 13), None]
    assert (notes[-1].text, notes[-1].fixes) == ("and 3 more", ())


def test_an_empty_total_is_named_and_its_factors_are_offered():
    _, (note,) = read(SCHEDULE.format(""))
    assert (note.row, note.column) == (3, "E") and "the quantity is missing" in note.text
    assert (note.fixes[0], note.fixes[0].pieces) == ({"quantity_column": ["C", "D"]}, 148)


def test_a_total_that_its_factors_confirm_needs_no_warning():
    assert read(SCHEDULE.format(20))[1] == []
    (note,) = read(SCHEDULE.format(21))[1]
    assert note.row == 3 and note.fixes[0].pieces == 148


def test_a_fix_that_does_not_read_is_not_offered():
    _, (note,) = read("Length,Length,Qty\n2400,7400,4\n1800,1810,4\n")
    assert note.fixes == ({"length_column": "A"},)


def test_where_no_fix_reads_the_real_cause_is_named():
    _, notes = read("Length,Length,Qty\n7300,7400,4\n1800,1810,4\n")
    assert not notes[0].fixes and "longer than the stock" in notes[1].text


def test_a_fix_settles_the_choices_that_follow_it():
    _, (note,) = read("Length;Qty;Count\n2.400;4;1\n900;4;2\n")
    assert {"quantity_column": "C", "decimal": ","} in note.fixes


def test_a_fix_is_offered_before_the_stock_is_known():
    _, (note,) = read("Length,Qty,Count\n2400,4,1\n", stock=None)
    assert "for 4 pieces give quantity_column='B' with stock=" in str(note)


def test_a_long_list_is_not_read_again_for_a_warning():
    (note,) = read("Type,Length,Qty\n" + "a,900,1\na,800,2\nb,700,7\n" * 3400)[1]
    assert not note.fixes and str(note).endswith("see material_column=")


def test_a_refusal_keeps_its_notes_across_processes():
    with pytest.raises(ValueError) as caught:
        cspls.read(io.StringIO("Length,Qty,Count\n2400,4,1\n"), 6000)
    assert pickle.loads(pickle.dumps(caught.value)).notes[0].fixes[0].pieces == 4


def test_rows_of_a_material_with_no_length_are_skipped_and_listed():
    text = "Material,Length,Qty\n40x40,720,4\nBolt M8,,16\n40x40,{},2\nGlue,-,1\n"
    pieces, (note,) = read(text.format(550))
    assert pieces == {"40x40": [(720, 4), (550, 2)]}
    assert "3 ('Bolt M8') and 5 ('Glue')" in note.text
    assert [note.row for note in read(text.format(""))[1]] == [4]
    assert read("Part,Length,Qty\nLeg,720,4\nBolt,,16\n")[0] is None


ONE = {None: [(2400, 2), (900, 3)]}
TWO = {"2x4": [(2400, 2)], "2x6": [(900, 3)]}
TABLE = "Profile,Length,Qty\n"


@pytest.mark.parametrize(
    ("text", "expected", "n_warnings"),
    [
        ("Length,2x4,2x6\n2400,2,\n900,,3\n", TWO, 0),
        ("Item,Qty\n2x4x2400,2\n2x6x900,3\n", TWO, 1),
        (TABLE + "2x4,2400,2\n\nQty,Notes,Profile,Length\n3,new,2x6,900\n", TWO, 0),
        (f"{TABLE}2x4,2400,2\n{TABLE}2x6,900,3\n{TABLE}2x4,2400,2\n2x6,900,3\n", TWO, 1),
        ("Length\t\tQty\n2400\t\t\t2\n900\t3\n", ONE, 0),
        ("Length,Qty\n**2400**,<b>2</b>\n900 (mitred),3 ea\n", ONE, 0),
        ("No,Length,Qty\n,7500,5\n1,2400,2\n2,900,3\n", ONE, 1),
        ("Length (mm),Length (in),Qty\n2400,94.5,2\n900,35.43,3\n", ONE, 0),
        ("a,2400,2,4800\nb,900,3,2700\n", ONE, 0),
        ("Length,Assemblies,Qty per assembly\n2400,2,1\n900,1,3\n", ONE, 1),
        ("6000\n2 2400\n3 900\n", ONE, 1),
        ("Legs: 2 × 2,400mm = 4,800mm\n3 x 900mm\n40 x 30mm screws\n", ONE, 1),
        ("110,150,2980", {None: [(110, 1), (150, 1), (2980, 1)]}, 1),
        ("88\t88\n61.5\n", {None: [(88, 1), (88, 1), (61.5, 1)]}, 1),
        ('{"length_column": "b", "orders": [{"a": 7, "b": 900, "n": 3}]}', {None: [(900, 3)]}, 1),
    ],
)
def test_odd_layouts(text, expected, n_warnings):
    pieces, notes = read(text)
    assert (pieces, len(notes)) == (expected, n_warnings), list(map(str, notes))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Zeta", ["p1", "p2", "p3"]),
        ("Zeta", ["12.3", "2.2", "7.1"]),
        ("Purpose", ["frame", "frame", "door"]),
        ("Part", ["Top plate", "Side tube", "Angle brace"]),
        ("Type", ["stud", "stud", "header"]),
    ],
)
def test_marks_notes_and_masses_are_not_offered_as_materials(heading, cells):
    rows = "".join(f"2x4,{900 + 700 * at},1,{cell}\n" for at, cell in enumerate(cells))
    assert read(f"Profile,Length,Qty,{heading}\n{rows}")[1] == []


def test_a_cross_section_is_no_length():
    assert read("Item,Qty\nRail 60x40x3,2\nPost 80x40x3,4\n")[0] is None


def test_a_remark_after_a_section_gives_a_warning():
    (note,) = read(TABLE + "RHS 100x50x4,900,1\nRHS 100x50x4 laid flat,800,1\n")[1]
    assert "differ little" in note.text


def test_every_feature_with_a_weight_is_known():
    """A misspelt one would never hold, and nothing would say so."""
    package = Path(cspls.__file__).with_name("_input")
    sources = [*package.rglob("*.py"), *package.glob("languages/*.toml")]
    text = "".join(
        path.read_text("utf-8") for path in [*sources, package / "knowledge/trades.toml"]
    )
    known = {*re.findall(r'(\w+) ?=|"(\w+)"', text)}
    known = {name for pair in known for name in pair} | {"ft", "yd"}
    used = set()

    def visit(table):
        for name, value in table.items():
            if isinstance(value, int):
                used.update(re.findall(r"(\w+)(?![\w:])", name))
            else:
                known.add(name)
                visit(value if isinstance(value, dict) else {})

    visit(data("weights"))
    assert len(used) > 100 and used - known == set()
