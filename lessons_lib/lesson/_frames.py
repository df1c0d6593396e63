"""Every frame of a picture, drawn ahead for pages that have no kernel, and cached by content."""

import gc
import gzip
import hashlib
import io
import json
import math
import os
import pickle
import re
from base64 import b64encode
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

from lessons_lib._environment import (
    EVERYTHING,
    FINGERPRINTS_FILE,
    FRAME_CACHE_VARIABLE,
    digest,
    is_printing,
)
from lessons_lib.lesson._animator import Animator
from lessons_lib.lesson._picture import Picture, book_style
from lessons_lib.lesson._pieces import Frame, document, handles, referred_to
from lessons_lib.lesson._theme import dark_rules

MAX_FRAMES = 2500


def prerender(picture: Picture) -> dict[str, Any]:
    """The starting frame as PNG for print, or else as SVG with an explorer's frames packed."""
    # Figures are made of many small objects, and at the usual rate collecting them is slow.
    gc.set_threshold(200_000)
    folder = Path(os.environ[FRAME_CACHE_VARIABLE])
    if (key := _content_key(picture, folder / FINGERPRINTS_FILE)) is None:
        return _draw_all(picture)
    path = folder / f"{key}.json"
    if not path.exists():
        # Another kernel may want the same picture, and must never see half of it.
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(_draw_all(picture)))
        with suppress(PermissionError):  # Windows, if another kernel is reading its own copy
            partial.replace(path)
    return {**json.loads(path.read_text()), "file": path.name}


def pack(data: Any) -> str:
    """JSON, gzipped and in base 64. A page from ``file://`` has no server to compress it."""
    text = json.dumps(data, separators=(",", ":"))
    return b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def _draw_all(picture: Picture) -> dict[str, Any]:
    if (count := math.prod(len(s.values) for s in picture.sliders.values())) > MAX_FRAMES:
        raise ValueError(f"these sliders need {count} frames, and the limit is {MAX_FRAMES}")
    if is_printing():
        return {"still": b64encode(picture.still()).decode()}
    animator = Animator(picture)
    with book_style():
        first = animator.first_frame()
        frames = [animator.frame(at) for at in picture.positions()] if picture.sliders else []
    pieces = list(dict.fromkeys(piece for _, pieces in [first, *frames] for piece in pieces))
    figure: dict[str, Any] = {
        "svg": document((first[0], [piece for piece in first[1] if piece]), animator.definitions),
        "css": dark_rules([*pieces, *animator.definitions.values()]),
    }
    if frames:
        figure["frames"] = pack(_tabulate(frames, pieces, animator.definitions))
        figure["drawn_in_full"] = animator.drawn_in_full - 1
    return figure


def _tabulate(frames: list[Frame], pieces: list[str], definitions: dict[str, str]) -> Any:
    numbers = {piece: number for number, piece in enumerate(pieces)}
    points = {piece: found for piece in pieces if (found := handles(piece))}
    return {
        "definitions": "".join(referred_to(pieces, definitions).values()),
        "pieces": pieces,
        "frames": [[numbers[piece] for piece in frame] for _, frame in frames],
        "sizes": [size for size, _ in frames],
        "handles": [[p for piece in frame for p in points.get(piece, ())] for _, frame in frames],
    }


class _LibraryOnlyPickler(pickle.Pickler):
    """Pickle records code by name, and the name of a reader's own function outlives its edits."""

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, FunctionType | type):
            package = obj.__module__.partition(".")[0]
            if package not in {"lessons_lib", "numpy", "scipy", "builtins", "copyreg"}:
                raise pickle.PicklingError(f"{obj} is not covered by the library's fingerprint")
        return NotImplemented


def _content_key(picture: Picture, record: Path) -> str | None:
    """A digest of the picture, and of the code that it names and that draws it."""
    buffer = io.BytesIO()
    try:
        fingerprints = json.loads(record.read_text())
        _LibraryOnlyPickler(buffer).dump((picture.draw, picture.arguments))
    except (FileNotFoundError, pickle.PicklingError, AttributeError, TypeError):
        return None
    named = re.findall(rb"lessons_lib[\w.]*", buffer.getvalue())
    modules = sorted({__name__, *(name.decode() for name in named)})
    code = [fingerprints.get(module, fingerprints[EVERYTHING]) for module in modules]
    return digest([hashlib.sha256(buffer.getvalue()).digest(), *code])
