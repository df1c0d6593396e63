"""Lets nbval, which collects only .ipynb files, run the book's Markdown notebooks."""

import gc
from unittest import mock

import jupytext
from nbval.plugin import IPyNbFile


class MarkdownNotebook(IPyNbFile):
    def collect(self):
        with mock.patch("nbformat.read", return_value=jupytext.read(self.path)):
            cells = list(super().collect())
        for cell in cells:
            # A text notebook stores no outputs to compare with: its checks are assertions.
            cell.options["check"] = False
        return cells


def pytest_collect_file(file_path, parent):
    in_book = file_path.is_relative_to(parent.config.rootpath / "book")
    if in_book and file_path.suffix == ".md" and "{code-cell}" in file_path.read_text("utf-8"):
        return MarkdownNotebook.from_parent(parent, path=file_path)
    return None


def pytest_collection_finish():
    # Collection imports everything, and each full pass of the garbage collector would walk it all.
    gc.freeze()
