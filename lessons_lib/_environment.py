"""How the build and the grader set up kernels, and how they tell that the library changed."""

import hashlib
import os
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path

FRAME_CACHE_VARIABLE = "LESSONS_FRAME_CACHE"
PRINT_VARIABLE = "LESSONS_FOR_PRINT"
FIGURE_MIME_TYPE = "application/vnd.lessons.figure+json"
# The build leaves this beside the frames, with a digest for each module and one for `EVERYTHING`.
FINGERPRINTS_FILE = "fingerprints.json"
EVERYTHING = "*"

LIBRARY = Path(__file__).parent
DEPENDENCIES = ("numpy", "scipy", "matplotlib", "pillow", "pandas", "sympy", "mpmath")


def is_building() -> bool:
    """Whether this code runs for the static book, whose pages will have no kernel."""
    return FRAME_CACHE_VARIABLE in os.environ


def is_printing() -> bool:
    """Whether the static book is for print, which takes stills and no frames."""
    return bool(os.environ.get(PRINT_VARIABLE))


def private_sockets(folder: str) -> dict[str, str]:
    """A kernel manager's settings, since kernels that start together can pick the same TCP port."""
    return {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}


@cache
def _versions() -> list[str]:
    return [version(name) for name in DEPENDENCIES]


def digest(parts: Sequence[object]) -> str:
    """A digest of some strings or bytes, and of the versions that the library computes with."""
    return hashlib.sha256(repr([_versions(), parts]).encode()).hexdigest()[:32]


def file_digests(library: Path) -> dict[str, str]:
    names = sorted(path.relative_to(library) for path in library.rglob("*") if path.is_file())
    return {
        name.as_posix(): hashlib.sha256((library / name).read_bytes()).hexdigest()
        for name in names
        if not any(part.startswith((".", "__pyc")) for part in name.parts)
    }


def library_fingerprint(library: Path = LIBRARY) -> str:
    """A digest that changes with any file of the library, or with what it computes with."""
    return digest(list(file_digests(library).items()))
