"""The stored runs of the chapters and the frames that they drew, for one edition of the book."""

import json
import os
import shutil
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn

from lessons_lib._environment import (
    EVERYTHING,
    FIGURE_MIME_TYPE,
    FINGERPRINTS_FILE,
    FRAME_CACHE_VARIABLE,
    LIBRARY,
    PRINT_VARIABLE,
    digest,
    library_fingerprint,
)
from lessons_lib._sphinx.dependencies import module_fingerprints

_EDITIONS = ("web", "print")
_RUNNER = [Path(__file__).with_name(name) for name in ("cache.py", "execution.py", "kernels.py")]


class Cache:
    """Opening it also points the kernels that start from then on at its frames."""

    def __init__(self, root: Path, edition: str, library: Path = LIBRARY) -> None:
        for other in root.glob("*/"):
            if other.name not in _EDITIONS:
                shutil.rmtree(other)
        self.folder = root / edition / "notebooks"
        self._frames = root / edition / "frames"
        self._runs = get_cache(self.folder)
        self._runner = digest([path.read_bytes() for path in _RUNNER])
        self._frames.mkdir(parents=True, exist_ok=True)
        # Kernels read these and not the files, which may be edited after a kernel has loaded them.
        record = self._frames / FINGERPRINTS_FILE
        self._fingerprints = json.loads(record.read_text()) if record.is_file() else {}
        if self._fingerprints.get(EVERYTHING) != library_fingerprint(library):
            # MyST-NB stores the runs of .ipynb pages itself, with no key.
            self._remove(run for run in self._runs.list_cache_records() if "key" not in run.data)
            self._fingerprints = module_fingerprints(library)
            (partial := record.with_suffix(".partial")).write_text(json.dumps(self._fingerprints))
            partial.replace(record)
        os.environ[FRAME_CACHE_VARIABLE] = str(self._frames)
        os.environ[PRINT_VARIABLE] = "1" if edition == "print" else ""

    def key(self, imports: Collection[str]) -> str:
        """A digest of all that can change the outputs of code with these imports."""
        modules = sorted(self._fingerprints.keys() & {"lessons_lib", *imports})
        return digest([self._runner, *((name, self._fingerprints[name]) for name in modules)])

    def holds(self, notebook: Any, key: str) -> bool:
        try:
            return bool(self._runs.match_cache_notebook(notebook).data.get("key") == key)
        except KeyError:
            return False

    def store(self, path: Path, notebook: Any, key: str) -> None:
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
        figures = (output.get("data", {}).get(FIGURE_MIME_TYPE, {}) for output in outputs)
        data = {"key": key, "frames": [figure["file"] for figure in figures if "file" in figure]}
        bundle = CacheBundleIn(notebook, str(path), data=data)
        self._runs.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)

    def sweep(self, pages: Collection[str]) -> None:
        """Keep the latest run of each of these pages, with its frames, and nothing else."""
        runs = sorted(self._runs.list_cache_records(), key=lambda run: run.pk)
        latest = {run.uri: run for run in runs if run.uri in pages}
        self._remove(run for run in runs if latest.get(run.uri) is not run)
        used = {file for run in latest.values() for file in run.data.get("frames", ())}
        for path in self._frames.iterdir():
            if path.name not in {FINGERPRINTS_FILE, *used}:
                path.unlink()

    def _remove(self, runs: Iterable[Any]) -> None:
        for run in runs:
            self._runs.remove_cache(run.pk)
