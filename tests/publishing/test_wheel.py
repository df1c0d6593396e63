"""The wheel, installed outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from email import message_from_string
from pathlib import Path

import pytest
import yaml

PAGE = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3}
---
# Start

A **defined term**.

```{code-cell} ipython3
from lessons_lib.figures import circulant
from lessons_lib.lesson import Slider, explore
explore(circulant.entries, n=Slider("<size>", [2, 3]), caption="Of size $N$.", alt="A grid.")
```
"""
OTHER_PAGE = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3}
---
# Other

```{code-cell} ipython3
from lessons_lib import _formulas
print(_formulas.__doc__)
```
"""
REFERENCE_PAGE = """# Reference

```{eval-rst}
.. automodule:: lessons_lib._formulas
```
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory, pytestconfig):
    folder = tmp_path_factory.mktemp("dist")
    command = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder]
    subprocess.run([*command, pytestconfig.rootpath], check=True)
    return next(folder.glob("*.whl"))


@pytest.fixture
def installed(wheel, tmp_path):
    """Runs a command in `tmp_path` with the wheel, not the checkout, as the library."""
    target = tmp_path / "site"
    options = ["--quiet", "--no-deps", "--no-index", "--no-compile", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, wheel], check=True)
    search = os.pathsep.join([str(target / "bin"), str(Path(sys.executable).parent)])
    clean = {k: v for k, v in os.environ.items() if not k.startswith("LESSONS_")}
    clean |= {"PYTHONPATH": str(target), "PATH": search}

    def run(program, *arguments, **variables):
        command = [shutil.which(program, path=search), *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=clean | variables, capture_output=True, text=True
        )

    return run


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_contents_and_requirements(wheel):
    files = contents(wheel)
    assert "lessons_lib/py.typed" in files
    assert all(name.startswith(("lessons_lib/", "lessons_lib-")) for name in files)
    assert not any(b"BEGIN SOLUTION" in content for content in files.values())
    (metadata,) = (content for name, content in files.items() if name.endswith("/METADATA"))
    needs = message_from_string(metadata.decode()).get_all("Requires-Dist")
    always = {need.split("<")[0] for need in needs if "extra ==" not in need}
    assert always == {"numpy", "scipy", "pandas", "openpyxl", "tqdm"}


def test_copy_writes_every_page_and_never_over_existing_work(installed, tmp_path):
    assert installed("lessons", "copy", "my book").returncode == 0
    book = tmp_path / "my book"
    toc = yaml.safe_load((book / "_toc.yml").read_text())
    pages = [entry["file"] for part in toc["parts"] for entry in part["chapters"]]
    assert all((book / f"{page}.md").is_file() for page in pages)

    (book / "_config.yml").unlink()
    (book / "book/index.md").write_text("mine")
    again = installed("lessons", "copy", "my book")
    assert again.returncode == 1
    assert "already has _toc.yml, book" in again.stderr
    assert (book / "book/index.md").read_text() == "mine"
    assert not (book / "_config.yml").exists()


def test_a_copy_builds_and_an_edit_reruns_only_what_it_touches(installed, wheel, tmp_path):
    installed("lessons", "copy", "copy")
    book = tmp_path / "copy"
    chapters = "chapters: [{file: book/other}, {file: book/api}]"
    (book / "_toc.yml").write_text(f"format: jb-book\nroot: book/structure/start\n{chapters}\n")
    (book / "book/other.md").write_text(OTHER_PAGE)
    (book / "book/api.md").write_text(REFERENCE_PAGE)
    (book / "book/structure/start.md").write_text(PAGE)

    def build(**variables):
        result = installed("jupyter-book", "build", "-W", "copy", **variables)
        assert result.returncode == 0, result.stderr
        html = (book / "_build/html/book/structure/start.html").read_text("utf-8")
        ran = set(re.findall(r"ran book\S*?(\w+)\.md", result.stdout))
        return html, html.split('data-frames="')[1].split('"')[0], ran

    html, frames, ran = build()
    assert ran == {"start", "other"}
    assert "&lt;size&gt;" in html
    assert "mybinder" not in html and "btn-source-repository-button" not in html
    assert "defined term" in (book / "_build/html/genindex.html").read_text("utf-8")
    assert f'href="../../downloads/{wheel.name}"' in html
    assert contents(book / "_build/html/downloads" / wheel.name) == contents(wheel)

    html, same_frames, ran = build(LESSONS_REPOSITORY_URL="https://github.com/owner/book")
    assert (same_frames, ran) == (frames, set())
    page = "book/structure/start.ipynb"
    assert f"mybinder.org/v2/gh/owner/book/notebooks?urlpath=lab/tree/{page}" in html
    assert f"colab.research.google.com/github/owner/book/blob/notebooks/{page}" in html
    assert html.count("mybinder.org") == 1
    assert "https://owner.github.io/book/downloads/" in (
        book / "_build/html/_sources" / page
    ).read_text("utf-8")

    with (tmp_path / "site/lessons_lib/figures/book.mplstyle").open("a") as style:
        style.write("font.weight: bold\n")
    _, new_frames, ran = build()
    assert new_frames != frames and ran == {"start"}

    module = tmp_path / "site/lessons_lib/_formulas.py"
    module.write_text(module.read_text("utf-8").replace('"""', '"""Edited. ', 1), "utf-8")
    assert build()[1:] == (new_frames, {"other"})
    for name in ("other", "api"):
        assert "Edited. " in (book / f"_build/html/book/{name}.html").read_text("utf-8")
    downloads = book / "_build/html/downloads"
    assert b"Edited. " in contents(downloads / wheel.name)["lessons_lib/_formulas.py"]
    zipped = contents(downloads / "structured-matrices.zip")[f"structured-matrices/{wheel.name}"]
    assert zipped == (downloads / wheel.name).read_bytes()
    cache = book / "_build/.cache/web"
    assert len(list(cache.glob("notebooks/executed/*"))) == 2
    assert len(list(cache.glob("frames/*"))) == 2  # one explorer, and the fingerprints
