"""One type for one name."""

import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[2]
TYPE = re.compile(
    r"^ *(?:c(?:p|type)?def +)?(?:packed +)?(?:class|struct|enum|union) +_*(\w+) *[:(\[]", re.M
)


def test_no_two_types_share_a_name():
    homes = defaultdict(set)
    for path in [*(ROOT / "cspls").rglob("*.py"), *(ROOT / "src").rglob("*.p[yx][xd]")]:
        # A kernel's .pxd and .pyx declare the same class.
        for name in TYPE.findall(path.read_text("utf-8")):
            homes[name].add(path.relative_to(ROOT).with_suffix("").as_posix())
    assert {"Plan", "Budget"} <= homes.keys()
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}
