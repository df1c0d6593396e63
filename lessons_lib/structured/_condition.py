"""When a matrix counts as singular. A refusal rests on lower bounds, so it never overstates."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError, norm
from scipy import fft, ndimage

from lessons_lib._checks import Array
from lessons_lib.structured._operator import SINGULAR_CONDITION, ConvolutionOperator

# Factorising a matrix as definite is itself evidence that it is regular. Cholesky's method keeps
# going to about this condition number.
SINGULAR_CONDITION_IF_DEFINITE = 1e15

# The tone in `require_full_band` spreads over this many frequencies before it falls to rounding.
_TONE_BINS = 47
_SEED = 0x70E9
_FIRST_DRAWS = np.random.default_rng(_SEED).standard_normal(1024)
_FIRST_DRAWS.flags.writeable = False


def probes(count: int, n: int) -> Array:
    """Rows of Gaussian noise, the same at every call, so that a matrix always fares the same."""
    # Seeding a generator takes as long as factorising a small matrix.
    if count * n <= len(_FIRST_DRAWS):
        return _FIRST_DRAWS[: count * n].reshape(count, n)
    return np.random.default_rng(_SEED).standard_normal((count, n))


def require_regular(matrix: ConvolutionOperator, inverse_norm: float, *, definite: bool) -> None:
    """Refuse a matrix whose inverse is known to have at least this norm, if that is too large."""
    limit = SINGULAR_CONDITION_IF_DEFINITE if definite else SINGULAR_CONDITION
    # The bound from above costs nothing, and clears almost every matrix.
    if inverse_norm > limit / matrix._norm_bound and inverse_norm > limit / greatest_gain(
        matrix.matvec, matrix.rmatvec, matrix.shape[1], rounds=10
    ):
        raise LinAlgError(
            f"the matrix is singular to working precision: its condition number exceeds "
            f"{limit:.0e}. Try lstsq(b, penalty=...)"
        )


def require_full_band(matrix: ConvolutionOperator, circulant: Array) -> None:
    """Refuse a matrix that wipes out a tapered tone, in the weakest band of this circulant.

    That is how a blur or a sum of sinusoids is singular, and an iteration is slow to find it out.
    """
    gains = ndimage.maximum_filter(abs(fft.fftn(circulant)), _TONE_BINS, mode="wrap")
    tone = fft.ifftn(np.arange(gains.size).reshape(gains.shape) == gains.argmin())
    for position in np.ix_(*(np.linspace(-6, 6, n + 2)[1:-1] for n in gains.shape)):
        tone *= np.exp(-(position**2))
    # The matrix may yet prove to be definite, so it gets the higher limit.
    require_regular(matrix, float(norm(tone) / norm(matrix._matvec(tone.ravel()))), definite=True)


def greatest_gain(
    forward: Callable[[Array], Array], adjoint: Callable[[Array], Array], n: int, *, rounds: int = 2
) -> float:
    """The norm of a linear map, estimated from below by the power method."""
    x = probes(1, n)[0]
    with np.errstate(all="ignore"):
        for step in (forward, adjoint) * rounds:
            x = step(x / norm(x))
        gain = float(norm(x))
    return np.inf if np.isnan(gain) else gain
