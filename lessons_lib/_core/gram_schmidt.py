"""Gram-Schmidt, in place. Vectors are rows, and any axes before those make a stack of problems."""

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core.precision import rounding_level


def norm(vector: Array) -> Array:
    """The Euclidean norm, with no temporary array."""
    size: Array = np.sqrt(np.vecdot(vector, vector).real)
    return size


def orthogonalise(basis: Array, vector: Array) -> tuple[Array, Array]:
    """Remove the parts along the orthonormal rows of `basis`. Return them, and the norm left.

    A pass that cancels most of the vector magnifies its own rounding errors, so another follows.
    """
    coordinates, size = np.zeros(basis.shape[:-1], basis.dtype), norm(vector)
    for _ in range(4):
        coordinates += _project_out(basis, vector, 4 * rounding_level(vector.dtype) * size)
        before, size = size, norm(vector)
        if (settled := size >= before / 2).all():
            break
    return coordinates, size * settled


def _project_out(basis: Array, vector: Array, negligible: Array) -> Array:
    coordinates: Array
    if vector.ndim == 1:
        coordinates = (basis @ vector.conj()).conj()
        subtract(np.where(abs(coordinates) > negligible, coordinates, 0), basis, vector)
    else:
        coordinates = np.vecdot(basis, vector[:, None])
        # OpenBLAS shares even a tiny one-row product among its threads, which on a busy machine
        # is a hundred times slower. It leaves a small two-row product alone.
        vector -= (np.stack([coordinates, coordinates], axis=1) @ basis)[:, 0]
    return coordinates


def subtract(weights: Array, basis: Array, vector: Array) -> None:
    """Subtract ``weights @ basis`` from one vector, reading no row outside the nonzero weights."""
    if len(used := np.flatnonzero(weights)) == 1:
        vector -= weights[used[0]] * basis[used[0]]
    elif len(used):
        rows = slice(used[0], used[-1] + 1)
        vector -= weights[rows] @ basis[rows]


def draw_orthogonal(basis: Array, random: np.random.Generator) -> Array:
    """A random unit vector orthogonal to the rows of `basis`. A stack shares one draw."""
    vector = np.empty((*basis.shape[:-2], basis.shape[-1]), basis.dtype)
    vector[:] = random.random(basis.shape[-1]) - 0.5
    vector *= 1 / orthogonalise(basis, vector)[1][..., None]
    return vector


def combine(weights: Array, basis: Array) -> None:
    """Overwrite the first rows of `basis` with ``weights @ basis``, a slice at a time.

    The rows of `weights` are orthonormal, so any that start as the identity's can be skipped.
    """
    keep, used = weights.shape
    same = int(np.argmin([*(weights == np.eye(keep, used)).all(axis=1), False]))
    for first in range(0, basis.shape[1], 1024):
        columns = slice(first, first + 1024)
        basis[same:keep, columns] = weights[same:, same:] @ basis[same:used, columns]
