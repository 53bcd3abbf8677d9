"""The examples in the README and in docs/ run.

A page's ``python`` blocks share one namespace, and its ``console`` blocks one folder, which has a
copy of examples/. Of a console block, the commands that call ``cspls`` are run; the others install
or benchmark. ``<!-- not run -->`` on the line above a block leaves it out.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^(<!-- not run.*\n)?```(python|console)\n((?:.*\n)*?)```$", re.MULTILINE)


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, code) for is_left_out, language, code in found if not is_left_out]


def commands(block):
    lines = block.replace("\\\n", " ").splitlines()
    typed = [line[2:] for line in lines if line.startswith("$ ")] or lines
    steps = [step for line in typed for step in line.split(" && ")]
    return [step for step in steps if re.search(r"(^|\| |python -m |/bin/)cspls ", step)]


PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))] if blocks(page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {"__name__": "example"}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            continue
        for command in commands(code):
            if os.name != "posix":
                pytest.skip("the commands are written for a POSIX shell")
            script = f'cspls() {{ {shlex.quote(sys.executable)} -m cspls "$@"; }}; '
            script += re.sub(r"(?:\S*python -m |\S*/bin/)cspls ", "cspls ", command)
            done = subprocess.run(script, shell=True, stdin=subprocess.DEVNULL, capture_output=True)
            assert done.returncode == 0, f"{command}\n{done.stderr.decode()}"


def test_finds_the_commands_of_a_block():
    block = "$ pip install . && cspls solve a.csv \\\n  --stock 9\ncspls says so\n$ pytest\n"
    assert [command.split() for command in commands(block)] == [
        ["cspls", "solve", "a.csv", "--stock", "9"]
    ]
