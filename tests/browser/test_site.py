"""The built site as a whole: its menu, its downloads, and its use with no network."""

from urllib.parse import urljoin

import nbformat
import pytest

from tests.browser.pages import TOC
from tools.chromium import PHONE_WIDTH, visit

CHAPTERS = [e["file"] for part in TOC["parts"] if "numbered" in part for e in part["chapters"]]
MODEL = "book/structure/circulant"


def test_a_slider_works_by_touch_from_a_file_with_no_network(browser, built_site):
    page = browser.new_page(has_touch=True, offline=True)
    visit(page, (built_site / f"{MODEL}.html").as_uri())
    explorer = page.locator(".lessons-explorer").first
    before = explorer.locator("svg").screenshot()
    explorer.get_by_role("slider").tap()
    assert explorer.locator("svg").screenshot() != before
    assert page.locator("mjx-container").count() > 100
    page.close()


def test_the_menu_opens_on_a_phone(browser, site):
    page = browser.new_page(viewport={"width": PHONE_WIDTH, "height": 800})
    visit(page, f"{site}{TOC['root']}.html")
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="4. Circulant matrices").click()
    page.wait_for_url(f"**/{MODEL}.html")
    assert page.locator("h1").last.inner_text().startswith("4. Circulant")
    page.close()


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_chapter_has_an_explorer_and_a_notebook_to_download(chapter, built_site):
    html = (built_site / f"{chapter}.html").read_text("utf-8")
    assert 'class="lessons-explorer"' in html
    link = f"../../_sources/{chapter}.ipynb"
    assert f'href="{link}"' in html
    notebook = nbformat.read(built_site / urljoin(chapter, link), as_version=4)
    nbformat.validate(notebook)
    assert any("explore(" in cell.source for cell in notebook.cells if cell.cell_type == "code")


def test_the_site_holds_no_assignment(built_site):
    sources = [path for path in built_site.rglob("*") if path.suffix in (".md", ".ipynb")]
    assert sources
    assert [path for path in sources if "BEGIN SOLUTION" in path.read_text("utf-8")] == []
