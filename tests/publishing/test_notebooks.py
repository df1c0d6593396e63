"""Every notebook in the students' zip file, beside its source and its page on the website."""

import ast
import re
import sys
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import jupytext
import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from lessons_lib import _command

ROOT = Path(__file__).parents[2]
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
PAGES = [TOC["root"], *(entry["file"] for part in TOC["parts"] for entry in part["chapters"])]
PLAIN_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, allow_labels=False)
each_page = pytest.mark.parametrize("page", PAGES)


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


@cache
def read(path):
    return nbformat.read(path, as_version=4)


@cache
def rendered(path):
    html = "".join(PLAIN_MARKDOWN.render(cell.source) for cell in cells(read(path), "markdown"))
    return BeautifulSoup(html, "html.parser")


@each_page
def test_the_code_is_the_chapters_own(page, unzipped, built_book):
    own = cells(jupytext.read(ROOT / f"{page}.md"), "code")
    alone = [built_book / f"_sources/{page}.ipynb"] if own else []
    for notebook in map(read, [unzipped / f"{page}.ipynb", *alone]):
        nbformat.validate(notebook)
        code = cells(notebook, "code")
        assert (notebook.cells[0].id == "install-library") == bool(own)
        assert [cell.source for cell in code[1:]] == [cell.source for cell in own]
        for cell, source in zip(code[1:], own, strict=True):
            hidden = {"remove-input", "remove-cell", "hide-input", "hide-cell"}
            folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
            assert folded == bool(hidden & set(source.metadata.get("tags", [])))


@each_page
def test_the_text_and_its_numbers_are_the_websites(page, unzipped, built_book):
    def spelling(text):
        text = re.sub(r"\\(?:begin|end)\{(?:split|aligned)\}|\\[][()]", "", text)
        text = text.replace(r"\Vert", r"\|").replace(r"\vert", "|")
        return re.sub(r"[\s∎]", "", re.sub(r"\\tag\{(.*?)\}", r"(\1)", text))

    html = (built_book / f"{page}.html").read_text("utf-8")
    article = html[html.index('<article class="bd-article"') : html.index("</article>")]
    # Pictures are the output of cells, which are left out below. They are slow to parse.
    article = re.sub(r'(?s)(<div class="lessons-picture"[^>]*>)<svg.*?</svg>', r"\1", article)
    website = BeautifulSoup(article, "html.parser")
    for element in website(class_=["cell", "headerlink", "toctree-wrapper"]) + website("script"):
        element.extract()
    for number in website(class_="eqno"):
        number.parent.append(number.extract())
    notebook = BeautifulSoup(str(rendered(unzipped / f"{page}.ipynb")), "html.parser")
    for heading in notebook.find_all(re.compile(r"h\d"), string=re.compile(", continued$")):
        heading.extract()
    wanted, found = (spelling(soup.get_text()) for soup in (website, notebook))
    assert found.split(".") == wanted.split(".")


@each_page
def test_links_lead_somewhere(page, unzipped):
    for source in (unzipped / f"{page}.ipynb", unzipped / "contents.ipynb"):
        for link in rendered(source).select("a[href]"):
            if not (address := urlsplit(link["href"])).scheme:
                target = (source.parent / unquote(address.path)).resolve()
                target = target if address.path else source
                assert target.is_file(), link
                if address.fragment and address.path:
                    assert address.fragment in [f"cell-id={c.id}" for c in read(target).cells], link
                elif address.fragment:
                    assert rendered(target).find(id=address.fragment), link


@each_page
def test_every_solution_is_folded(page, unzipped):
    notebook = read(unzipped / f"{page}.ipynb")
    headings = [cell for cell in notebook.cells if "jp-MarkdownHeadingCollapsed" in cell.metadata]
    assert all("\n" not in cell.source.partition("\n\n<a id")[0] for cell in headings)
    titles = [cell.source for cell in headings]
    titles += [title.text for title in rendered(unzipped / f"{page}.ipynb").select("summary")]
    solutions = re.findall(r"\{solution(?:-start)?\}", (ROOT / f"{page}.md").read_text("utf-8"))
    assert sum("Solution to" in title for title in titles) == len(solutions)


def test_the_first_cell_installs_all_that_any_notebook_imports(unzipped):
    installed = {"lessons_lib", "numpy", "scipy", "pandas", "openpyxl", "tqdm", "checks"}
    installed |= {"IPython", "ipywidgets", "matplotlib", "mpmath", "PIL", "sympy"}
    for path in unzipped.rglob("*.ipynb"):
        for node in ast.walk(ast.parse("\n".join(c.source for c in cells(read(path), "code")))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                name = getattr(node, "module", None) or node.names[0].name
                assert name.partition(".")[0] in installed | sys.stdlib_module_names, path


def test_every_handout_is_there_and_no_answer(unzipped):
    sources = {path.stem for path in (ROOT / "course/assignments").glob("*.md")}
    assert {path.stem for path in unzipped.glob("assignments/*/*.ipynb")} == sources
    for path in unzipped.rglob("*.ipynb"):
        assert not re.search("BEGIN SOLUTION|HIDDEN TESTS|Rubric:", path.read_text("utf-8")), path


def test_the_command_adds_what_is_missing_and_keeps_a_students_work(
    built_book, tmp_path, monkeypatch
):
    bundle = built_book / "downloads/structured-matrices.zip"
    monkeypatch.setattr(_command, "_build_bundle", lambda scratch: bundle)
    (tmp_path / "book").mkdir()
    (tmp_path / "book/index.ipynb").write_text("mine")
    _command.main(["notebooks", str(tmp_path)])
    assert (tmp_path / "book/index.ipynb").read_text() == "mine"
    assert all((tmp_path / f"{page}.ipynb").is_file() for page in PAGES)
