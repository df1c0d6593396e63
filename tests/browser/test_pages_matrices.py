"""The checks of a page, on the parts on structure and low rank."""

from tests.browser.pages import PageChecks, pages_of


@pages_of("matrices")
class TestPage(PageChecks):
    pass
