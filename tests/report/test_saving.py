"""Saving loses nothing, whatever the folder, a lock or a cell's size allows."""

import errno
from pathlib import Path

import openpyxl
import pytest

import cspls
from cspls import _report

PLAN = cspls.Plan(cspls.Problem([2400], [4], 6000), [[2]], [2])


def denied(*_, **__):
    raise PermissionError(errno.EACCES, "Permission denied")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plan.json").write_text("old")
    return tmp_path / "plan.json"


@pytest.mark.parametrize(("refused", "words"), [("touch", "in this folder"), ("open", "close it")])
def test_a_closed_folder_or_locked_file_is_seen_early(refused, words, path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Path, refused, denied)
        with pytest.raises(PermissionError, match=words):
            _report.check_destination(path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_a_plan_is_kept_beside_a_file_that_was_locked_meanwhile(path, monkeypatch):
    path.with_name("plan-2.json").write_text("older")
    monkeypatch.setattr(Path, "replace", denied)
    with pytest.raises(PermissionError, match="saved as plan-3.json"):
        PLAN.save(path)
    assert cspls.load(path.with_name("plan-3.json")) == PLAN
    assert (path.read_text(), path.with_name("plan-2.json").read_text()) == ("old", "older")


@pytest.mark.parametrize("label", ["rail, " * 7000 + "end", "😀" * 20_000], ids=["list", "wide"])
def test_text_too_long_for_a_cell_goes_on_in_further_columns(label, tmp_path):
    problem = PLAN.problem.replace(labels=[label])
    cspls.Plan(problem, [[2]], [2]).save(tmp_path / "plan.xlsx")
    headings, row = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Orders"].values
    parts = [cell for name, cell in zip(headings, row, strict=True) if name.startswith("label")]
    assert "".join(parts) == label
    assert max(len(part.encode("utf-16-le")) // 2 for part in parts) <= 32_767
