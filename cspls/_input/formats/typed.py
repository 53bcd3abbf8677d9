"""Lists as people type them, where each line says in its own way what is wanted.

- 3x 40" boards (shelves)       (4) 2x4 @ 8'       Rail 1200 x 2       600
"""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from cspls._input.languages import fold, has
from cspls._input.tables.contents import SURE, material_evidence, names_a_section, size_of
from cspls._input.tables.headings import SIDES, Role, heading
from cspls._input.values.measures import MARKS, is_number, parse_length
from cspls._input.values.records import MAX_COLUMNS, Notes, Row, listed, numbered_rows, quoted
from cspls._units import unit_named

SIGNS = frozenset("xX×*@-=:–")
TIMES = re.compile(r"(?:(?<=[\d\"' ])|(?<=mm|cm|in|ft|\dm))[x×х*@](?=[\d ])", re.IGNORECASE)
BULLET = re.compile(r"^(\s*)(?:[-*•·–+>] +|\[[ x]\] +|\d{1,3}[.)] +(?=\S)){1,3}")

_TIMES = "@"
_SIDE = r"\d{1,3}(?:\.\d+)?"
_SECTIONS = (
    rf"(?i)(?<![\w./])[a-zø]{{0,3}}{_SIDE}(?:(?:[x×*]| by ){_SIDE}(?![\d'\"/]))+(?:mm)?",
    r"(?i)(?<![\w./])[a-zø⌀]{1,4} ?\d{1,3}(?![\w.'\"/])",
)
_TELEPHONE = re.compile(r"\D*(?:\+\d|\b0\d)(?:[ ()/-]{0,2}\d){7,13}|\D*\d{3}\)?[ -]\d{3}-\d{4}")
_NAMED = {Role.LENGTH: "Length", Role.QUANTITY: "Quantity"}
_NAMED |= {role: role.name.capitalize() for role in SIDES}


@dataclass
class TypedLine:
    """``cells`` are by heading, and ``numbers`` are those whose meaning the line leaves open."""

    number: int
    text: str
    indent: int
    cells: dict[str, str] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)
    is_marked: bool = False
    """Whether it holds something that splitting into columns would lose."""

    @property
    def is_order(self) -> bool:
        return bool(self.numbers) or "Length" in self.cells

    @property
    def is_counted(self) -> bool:
        return "Quantity" in self.cells or len(self.numbers) > 1


def one_to_a_line(text: str) -> str:
    """Pieces that were pasted side by side, as in "1450, 1320, 980 x 2"."""
    if re.fullmatch(r"(?:[\d.]++[a-z]{0,2}?[x×]\d++[,;\s]*+){2,}+", text.strip()):
        return re.sub(r"[,; ]+", "\n", text)
    lines = text.strip().split("\n", 200)
    if len(lines) > 200:
        return text
    title = lines.pop(0) if not any(map(str.isdigit, lines[0])) else ""
    if lines and (found := re.match(r"[^\d:]+:", lines[0])):
        title = found[0] * (heading(found[0]).role != Role.QUANTITY)  # "Cuts:" heads no counts
        lines[0] = lines[0][found.end() :]
    for gap in (r"\s*[;\t]\s*|,\s+|,$", r",", r" +"):
        rows = [list(filter(None, re.split(gap, line.strip()))) for line in lines if line.strip()]
        items = [item for row in rows for item in row]
        is_table = len(rows) > 1 and len(set(map(len, rows))) == 1
        is_wrapped = all(len(row) > 2 for row in rows[:-1]) and 2 < len(items) <= MAX_COLUMNS
        n_titles = len(re.split(gap, title))
        has_header = n_titles > 1 and (gap != " +" or not rows or n_titles == len(rows[0]))
        if is_table or has_header or not is_wrapped:
            continue
        pieces = [TIMES.split(item) for item in items]
        sizes = [size_of(piece[0].strip()) for piece in pieces if len(piece) == 1]
        are_numbers = all(is_number(part.strip()) for piece in pieces for part in piece)
        # In "2400, 5, 1800, 3" some are counts.
        longest = max(filter(None, sizes), default=0)
        if are_numbers and all(size and 20 * size > longest for size in sizes):
            return "\n".join([title, *items]).lstrip("\n")
    return text


def parse(lines: list[str]) -> list[TypedLine]:
    """The lines that are not blank. A title keeps only its text."""
    typed = [_line(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    for line, below in zip(typed, [*typed[1:], None], strict=True):
        if _is_prose(line) or (below and _names_the_stock_of(line, below)):
            line.cells, line.numbers = {}, []
    orders = [line for line in typed if line.is_order]
    are_tight = all(re.fullmatch(r"\d+[x×*]\d+", line.text) for line in orders)
    others_are_counted = len(orders) > 2 and all(line.is_counted for line in orders[1:])
    has_unit = [not all(map(str.isdigit, [*o.numbers, o.cells.get("Length", "0")])) for o in orders]
    is_alone_bare = len(orders) > 2 and all(has_unit[1:]) and not has_unit[0]
    for line, below in zip(typed, [*typed[1:], None], strict=True):
        # "2x4" above "96 x 3" is the timber, and "Shed 12" above counted lines is the job.
        is_section = not are_tight and re.fullmatch(r"[1-6]x(?:[2-8]|1[02])s?(?: \D*)?", line.text)
        has_sublist = below and below.indent > line.indent and not line.text[0].isdigit()
        is_odd = is_alone_bare or (others_are_counted and line.text[-1].isdigit())
        is_job = line is typed[0] and is_odd and not line.is_counted and not line.text[0].isdigit()
        if line.text.endswith(":") or line.text[0] == "#" or is_section or has_sublist or is_job:
            line.cells, line.numbers = {}, []
    return typed


def _is_prose(line: TypedLine) -> bool:
    """Whether its numbers are those of a telephone, or a bare one stands in a sentence."""
    is_bare = not line.is_counted and len(line.numbers) == 1 and line.numbers[0].isdigit()
    is_sentence = line.text[-1] in ".?!" and len(line.text.split()) > 4
    return (is_bare and is_sentence) or bool(_TELEPHONE.fullmatch(line.text))


def _names_the_stock_of(line: TypedLine, below: TypedLine) -> bool:
    """True of "Spruce 44x69" above "6 x 2400", which has no name and is far longer."""
    if below.cells.get("Name") or len(line.numbers) != 2 or line.text[0].isdigit():
        return False
    first, second = (size_of(number) or 0 for number in line.numbers)
    if first >= 4 * second and material_evidence([line.text]) < SURE:
        return False  # "Block 90x4"
    sizes = (size_of(number) or 0 for number in [*below.numbers, below.cells.get("Length", "0")])
    return bool(re.search(_SECTIONS[0], line.text)) and max(sizes) > 3 * max(first, second)


def rows(lines: list[TypedLine], notes: Notes) -> list[Row]:
    """A table with a header, in which each row has its line's number."""
    orders = [line for line in lines if line.is_order]
    _settle_numbers(orders, notes)
    titles = [
        "Name",
        *dict.fromkeys(name for line in orders for name in line.cells if name != "Name"),
    ]
    if "Quantity" in titles and (single := [o.number for o in orders if not o.is_counted]):
        notes.doubt(f"there is no count in row {listed(single)}: took one piece")
    above = [line for line in lines if line.number < orders[0].number]
    if numbered := [f"{x.number} ({quoted(x.text)})" for x in above if re.search(r"\d", x.text)]:
        notes.doubt(f"skipped row {listed(numbered)}: a title")
    found = []
    for line in lines:
        if line is orders[0]:
            found += numbered_rows([titles], line.number)
        cells = {"Quantity": "1", **line.cells} if line.is_order else {"Name": line.text}
        found += numbered_rows([[cells.get(title, "") for title in titles]], line.number)
    return found


def words_of(line: str) -> list[str]:
    """Split at spaces, but keep a length or a heading with its unit."""
    parts = [part.rstrip(":") for part in line.split(" ") if part.strip(":")]
    words: list[str] = []
    start = 0
    while start < len(parts):
        size = next((n for n in (5, 4, 3, 2) if _is_one_number(parts[start : start + n])), 1)
        word = " ".join(parts[start : start + size])
        if words and not is_number(words[-1]) and unit_named(word.strip("()[]")):
            words[-1] += f" {word}"
        else:
            words.append(word)
        start += size
    return words


def _is_one_number(parts: list[str]) -> bool:
    """True of "14' 3 1/4" and "2.4 m"; false of "2 400" and "8' 3", which are two numbers here."""
    ends_bare = parts[-1][-1].isdigit() and "/" not in parts[-1]
    if len(parts) < 2 or not parts[0][0].isdigit() or ends_bare:
        return False
    text = " ".join(parts)
    return not re.search(r"\d \d+(?![\d/])", text) and is_number(text)


def _line(number: int, raw: str) -> TypedLine:
    text = " ".join(BULLET.sub("", raw[: 20 * MAX_COLUMNS]).split()) or "-"
    indent = 1 + len(raw) - len(raw.lstrip()) if BULLET.match(raw) else 0
    line = TypedLine(number, text, indent)
    rest = _without_section(line)
    rest = re.sub(r"\( ?x?(\d{1,4})x? ?\)", r" \1pcs ", rest)
    line.is_marked = bool(line.cells) or "pcs " in rest and "pcs" not in text
    rest = re.sub(
        r"[()\[\];]|,(?!\d)|(?<=[^\W\d_])[=:]", lambda s: " = " * (s[0] in "=:") or " ", rest
    )
    words = words_of(
        TIMES.sub(f" {_TIMES} ", f" {rest} ".replace(" @", " at ").replace(" à ", " at "))
    )
    label: list[str] = []
    for at, word in enumerate(words):
        before = [other for other in words[max(at - 2, 0) : at] if other != "="][-1:]
        if not is_number(word):
            label += [word] * (word not in SIGNS and word != "at")
        elif name := _meaning(words, at, before[0] if before else ""):
            if name == "Name" or name in line.cells:
                label.append(word)
            else:
                line.cells[name] = word
                is_named = bool(label) and _NAMED.get(heading(label[-1]).role) == name
                label = label[: -1 if is_named else None]
            line.is_marked |= name != "Quantity" or not words[at - 1].isdigit()
        else:
            line.numbers.append(word)
    line.cells["Name"] = " ".join(label)
    return line


def _without_section(line: TypedLine) -> str:
    """Takes out "2x4" or "IPE 200", if a number is left that can be the length."""
    for found in (found for pattern in _SECTIONS for found in re.finditer(pattern, line.text)):
        rest = f"{line.text[: found.start()]} {line.text[found.end() :].removeprefix('x')}"
        sizes = [Fraction(size) for size in re.findall(_SIDE, found[0])]
        others = words_of(TIMES.sub(" ", re.sub(r"[(),;]", " ", rest)))
        lengths = [length for word in others if (length := parse_length(word, "."))]
        is_named = not found[0][0].isdigit() or " by " in found[0]
        if not names_a_section(found[0]):
            continue
        if is_named or any(length.unit or length.value > max(sizes) for length in lengths):
            shape = [
                word for word in line.text[: found.start()].split() if has("shape", fold(word))
            ]
            line.cells["Section"] = " ".join([*shape[-1:], found[0]])
            return re.sub(r"(?i)(?<=[\d ])x +[x@] ", " x ", rest)
        if len(sizes) > 2 and sizes[-1] == max(sizes):  # "2x4x96"
            line.cells["Section"], _, line.cells["Length"] = found[0].lower().rpartition("x")
            return rest
    return line.text


def _meaning(words: list[str], at: int, before: str) -> str | None:
    """The heading for the number ``words[at]``, if the words around it tell."""
    word, after = words[at], [*words[at + 1 : at + 3], "", ""]
    if not any(parse_length(word, mark) for mark in MARKS):
        return "Quantity"  # "4 pcs"
    is_set = at > 0 and words[at - 1] == "="
    role = heading(before).role
    # In "1200 long 4", the word belongs to the number before it.
    is_free = is_set or (len(before) > 2 and not (at > 1 and is_number(words[at - 2])))
    if role in _NAMED and is_free and (role != Role.QUANTITY or heading(before).rank or is_set):
        return _NAMED[role]
    if has("code stock kerf total", fold(before)) and len(before) > 1 and not is_number(before):
        return "Name"  # "Job 12"
    if word.isdigit() and at == 0 and after[0] == _TIMES and not is_number(after[1] or "0"):
        return "Quantity"  # "3 x Angle"
    is_paired = _TIMES in (before, after[0])
    has_pair = any(
        is_number(a) and sign == _TIMES and is_number(b)
        for a, sign, b in zip(words, words[1:], words[2:], strict=False)
    )
    return "Name" if has_pair and not is_paired and word.isdigit() and len(word) < 3 else None


def _settle_numbers(orders: list[TypedLine], notes: Notes) -> None:
    """Of two numbers, the length has a unit or a fraction, or stands where other lines have it."""
    pairs = [line for line in orders if len(line.numbers) == 2]
    places = {
        line.numbers[0].isdigit() for line in pairs if sum(map(str.isdigit, line.numbers)) == 1
    }
    guessed = []
    for line in orders:
        names = [name for name in ("Length", "Quantity") if name not in line.cells]
        if len(line.numbers) > len(names):
            raise ValueError(
                f"row {line.number}: {quoted(line.text)} has more numbers than a length and a "
                "count: write it as in 'Rail 1200 x 2'"
            )
        if len(line.numbers) == 2:
            first, second = (size_of(number) or Fraction(0) for number in line.numbers)
            is_count_first = line.numbers[0].isdigit()
            if all(map(str.isdigit, line.numbers)):
                is_count_first = True in places if len(places) == 1 else first < second
                is_clear = first >= 4 * second if not is_count_first else second >= 10 * first
                guessed += [line.number] * (not is_clear)
            names = names[::-1] if is_count_first else names
        line.cells |= dict(zip(names, line.numbers, strict=False))
    if guessed:
        notes.doubt(f"either number may be the length in row {listed(guessed)}: give it its unit")
