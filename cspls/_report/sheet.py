"""A plan as the operator meets it: in cutting order, with each piece handed back to its label.

Equal pieces stay together as a group, so nothing here grows with counts or copies.
"""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, TypeAlias

from cspls._frontier import Frontier
from cspls._numbers import exact
from cspls._plan import Plan
from cspls._problem import Problem
from cspls._report.notation import Ruler, safe_text
from cspls._report.sequence import cutting_order

Result: TypeAlias = Plan | Frontier


class Share(NamedTuple):
    """The pieces of a run that go to one label, or that are spare."""

    label: str | None
    pieces: int
    spare: bool = False


class Group(NamedTuple):
    """Neighbouring pieces of one length that have the same destinations."""

    column: int
    length: Fraction
    copies: int
    """In each stock piece."""
    start: Fraction
    """Measured from the end of the stock, before the trim."""
    pitch: Fraction
    """The length and a kerf."""
    shares: tuple[Share, ...]

    def cut(self, copy: int) -> Fraction:
        """Where a copy ends; the blade runs on the far side of this mark."""
        return self.start + self.length + copy * self.pitch

    @property
    def spare(self) -> int:
        return sum(share.pieces for share in self.shares if share.spare)


class Layout(NamedTuple):
    """One pattern, from the left end of its stock to the right."""

    number: int
    row: int
    """Its position in ``Plan.patterns``."""
    count: int  # type: ignore[assignment]  # hides tuple.count, which is of no use here
    stock: Fraction
    groups: tuple[Group, ...]
    offcut: Fraction

    def by_length(self) -> Iterator[Group]:
        """The groups, with those of one length joined."""
        for _, alike in groupby(self.groups, key=lambda group: group.column):
            groups, pieces = list(alike), Counter[tuple[str | None, bool]]()
            for share in (share for group in groups for share in group.shares):
                pieces[share.label, share.spare] += share.pieces
            shares = tuple(Share(label, n, spare) for (label, spare), n in pieces.items())
            yield groups[0]._replace(copies=sum(group.copies for group in groups), shares=shares)


class CuttingSheet:
    """What every report shows of a plan."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.problem = plan.problem
        self.ruler = Ruler(plan.problem)
        self.layouts = list(_layouts(plan))
        self.longest_stock = max(layout.stock for layout in self.layouts)

    def spare_pieces(self) -> list[tuple[Fraction, int]]:
        """Each length that has surplus, longest first, with its number of pieces."""
        surplus = zip(self.problem._exact_lengths, self.plan.surplus.tolist(), strict=True)
        return sorted(((length, pieces) for length, pieces in surplus if pieces), reverse=True)


def plans_of(result: Result) -> Sequence[Plan]:
    return [result] if isinstance(result, Plan) else result


def destinations(group: Group, times_sign: str = "×") -> str:
    """Whom a group's pieces are for, in words; empty if there is nothing to tell."""
    if len(group.shares) == 1:
        return "spare" if group.spare else safe_text(group.shares[0].label or "")
    return ", ".join(
        f"{share.pieces:,} spare"
        if share.spare
        else f"{share.pieces:,} {times_sign} {safe_text(share.label)}"
        if share.label
        else f"{share.pieces:,} ordered"
        for share in group.shares
    )


def _layouts(plan: Plan) -> Iterator[Layout]:
    problem, lengths = plan.problem, plan.problem._exact_lengths
    kerf, head, tail = exact(problem.kerf), exact(problem.trim[0]), exact(problem.trim[1])
    stocks = [exact(stock.length) for stock in problem.stocks]
    waiting = _waiting_orders(problem)
    order = cutting_order([[column for column, _ in run.cuts] for run in plan._runs])
    for number, row in enumerate(order, 1):
        run, start, groups = plan._runs[row], head, []
        for column, copies in sorted(run.cuts, key=lambda cut: lengths[cut[0]], reverse=True):
            pitch = lengths[column] + kerf
            for alike, shares in _hand_out(waiting[column], copies, run.count):
                groups.append(Group(column, lengths[column], alike, start, pitch, shares))
                start += alike * pitch
        offcut = max(Fraction(0), stocks[run.stock] - tail - start)
        yield Layout(number, row, run.count, stocks[run.stock], tuple(groups), offcut)


def _waiting_orders(problem: Problem) -> list[deque[Share]]:
    demands = [Counter[str | None]() for _ in problem._exact_lengths]
    for order in problem.orders:
        demands[order.column][order.label] += order.demand
    return [deque(Share(*row) for row in by_label.items()) for by_label in demands]


def _hand_out(
    waiting: deque[Share], copies: int, count: int
) -> Iterator[tuple[int, tuple[Share, ...]]]:
    """Serve a length's labels in turn, so that only one of them is ever left open."""
    while copies:
        # As many places in the pattern as one label fills alone, or else one that labels share.
        alike = max(1, min(copies, waiting[0].pieces // count)) if waiting else copies
        left, shares = alike * count, []
        while left and waiting:
            label, wanted, _ = waiting.popleft()
            shares.append(Share(label, min(left, wanted)))
            if wanted > left:
                waiting.appendleft(Share(label, wanted - left))
            left -= shares[-1].pieces
        if left:
            shares.append(Share(None, left, spare=True))
        yield alike, tuple(shares)
        copies -= alike
