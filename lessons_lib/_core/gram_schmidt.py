"""Gram-Schmidt on long vectors, which are stored as rows and changed in place."""

import numpy as np

from lessons_lib._checks import Array

EPS = float(np.finfo(float).eps)


def norm(vector: Array) -> float:
    """The Euclidean norm, with no temporary array."""
    return float(np.sqrt(np.vdot(vector, vector).real))


def project_out(basis: Array, vector: Array, negligible: float = 0.0) -> Array:
    """Remove from `vector` its parts along orthonormal rows, and return its coordinates.

    Trailing rows whose coordinates are `negligible` are skipped, which saves reading them twice.
    """
    coordinates: Array = (basis @ vector.conj()).conj()
    if len(large := np.flatnonzero(abs(coordinates) > negligible)):
        used = large[-1] + 1
        vector -= coordinates[:used] @ basis[:used] if used > 1 else coordinates[0] * basis[0]
    return coordinates


def orthogonalise(basis: Array, vector: Array) -> tuple[Array, float]:
    """Project until no cancellation is left to magnify rounding errors; add the final norm."""
    coordinates, size = np.zeros(len(basis), basis.dtype), norm(vector)
    for _ in range(4):
        coordinates += project_out(basis, vector, 64 * EPS * size)
        before, size = size, norm(vector)
        if size >= before / 2:
            return coordinates, size
    return coordinates, 0.0


def draw_orthogonal(basis: Array, vector: Array, random: np.random.Generator) -> None:
    """Overwrite `vector` with a random unit vector orthogonal to the rows of `basis`."""
    vector[:] = random.random(len(vector)) - 0.5
    vector *= 1 / orthogonalise(basis, vector)[1]


def combine(weights: Array, basis: Array) -> None:
    """Overwrite the first rows of `basis` with ``weights @ basis``, a slice at a time."""
    keep, used = weights.shape
    for first in range(0, basis.shape[1], 4096):
        columns = slice(first, first + 4096)
        basis[:keep, columns] = weights @ basis[:used, columns]
