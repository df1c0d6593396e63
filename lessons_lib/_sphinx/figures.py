"""Turns what `show` and `explore` emit into numbered figures, with sliders in the HTML."""

import hashlib
import json
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer, create_figure_context
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from lessons_lib._environment import FIGURE_MIME_TYPE

_SCRIPT_NAME = re.compile(r"[0-9a-f]{16}\.js")


class Frames(nodes.General, nodes.Element):  # type: ignore[misc]
    """The SVG and sliders for HTML. Its children stand in for it in print."""


class FigureRenderer:
    """The MyST-NB plugin for the figures' MIME type."""

    mime_priority_overrides: ClassVar[Sequence[tuple[str, str, int]]] = [("*", FIGURE_MIME_TYPE, 1)]

    @staticmethod
    def handle_mime(renderer: NbElementRenderer, data: MimeData, inline: bool) -> list[Any] | None:
        if data.mime_type != FIGURE_MIME_TYPE:
            return None
        figure: Any = data.content
        frames = Frames("", figure=json.dumps({**figure, "still": None}))
        if "still" in figure:
            frames += renderer.render_image(MimeData("image/png", figure["still"]))[0]
            frames[0].attributes.update(alt=figure["alt"], width="85%")
        if settings := [f"{s['label']}: {s['texts'][s['start']]}" for s in figure["sliders"]]:
            text = f"Explorer, shown at {'; '.join(settings)}"
            frames += nodes.paragraph("", "", nodes.emphasis(text=text))
        holder, page = nodes.Element(), renderer.renderer
        options = {"caption": figure["caption"], "classes": "lessons-figure", "align": "center"}
        with (
            page.current_node_context(holder),
            create_figure_context(page, options, data.line or 0),
        ):
            page.current_node.append(frames)
        return list(holder.children)


def _slider_html(slider: dict[str, Any], name: str) -> str:
    label, text = escape(slider["label"]), escape(slider["texts"][slider["start"]])
    kind = " data-integers" if slider["integers"] else ""
    return (
        f'<div class="lessons-slider"><label for="{name}">{label}</label>'
        f'<button type="button" class="lessons-play" aria-label="Sweep {label}" '
        'aria-pressed="false" disabled></button>'
        f'<input id="{name}" type="range" min="0" max="{len(slider["texts"]) - 1}" '
        f'value="{slider["start"]}" aria-valuetext="{text}" '
        f'data-texts="{escape(json.dumps(slider["texts"]))}"{kind}>'
        f'<span class="lessons-value" aria-hidden="true">{text}</span></div>'
    )


def _write_script(builder: Any, packed: str) -> str:
    """Save packed data as a script, which a page can load even from ``file://``."""
    name = f"{hashlib.sha256(packed.encode()).hexdigest()[:16]}.js"
    folder = Path(builder.outdir, builder.imagedir)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(f'document.currentScript.packed = "{packed}";\n')
    return f"{builder.imgpath}/{name}"


def remove_unused_scripts(app: Sphinx, error: Exception | None) -> None:
    """A script is named after its content, so each edit to a figure leaves an old one behind."""
    if error or app.builder.format != "html":
        return
    pages = (page.read_text(encoding="utf-8") for page in Path(app.outdir).rglob("*.html"))
    used = {name for page in pages for name in _SCRIPT_NAME.findall(page)}
    for script in Path(app.outdir, app.builder.imagedir).glob("*.js"):
        if _SCRIPT_NAME.fullmatch(script.name) and script.name not in used:
            script.unlink()


def write_html(writer: HTML5Translator, node: Frames) -> None:
    figure = json.loads(node["figure"])
    prefix = f"figure{list(writer.document.findall(Frames)).index(node) + 1}-"
    markup = (
        f'<div class="lessons-picture" role="img" aria-label="{escape(figure["alt"])}">'
        f"{figure['svg'].replace('@', prefix)}<style>{figure['css']}</style></div>"
    )
    if sliders := figure["sliders"]:
        data = f'data-prefix="{prefix}" data-drawn-in-full="{figure["drawn_in_full"]}"'
        for kind in ("frames", "sound"):
            if kind in figure:
                data += f' data-{kind}="{_write_script(writer.builder, figure[kind])}"'
        controls = [_slider_html(s, f"{prefix}slider{j}") for j, s in enumerate(sliders)]
        if "sound" in figure:
            data += f' data-rate="{figure["rate"]}"'
            controls.append(
                '<button type="button" class="lessons-listen" aria-pressed="false">Listen</button>'
            )
        markup = (
            f'<div class="lessons-explorer" {data}>{markup}'
            f'<div class="lessons-sliders">{"".join(controls)}</div></div>'
        )
    writer.body.append(markup)
    raise nodes.SkipNode


def _pass_through(writer: Any, node: Frames) -> None:
    """Other builders write the node's children."""


def setup(app: Sphinx) -> None:
    plain = (_pass_through, _pass_through)
    app.add_node(Frames, html=(write_html, None), latex=plain, text=plain)
    app.connect("build-finished", remove_unused_scripts)
    app.add_css_file("figures.css", priority=800)
    app.add_js_file("sound.js", loading_method="defer")
