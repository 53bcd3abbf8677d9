"""Trying advice before it is given: a note keeps only those fixes with which the file reads."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cspls._input.values.records import Notes, Refusal
from cspls._note import Fix, Note, Options

_MOST_FIXES = 6
_MOST_TRIALS = 30
_FEWEST_TRIALS = 3
_ROWS_TRIED = 100_000
"""Beyond the fewest trials, a note's trials read at most this many rows in all."""


@contextmanager
def tried(notes: Notes, attempt: Callable[[Fix], Fix]) -> Iterator[None]:
    """Tries the fixes of the notes that are added, and of a refusal.

    ``attempt`` reads the file with a fix, and gives it with its outcome or raises ``ValueError``.
    """
    start = len(notes)
    try:
        yield
    except Refusal as refusal:
        last = refusal.notes[-1]
        refusal.notes[-1], causes = _with_tried_fixes(last, attempt, notes)
        if not refusal.notes[-1].fixes and last.column is None:
            refusal.notes += causes[:1]  # no choice reads, so the real cause lies behind it
        notes[start:] = [note._replace(fixes=()) for note in notes[start:]]
        raise
    except ValueError:
        notes[start:] = [note._replace(fixes=()) for note in notes[start:]]
        raise
    notes[start:] = [_with_tried_fixes(note, attempt, notes)[0] for note in notes[start:]]


def _with_tried_fixes(
    note: Note, attempt: Callable[[Fix], Fix], notes: Notes
) -> tuple[Note, list[Note]]:
    """The note, and why fixes failed. One that meets a further choice is tried with each answer."""
    n_rows = len(notes.opened.rows) if notes.opened else 0
    n_trials = min(_MOST_TRIALS, max(_FEWEST_TRIALS, _ROWS_TRIED // (n_rows + 1)))
    waiting = list(note.fixes)
    good: list[Fix] = []
    causes: list[Note] = []
    for at, fix in enumerate(waiting):
        if at == n_trials or len(good) == _MOST_FIXES:
            break
        try:
            good.append(attempt(fix))
        except Refusal as refusal:
            causes.append(refusal.notes[0]._replace(fixes=()))
            waiting += [
                own
                for more in refusal.notes[-1].fixes
                if _adds_to(fix, more) and (own := Fix(fix | more)) not in waiting
            ]
        except ValueError as error:
            causes.append(Note(str(error), level="error"))
    return note._replace(fixes=tuple(good)), causes


def _adds_to(fix: Options, more: Options) -> bool:
    """Rows are left out, and units changed, only where the user sees the cells that ask for it."""
    return fix.keys().isdisjoint(more) and more.keys().isdisjoint({"rows", "unit", "stock"})
