"""The checks of every built page, as a reader meets it.

Workers take a file at a time, so the files `test_pages_*` each run them on a share of the book.
"""

import json
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin

import pytest
import yaml

from tests.browser.accessibility import serious_faults
from tools.chromium import PHONE_WIDTH, visit

TOC = yaml.safe_load((Path(__file__).parents[2] / "_toc.yml").read_text())
ENTRIES = [entry for part in TOC["parts"] for entry in part["chapters"]]
PAGES = [TOC["root"], *(e["file"] for top in ENTRIES for e in [top, *top.get("sections", [])])]


def pages_of(share):
    def share_of(page):
        if page.startswith(("book/structure/", "book/low_rank/")):
            return "matrices"
        return "filters" if page.startswith(("book/magnitude/", "book/delay/")) else "rest"

    pages = [page for page in PAGES if share_of(page) == share]
    return pytest.mark.parametrize("name", pages, scope="module")


def local_path(address, site, built_site):
    return built_site / unquote(urldefrag(address).url.removeprefix(site).partition("?")[0])


text_of = cache(lambda path: path.read_text("utf-8"))


class PageChecks:
    @pytest.fixture(scope="class")
    @staticmethod
    def tab(browser):
        """One tab for all the pages, since a new one has to fetch and compile every script."""
        with browser.new_page(viewport={"width": PHONE_WIDTH, "height": 800}) as page:
            requests, faults = [], []
            page.on("request", lambda request: requests.append(request.url))
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("console", lambda line: line.type == "error" and faults.append(line.text))
            yield page, requests, faults

    @pytest.fixture
    def loaded(self, tab, site, name):
        """A page at a phone's width, with what it requested and what went wrong since it loaded."""
        page, requests, faults = tab
        if page.url != (address := f"{site}{name}.html"):
            requests.clear()
            faults.clear()
            visit(page, address)
        return tab

    def test_no_script_error_and_no_third_party(self, loaded, site):
        _, requests, faults = loaded
        assert faults == []
        assert [url for url in requests if not url.startswith((site, "data:", "blob:"))] == []

    def test_own_files_fit_the_budget(self, loaded, site, built_site):
        own = {url for url in loaded[1] if url.startswith(site) and "/_static/" not in url}
        for explorer in loaded[0].locator("[data-sound]").all():
            own.add(urljoin(loaded[0].url, explorer.get_attribute("data-sound")))
        assert 0 < sum(local_path(url, site, built_site).stat().st_size for url in own) <= 2.5e6

    def test_all_maths_is_typeset(self, loaded):
        page = loaded[0]
        assert page.locator(".math:not(:has(mjx-container))").all_inner_texts() == []
        # MathJax shows an unknown command in red, and does not call it an error.
        assert page.locator('mjx-merror, mjx-mtext[style*="red"]').count() == 0
        prose = page.evaluate(
            """() => {
                const article = document.querySelector('article.bd-article').cloneNode(true);
                article.querySelectorAll('pre, code, .math, script').forEach(node => node.remove());
                return article.textContent;
            }"""
        )
        assert [mark for mark in ("$", "\\", "```") if mark in prose] == []

    def test_no_line_starts_with_a_formulas_punctuation(self, loaded):
        stranded = loaded[0].eval_on_selector_all(
            "article span.math",
            """formulas => formulas.filter(formula => {
                const next = formula.nextSibling;
                if (!/^[,.;:]/.test(next?.nodeValue ?? '')) return false;
                const mark = new Range();
                mark.setStart(next, 0);
                mark.setEnd(next, 1);
                const { right } = formula.getBoundingClientRect();
                return mark.getBoundingClientRect().left < right - 2;
            }).map(formula => formula.textContent)""",
        )
        assert stranded == []

    def test_links_lead_somewhere(self, loaded, site, built_site):
        links = set(loaded[0].eval_on_selector_all("a[href]", "links => links.map(a => a.href)"))
        inside = [link for link in links if link.startswith("http://127.0.0.1")]
        assert inside
        for link in inside:
            target = local_path(link, site, built_site)
            assert link.startswith(site) and target.is_file(), link
            if fragment := unquote(urldefrag(link).fragment):
                assert f'id="{fragment}"' in text_of(target), link

    def test_no_sideways_scroll_on_a_phone(self, loaded):
        assert loaded[0].evaluate("document.documentElement.scrollWidth") <= PHONE_WIDTH

    def test_figures_load_and_are_described(self, loaded):
        for figure in loaded[0].locator("article figure").all():
            picture = figure.get_by_role("img").first
            assert picture.locator("svg > g > g").count() > 1
            assert len(picture.get_attribute("aria-label").split()) >= 8
            assert figure.locator("figcaption .caption-text").text_content().strip()

    def test_each_slider_changes_its_own_picture_alone(self, loaded):
        page = loaded[0]

        def pictures():
            return page.eval_on_selector_all(
                ".lessons-explorer svg", "all => all.map(s => s.innerHTML)"
            )

        for number, explorer in enumerate(page.locator(".lessons-explorer").all()):
            for slider in explorer.get_by_role("slider").all():
                start, seen = slider.input_value(), []
                for key in ("Home", "ArrowRight", "End"):
                    slider.press(key)
                    seen.append(pictures())
                moved = [
                    j for j, shown in enumerate(zip(*seen, strict=True)) if len(set(shown)) > 1
                ]
                assert moved == [number]
                texts = json.loads(slider.get_attribute("data-texts"))
                assert slider.get_attribute("aria-valuetext") == texts[-1]
                slider.fill(start)

    def test_nothing_serious_for_accessibility_in_either_theme(self, loaded):
        assert serious_faults(loaded[0]) == []
