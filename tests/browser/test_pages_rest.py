"""The checks of a page, on every page that the other shares leave."""

from tests.browser.pages import PageChecks, pages_of


@pages_of("rest")
class TestPage(PageChecks):
    pass
