"""Imports run one way: chapters, then figures and explorer, then topics, then NumPy and SciPy."""

import ast
import subprocess
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
LIBRARY = ROOT / "lessons_lib"
PACKAGES = ("lessons_lib", "course", "benchmarks", "tools")
SOURCES = sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))

# Each topic, and the earlier ones that it builds on.
TOPICS = {
    "datasets": set(),
    "fourier": set(),
    "wirtinger": set(),
    "prediction": set(),
    "delay": set(),
    "spectral": set(),
    "structured": {"prediction"},
    "ssa": {"structured"},
    "seismic": set(),
    "design": {"spectral", "delay"},
}
SHARED = {"_checks", "_core", "_linear_operator", "_units"}
BASE = {"numpy", "scipy", *SHARED}
NUMERICS = {*BASE, *TOPICS}
FIGURES = NUMERICS | {"matplotlib", "figures"}
ALLOWED = {topic: BASE | earlier | {"tqdm"} for topic, earlier in TOPICS.items()} | {
    **dict.fromkeys(SHARED, BASE),
    "files": NUMERICS | {"_formulas", "pandas", "openpyxl"},
    "figures": FIGURES,
    "lesson": FIGURES | {"files", "_environment", "IPython", "ipywidgets", "PIL"},
    "_sphinx": {"_environment", "numpy", "sphinx", "docutils", "myst_nb"}
    | {"_students", "jupyter_cache", "nbclient", "nbformat", "sphinx_exercise", "traitlets"},
    "_students": {"hatchling", "nbformat"},
    "_command": {"_students", "yaml"},
    "_environment": set(),
    "_formulas": set(),
    "__init__": set(),
}


@cache
def imported_names(path):
    """The dotted name of everything that a file imports. A relative one starts with a dot."""
    names = []
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            prefix = "." * node.level + (node.module or "")
            names += [f"{prefix}.{alias.name}" for alias in node.names]
    return names


def owner_and_rest(name):
    owner, *rest = name.removeprefix("lessons_lib.").split(".")
    return owner, rest


def owner_of(path):
    return owner_and_rest(".".join(path.relative_to(ROOT).with_suffix("").parts))[0]


def test_imports_run_one_way():
    upward = [
        (path, name)
        for path in LIBRARY.rglob("*.py")
        for allowed in [{owner_of(path), *ALLOWED[owner_of(path)], *sys.stdlib_module_names}]
        for name in imported_names(path)
        if owner_and_rest(name)[0] not in allowed
    ]
    assert upward == []


def test_no_package_reaches_into_the_private_files_of_another():
    reaching = [
        (path, name)
        for path in SOURCES
        for name in imported_names(path)
        for owner, rest in [owner_and_rest(name)]
        if name.split(".")[0] in PACKAGES and owner != owner_of(path)
        if any(part.startswith("_") for part in rest)
    ]
    assert reaching == []


def test_imports_are_absolute():
    assert [path for path in SOURCES for name in imported_names(path) if name[0] == "."] == []


def test_the_numerics_load_without_the_rest():
    absent = ["matplotlib", "ipywidgets", "IPython", "pandas", "sympy", "dask", "nbformat"]
    absent += ["hatchling", "sphinx", "yaml"]
    program = f"import sys; sys.modules.update(dict.fromkeys({absent}))\n"
    program += f"from lessons_lib import _command, {', '.join(TOPICS)}"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
