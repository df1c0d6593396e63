"""The leading components of a trajectory matrix, by whichever method is cheaper."""

import math

import numpy as np
from scipy import fft

from lessons_lib._checks import Array, require_memory
from lessons_lib._core.hankel import dense_matrices
from lessons_lib._core.lanczos import TallMatrix, basis_size, leading_triplets
from lessons_lib.ssa._inputs import WORKING_COPIES, Embedding
from lessons_lib.ssa._lag_covariance import toeplitz_triplets
from lessons_lib.ssa._trajectory import Trajectory

_LANCZOS_COST = 1e6  # of one component of a small matrix, where a dense SVD costs short^2 * long


def leading_components(
    channels: list[Array], embedding: Embedding, rank: int, tol: float, workers: int, method: str
) -> tuple[Array, Array, Array]:
    """Singular values, left vectors and right vectors, with the vectors in columns."""
    # Scaling by a power of two is exact, and keeps squares from overflowing or vanishing.
    peak = max(abs(x).max() for x in channels)
    exponent = min(max(math.frexp(peak)[1], -1000), 1000)
    solve = _truncated_svd if method == "basic" else toeplitz_triplets
    with fft.set_workers(workers):
        left, values, right = solve([x * 2.0**-exponent for x in channels], embedding, rank, tol)
    if not math.isfinite(float(values[0]) * 2.0**exponent):
        raise OverflowError("the largest singular value exceeds the range of float64: scale x down")
    _fix_phases(left, right)
    return values * 2.0**exponent, left.T, right.T


def _truncated_svd(
    channels: list[Array], embedding: Embedding, rank: int, tol: float
) -> tuple[Array, Array, Array]:
    short, long = sorted(embedding.shape)
    dtype, samples = channels[0].dtype, sum(x.size for x in channels)

    def reserve(numbers: int) -> None:
        job = "Finding {:,} components of a {:,} by {:,} trajectory matrix"
        require_memory(
            (numbers + WORKING_COPIES * samples) * dtype.itemsize,
            job.format(rank, *embedding.shape),
            hint="Ask for a lower rank, or use less data.",
        )

    def reserve_basis(size: int) -> None:
        reserve((size + 4) * (short + long) + 8 * size**2)

    if _prefer_dense(short, long, rank):
        reserve(4 * short * long + 6 * short**2)
        return _dense(channels, embedding, rank)
    reserve_basis(basis_size(rank, short))
    matrix = Trajectory(channels, embedding)
    del channels  # a scaled copy, whose memory the bases can use
    wide = embedding.shape[0] == short
    pair = (matrix.adjoint_times, matrix.times) if wide else (matrix.times, matrix.adjoint_times)
    tall = TallMatrix(pair[0], pair[1], long, short, dtype)
    found = leading_triplets(tall, rank, tol, reserve_basis)
    left, right = (found.short, found.long) if wide else (found.long, found.short)
    return left, found.values, right


def _prefer_dense(short: int, long: int, rank: int) -> bool:
    """Whether the matrix is small, or hardly larger than the vectors asked for."""
    return short * short * long <= _LANCZOS_COST * rank or short <= 2 * rank


def _dense(channels: list[Array], embedding: Embedding, rank: int) -> tuple[Array, Array, Array]:
    windows = [dense_matrices(x[None], embedding.window)[0].T for x in channels]
    right, values, left = np.linalg.svd(np.concatenate(windows), full_matrices=False)
    return left[:rank].copy(), values[:rank], np.ascontiguousarray(right[:, :rank].T.conj())


def _fix_phases(left: Array, right: Array) -> None:
    """Make each left vector's first sizeable entry positive, so that plots do not flip."""
    for u, v in zip(left, right, strict=True):
        head = u[:64] if abs(u[:64]).max() > 1e-6 else u
        entry = head[np.argmax(abs(head) > 0.3 * abs(head).max())]
        if (phase := abs(entry) / entry) != 1:
            u *= phase
            v *= phase
