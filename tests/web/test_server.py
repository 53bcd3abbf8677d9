"""The page's server, called as the page calls it and as it must not be called."""

import base64
import http.client
import inspect
import json
import signal
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest
from typer.testing import CliRunner
from web_samples import HARD, wait_until

from cspls._cli import app, flags

ORDERS = "Length,Qty\n2400,5\n1800,3\n"


def call(port, route, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    headers = {"Content-Type": "application/json", "Connection": "close", **headers}
    method, data = ("GET", None) if body is None else ("POST", json.dumps(body))
    connection.request(method, route, data, headers)
    return connection.getresponse()


def job(text=ORDERS, corrections=(), **options):
    orders = {"name": "a.csv", "data": base64.b64encode(text.encode()).decode()}
    options = {"stock": "6000", **options}
    return {"orders": orders, "files": {}, "options": options, "corrections": corrections}


def read(served, one):
    return json.load(call(served.port, "/api/read", {"job": one, "nRows": 100}))


def search(port, one):
    return call(port, "/api/search", {"job": one, "options": one["options"], "starts": []})


def test_only_its_own_host_and_origin_are_served(served):
    own = f"localhost:{served.port}"
    assert call(served.port, "/").status == 200
    assert call(served.port, "/api/setup", {}, Host=own, Origin=f"http://{own}").status == 200
    for headers in (
        {"Host": f"other.invalid:{served.port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
    ):
        assert call(served.port, "/", **headers).status == 403
        assert call(served.port, "/api/setup", {}, **headers).status == 403
    assert call(served.port, "/api/setup", {}, **{"Content-Type": "text/plain"}).status == 415


def test_no_request_names_a_path(served, tmp_path):
    (stock := tmp_path / "stock.csv").write_text("Length,Qty\n7777,9\n")
    fields = json.load(call(served.port, "/api/setup", {}))["fields"]
    for name in ("initial", "output", "labels", *(one["name"] for one in fields if one["isFile"])):
        assert "no text field" in read(served, job(**{name: str(stock)}))["error"]
    assert "7777" not in json.dumps(read(served, job(stock=str(stock))))
    assert {call(served.port, path).status for path in ("/app.py", "/../app.py")} == {404}


def test_the_form_has_every_flag_of_the_reader(served):
    fields = json.load(call(served.port, "/api/setup", {}))["fields"]
    names = {*inspect.signature(flags.problem_flags).parameters, "max_patterns", "sequence"}
    assert names <= {one["name"] for one in fields}
    assert read(served, job(min_run="0"))["error"].startswith("`--min-run`: 0 is not in the range")


def test_bad_requests_are_refused_in_words(served):
    for body in ([], {}, {"job": 3, "nRows": "x"}):
        response = call(served.port, "/api/read", body)
        assert response.status == 400 and json.load(response)["error"]
    assert "at most 600" in json.load(search(served.port, job(time_limit="inf")))["error"]


def test_the_limits_on_size_hold(served):
    assert call(served.port, "/api/read", {}, **{"Content-Length": "900000000"}).status == 413
    assert "larger than 20 MB" in read(served, job("1" * (20 * 2**20 + 1)))["error"]


def test_a_bad_row_is_shown_wherever_it_is_and_can_be_corrected(served):
    text = "Length,Qty\n" + "2400,5\n" * 300 + "1800,3x3\n"
    view = read(served, job(text))
    assert view["error"].startswith("row 302, column B")
    assert view["table"]["rows"][-1]["cells"] == ["1800", "3x3"]
    view = read(served, job(text, [[302, 1, "9"]]))
    assert view["error"] is None and "pieces 1,509" in view["notes"][-1]["text"]


def test_searches_are_few_and_end_with_their_connections(served):
    one = job(HARD, time_limit="600")
    with ExitStack() as stack:
        for _ in range(4):
            assert stack.enter_context(closing(search(served.port, one))).status == 200
        running = list(served.searches.values())
        assert search(served.port, one).status == 429
    wait_until(lambda: not served.searches and not any(each.is_running for each in running))


def test_the_examples_are_read_with_no_warning(served):
    examples = json.load(call(served.port, "/api/setup", {}))["examples"]
    assert len(examples) == 4
    for example in examples:
        view = read(served, job(example["rows"], **example["options"]))
        assert (view["error"], [note for note in view["notes"] if note["isDoubt"]]) == (None, [])


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_the_command_serves_until_ctrl_c(served, tmp_path):
    command = [sys.executable, "-m", "cspls", "serve", "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        try:
            port = int(process.stdout.readline().split("http://127.0.0.1:")[1].split("/")[0])
            response = search(port, job(HARD, time_limit="600"))
            assert "key" in json.loads(response.readline())
            process.send_signal(signal.SIGINT)
            assert json.loads(response.readlines()[-1])["done"]
            assert process.communicate(timeout=30) == ("", "") and process.returncode == 0
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == []


def test_a_port_in_use_is_explained(served):
    result = CliRunner().invoke(app, ["serve", "--port", str(served.port), "--no-browser"])
    assert result.exit_code == 2 and "it is in use" in result.output


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    result = CliRunner().invoke(app, ["serve"])
    assert result.exit_code == 2 and 'pip install "cspls[web]"' in result.output
