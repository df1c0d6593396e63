import os
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from tools.chromium import NOT_FOUND, chromium, find_chromium

pytest.register_assert_rewrite("tests.browser.chapters", "tests.browser.pages")


def unavailable(reason):
    if os.environ.get("LESSONS_REQUIRE_BROWSER"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        unavailable(NOT_FOUND)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def built_site(browser, pytestconfig):
    folder = pytestconfig.rootpath / "_build/html"
    if not (folder / "index.html").exists():
        unavailable("The book is not built: run `make book` first.")
    return folder


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def site(built_site):
    """The address of the built site, served under a sub-path as on GitHub Pages."""
    handler = partial(QuietHandler, directory=built_site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{built_site.name}/"
        server.shutdown()
