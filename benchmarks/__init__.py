"""Time the library beside its peers: ``python -m benchmarks [ROW ...] [--grow]``.

Every contender runs in turn, in a process of its own, on the same input and with the same
number of threads. The report is Markdown, and the exit status is 1 if the library fails or a
peer's answer disagrees with it.

To add a row, add a module here whose name has no leading underscore, and define ``ROW`` in it.
`toeplitz.py` is the pattern::

    def ours(data: Data) -> Job:
        from lessons_lib import ssa             # set-up is not timed
        return lambda: ssa.cadzow(data["x"], 50, 2)   # this is, and it returns the answer

    ROW = Row("Title", Contender("lessons_lib", ours), cases=[
        Case("N = 1,000", partial(make_input, 1000), peers=[PEER], target=2, aim=4),
        Case("N = 10,000", partial(make_input, 10_000), grows_from="N = 1,000"),
    ])

A peer with `requirements` gets its own environment under ``_build/peers/``, made on first use.
The row's module is imported there too, so at the top it may import only the standard library,
NumPy and `benchmarks`. Import anything else inside the function that needs it.
"""

from benchmarks._row import Array, Case, Contender, Data, Job, Row, relative_difference

__all__ = ["Array", "Case", "Contender", "Data", "Job", "Row", "relative_difference"]
