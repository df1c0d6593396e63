"""Turns a resolved Sphinx tree into the Markdown that every notebook program shows alike."""

import mimetypes
import re
import textwrap
from base64 import b64encode
from collections.abc import Callable, Iterable
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from docutils import nodes
from sphinx.errors import SphinxError
from sphinx.util.nodes import get_node_line

_SILENT = {"comment", "index", "substitution_definition", "tabular_col_spec", "docinfo"}
_WRAPPERS = {"compact_paragraph", "compound", "container", "glossary", "legend", "section"}
_WRAPPERS |= {"definition_list", "definition_list_item", "definition", "list_item", "proof_node"}
_MARKS = {"emphasis": "*", "title_reference": "*", "strong": "**", "literal_strong": "**"}
_TAGS = {"subscript": "sub", "superscript": "sup"}


class ConversionError(SphinxError):
    category = "A page cannot be written as a notebook"


class MarkdownWriter:
    """`locate` turns a link within the website into the notebook's link, or None if it has none."""

    def __init__(self, env: Any, page: str, locate: Callable[[str], str | None]) -> None:
        self.env, self.page, self.locate = env, page, locate

    def refuse(self, node: Any, what: str = "") -> ConversionError:
        try:
            line = f":{get_node_line(node)}"
        except ValueError:
            line = ""
        excerpt = textwrap.shorten(node.astext(), 60)
        what = what or f"a '{node.tagname}' element"
        return ConversionError(
            f"{self.env.doc2path(self.page)}{line}: a plain notebook cannot hold {what} "
            f"({excerpt!r}). See docs/publishing.md for what it can."
        )

    def blocks(self, children: Iterable[Any]) -> str:
        return "\n\n".join(filter(None, map(self.block, children)))

    def block(self, node: Any) -> str:
        if "nb_element" in node:
            raise self.refuse(node, "a code cell inside a box or a list")
        if node.tagname in _SILENT:
            return ""
        if write := getattr(self, f"_block_{node.tagname}", None):
            return str(write(node))
        if node.tagname in _WRAPPERS:
            return self.blocks(node.children)
        if isinstance(node, nodes.Admonition):
            return self._box(node)
        raise self.refuse(node)

    def inline(self, parent: Any) -> str:
        text = ""
        for piece in map(self._inline, parent.children):
            # "!" before a link would make an image of it.
            if text.endswith("!") and piece.startswith("["):
                text = f"{text[:-1]}&#33;"
            text += piece
        return text

    def anchors(self, node: Any) -> str:
        return "".join(f'<a id="{escape(name)}"></a>' for name in node["ids"] if "/" not in name)

    def number(self, node: Any) -> str:
        """The number that the website gives a theorem, an exercise, an equation or a figure."""
        for numbers in self.env.toc_fignumbers.get(self.page, {}).values():
            if node["ids"] and node["ids"][0] in numbers:
                return ".".join(map(str, numbers[node["ids"][0]]))
        return ""

    def title(self, node: Any) -> str:
        """A box's title, such as "Theorem 4.2 (Diagonalisation)"."""
        if not isinstance(node[0], nodes.title):
            return str(node.tagname.capitalize())
        kind = (
            "Exercise" if node.tagname == "exercise_enumerable_node" else node.get("realtype", "")
        )
        words = (kind.title(), self.number(node), self._unlinked(node[0]).strip())
        return " ".join(filter(None, words))

    def _unlinked(self, parent: Any) -> str:
        return "".join(
            self.inline(child) if isinstance(child, nodes.reference) else self._inline(child)
            for child in parent.children
        )

    def _inline(self, node: Any) -> str:
        if isinstance(node, nodes.Text):
            return escape_text(node.astext())
        kind = node.tagname
        if kind in _SILENT:
            return ""
        if kind in _MARKS:
            return f"{_MARKS[kind]}{self.inline(node)}{_MARKS[kind]}"
        if kind in _TAGS:
            return f"<{_TAGS[kind]}>{self.inline(node)}</{_TAGS[kind]}>"
        match kind:
            case "inline" | "abbreviation" | "target":
                return self.inline(node)
            case "math":
                return f"${_one_line(node)}$"
            case "literal":
                code = " ".join(node.astext().splitlines())
                ticks, space = _ticks(code, 1), " " * ("`" in code)
                return f"{ticks}{space}{code}{space}{ticks}"
            case "reference" | "number_reference":
                return self._link(node)
            case "footnote_reference":
                return f"<sup>[{node.astext()}](#{node['refid']})</sup>"
            case "image":
                return self._block_image(node)
            case "raw":
                return self._block_raw(node).strip()
        raise self.refuse(node)

    def _link(self, node: Any) -> str:
        text = self.inline(node)
        address = node.get("refuri") or f"#{node.get('refid', '')}"
        if not address.startswith("#") and not urlsplit(address).scheme:
            address = self.locate(address)
        if address in (None, "#"):
            return text
        if text.count("[") != text.count("]"):
            text = text.replace("[", "&#91;").replace("]", "&#93;")
        return f"[{text}]({quote(address, safe='%/:#?=&+,;@~')})"

    def _box(self, node: Any) -> str:
        if "proof" in node["classes"] and not isinstance(node[0], nodes.title):
            text = re.sub(r"^Proof\.", "*Proof.*", self.blocks(node.children))
            return text + (" ∎" if isinstance(node[-1], nodes.paragraph) else "\n\n∎")
        body = self.blocks(child for child in node.children if not isinstance(child, nodes.title))
        if is_folded(node):
            # Markdown is not read inside a summary, though maths is.
            summary = self.anchors(node) + re.sub(r"\\([*_`~])", r"\1", self.title(node))
            return f"<details>\n<summary>{summary}</summary>\n\n{body}\n\n</details>"
        return _quoted(f"{self.anchors(node)}**{self.title(node)}**\n\n{body}")

    def _block_paragraph(self, node: Any) -> str:
        text = self.inline(node).strip()
        # What would otherwise start a heading or a list.
        text = re.sub(r"^(\d+)([.)])(?= |$)|^(?=[#+-])", r"\1\\\2", text)
        return self.anchors(node) + text

    _block_target = anchors

    def _block_rubric(self, node: Any) -> str:
        return f"{self.anchors(node)}**{self.inline(node)}**"

    _block_term = _block_rubric

    def _block_math_block(self, node: Any) -> str:
        maths = _one_line(node)
        outside = re.sub(r"\\begin\{(\w+\*?)\}.*?\\end\{\1\}|\\substack\{.*\}|\\&", "", maths)
        if r"\\" in outside or "&" in outside:
            maths = rf"\begin{{aligned}} {maths} \end{{aligned}}"
        if node.get("number"):
            maths += rf" \tag{{{self.number(node) or node['number']}}}"
        return "\n\n".join(filter(None, [self.anchors(node), f"$${maths}$$"]))

    def _block_literal_block(self, node: Any) -> str:
        code, language = node.astext().rstrip("\n"), node.get("language", "")
        ticks = _ticks(code, 3)
        return f"{ticks}{'' if language in ('none', 'default') else language}\n{code}\n{ticks}"

    _block_doctest_block = _block_literal_block

    def _block_block_quote(self, node: Any) -> str:
        return _quoted(self.blocks(node.children))

    def _block_transition(self, node: Any) -> str:
        return "---"

    def _block_raw(self, node: Any) -> str:
        # Jupyter Book adds Thebe's scripts to every page.
        is_script = node.astext().lstrip().startswith("<script")
        return str(node.astext()) if "html" in node["format"].split() and not is_script else ""

    def _block_bullet_list(self, node: Any) -> str:
        return self._list(node, ["- "] * len(node))

    def _block_enumerated_list(self, node: Any) -> str:
        if node.get("enumtype", "arabic") != "arabic":
            raise self.refuse(node, "a list that is numbered by letters")
        return self._list(node, [f"{node.get('start', 1) + j}. " for j in range(len(node))])

    def _list(self, node: Any, markers: list[str]) -> str:
        items = [
            marker + textwrap.indent(self.block(item), " " * len(marker)).lstrip()
            for marker, item in zip(markers, node.children, strict=True)
        ]
        return ("\n\n" if any("\n" in item for item in items) else "\n").join(items)

    def _block_table(self, node: Any) -> str:
        rows = [[self._entry(entry) for entry in row] for row in node.findall(nodes.row)]
        heads = [len(head) for head in node.findall(nodes.thead)]
        if heads not in ([], [1]):
            raise self.refuse(node, "a table with several rows of headings")
        head = rows.pop(0) if heads else [""] * len(rows[0])
        table = "\n".join(f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *rows])
        caption = self._caption("Table", node, node[0]) if node[0].tagname == "title" else ""
        return "\n\n".join(filter(None, [caption or self.anchors(node), table]))

    def _entry(self, entry: Any) -> str:
        if entry.get("morecols") or entry.get("morerows"):
            raise self.refuse(entry, "a table with merged cells")
        if any(not isinstance(child, nodes.paragraph) for child in entry.children):
            raise self.refuse(entry, "a table with more than text in a cell")
        return "<br>".join(self.inline(child) for child in entry.children).replace("|", r"\|")

    def _block_figure(self, node: Any) -> str:
        return "\n\n".join(
            self._caption("Fig.", node, child) if child.tagname == "caption" else self.block(child)
            for child in node.children
        )

    def _caption(self, kind: str, node: Any, caption: Any) -> str:
        label = f"*{kind} {number}* " if (number := self.number(node)) else ""
        return self.anchors(node) + label + self.inline(caption)

    def _block_image(self, node: Any) -> str:
        address = next(iter(node["candidates"].values()))
        if not urlsplit(address).scheme:
            content = b64encode(Path(self.env.srcdir, address).read_bytes()).decode()
            address = f"data:{mimetypes.guess_type(address)[0]};base64,{content}"
        return f'<img src="{escape(address)}" alt="{escape(node.get("alt", ""))}">'

    def _block_citation(self, node: Any) -> str:
        return f"{self.anchors(node)}[{self.inline(node[0])}] {self.blocks(node.children[1:])}"

    _block_footnote = _block_citation


def is_folded(node: Any) -> bool:
    return bool(node.tagname == "solution_node" or {"dropdown", "toggle"} & set(node["classes"]))


def escape_text(text: str) -> str:
    text = re.sub(r"[*_`~]", r"\\\g<0>", escape(text, quote=False).replace("\\", "&#92;"))
    text = text.replace("](", "]&#40;").replace("]:", "]&#58;").replace("\n", " ")
    # MathJax pairs dollars even when Markdown has escaped them, but never across an element.
    return text.replace("$", r"<span>\$</span>")


def _one_line(node: Any) -> str:
    """Jupyter takes maths out before it reads Markdown, and would take a quotation's ">" too."""
    maths = re.sub(r"(\\.)|%.*", lambda found: found[1] or "", node.astext())
    maths = " ".join(maths.split())
    if any(isinstance(parent, nodes.entry) for parent in _ancestors(node)):
        maths = maths.replace(r"\|", r"\Vert ").replace("|", r"\vert ").strip()
    return maths + " {}" * bool(re.search(r"(?<!\\)\\$", maths))


def _ancestors(node: Any) -> Iterable[Any]:
    while (node := node.parent) is not None:
        yield node


def _ticks(code: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", code))])


def _quoted(text: str) -> str:
    return "\n".join(f"> {line}".rstrip() for line in text.split("\n"))
