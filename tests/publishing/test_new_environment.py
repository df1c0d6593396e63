"""A student's first steps, in new virtual environments. These tests download packages."""

import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import venv
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpec
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from course.assignment import Role, load_all
from course.handouts import handout

ROOT = Path(__file__).parents[2]


class Environment:
    def __init__(self, folder):
        venv.create(folder, with_pip=True)
        self.scripts = folder / ("Scripts" if os.name == "nt" else "bin")
        ours = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "LESSONS_")
        self.variables = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
        # Compiling every module would take most of the time. Those imported are compiled once.
        self.variables |= {"PIP_COMPILE": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}

    def run(self, program, *arguments):
        command = [shutil.which(program, path=self.scripts), *arguments]
        done = subprocess.run(
            command, cwd=self.scripts, env=self.variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def execute(self, notebook, folder):
        client = NotebookClient(notebook, timeout=900)
        python = shutil.which("python", path=self.scripts)
        command = [python, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        client.km = client.create_kernel_manager()
        client.km._kernel_spec = KernelSpec(argv=command, language="python")
        client.execute(cwd=str(folder), env=self.variables, cleanup_kc=True)
        return "".join(output.get("text", "") for output in notebook.cells[0].outputs)


@pytest.fixture(scope="module")
def kernel_only(tmp_path_factory):
    environment = Environment(tmp_path_factory.mktemp("environment"))
    environment.run("pip", "install", "ipykernel")
    return environment


@pytest.fixture
def student(kernel_only):
    """Jupyter's kernel without the library. What the library needs is downloaded only once."""
    kernel_only.run("pip", "uninstall", "--yes", "lessons-lib")
    return kernel_only


def test_a_chapter_from_the_zip_installs_the_library_once_and_runs(unzipped, student):
    path = unzipped / "book/structure/circulant.ipynb"
    notebook = nbformat.read(path, as_version=4)
    assert "Installing file:" in student.execute(notebook, path.parent)
    shown = {
        kind for c in notebook.cells for o in c.get("outputs", []) for kind in o.get("data", [])
    }
    assert {"text/latex", "application/vnd.jupyter.widget-view+json"} <= shown
    assert not re.search("sphinx|jupyter.book", student.run("pip", "list"), re.IGNORECASE)

    del notebook.cells[1:]
    assert student.execute(notebook, path.parent) == ""


def test_a_handout_from_the_zip_passes_its_checks_once_it_is_answered(unzipped, student):
    assignment = load_all()[0]
    path = unzipped / "assignments" / assignment.name / f"{assignment.name}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    answers = {cell.id: cell.source for cell in assignment.cells(Role.CODE_ANSWER)}
    for cell in notebook.cells:
        cell.source = answers.get(cell.id, cell.source)
    assert "Installing file:" in student.execute(notebook, path.parent)


def test_a_handout_alone_needs_the_website_and_nothing_else(built_book, student, tmp_path):
    def first_cells(site):
        notebook = handout(load_all()[0], site=site)
        notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"][:2]
        return notebook

    with pytest.raises(CellExecutionError, match=r"Put lessons_lib-\S+\.whl beside this notebook"):
        student.execute(first_cells(""), tmp_path)

    handler = partial(SimpleHTTPRequestHandler, directory=built_book.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            site = f"http://127.0.0.1:{server.server_port}/{built_book.name}/"
            assert f"Installing {site}" in student.execute(first_cells(site), tmp_path)
        finally:
            server.shutdown()
    assert (tmp_path / "checks.py").is_file()


@pytest.mark.skipif(os.name == "nt", reason="the command is given for Linux and macOS")
def test_the_documented_install_from_a_clone(tmp_path):
    (clone := tmp_path / "clone").mkdir()
    for name in ("pyproject.toml", "README.md", "LICENSE", "_config.yml", "_toc.yml", ".gitignore"):
        shutil.copy(ROOT / name, clone)
    for name in ("lessons_lib", "book"):
        shutil.copytree(ROOT / name, clone / name)
    for step in ("init", "add .", "-c user.name=A -c user.email=a@example.invalid commit -m All"):
        subprocess.run(["git", *step.split()], cwd=clone, check=True, capture_output=True)
    environment = Environment(tmp_path / "environment")
    # The new pip is what is tested. It finds Jupyter Book here, which saves minutes.
    own = environment.run("python", "-c", "import sysconfig; print(sysconfig.get_path('purelib'))")
    Path(own.strip(), "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    manual = (ROOT / "docs/publishing.md").read_text("utf-8")
    (command,) = re.findall(r"^pip install .*git\+file.*$", manual, re.MULTILINE)
    environment.run(*shlex.split(command.replace("/path/to/clone", str(clone))))

    environment.run("lessons", "copy", tmp_path / "copy")
    assert (tmp_path / "copy/book/index.md").is_file()
    assert Path(own.strip(), "lessons_lib/_book").is_dir()
