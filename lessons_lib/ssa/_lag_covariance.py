"""Toeplitz SSA: the left vectors are eigenvectors of the lag-covariance matrix."""

import numpy as np
from scipy import fft, linalg
from scipy.sparse.linalg import LinearOperator, eigsh

from lessons_lib._checks import Array, require_memory, warn
from lessons_lib.ssa._inputs import WORKING_COPIES, Embedding
from lessons_lib.ssa._results import ConvergenceWarning
from lessons_lib.ssa._trajectory import Trajectory
from lessons_lib.structured import Toeplitz

_DENSE_UP_TO = 600
_SEARCH_BUDGET = 2**19  # numbers in a set of eigenvectors that is still cheap to double
_MOST_DOUBLINGS = 5


def lagged_products(x: Array, lags: int) -> Array:
    """The sums of ``x[n + j] * conj(x[n])`` along the last axis, for j below `lags`."""
    size = fft.next_fast_len(x.shape[-1] + lags, real=True)
    forward, back = (fft.fft, fft.ifft) if x.dtype.kind == "c" else (fft.rfft, fft.irfft)
    sums: Array = back(abs(forward(x, size)) ** 2, size)[..., :lags]
    return sums


def toeplitz_triplets(
    channels: list[Array], embedding: Embedding, rank: int, tol: float
) -> tuple[Array, Array, Array]:
    """The eigenvectors u with the largest ``sigma = |H* u|``, their sigmas, and ``H* u / sigma``.

    Vectors are rows. An eigensolver finds eigenvectors in the order of their eigenvalues, which is
    not that of their sigmas. So find more than `rank`, and double their number until the rest of
    the space is too weak to hold another.
    """
    (x,), (rows, columns) = channels, embedding.shape
    covariances = lagged_products(x, rows) / (len(x) - np.arange(rows))
    covariances[0] = covariances[0].real
    trajectory = Trajectory(channels, embedding)
    project = trajectory.adjoint_times
    count = 2 * rank + 4
    for _ in range(_MOST_DOUBLINGS + 1):
        if rows <= max(_DENSE_UP_TO, 3 * count):
            count = rows
        require_memory(
            (5 * count * rows + rank * columns + WORKING_COPIES * len(x)) * x.itemsize,
            f"Finding {count:,} eigenvectors of length {rows:,}",
            hint="Ask for a lower rank or a shorter window.",
        )
        vectors = _eigenvectors(covariances, count, tol)
        sigmas = np.array([linalg.norm(project(u)) for u in vectors])
        chosen = np.argsort(-sigmas, kind="stable")[:rank]
        weakest = max(sigmas[chosen[-1]], 1e-7 * sigmas.max())  # below this, squares are rounding
        if count == rows or not weakest or _strongest_outside(vectors, trajectory) <= weakest:
            break
        # In a noise floor that bound is far too cautious, and the proof would take most vectors.
        if count * rows > _SEARCH_BUDGET and chosen.max() < count / 2:
            break
        count *= 2
    else:
        warn(
            f"among {len(vectors)} eigenvectors the order by sigma has not settled, so a stronger "
            "component may be missing. Choose a shorter window, or method='basic'.",
            ConvergenceWarning,
        )
    right = np.array([project(vectors[j]) / (sigmas[j] or 1) for j in chosen])
    return vectors[chosen], sigmas[chosen], right


def _eigenvectors(covariances: Array, count: int, tol: float) -> Array:
    """Orthonormal rows, for the `count` eigenvalues of largest modulus, in that order."""
    size = len(covariances)
    if count == size:
        values, vectors = linalg.eigh(linalg.toeplitz(covariances), driver="evd")
    elif not covariances.any():
        return np.eye(count, size, dtype=covariances.dtype)
    else:
        matrix = Toeplitz(covariances)
        found = eigsh(matrix, count, v0=_start(size), tol=1e-4 * tol)[1]
        # For complex data ARPACK's vectors need not be orthogonal, so solve again in their span.
        basis = linalg.qr(found, mode="economic", overwrite_a=True)[0]
        values, mixtures = linalg.eigh([(matrix @ u).conj() @ basis for u in basis.T])
        vectors = basis @ mixtures
    ordered: Array = vectors.T[np.argsort(-abs(values), kind="stable")]
    return ordered


def _strongest_outside(vectors: Array, trajectory: Trajectory) -> float:
    """A bound on the sigma of any unit vector that is orthogonal to the rows of `vectors`."""

    def outside(u: Array) -> Array:
        rest: Array = u - (vectors @ u.conj()).conj() @ vectors
        return rest

    def gram(u: Array) -> Array:
        return outside(trajectory.times(trajectory.adjoint_times(outside(u))))

    size = vectors.shape[1]
    rest = LinearOperator((size, size), gram, dtype=vectors.dtype)
    largest = eigsh(rest, 1, v0=_start(size), tol=1e-2, return_eigenvectors=False)[0]
    return float(np.sqrt(1.02 * abs(largest)))


def _start(size: int) -> Array:
    return np.random.default_rng(0).normal(size=size)
