"""SSA of five sinusoids in noise at window N/2, with the reconstruction from all components.

The signal has rank 10, so at ranks 20 and 50 the rest lie in the noise floor.
"""

from functools import partial

import numpy as np

from benchmarks import Array, Case, Contender, Data, Job, Row


def make_input(n: int, rank: int) -> Data:
    frequencies = {5: 0.0013, 4: 0.021, 3: 0.083, 2: 0.17, 1: 0.31}
    x = np.random.default_rng(0).standard_normal(n)
    for amplitude, frequency in frequencies.items():
        x += amplitude * np.sin(2 * np.pi * frequency * np.arange(n) + amplitude)
    return {"x": x, "rank": np.array(rank)}


def ours(data: Data) -> Job:
    from scipy.fft import get_workers

    from lessons_lib import ssa

    x, rank = data["x"], int(data["rank"])
    return lambda: ssa.decompose(x, len(x) // 2, rank, workers=get_workers()).reconstruct()


def arpack(data: Data) -> Job:
    from scipy import fft
    from scipy.sparse.linalg import LinearOperator, svds

    x, rank = data["x"], int(data["rank"])
    n, rows = len(x), len(x) // 2
    size = fft.next_fast_len(n, real=True)

    def job() -> Array:
        spectrum = fft.rfft(x, size)

        def product(v: Array) -> Array:
            full: Array = fft.irfft(spectrum * fft.rfft(v.ravel()[::-1], size), size)
            return full[len(v) - 1 : n]

        matrix = LinearOperator((rows, n - rows + 1), product, product, dtype=float)
        left, values, right = svds(matrix, rank, tol=1e-4, rng=0)
        terms = zip(left.T, values, right, strict=True)
        total = sum(fft.rfft(value * u, size) * fft.rfft(v, size) for u, value, v in terms)
        ramp = np.arange(1, n + 1)
        sums: Array = fft.irfft(total, size)[:n]
        return sums / np.minimum(np.minimum(ramp, ramp[::-1]), rows)

    return job


def too_many_components(data: Data) -> Job:
    from lessons_lib import ssa

    return partial(lambda x: ssa.decompose(x, rank=100_000).singular_values, np.ones(10**7))


def too_long(data: Data) -> Job:
    from lessons_lib import ssa

    return lambda: ssa.decompose(np.broadcast_to(1.0, 10**11), rank=10).singular_values


def case(n: int, rank: int, *, target: float, aim: float) -> Case:
    peers = [Contender("ARPACK svds on a cached FFT", arpack)]
    label, make = f"N = {n:,}, rank {rank}", partial(make_input, n, rank)
    return Case(label, make, peers=peers, target=target, aim=aim)


def grown(n: int, rank: int) -> Case:
    smaller = f"N = {n // 10:,}, rank {rank}"
    return Case(f"N = {n:,}, rank {rank}", partial(make_input, n, rank), grows_from=smaller)


ROW = Row(
    "SSA and reconstruction at window N/2",
    Contender("lessons_lib", ours),
    takes_workers=True,
    cases=[
        case(100_003, 10, target=2, aim=4),
        case(10**6, 10, target=2, aim=4),
        case(10**5, 20, target=2, aim=3),
        case(10**5, 50, target=2, aim=3),
        grown(10**7, 10),
        grown(10**6, 20),
    ],
    tolerance=1e-7,
    refusals=[
        Contender("rank 100,000 at N = 10^7", too_many_components),
        Contender("N = 10^11", too_long),
    ],
)
