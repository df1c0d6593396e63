"""The checks of a page, on the parts on magnitude and delay."""

from tests.browser.pages import PageChecks, pages_of


@pages_of("filters")
class TestPage(PageChecks):
    pass
