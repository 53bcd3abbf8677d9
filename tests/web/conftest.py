"""A server on a free port of loopback, and one Chromium for all the page's tests."""

import shutil
import socket
import threading
from typing import NamedTuple

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")


class Served(NamedTuple):
    port: int
    searches: dict

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"


@pytest.fixture(scope="module")
def served():
    pytest.importorskip("starlette")
    pytest.importorskip("uvicorn")
    from cspls._cli.serve import page_form
    from cspls._web.app import server_for

    server = server_for(page_form())
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        yield Served(listener.getsockname()[1], server.config.app.state.searches)
        server.should_exit = True
        thread.join(10)


@pytest.fixture(scope="module")
def chromium():
    api = pytest.importorskip("playwright.sync_api")
    if not (path := next(filter(None, map(shutil.which, NAMES)), None)):
        pytest.skip("needs Chromium or Chrome on the PATH")
    api.expect.set_options(timeout=20_000)
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[offline, "--disable-gpu"])


@pytest.fixture
def tab(chromium, served):
    """The page, which must raise no error of its own."""
    with chromium.new_context(viewport={"width": 1360, "height": 900}) as context:
        errors = []
        context.on("weberror", lambda error: errors.append(error.error))
        page = context.new_page()
        page.goto(served.url)
        page.get_by_label("Stock length", exact=True).wait_for()
        yield page
        assert errors == []
