"""The Yule-Walker equations of a resonance in noise, from building the matrix to the solution."""

from functools import partial

import numpy as np

from benchmarks import Case, Contender, Data, Job, Row


def make_input(order: int) -> Data:
    from scipy import signal

    drive, noise = np.random.default_rng(0).standard_normal((2, 4 * order + 10_000))
    x = signal.lfilter([1], [1, -1.8, 0.9], drive) + 0.1 * noise
    return {"r": signal.correlate(x, x)[len(x) - 1 :][: order + 1] / len(x)}


def ours(data: Data) -> Job:
    from lessons_lib.structured import Toeplitz

    return lambda: Toeplitz(data["r"][:-1]).solve(data["r"][1:])


def levinson(data: Data) -> Job:
    from scipy.linalg import solve_toeplitz

    return lambda: solve_toeplitz(data["r"][:-1], data["r"][1:])


PEERS = [Contender("scipy.linalg.solve_toeplitz", levinson)]

ROW = Row(
    "Yule-Walker equations",
    Contender("lessons_lib", ours),
    cases=[
        Case("order 100", partial(make_input, 100), peers=PEERS),
        # The method changes between these two.
        Case("order 512", partial(make_input, 512), peers=PEERS),
        Case("order 513", partial(make_input, 513), peers=PEERS),
        Case("order 2,000", partial(make_input, 2000), peers=PEERS, target=0.2),
        Case("order 20,000", partial(make_input, 20_000), peers=PEERS),
        Case("order 100,000", partial(make_input, 100_000)),  # the peer would take half a minute
        Case("order 200,000", partial(make_input, 200_000), grows_from="order 20,000"),
    ],
    tolerance=1e-8,
)
