"""Which files of the library a module or a notebook can depend on, read from its imports.

Code whose imports cannot be read with certainty depends on the whole library.
"""

import ast
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from lessons_lib._environment import DEPENDENCIES, EVERYTHING, digest, file_digests

_MODULE_NAME = re.compile(r"lessons_lib(\.\w+)+")
_AS_A_FOLDER = re.compile(r"lessons_lib([/\\]|$)")
_RUNS_CODE = {"__import__", "import_module", "exec", "eval", "get_ipython", "runpy", "pkgutil"}
# Any other package may be the author's own, and import the library in its turn.
_KNOWN_PACKAGES = {"lessons_lib", "IPython", "ipywidgets", "PIL", *DEPENDENCIES}


def _names(source: str | bytes, *, in_notebook: bool) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # which includes IPython's magic commands
        yield EVERYTHING
        return
    for node in ast.walk(tree):
        match node:
            case ast.ImportFrom(level=level, names=names) if level or names[0].name == "*":
                yield EVERYTHING
            case ast.ImportFrom(module=module, names=names):
                yield from (f"{module}.{alias.name}" for alias in names)
            case ast.Import(names=names):
                yield from (alias.name for alias in names)
            case ast.Constant(str(text)) if _MODULE_NAME.fullmatch(text):
                yield text  # as given to `resources.files`
            case ast.Constant(str(text)) if in_notebook and _AS_A_FOLDER.search(text):
                yield EVERYTHING
            case ast.Name(word) | ast.Attribute(attr=word) | ast.alias(word) if word in _RUNS_CODE:
                yield EVERYTHING


def _with_parents(names: Iterable[str]) -> set[str]:
    return {name.rsplit(".", depth)[0] for name in names for depth in range(name.count(".") + 1)}


def notebook_imports(cells: Iterable[str]) -> set[str]:
    """Every dotted name that the code cells import, with the packages that hold it."""
    names = _with_parents(name for cell in cells for name in _names(cell, in_notebook=True))
    packages = {name for name in names if "." not in name}
    return names if packages <= _KNOWN_PACKAGES | sys.stdlib_module_names else {EVERYTHING}


def module_fingerprints(library: Path) -> dict[str, str]:
    """A digest, for each module and for `EVERYTHING`, of all that importing it can load.

    A file that is not Python counts as part of the package that holds it. The digest of
    `EVERYTHING` is the library's fingerprint.
    """
    files = file_digests(library)
    contents: dict[str, list[tuple[str, str]]] = {}
    imports: dict[str, set[str]] = {EVERYTHING: set()}
    for file, content in files.items():
        path = Path("lessons_lib", file)
        if path.suffix == ".py":
            module = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
            names = _names((library / file).read_bytes(), in_notebook=False)
            imports.setdefault(module, set()).update(_with_parents([module, *names]))
        else:
            packages = (p for p in Path(file).parents if (library / p / "__init__.py").is_file())
            module = ".".join(["lessons_lib", *next(packages, Path()).parts])
        contents.setdefault(module, []).append((file, content))

    def reached_from(module: str) -> list[str]:
        reached, latest = {module}, {module}
        while latest:
            latest = {name for m in latest for name in imports[m] if name in imports} - reached
            reached |= latest
        return sorted(reached)

    own = {module: digest(held) for module, held in contents.items()}
    own[EVERYTHING] = digest(list(files.items()))
    found = {module: digest([own[name] for name in reached_from(module)]) for module in imports}
    return found | {EVERYTHING: own[EVERYTHING]}
