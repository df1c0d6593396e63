"""In print the solutions stand at the back, and each points to its exercise and back."""

from sphinx.cmd.build import build_main

CHAPTER = """# Chapter {name}

```{{exercise}}
:label: {name}-task

Question{name}.
```

```{{solution}} {name}-task
Answer{name}.
```

Closing{name}.
"""


def build(folder, builder):
    extensions = ["myst_parser", "sphinx_exercise", "lessons_lib._sphinx.back_matter"]
    (folder / "conf.py").write_text(f"project = 'book'\nextensions = {extensions}\nnumfig = True")
    contents = "```{toctree}\n:numbered:\none\n```\n\n```{toctree}\ntwo\n```\n"
    (folder / "index.md").write_text(f"# Book\n\n{contents}")
    for name in ("one", "two"):
        (folder / f"{name}.md").write_text(CHAPTER.format(name=name))
    assert build_main(["-W", "-b", builder, str(folder), str(folder / "out")]) == 0
    return folder / "out"


def test_printed_solutions_follow_the_last_chapter_with_references_both_ways(tmp_path):
    text = (build(tmp_path, "latex") / "book.tex").read_text("utf-8")
    order = [
        *(r"\label{question:one-task}", "Questionone", r"\pageref*{answer:one-task}", "Closingone"),
        *(r"\label{question:two-task}", "Questiontwo", r"\pageref*{answer:two-task}", "Closingtwo"),
        *(r"\chapter{Solutions to the exercises}", "Chapter 1: Chapter one"),
        *(r"\label{answer:one-task}", "Answerone", r"\pageref*{question:one-task}"),
        r"\subsubsection*{Chapter two}",
        *(r"\label{answer:two-task}", "Answertwo", r"\pageref*{question:two-task}"),
    ]
    assert [text.count(piece) for piece in order] == [1] * len(order)
    assert sorted(order, key=text.index) == order


def test_on_the_web_a_solution_stays_under_its_exercise(tmp_path):
    text = (build(tmp_path, "html") / "one.html").read_text("utf-8")
    assert text.index("Questionone") < text.index("Answerone") < text.index("Closingone")
