"""Markup that no chapter need use yet, built as on a computer whose encoding is not UTF-8."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

HEADER = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3, language: python}
---
"""
FIRST = r"""# Café

```{code-cell} ipython3
:tags: [remove-cell]
hidden = "é"
```

It costs \$5 or \$6, a\*b\*c is \<b\>plain\</b\>, and so is `` a`b ``. Wow\![link](#far).[^note]

[^note]: A footnote.

1\. Not a list.

| size |
|---|
| $\|x\|$ and a \| b |

::::{prf:theorem} Nested
1. Either

   $$
   a &= b \\ % why
   c &= d
   $$ (pair)

   - or this.
::::

:::{admonition} A hint on $x$
:class: dropdown
Try {eq}`pair`.
:::

```{figure} dot.svg
:alt: A dot.
:name: dot
Its caption.
```

See {numref}`dot`, {prf:ref}`far-lemma` and [the library](reference.md).

## Exercises

```{exercise}
:label: task
Do it.
```

```{solution-start} task
```

```{code-cell} ipython3
answer = 1
```

% end of solution

Not part of the solution.
"""
SECOND = "# Second\n\n(far)=\n## Far\n\n```{prf:lemma}\n:label: far-lemma\nTrue.\n```\n"
LOADED, OUTDATED = "0123456789abcdef.js", "fedcba9876543210.js"


def build(book):
    variables = {k: v for k, v in os.environ.items() if not k.startswith("LESSONS_")}
    variables |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    variables["LESSONS_SITE_URL"] = "https://example.org/book"
    variables["LESSONS_REPOSITORY_URL"] = "https://github.com/owner/private"
    variables["LESSONS_STUDENT_REPOSITORY_URL"] = "https://github.com/owner/public"
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "-W", book]
    return subprocess.run(command, env=variables, capture_output=True, text=True, errors="replace")


@pytest.fixture(scope="module")
def book(tmp_path_factory, pytestconfig):
    folder = tmp_path_factory.mktemp("book")
    config = yaml.safe_load((pytestconfig.rootpath / "_config.yml").read_text("utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    config |= {"bibtex_bibfiles": ["empty.bib"], "exclude_patterns": ["_build"]}
    config["sphinx"]["config"]["lessons_pages_without_notebooks"] = ["reference"]
    chapters = [{"file": name} for name in ("first", "second", "reference")]
    toc = {"format": "jb-book", "root": "index", "options": {"numbered": 2}, "chapters": chapters}
    files = {
        "_config.yml": yaml.safe_dump(config),
        "_toc.yml": yaml.safe_dump(toc),
        "empty.bib": "",
        "index.md": "# Index\n",
        "first.md": HEADER + FIRST,
        "second.md": SECOND,
        "reference.md": "# Reference\n\n```{py:function} f(x)\n```\n",
        "dot.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
        "_build/html/part/unchanged.html": f'<div data-frames="../_images/{LOADED}"></div>',
        **{f"_build/html/_images/{name}": "" for name in (LOADED, OUTDATED, "own.js")},
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    result = build(folder)
    assert result.returncode == 0, result.stderr
    return folder


def packed(book, page):
    with zipfile.ZipFile(book / "_build/html/downloads/structured-matrices.zip") as archive:
        cells = json.loads(archive.read(f"structured-matrices/{page}.ipynb"))["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in cells]


@pytest.mark.parametrize(
    "expected",
    [
        "# 1. Café",
        r"<span>\$</span>5 or <span>\$</span>6, a\*b\*c is &lt;b&gt;plain&lt;/b&gt;",
        "`` a`b ``. Wow&#33;[link](second.ipynb#cell-id=cell-1).<sup>[1](#note)</sup>",
        '<a id="note"></a>[1] A footnote.',
        r"1\. Not a list.",
        r"| $\vert x\vert$ and a \| b |",
        "**Theorem 1.1 (Nested)**\n>\n> 1. Either\n",
        r">    $$\begin{aligned} a &= b \\ c &= d \end{aligned} \tag{1.1}$$" "\n>\n>    - or this.",
        "<summary>A hint on $x$</summary>\n\nTry [(1.1)](#equation-pair).\n\n</details>",
        '<img src="data:image/svg+xml;base64,',
        "*Fig. 1.1* Its caption.",
        "See [Fig. 1.1](#dot), [Lemma 2.1](second.ipynb#cell-id=cell-2) and ",
        "[the library](https://example.org/book/reference.html)",
    ],
)
def test_markup(book, expected):
    assert expected in "\n\n".join(cell["source"] for cell in packed(book, "first"))


def test_links_name_the_cells_that_hold_their_targets(book):
    cells = {cell["id"]: cell["source"] for cell in packed(book, "second")}
    assert cells["cell-1"].startswith("## 2.1. Far") and "Lemma 2.1" in cells["cell-2"]


def test_a_fold_holds_the_solution_and_nothing_more(book):
    cells = packed(book, "first")
    assert cells[1]["source"] == 'hidden = "é"'
    heading, code, after, _footnote = cells[-4:]
    assert heading["source"].startswith("#### Solution to Exercise 1.1\n")
    assert heading["metadata"]["jp-MarkdownHeadingCollapsed"]
    assert code["source"] == "answer = 1"
    assert after["source"].startswith("### Exercises, continued\n\nNot part of the solution.")


def test_a_notebook_downloaded_alone_links_to_the_website(book):
    text = (book / "_build/html/_sources/first.ipynb").read_text("utf-8")
    assert "[Lemma 2.1](https://example.org/book/second.html#far-lemma)" in text
    assert "https://example.org/book/downloads/" in text


def test_a_private_source_is_not_linked(book):
    html = (book / "_build/html/first.html").read_text("utf-8")
    assert "v2/gh/owner/public/notebooks" in html
    assert "owner/private" not in html


def test_a_build_removes_only_the_frames_that_no_page_loads(book):
    assert {path.name for path in (book / "_build/html/_images").glob("*.js")} == {LOADED, "own.js"}


def test_what_cannot_be_converted_fails_the_build_until_it_is_mended(book):
    (book / "second.md").write_text(SECOND + "\n```{hlist}\n- left\n- right\n```\n")
    result = build(book)
    assert result.returncode != 0
    assert "second.md" in result.stderr and "cannot hold a 'hlist'" in result.stderr

    (book / "second.md").write_text(SECOND + "\nMended.\n")
    assert build(book).returncode == 0
    assert packed(book, "second")[-1]["source"] == "Mended."
