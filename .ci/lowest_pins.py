"""Print, for pip, the lowest version that pyproject.toml allows of each build and test need."""

import re
import tomllib
from pathlib import Path

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
for requirement in (
    *settings["build-system"]["requires"],
    *settings["project"]["dependencies"],
    *settings["project"]["optional-dependencies"]["test"],
):
    if not (match := re.match(r"(.+?)>=([\d.]+)", requirement)):
        raise SystemExit(f"pyproject.toml: {requirement} names no lowest version")
    print(f"{match[1]}=={match[2]}")
