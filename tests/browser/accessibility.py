"""axe's verdict on a page, without the work that cannot change it."""

from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

_AUDIT = Path(__file__).with_suffix(".js").read_text("utf-8")


def serious_faults(page):
    """The theme, rule, markup and reason of each fault. The page is left blank."""
    try:
        page.evaluate(Axe().axe_script)
        return page.evaluate(_AUDIT)
    finally:
        page.goto("about:blank")
