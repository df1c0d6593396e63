"""The styles and scripts of an HTML page."""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

_PUNCTUATED_MATHS = re.compile(r'<span class="math [^>]*>[^<]*</span>[,.;:?!)]+')


def add_static_files(app: Sphinx, config: Config) -> None:
    static = Path(__file__).with_name("static")
    config.html_static_path.append(str(static))
    config.html_favicon = config.html_favicon or str(static / "favicon.svg")


def drop_thebe(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Jupyter Book always loads Thebe. The book has no use for it, and its script throws."""

    def is_thebe(asset: Any) -> bool:
        return "thebe" in f"{asset.filename} {asset.attributes.get('body')}".lower()

    for kind in ("script_files", "css_files"):
        context[kind][:] = [asset for asset in context[kind] if not is_thebe(asset)]


def mend_body(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "body" in context:
        # Docutils gives citations a retired ARIA role, which leaves their list with no items.
        body = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')
        # A browser may break a line after any formula, which would strand a full stop.
        unbroken = r'<span class="lessons-unbroken">\g<0></span>'
        context["body"] = _PUNCTUATED_MATHS.sub(unbroken, body)


def setup(app: Sphinx) -> None:
    app.add_css_file("lessons.css", priority=800)
    for script in ("explorer.js", "scrolling.js"):
        app.add_js_file(script, loading_method="defer")
    app.connect("config-inited", add_static_files)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("html-page-context", mend_body)
