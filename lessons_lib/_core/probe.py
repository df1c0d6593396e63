"""The search for a singular value that Lanczos missed, in one matrix or a stack of them.

The Krylov space of one vector holds only one copy of a repeated singular value.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._core.gram_schmidt import draw_orthogonal, norm, orthogonalise

Product = Callable[[Array], Array]

_MISS_PROBABILITY = 1e-4


class Verdict(NamedTuple):
    """Both are false for a matrix whose probe ran out of steps."""

    missed: Array
    clear: Array


def probe(
    times: Product,
    adjoint_times: Product,
    found: Array,
    limit: Array | float,
    steps: int,
    random: np.random.Generator,
) -> Verdict:
    """Whether A*A has an eigenvalue above `limit`, outside the orthonormal rows of `found`.

    Lanczos on that rest of A*A, from a random q, makes unit vectors p_k(A*A) q. If an eigenvalue
    lay above `limit`, the part of q along its eigenvector could not exceed 1 / p_k(limit). A
    random vector is very unlikely to have so small a part once p_k(limit) is large. And if
    p_k(limit) turns negative, a Ritz value has passed `limit`.
    """
    current = draw_orthogonal(found, random)
    previous, beta = np.zeros_like(current), np.zeros_like(norm(current))
    p_previous, p = np.zeros(beta.shape), np.ones(beta.shape)
    missed, clear = np.zeros(beta.shape, bool), np.zeros(beta.shape, bool)
    for step in range(steps):
        image = times(current)
        alpha = norm(image) ** 2
        growth = (limit - alpha) * p - beta * p_previous
        missed |= ~clear & (growth < 0)
        if (missed | clear).all() or step == steps - 1:
            break
        following = adjoint_times(image) - alpha[..., None] * current - beta[..., None] * previous
        beta = orthogonalise(found, following)[1]
        clear |= ~missed & (growth * _MISS_PROBABILITY >= beta * np.sqrt(found.shape[-1]))
        if (missed | clear).all():
            break
        scale = 1 / np.where(missed | clear, np.inf, beta)  # a decided matrix goes on with zeros
        following *= scale[..., None]
        previous, current, p_previous, p = current, following, p, growth * scale
    return Verdict(missed, clear)
