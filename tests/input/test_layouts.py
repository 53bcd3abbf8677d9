"""A known order list, written in many ways, is read as that list or refused: never as another.

CSPLS_FUZZ multiplies the number of lists.
"""

import csv
import io
import json
import os
import random
import warnings
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import pytest

import cspls

N_LISTS = 60 * int(os.environ.get("CSPLS_FUZZ", "1"))
STOCK = "6000 mm"

# Headings of the label, the profile, the length and the quantity; a word for totals and for pieces.
LANGUAGES = [
    ("Part", "Profile", "Length", "Qty", "Total", "pcs"),
    ("Mark", "Section", "Cut length", "No. off", "Grand total", "ea"),
    ("name", "material", "partLength", "count", "Sum", "nos"),
    ("Bezeichnung", "Profil", "Länge", "Stück", "Summe", "Stk"),
    ("Repère", "Profilé", "Longueur", "Quantité", "Total", "pcs"),
    ("Pieza", "Perfil", "Longitud", "Cantidad", "Total", "uds"),
    ("Nazwa", "Profil", "Długość", "Ilość", "Razem", "szt"),
    ("Наименование", "Профиль", "Длина", "Кол-во", "Итого", "шт"),
    ("品名", "規格", "長さ", "数量", "合計", "本"),
    ("名称", "规格", "长度", "数量", "合计", "根"),
    ("Alkatrész", "Szelvény", "Hossz", "Darab", "Total", "pcs"),
]
NAMES = ["Rail", "Post", "Top rail", "Brace", "Leg", "Sill", "Stud", "Cross member", "Arm", "Tie"]
PROFILES = [["IPE 200", "HEA 100"], ["40x40x3", "60x40x3"], ["2x4", "2x6"], ["Ø12", "Ø16"]]


class Piece(NamedTuple):
    name: str
    profile: str
    length: Fraction
    count: int


def order_list(rng):
    """With lengths in mm, which are whole sixteenths of an inch in some lists."""
    is_imperial, profiles = rng.random() < 0.3, rng.choice(PROFILES)[: rng.randint(1, 2)]
    sizes = rng.sample(range(200, 2200 if is_imperial else 5000), rng.randint(2, 8))
    step = Fraction(254, 160) if is_imperial else Fraction(1)
    names = rng.sample(NAMES, len(sizes))
    counts = [rng.choice([1, 2, 2, 4, 4, 6, 12, 35]) for _ in sizes]
    pieces = zip(names, sizes, counts, strict=True)
    return [Piece(n, rng.choice(profiles), size * step, c) for n, size, c in pieces], is_imperial


def length_speller(rng, is_imperial, mark):
    def decimal(number):
        return f"{float(number):.10g}".replace(".", mark)

    def inches(mm, gap=" "):
        whole, part = divmod(mm / Fraction("25.4"), 1)
        return f"{whole}{gap}{part}" if part else str(whole)

    def feet(mm):
        whole, rest = divmod(mm, Fraction("304.8"))
        return f"{whole}' {inches(rest)}\""

    def grouped(mm):
        return f"{int(mm):,}".replace(",", "." if mark == "," else ",")

    imperial = [
        lambda mm: f'{inches(mm)}"',
        lambda mm: f"{inches(mm, '-')} in",
        lambda mm: f'{decimal(mm / Fraction("25.4"))}"',
        feet,
        lambda mm: f'{feet(mm)} ({inches(mm)}")',
        lambda mm: f'{inches(mm)}" ({round(mm)} mm)',
    ]
    metric = [
        decimal,
        decimal,
        lambda mm: f"{mm}mm",
        lambda mm: f"{decimal(mm / 10)} cm",
        lambda mm: f"{decimal(mm / 1000)} m",
        lambda mm: f"{grouped(mm)} mm",
        grouped,
        lambda mm: f"**{mm} mm**",
        lambda mm: f"{mm} (mitred)",
        lambda mm: f'{mm} mm ({decimal(round(mm / Fraction("25.4"), 1))}")',
    ]
    return rng.choice(imperial if is_imperial else metric)


def as_table(rng, pieces, is_imperial):
    name, profile, length, quantity, total, counter = rng.choice(LANGUAGES)
    delimiter = rng.choice(",;\t|")
    mark = rng.choice(".,") if delimiter != "," else "."
    spell = length_speller(rng, is_imperial, mark)
    count = rng.choice(["{}", "{}", "{}", "{}x", f"{{}} {counter}"]).format
    columns = {
        name: [piece.name for piece in pieces],
        profile: [piece.profile for piece in pieces],
        length: [spell(piece.length) for piece in pieces],
        quantity: [count(piece.count) for piece in pieces],
    }
    extras = {
        "Pos": [str(at) for at, _ in enumerate(pieces, 1)],
        "Total length": [str(round(piece.length) * piece.count) for piece in pieces],
        "Weight (kg)": [f"{float(p.length) / 97:.1f}".replace(".", mark) for p in pieces],
        "Notes": [rng.choice(["", "drill 2 holes", "as drawing 14"]) for _ in pieces],
        "Due": [f"2026-03-{rng.randint(10, 28)}" for _ in pieces],
    }
    columns |= dict(rng.sample(sorted(extras.items()), rng.randint(0, 3)))
    titles = rng.sample(list(columns), len(columns))
    rows = [list(row) for row in zip(*(columns[title] for title in titles), strict=True)]
    if rng.random() < 0.1:
        return json.dumps([dict(zip(titles, row, strict=True)) for row in rows])
    if rng.random() < 0.3:
        sums = {name: total, quantity: str(sum(piece.count for piece in pieces))}
        rows.append([sums.get(title, "") for title in titles])
    if rng.random() < 0.2:
        rows.insert(rng.randint(1, len(rows)), rng.choice([[], titles]))
    above = rng.choice([[], [], [["Job 4711"], []], [["Cut list", "2026-03-04"]]])
    if delimiter == "|":
        return "\n".join(f"| {' | '.join(row)} |" for row in [titles, *rows] if row)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([*above, titles, *rows])
    return text.getvalue()


def as_lines(rng, pieces, is_imperial):
    spell = length_speller(rng, is_imperial, rng.choice("..,"))
    forms = [
        "{count} x {profile} {name} {length}",
        "({count}) {profile} @ {length}",
        "- {name}: {profile}, {count} × {length}",
        "{name} {profile} {length} x {count}",
        "{at}. {name} ({profile}) {length}, qty {count}",
        "* **{name}**: {count} pcs {profile} - {length}",
        "{profile}: {count} @ {length} ea",
        "{count}x {profile} x {length}",
        "{name}, {profile}: {count} × {length} = {total} mm",
    ]
    own = rng.sample(forms, rng.choice([1, 1, 3]))
    lines = [
        rng.choice(own).format(
            **piece._asdict() | {"length": spell(piece.length)},
            at=at,
            total=round(piece.length * piece.count),
        )
        for at, piece in enumerate(pieces, 1)
    ]
    return "\n".join([*rng.choice([[], ["Garden bench"], ["Cut list:", ""]]), *lines])


def read(text, **options):
    """The pieces of each material, or None for a refusal; and the notes."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problems = cspls.read_all(io.StringIO(text), **{"stock": STOCK, "unit": "mm"} | options)
        except ValueError as error:
            return None, error.notes
    pieces = [Counter() for _ in problems]
    for own, problem in zip(pieces, problems, strict=True):
        for order in problem.orders:
            own[round(float(order.length), 4)] += order.demand
    return pieces, [note for warning in caught for note in warning.message.notes]


def by_material(pieces):
    found = {}
    for piece in pieces:
        found.setdefault(piece.profile, Counter())[round(float(piece.length), 4)] += piece.count
    return list(found.values())


@pytest.mark.parametrize("write", [as_table, as_lines])
def test_the_list_or_a_refusal_and_every_fix_reads(write):
    n_read = 0
    for seed in range(N_LISTS):
        rng = random.Random(seed)
        pieces, is_imperial = order_list(rng)
        text = write(rng, pieces, is_imperial)
        found, notes = read(text)
        assert found in (None, by_material(pieces)), f"seed {seed}:\n{text}"
        n_read += found is not None
        for fix in (fix for note in notes for fix in note.fixes if not fix.needs):
            fixed, _ = read(text, **fix)
            assert fixed, f"seed {seed}, {fix}:\n{text}"
            assert (sum(map(Counter.total, fixed)), len(fixed)) == (fix.pieces, fix.materials)
    assert n_read > 0.8 * N_LISTS
