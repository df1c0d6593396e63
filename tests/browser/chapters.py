"""The book's explorers as Python objects, and its pages with nothing but their figures."""

import contextlib
import io
from functools import cache
from pathlib import Path
from unittest import mock

import jupytext

from lessons_lib.lesson import _explorer
from tools.chromium import visit

ROOT = Path(__file__).parents[2]
WITH_EXPLORERS = sorted(
    path.relative_to(ROOT).with_suffix("").as_posix()
    for path in ROOT.glob("book/**/*.md")
    if "\nexplore(" in path.read_text("utf-8")
)


@cache
def explorers_of(chapter):
    """Run the cells as far as the last explorer, and return each picture with its sound."""
    found, names, path = [], {"__name__": "__main__"}, ROOT / f"{chapter}.md"
    cells = [cell.source for cell in jupytext.read(path).cells if cell.cell_type == "code"]
    last = max(j for j, cell in enumerate(cells) if "explore(" in cell)

    def keep(picture, caption, alt, sound=None):
        found.extend([(picture, sound)] if picture.sliders else [])

    with (
        mock.patch.object(_explorer, "_present", keep),
        contextlib.chdir(path.parent),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        for cell in cells[: last + 1]:
            exec(cell, names)
    return found


@contextlib.contextmanager
def bare_tab(browser, **options):
    """A tab with no network, which neither typesets a page's formulas nor lays out its text."""
    with browser.new_page(offline=True, **options) as page:
        page.add_init_script(
            """addEventListener('readystatechange', () => {
                if (document.readyState !== 'interactive') return;
                document.querySelectorAll('.math').forEach(formula => formula.remove());
                document.querySelector('article.bd-article')?.setAttribute('hidden', '');
            }, true)"""
        )
        yield page


@contextlib.contextmanager
def explorers_alone(page, built_site, chapter):
    """Open the chapter from its file in a bare tab. No script may fail while it is in use."""
    faults = []

    def note(error):
        faults.append(str(error))

    page.on("pageerror", note)
    try:
        visit(page, (built_site / f"{chapter}.html").as_uri())
        page.evaluate(
            "document.body.replaceChildren(...document.querySelectorAll('.lessons-explorer'))"
        )
        page.add_style_tag(content=".lessons-explorer {max-width: 660px}")
        yield page
    finally:
        page.remove_listener("pageerror", note)
    assert faults == []


@contextlib.contextmanager
def opened(browser, built_site, chapter, **options):
    with bare_tab(browser, **options) as page, explorers_alone(page, built_site, chapter):
        yield page


def move(explorer, position):
    explorer.evaluate(
        """(explorer, position) => {
            explorer.querySelectorAll('input').forEach((slider, j) => slider.value = position[j]);
            explorer.dispatchEvent(new Event('input'));
        }""",
        list(position),
    )
