"""The compiled loops and views of speed/probes.pyx, which an ordinary build leaves out."""

try:
    from cspls._kernels.probes import (
        ObservedScan,
        repeat_copy,
        repeat_patgen,
        repeat_pivot,
        repeat_swap,
        replay_swaps,
        was_basic,
    )
except ModuleNotFoundError as error:
    if error.name != "cspls._kernels.probes":
        raise
    raise ModuleNotFoundError(
        "this needs a build with the probes: pip install . -Csetup-args=-Dc_args=-DCSPLS_PROBES",
        name=error.name,
    ) from None

__all__ = [
    "ObservedScan",
    "repeat_copy",
    "repeat_patgen",
    "repeat_pivot",
    "repeat_swap",
    "replay_swaps",
    "was_basic",
]
