"""Lends a checkout the kernels that ``pip install .`` compiled from it."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

_PACKAGE = Path("cspls", "_kernels")
_SOURCE_SUFFIXES = {".pyx", ".pxd", ".pxi", ".h"}


def installed_kernels(own_folder: str) -> str:
    """The first folder of compiled kernels on ``sys.path``; it must match the checkout."""
    root = Path(own_folder).parent.parent
    remedy = f'run `"{sys.executable}" -m pip install "{root}"`'
    for entry in sys.path:
        folder = Path(entry, _PACKAGE).absolute()
        if PathFinder.find_spec("cython_support", [str(folder)]) is not None:
            break
    else:
        raise ImportError(f"the kernels of cspls are not compiled for this Python: {remedy}")

    # The build installs its sources beside the kernels. Contents are compared rather than dates,
    # which neither git nor pip keeps.
    wanted, built = _sources(root / "src" / _PACKAGE), _sources(folder / "sources")
    if changed := sorted({name for name, _ in wanted ^ built}):
        raise ImportError(
            f"the kernels in {folder} were compiled from other sources than those in {root} "
            f"({', '.join(changed)}): {remedy}, or start Python in another folder"
        )
    return str(folder)


def _sources(folder: Path) -> set[tuple[str, bytes]]:
    return {
        (path.relative_to(folder).as_posix(), path.read_bytes())
        for path in folder.rglob("*")
        if path.suffix in _SOURCE_SUFFIXES and not path.name.startswith(".")
    }
