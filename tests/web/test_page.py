"""The page in Chromium, used as a planner would."""

import io
import re
import shlex

import openpyxl
import pytest
from typer.testing import CliRunner
from web_samples import HARD, TRADES, random_orders, wait_until

import cspls
from cspls import _report
from cspls._cli import app

expect = pytest.importorskip("playwright.sync_api").expect

SMALL = "Label,Length,Qty\npost,2400,4\nrail,1800,4\n"
DROP = """([name, text, copies]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text.repeat(copies)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def drop(tab, text, name="orders.csv", copies=1):
    tab.evaluate(DROP, [name, text, copies])


def fill(tab, label, text):
    field = tab.get_by_label(label, exact=True)
    field.evaluate("field => field.closest('details')?.setAttribute('open', '')")
    field.fill(text)


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).click()


def start(tab, text, seconds="0.1", fields=None):
    drop(tab, text)
    expect(tab.locator("#table")).to_be_visible()
    for label, value in {
        "Stock length": "6000",
        "Seconds to search": seconds,
        **(fields or {}),
    }.items():
        fill(tab, label, value)
    press(tab, "Find plans")


def finish(tab, word="Done"):
    expect(tab.locator("#status")).to_contain_text(word)


def download(tab, name):
    with tab.expect_download() as event:
        press(tab, name)
    return event.value.path()


def plans(tab):
    return _report.load(download(tab, "Download JSON"))


@pytest.mark.parametrize("trade", TRADES)
def test_from_a_dropped_file_to_a_downloaded_plan(tab, trade):
    text, fields, totals = TRADES[trade]
    start(tab, text, fields=fields)
    finish(tab)
    found = plans(tab)
    assert (len(found), sum(plan.problem.demands.sum() for plan in found)) == totals
    assert not any(plan.surplus.any() for plan in found)
    book = openpyxl.load_workbook(io.BytesIO(download(tab, "Download workbook").read_bytes()))
    assert book["Totals"].max_row == 1 + len(found)


def test_a_point_is_chosen_printed_copied_and_opened_again(tab, tmp_path, monkeypatch):
    start(tab, SMALL)
    finish(tab)
    expect(tab.locator("#plan")).to_contain_text("3 stock pieces in 2 patterns")
    tab.locator("#chart .target").first.click()
    expect(tab.locator("#plan")).to_contain_text("4 stock pieces in 1 pattern")
    for name, title in [("Print the sheet", "Cut sheet: orders"), ("Print labels", "Labels")]:
        press(tab, name)
        expect(tab.locator("#printed")).to_have_attribute("srcdoc", re.compile(f"<title>{title}"))

    press(tab, "Copy the command")
    expect(command := tab.locator("#command pre")).to_be_visible()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(SMALL)
    printed = CliRunner().invoke(app, [*shlex.split(command.inner_text())[1:], "--json"]).stdout
    assert [cspls.load(io.StringIO(printed))] == plans(tab)

    fill(tab, "Blade width (kerf)", "3")
    expect(tab.locator("#stale")).to_be_visible()
    saved = download(tab, "Download JSON").read_text()
    drop(tab, saved, "saved.json")
    finish(tab, "Opened saved.json")
    press(tab, "Search longer")
    finish(tab)
    expect(tab.locator("#plan")).to_contain_text("3 stock pieces in 2 patterns")


def test_the_rack_goes_in_and_comes_out(tab):
    rack = {"name": "rack.csv", "mimeType": "text/csv", "buffer": b"Length,Qty\n2500,1\n700,3\n"}
    tab.get_by_label("Rack of remnants").set_input_files(rack)
    start(tab, "Length,Qty\n2400,3\n", fields={"Keep offcuts from": "1000"})
    finish(tab)
    rows = download(tab, "Download the rack").read_text().split()
    assert rows == ["Length,Qty", "700,3", "1200,1"]


def test_a_lists_own_tolerances_replace_exact_demand(tab):
    drop(tab, "Width (mm),Rolls,Min rolls,Max rolls\n1900,24,22,26\n1450,30,30,33\n")
    expect(tab.get_by_label("Extra pieces allowed")).to_have_value("")
    drop(tab, SMALL)
    expect(tab.get_by_label("Extra pieces allowed")).to_have_value("0")


def test_typed_rows_by_keyboard_alone(tab):
    for text in ("", "", "2400 x 4 post\n1800 x 4 rail"):
        tab.keyboard.press("Tab")
        tab.keyboard.insert_text(text)
    expect(tab.locator("#error-stock")).to_contain_text("The stock length is not known")
    tab.get_by_label("Stock length", exact=True).press_sequentially("6000\n")
    finish(tab)
    tab.locator("#points :checked").press("ArrowUp")
    expect(tab.locator("#plan")).to_contain_text("4 stock pieces in 1 pattern")
    expect(tab.locator("#points :checked")).to_be_focused()


def test_a_corrected_column_is_remembered_for_the_same_headings(tab):
    drop(tab, "Part,Length,Sawn,Qty\npost,2400,2410,4\nrail,1800,1810,4\n")
    expect(tab.get_by_label("Role of column B")).to_have_value("lengths")
    tab.get_by_label("Role of column C").select_option("Length")
    expect(tab.get_by_label("Role of column B")).not_to_have_value("lengths")
    tab.reload()
    fill(tab, "Stock length", "6000")
    start(tab, "Part,Length,Sawn,Qty\nsill,900,915,2\n")
    finish(tab)
    assert plans(tab)[0].problem.lengths.tolist() == [915]
    drop(tab, SMALL)
    expect(tab.get_by_label("Role of column B")).to_have_value("lengths")


def test_advice_is_followed_by_a_click(tab):
    drop(tab, "Length,Length,Qty\n2400,2410,4\n1800,1810,4\n")
    expect(tab.locator("#orders-error")).to_contain_text("Length column: B (8 pieces)")
    press(tab, "Length column: B")
    expect(tab.get_by_label("Role of column B")).to_have_value("lengths")
    expect(tab.locator("#orders-error")).to_be_hidden()


def test_every_bad_cell_is_marked_and_can_be_left_out(tab):
    start(tab, "Length,Qty\n2400,4\n9o0,2\n1800,4\n700,few\n600,1\n")
    for cell in ("Row 3, column A", "Row 5, column B"):
        expect(tab.get_by_label(cell)).to_have_attribute("aria-invalid", "true")
    press(tab, "Rows: 1-2,4,6-")
    expect(tab.locator("#notes")).to_contain_text("pieces 9")


def test_errors_stand_beside_their_cell_or_field(tab):
    start(tab, SMALL + "sill,9o0,2\n", fields={"Most setups": "few"})
    cell = tab.get_by_label("Row 4, column B")
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(tab.locator("#cell-error")).to_contain_text("'9o0' is not a length")
    cell.fill("900")
    cell.press("Enter")
    expect(tab.locator("#error-max_patterns")).to_contain_text("'few' is not a valid")
    fill(tab, "Most setups", "")
    press(tab, "Find plans")
    finish(tab)
    assert plans(tab)[0].problem.lengths.tolist() == [2400, 1800, 900]


def test_a_job_with_no_plan_says_why(tab):
    start(tab, "Length,Qty\n4000,1\n5000,1\n", fields={"Most setups": "1"})
    finish(tab, "No plan was found")
    expect(tab.locator("#no-plan")).to_contain_text("needs at least 2 patterns")
    expect(tab.locator("#actions")).to_be_hidden()


def test_stop_keeps_the_best_and_a_longer_search_goes_on_from_it(tab):
    start(tab, HARD, "500")
    expect(tab.locator("#plan .pattern").first).to_be_visible()
    press(tab, "Stop")
    finish(tab, "Stopped")
    (first,) = plans(tab)
    press(tab, "Search longer")
    press(tab, "Stop")
    finish(tab, "Stopped")
    (second,) = plans(tab)
    assert (second.cost, second.n_patterns) <= (first.cost, first.n_patterns)


def test_markup_stays_text(tab):
    markup = "</title></svg><b id=made>x</b>"
    start(
        tab,
        f"Label,Material,Length,Qty,{markup}\n{markup},{markup},2400,4,{markup}\nb,oak,900,1,\n",
    )
    finish(tab)
    expect(tab.locator("#plan")).to_contain_text(markup)
    expect(tab.locator("#notes")).to_contain_text(markup)
    press(tab, "Print the sheet")
    expect(tab.frame_locator("#printed").locator("body")).to_contain_text(markup)
    assert [frame.locator("#made").count() for frame in tab.frames] == [0, 0]


def test_an_oversized_file_is_refused_and_the_list_stays(tab):
    drop(tab, SMALL)
    expect(tab.locator("#error-stock")).to_be_visible()
    drop(tab, "2400,5\n", "huge.csv", 3_000_000)
    expect(tab.locator("#orders-error")).to_contain_text("huge.csv is larger than 20 MB")
    expect(tab.locator("#file-name")).to_have_text("orders.csv")


def test_two_tabs_search_apart_and_closing_one_ends_its_search(tab, served):
    other = tab.context.new_page()
    other.goto(served.url)
    fill(other, "Stock length", "6000")
    start(other, HARD, "500")
    expect(other.locator("#found")).to_be_visible()
    (search,) = served.searches.values()
    start(tab, SMALL)
    finish(tab)
    assert plans(tab)[0].stock_used == 3 and search.is_running
    other.close()
    wait_until(lambda: not served.searches and not search.is_running)


def test_a_large_job_shows_its_first_rows_and_plans_every_material(tab):
    start(tab, random_orders(2000, 30), "0.01")
    expect(tab.locator("#table-foot")).to_contain_text("100 of 2000 rows")
    finish(tab)
    assert sum(len(plan.problem.orders) for plan in plans(tab)) == 2000
