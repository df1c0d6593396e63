"""What students receive, and a course folder for nbgrader's own tools."""

import copy
import json
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import preprocessors

from course.assignment import CHECKS, Assignment
from lessons_lib._students.addresses import site_address
from lessons_lib._students.first_cell import first_cell
from lessons_lib._students.wheel import wheel_content, wheel_name

_RELEASE_STEPS = (
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ComputeChecksums,
    preprocessors.CheckCellMetadata,
)


def handout(assignment: Assignment, *, site: str = "") -> Any:
    """The notebook with no solution and no hidden test. `site` is the book's address."""
    return copy.deepcopy(_released(json.dumps(_with_first_cell(assignment, site))))


@lru_cache(maxsize=32)  # grading asks for it with every submission, and nbgrader's check is slow
def _released(source: str) -> Any:
    notebook = nbformat.from_dict(json.loads(source))
    resources: dict[str, Any] = {}
    for step in _RELEASE_STEPS:
        notebook, resources = step().preprocess(notebook, resources)
    return notebook


def _with_first_cell(assignment: Assignment, site: str) -> Any:
    # The cell is added after loading, which names each text cell by its position.
    cell = first_cell(f"{assignment.name}_install-library", site, CHECKS.name)
    roles = {"grade": False, "solution": False, "task": False, "locked": True}
    cell.metadata["nbgrader"] = {"grade_id": cell.id, "schema_version": 3, **roles}
    notebook = copy.deepcopy(assignment.notebook)
    notebook.cells.insert(0, cell)
    return notebook


def write_handout(assignment: Assignment, folder: Path) -> Path:
    """Write a zip file of the notebook, its checks and the library's wheel."""
    notebook = handout(assignment, site=site_address(CHECKS.parent))
    files = _files(assignment, notebook) | {wheel_name(): wheel_content()}
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{assignment.name}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{assignment.name}/{name}", content)
    return path


def write_nbgrader_sources(assignments: list[Assignment], course: Path) -> None:
    """Add the assignments to a new or existing course. One that it has already is left alone."""
    site = site_address(CHECKS.parent)
    for assignment in assignments:
        folder = course / "source" / assignment.name
        files = _files(assignment, _with_first_cell(assignment, site))
        folder.mkdir(parents=True, exist_ok=True)
        if not any(folder.iterdir()):
            for name, content in files.items():
                (folder / name).write_bytes(content)
            print(f"Wrote {folder}.")
        elif all((folder / n).is_file() and (folder / n).read_bytes() == files[n] for n in files):
            print(f"{folder} is up to date.")
        else:
            print(f"Kept {folder}, which differs. To replace it, move it away and export again.")


def _files(assignment: Assignment, notebook: Any) -> dict[str, bytes]:
    text = nbformat.writes(notebook) + "\n"
    return {f"{assignment.name}.ipynb": text.encode(), CHECKS.name: CHECKS.read_bytes()}
