"""Runs the chapters on every core, and only those whose code or part of the library has changed."""

import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from typing import Any

from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging

from lessons_lib._environment import EVERYTHING
from lessons_lib._sphinx.cache import Cache
from lessons_lib._sphinx.dependencies import notebook_imports
from lessons_lib._sphinx.kernels import Run, run_in_turn

logger = logging.getLogger(__name__)

# Directives that may show any part of the library, or of a file that does.
_QUOTING = re.compile(r"(\{|\.\. )(auto[a-z]+|include)(\}|::)")


class ChapterError(SphinxError):
    category = "A chapter failed"


class _Execution:
    """Sphinx's environment keeps, in `lessons_pages`, each page's imports and state when read."""

    def open_cache(self, app: Sphinx) -> None:
        env: Any = app.env
        # The web takes frames and print takes stills, so each has its own runs of the chapters.
        edition = "web" if app.builder.format == "html" else "print"
        self._cache = Cache(Path(app.doctreedir).parent / ".cache", edition)
        env.mystnb_config = env.mystnb_config.copy(execution_cache_path=str(self._cache.folder))
        vars(env).setdefault("lessons_pages", {})
        # There is one kernel to a core already. One thread also makes the rounding repeatable.
        for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
            os.environ[variable] = "1"

    def _state(self, imports: set[str]) -> tuple[str, str]:
        """What a page's tree depends on. An edit to this extension rereads it, with no new run."""
        return str(self._cache.folder), self._cache.key({__name__, *imports})

    def outdated_pages(self, app: Sphinx, env: Any, *changes: set[str]) -> list[str]:
        pages = env.lessons_pages.items()
        current = {name for name, (imports, state) in pages if state == self._state(imports)}
        return sorted(env.found_docs - current)

    def execute_ahead(self, app: Sphinx, env: Any, docnames: list[str]) -> None:
        """Fill the cache, from which MyST-NB, which runs one notebook at a time, will then read."""
        pending, keys = {}, {}
        for name in docnames:
            text = (path := Path(env.doc2path(name))).read_text(encoding="utf-8")
            imports = set() if path.suffix == ".md" else {EVERYTHING}
            if is_myst_markdown_notebook(text):
                notebook = read_myst_markdown_notebook(text, config=env.myst_config, path=path)
                code = (cell.source for cell in notebook.cells if cell.cell_type == "code")
                imports = notebook_imports(code)
                keys[path] = self._cache.key(imports)
                if not self._cache.holds(notebook, keys[path]):
                    pending[path] = notebook
            if _QUOTING.search(text):
                imports = {EVERYTHING}
            env.lessons_pages[name] = imports, self._state(imports)

        failures = []
        for run in _run_on_every_core(app, pending):
            if run.error:
                failures.append(f"{run.path}\n{run.error}")
            else:
                self._cache.store(run.path, pending[run.path], keys[run.path])
        if failures:
            raise ChapterError("\n".join(failures))

    def sweep(self, app: Sphinx, env: Any) -> None:
        self._cache.sweep({str(env.doc2path(name)) for name in env.found_docs})


def _run_on_every_core(app: Sphinx, notebooks: dict[Path, Any]) -> Iterator[Run]:
    jobs, cores = iter(notebooks.items()), min(os.cpu_count() or 1, 8)

    def report(run: Run) -> Run:
        name = run.path.relative_to(app.srcdir)
        logger.info("ran %s in %.1f s, with %.1f s of CPU", name, run.seconds, run.cpu_seconds)
        return run

    def work(_core: int) -> list[Run]:
        return list(map(report, run_in_turn(jobs, app.config.nb_execution_timeout)))

    with ThreadPoolExecutor(cores) as pool:
        yield from chain.from_iterable(pool.map(work, range(cores)))


def setup(app: Sphinx) -> None:
    execution = _Execution()
    app.connect("builder-inited", execution.open_cache, priority=600)  # after MyST-NB's settings
    app.connect("env-get-outdated", execution.outdated_pages)
    app.connect("env-before-read-docs", execution.execute_ahead)
    app.connect("env-updated", execution.sweep)
