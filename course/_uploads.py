"""Writes the files that each platform imports. docs/grading.md has the formats."""

import csv
import html
import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from course._columns import PLATFORM_ID, number
from course._files import replace_file
from course._platforms import BLACKBOARD, CANVAS, MOODLE, Label, parse
from course._records import feedback_path
from course.assignment import Assignment
from course.grading import Result
from course.sheet import Row
from lessons_lib._formulas import guard_inside, starts_as_formula

FOLDER = "upload"


@dataclass(frozen=True)
class _Finished:
    label: Label
    row: Row

    @property
    def total(self) -> str:
        return self.row["total"].replace(",", ".")


def write_uploads(
    assignment: Assignment, graded: list[tuple[Result, Row]], output: Path, column: str
) -> list[str]:
    """Write the finished rows, and say what went where. `column` is the gradebook's heading."""
    titles = {result.submission.title for result, _ in graded} - {""}
    platforms = {result.submission.platform for result, _ in graded} - {""}
    # Only Canvas's names are too plain to be trusted by themselves.
    named = (parse(row.get("student", "")) for _, row in graded)
    platforms = platforms or {label.platform for label in named if label} - {CANVAS}
    report = []
    for platform in sorted(platforms):
        rows = [(r, row) for r, row in graded if r.submission.platform in ("", platform)]
        labels = [_label(result, row, platform, titles) for result, row in rows]
        counts = Counter(label.id for label in labels)
        finished, waiting, problems = [], 0, []
        for label, (_, row) in zip(labels, rows, strict=True):
            if not label.id or (platform != BLACKBOARD and not label.id.isdecimal()):
                problems.append(f"{label.name} is left out: the row has no '{PLATFORM_ID}'.")
            elif counts[label.id] > 1:
                problems.append(f"{label.name} is left out: another row has the same id.")
            elif row.get("to do") or not row.get("total"):
                waiting += 1
            else:
                finished.append(_Finished(label, row))
        problems += [
            f"{f.label.name} has {f.total} out of {assignment.total:g}. Is that meant?"
            for f in finished
            if not 0 <= number(f.total) <= assignment.total
        ]
        path = output / FOLDER / f"{assignment.name}-{platform.lower()}.csv"
        title = next((label.title for label in labels if label.title), assignment.name)
        _write_table(path, _table(platform, finished, assignment, column, title), platform)
        report.append(f"{path} has {len(finished)} of {len(rows)} marks for {platform}.")
        if platform == MOODLE:
            archive = path.with_name(f"{path.stem}-feedback.zip")
            _write_moodle_feedback(archive, finished, assignment, output)
            report.append(f"{archive} has their feedback pages.")
        if platform == BLACKBOARD and not column:
            report.append("Blackboard will add a new column. To fill its own, pass --column.")
        report += [f"{waiting} with something to do are left out until it is done."] * bool(waiting)
        report += problems
    return report


def _label(result: Result, row: Row, platform: str, titles: set[str]) -> Label:
    work, name = result.submission, row.get("student", "")
    if work.id and not work.id.startswith("anon_"):
        return Label(platform, work.id, work.student, title=work.title)
    if (label := parse(name)) and label.platform == platform and label.id[:5] != "anon_":
        both = f"{label.title}_{label.id}"
        title = next((title for title in titles if both.startswith(f"{title}_")), label.title)
        return replace(label, id=both.removeprefix(f"{title}_"), title=title)
    return Label(platform, row.get(PLATFORM_ID, "").strip(), name)


def _table(
    platform: str, finished: list[_Finished], assignment: Assignment, column: str, title: str
) -> list[list[str]]:
    out_of = f"{assignment.total:g}"
    if platform == CANVAS:
        return [
            ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", _text(column or title)],
            ["    Points Possible", "", "", "", "", out_of],
            *([_text(f.label.name), f.label.id, "", "", "", f.total] for f in finished),
        ]
    if platform == MOODLE:
        grades = ["Grade", "Maximum Grade", "Last modified (grade)", "Feedback comments"]
        return [["Identifier", "Full name", *grades]] + [
            [f"Participant {f.label.id}", _text(f.label.name), f.total, out_of, "-", _comment(f)]
            for f in finished
        ]
    heading = _text(column or f"{title} [Total Pts: {out_of} Score]")
    table = [["Last Name", "First Name", "Username", heading]]
    for student in finished:
        first, _, last = student.label.name.rpartition(" ")
        table.append([_text(last), _text(first), _text(student.label.id), student.total])
    return table


def _text(text: str) -> str:
    """These files may be opened in a spreadsheet on their way."""
    return "'" * starts_as_formula(text) + guard_inside(text)


def _comment(student: _Finished) -> str:
    # Moodle stores this cell as HTML.
    lines = html.escape(student.row.get("comment", ""), quote=False).splitlines()
    return _text(f"<p>{'<br>'.join(lines)}</p>") if lines else ""


def _write_table(path: Path, table: list[list[str]], platform: str) -> None:
    stream = io.StringIO(newline="")
    quoting = csv.QUOTE_ALL if platform == BLACKBOARD else csv.QUOTE_MINIMAL
    csv.writer(stream, quoting=quoting).writerows(table)  # type: ignore[arg-type]
    replace_file(path, stream.getvalue().encode(errors="replace"))


def _write_moodle_feedback(
    path: Path, finished: list[_Finished], assignment: Assignment, output: Path
) -> None:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for student in finished:
            if page := feedback_path(output, student.row):
                # Moodle takes the id from after the first underscore.
                name = re.sub(r'[_/\\:*?"<>|]|^[.~]', " ", student.label.name).strip()
                folder = f"{name}_{student.label.id}_assignsubmission_file_"
                archive.writestr(f"{folder}/{assignment.name}-feedback.html", page.read_bytes())
    replace_file(path, stream.getvalue())
