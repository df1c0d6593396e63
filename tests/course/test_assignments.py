"""The real assignments: model answers, blank handouts and typical mistakes."""

import json
import os
import subprocess
import sys
import tomllib
import warnings
import zipfile
from contextlib import nullcontext
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbgrader.api import Gradebook

from course import checks, kernel
from course.assignment import Role, load_all, points
from course.grading import grade
from course.handouts import handout, write_handout, write_nbgrader_sources
from course.submissions import Cell, Submission

ASSIGNMENTS = {assignment.name: assignment for assignment in load_all()}
MISTAKES = [
    pytest.param(path.stem, mistake, id=f"{path.stem}: {mistake['name']}")
    for path in sorted(Path(__file__).with_name("mistakes").glob("*.toml"))
    for mistake in tomllib.loads(path.read_text("utf-8"))["mistake"]
]
each_assignment = pytest.mark.parametrize("assignment", ASSIGNMENTS.values(), ids=list(ASSIGNMENTS))


def mark(assignment, notebook):
    cells = tuple(Cell(c.id, c.cell_type == "code", c.source) for c in notebook.cells)
    return grade(Submission("a", "a.ipynb", assignment, cells), timeout=120)


@pytest.fixture
def run_here(monkeypatch, tmp_path):
    """Run a model answer, with one edit, in this process: a kernel takes seconds to import SciPy.

    It yields the name of each test cell as it is reached, with its exception or None.
    """
    monkeypatch.setitem(sys.modules, "checks", checks)
    monkeypatch.chdir(tmp_path)

    def run(assignment, old="", new=""):
        answers = assignment.cells(Role.CODE_ANSWER)
        assert not old or sum(cell.source.count(old) for cell in answers) == 1
        variables = {"__name__": "__main__"}
        for cell in assignment.notebook.cells:
            if cell.cell_type != "code":
                continue
            error = None
            try:
                exec(cell.source.replace(old, new) if cell in answers else cell.source, variables)
            except Exception as raised:
                error = raised
            if points(cell):
                yield cell.id.partition("_")[2], error

    # As in a kernel, a warning stops nothing.
    with plt.rc_context(), warnings.catch_warnings(action="ignore"):
        plt.switch_backend("agg")
        yield run
        plt.close("all")


@each_assignment
def test_the_model_answer_gets_full_marks_and_the_blank_handout_none(assignment, monkeypatch):
    # The model has the kernel while it is new. The handout inherits its imports and no variable.
    with kernel._kernel({}) as started:
        monkeypatch.setattr(kernel, "_kernel", lambda files: nullcontext(started))
        model = mark(assignment, assignment.notebook)
        kernel.run_cells(["%reset -f"], 120)
        blank = mark(assignment, handout(assignment))

    assert {step.label: step.outcome.error for step in model.steps if step.outcome.error} == {}
    by_hand = sum(map(points, assignment.cells(Role.WRITTEN_ANSWER)))
    assert model.automatic + by_hand == assignment.total == 100
    assert blank.automatic == 0
    assert not any(blank.written)
    assert not any(step.outcome.stopped for step in blank.steps)


@each_assignment
def test_with_no_mistake_no_test_fails_in_this_process(run_here, assignment):
    errors = [error for _, error in run_here(assignment)]
    assert errors == [None] * len(assignment.cells(Role.TEST))


@pytest.mark.parametrize(("name", "mistake"), MISTAKES)
def test_a_typical_mistake_loses_marks(run_here, name, mistake):
    errors = {}
    for test, error in run_here(ASSIGNMENTS[name], mistake["old"], mistake["new"]):
        errors[test] = error
        if mistake["fails"] in errors and None in errors.values():
            break  # no later cell can change either verdict
    assert type(errors[mistake["fails"]]) is AssertionError
    assert None in errors.values(), "no marks remain"


@each_assignment
def test_the_handout_gives_nothing_away(assignment, tmp_path):
    with zipfile.ZipFile(write_handout(assignment, tmp_path)) as archive:
        notebook, companion, wheel = archive.namelist()
        cells = nbformat.reads(archive.read(notebook).decode(), as_version=4).cells
    assert companion.endswith("/checks.py")
    assert Path(wheel).name in cells[0].source
    text = "\n".join(cell.source for cell in cells)
    assert not any(word in text for word in ("SOLUTION", "HIDDEN", "Rubric:"))
    for cell in assignment.cells(Role.TEST):
        hidden = cell.source.split("### BEGIN HIDDEN TESTS")[1].split("### END")[0].strip()
        assert hidden not in text
    written = assignment.cells(Role.WRITTEN_ANSWER)
    assert written and all("Rubric:" in cell.source for cell in written)


@each_assignment
def test_notebooks_already_handed_out_are_still_recognised(assignment):
    issued = json.loads(Path(__file__).with_name("cell_ids.json").read_text())[assignment.name]
    assert {cell.id for cell in assignment.cells(Role.CODE_ANSWER)} >= set(issued["code"])
    assert [cell.id for cell in assignment.cells(Role.WRITTEN_ANSWER)] == issued["written"]


@each_assignment
def test_the_first_cell_displaces_no_other(assignment):
    first, *others = handout(assignment).cells
    assert first.id == first.metadata.nbgrader["grade_id"] == f"{assignment.name}_install-library"
    assert [cell.id for cell in others] == [cell.id for cell in assignment.notebook.cells]
    assert others[0].id == f"{assignment.name}_text-0"


def test_an_export_adds_to_a_course_and_changes_nothing_in_it(tmp_path, capsys):
    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    edited, untouched, new = list(ASSIGNMENTS.values())[:3]
    write_nbgrader_sources([edited, untouched], tmp_path)
    (tmp_path / "source/own").mkdir()
    for name in ("source/own/own.ipynb", "gradebook.db", f"source/{edited.name}/checks.py"):
        (tmp_path / name).write_text("the instructor's")
    before = files()
    capsys.readouterr()

    write_nbgrader_sources([edited, untouched, new], tmp_path)

    assert files().items() > before.items()
    assert {path.parent.name for path in files().keys() - before.keys()} == {new.name}
    kept, same, wrote = capsys.readouterr().out.splitlines()
    assert kept.startswith("Kept") and same.endswith("up to date.") and wrote.startswith("Wrote")


def test_nbgraders_own_commands_grade_the_export(tmp_path, monkeypatch):
    # nbgrader runs the alembic command, which it expects on PATH.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    assignment = next(iter(ASSIGNMENTS.values()))
    write_nbgrader_sources([assignment], tmp_path)
    exported = tmp_path / "source" / assignment.name / f"{assignment.name}.ipynb"
    # Earlier handouts have no first cell.
    work = {"a": assignment.notebook, "b": nbformat.read(exported, as_version=4)}
    for student, notebook in work.items():
        (folder := tmp_path / "submitted" / student / assignment.name).mkdir(parents=True)
        nbformat.write(notebook, folder / exported.name)
    for command in ("generate_assignment", "autograde"):
        nbgrader = [sys.executable, "-m", "nbgrader", command, assignment.name]
        subprocess.run(nbgrader, cwd=tmp_path, check=True)
    with Gradebook(f"sqlite:///{tmp_path}/gradebook.db") as gradebook:
        scores = {gradebook.find_submission(assignment.name, name).code_score for name in work}
    assert scores == {sum(map(points, assignment.cells(Role.TEST)))}
