"""An edit to the library reruns the chapters that can depend on it, and no others."""

import os
import shutil
from pathlib import Path
from unittest import mock

import jupytext
import nbformat
import pytest

from lessons_lib._environment import EVERYTHING, FIGURE_MIME_TYPE, FRAME_CACHE_VARIABLE, LIBRARY
from lessons_lib._sphinx.cache import Cache
from lessons_lib._sphinx.dependencies import notebook_imports

FILES = {
    "__init__.py": "",
    "_checks.py": "",
    "lesson/__init__.py": "from lessons_lib.lesson._draw import show",
    "lesson/_draw.py": "from lessons_lib import figures",
    "figures/__init__.py": "",
    "figures/book.mplstyle": "",
    "figures/waves.py": "from lessons_lib.seismic import denoise",
    "figures/trends.py": "",
    "seismic/__init__.py": "from lessons_lib.seismic._denoise import denoise",
    "seismic/_denoise.py": "def denoise():\n    import lessons_lib._checks, lessons_lib.seismic",
    "seismic/textbook.py": "",
    "datasets/__init__.py": "",
    "datasets/data/co2.csv": "",
}
CHAPTERS = {
    "waves": "from lessons_lib.lesson import show\nfrom lessons_lib.figures import waves",
    "trends": "from lessons_lib import datasets, lesson\nimport lessons_lib.figures.trends",
    "reader": "from importlib import resources\nresources.files('lessons_lib.datasets')",
    "plain": "import numpy",
}


@pytest.fixture(autouse=True)
def own_variables():
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture
def library(tmp_path):
    for name, text in FILES.items():
        (path := tmp_path / "library" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return tmp_path / "library"


def append(path, text="\n# edited\n"):
    with path.open("a") as file:
        file.write(text)


def rerun_after(change, library, chapters):
    def keys():
        cache = Cache(library.parent / "cache", "web", library)
        return {name: cache.key(notebook_imports(cells)) for name, cells in chapters.items()}

    before = keys()
    change()
    return {name for name, key in keys().items() if key != before[name]}


def rerun_in_the_toy_book(change, library):
    return rerun_after(change, library, {name: [cell] for name, cell in CHAPTERS.items()})


@pytest.mark.parametrize("change", [append, Path.unlink])
@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("seismic/_denoise.py", {"waves"}),
        ("seismic/textbook.py", set()),
        ("_checks.py", {"waves"}),
        ("figures/trends.py", {"trends"}),
        ("figures/book.mplstyle", {"waves", "trends"}),
        ("datasets/data/co2.csv", {"trends", "reader"}),
        ("lesson/_draw.py", {"waves", "trends"}),
        ("__init__.py", set(CHAPTERS)),
    ],
)
def test_a_file_that_is_edited_or_deleted(library, change, file, expected):
    assert rerun_in_the_toy_book(lambda: change(library / file), library) == expected


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("figures/new.py", set()),
        ("datasets/data/new.csv", {"trends", "reader"}),
        ("seismic/denoise.py", {"waves"}),  # which an existing import could now mean
        ("seismic/.hidden", set()),
    ],
)
def test_a_new_file(library, file, expected):
    assert rerun_in_the_toy_book((library / file).touch, library) == expected


@pytest.mark.parametrize(
    "line",
    ["from . import trends", "from lessons_lib import *", "__import__(name)", "def broken("],
)
def test_a_module_whose_imports_are_in_doubt_depends_on_everything(library, line):
    append(library / "figures/waves.py", f"\n{line}\n")
    assert rerun_in_the_toy_book((library / "new.py").touch, library) == {"waves"}


@pytest.mark.parametrize(
    "cell",
    [
        "%run other.py",
        "import my_helpers",
        "from importlib import import_module as load",
        "import importlib; importlib.import_module(name)",
        "exec(text)",
        "open('../../lessons_lib/datasets/data/co2.csv')",
        "from importlib import resources; resources.files('lessons_lib')",
    ],
)
def test_so_does_a_chapter(library, cell):
    assert rerun_after((library / "new.py").touch, library, {"it": ["1", cell]}) == {"it"}


def test_a_new_version_of_a_dependency_reruns_every_chapter(library, monkeypatch):
    def upgrade():
        monkeypatch.setattr("lessons_lib._environment._versions", lambda: ["99"])

    assert rerun_in_the_toy_book(upgrade, library) == set(CHAPTERS)


@pytest.mark.slow
def test_in_the_book_an_edit_to_seismic_reruns_few_chapters(tmp_path, pytestconfig):
    chapters = {
        path.stem: [cell.source for cell in jupytext.read(path).cells if cell.cell_type == "code"]
        for path in pytestconfig.rootpath.glob("book/**/*.md")
        if "{code-cell}" in path.read_text("utf-8")
    }
    assert [name for name, code in chapters.items() if EVERYTHING in notebook_imports(code)] == []
    library = shutil.copytree(LIBRARY, tmp_path / "library")
    rerun = rerun_after(lambda: append(library / "seismic/__init__.py"), library, chapters)
    assert "seismic" in rerun and len(rerun) <= 4


def test_only_each_pages_latest_run_and_its_frames_are_kept(library, tmp_path):
    (tmp_path / "cache/of an older layout").mkdir(parents=True)
    cache = Cache(tmp_path / "cache", "web", library)
    frames, notebooks = Path(os.environ[FRAME_CACHE_VARIABLE]), {}
    for page, code in [("kept", "first"), ("kept", "second"), ("deleted", "third")]:
        output = nbformat.v4.new_output("display_data", {FIGURE_MIME_TYPE: {"file": code}})
        cell = nbformat.v4.new_code_cell(code, outputs=[output])
        notebooks[code] = nbformat.v4.new_notebook(cells=[cell])
        (frames / code).touch()
        cache.store(Path(page), notebooks[code], "key")
    cache.sweep({"kept"})
    assert [code for code in notebooks if cache.holds(notebooks[code], "key")] == ["second"]
    assert [code for code in notebooks if (frames / code).exists()] == ["second"]
    assert not cache.holds(notebooks["second"], "another key")
    assert [path.name for path in (tmp_path / "cache").iterdir()] == ["web"]
