"""Commands under closed, narrow and old-fashioned terminals."""

import os
import subprocess
import sys

import pytest

import cspls

SOLVE = "solve 2400x4 --stock 6000"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX file descriptors")


def run(command, env=None, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    arguments = [sys.executable, "-m", "cspls", *command.split()]
    return subprocess.run(arguments, env=os.environ | (env or {}), **streams)


@posix
@pytest.mark.parametrize(
    ("command", "status"), [(SOLVE, 0), (f"{SOLVE} --json", 0), ("--help", 0), ("solve 1x1", 2)]
)
def test_a_closed_pipe_leaves_the_exit_status_true(command, status):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        assert run(command, stdout=pipe, stderr=pipe).returncode == status


@posix
def test_a_plan_is_saved_with_no_standard_streams(tmp_path):
    done = run(f"{SOLVE} -o plan.json", cwd=tmp_path, preexec_fn=lambda: os.closerange(0, 3))
    assert done.returncode == 0
    assert cspls.load(tmp_path / "plan.json").stock_used == 2


@posix
def test_a_closed_standard_input_is_bad_input():
    done = run("solve - --stock 6000", preexec_fn=lambda: os.close(0))
    assert done.returncode == 2 and b"closed" in done.stderr


@pytest.mark.parametrize("rich", ["0", "1"])
def test_help_describes_the_arguments_and_shows_no_markup(rich):
    text = run("solve --help", {"TYPER_USE_RICH": rich, "COLUMNS": "200"}).stdout
    assert b"Cut lists (CSV" in text and b"xAVAILABLE" in text
    assert b"\\[" not in text


@pytest.mark.parametrize("encoding", ["ascii", "cp437"])
def test_narrow_help_prints_in_any_encoding(encoding):
    done = run("solve --help", {"PYTHONIOENCODING": encoding, "COLUMNS": "50"})
    assert done.returncode == 0 and b"Usage" in done.stdout
