"""A build of the package with AddressSanitizer, UBSan and bounds checks. It needs GCC on Linux."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parents[2]
_BUILD = ROOT / "build" / "sanitized"
_PACKAGE = ROOT / "build" / "sanitized-package"
_SETUP = (
    "-Db_sanitize=address,undefined",
    "-Db_lundef=false",
    "-Db_ndebug=false",
    "-Doptimization=1",
    # GCC leaves this check out of "undefined", and the kernels cast many doubles to integers.
    "-Dc_args=-fsanitize=float-cast-overflow",
    "-Dc_link_args=-fsanitize=float-cast-overflow",
)


def sanitized_python() -> tuple[list[str], dict[str, str]]:
    """Build, and give the command and environment of a Python that imports that build."""
    compiler = os.environ.get("CC", "cc").split()
    runtime = subprocess.check_output([*compiler, "-print-file-name=libasan.so"], text=True).strip()
    if not Path(runtime).is_file():
        raise SystemExit(f"{compiler[-1]} has no libasan.so: set CC to a GCC that has one")
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", _PACKAGE]
    if find_spec("mesonpy") and find_spec("Cython"):  # then the next build is incremental
        install += ["--no-build-isolation", f"-Cbuild-dir={_BUILD}"]
    shutil.rmtree(_PACKAGE, ignore_errors=True)
    subprocess.run([*install, *(f"-Csetup-args={option}" for option in _SETUP), ROOT], check=True)
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, [_PACKAGE, ROOT, *sys.path])),
        "LD_PRELOAD": runtime,
        # Python itself never frees some memory. Stacks of allocations would double the time.
        "ASAN_OPTIONS": "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=32",
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
    }
    # Without these flags, an editable install or the current folder would hide the build.
    return [sys.executable, "-S", "-P"], environment
