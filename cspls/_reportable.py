"""The reports that plans and frontiers share."""

from os import PathLike
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Reportable:
    def save(self, path: str | PathLike[str]) -> None:
        """Write a ``.html``, ``.xlsx``, ``.csv``, ``.svg`` or ``.json`` file, atomically.

        ``cspls.load`` reads the JSON back.

        Example:
            >>> plan = cspls.Plan(cspls.Problem([2400], [4], stock=6000), [[2]], [2])
            >>> plan.save("plan.html")
        """
        _reports().save([self], path)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw with matplotlib, in a new figure unless ``ax`` is given.

        Example:
            >>> plan = cspls.Plan(cspls.Problem([2400], [4], stock=6000), [[2]], [2])
            >>> plan.plot().figure.savefig("plan.png")
        """
        return cast("Axes", _reports().draw(self, ax))

    def __str__(self) -> str:
        return str(_reports().render_text(self))

    def _repr_html_(self) -> str:
        return str(_reports().render_html(self))


def _reports() -> Any:
    """The reports know Plan and Frontier, so this import goes against the layers."""
    from cspls import _report

    return _report
