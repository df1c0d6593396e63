"""From zeros, or from roots of the squared magnitude, to taps."""

import numpy as np
from numpy.typing import ArrayLike

from lessons_lib._checks import Array, finite_array
from lessons_lib._core.taps import multiply_out
from lessons_lib.spectral._sections import gamma_to_rho

MOST_ROOTS = 16_384
_SAME_ROOT = 1e-6  # Rounding splits a double root by about 1e-8.


def zeros_of(gammas: Array) -> Array:
    """The zero in the disc for each root. Those in (-1, 1) must stand in equal pairs."""
    zeros = gamma_to_rho(gammas).astype(complex)
    second_of_pair = np.flatnonzero(on_interval(gammas))[1::2]
    zeros[second_of_pair] = zeros[second_of_pair].conj()
    return zeros


def on_interval(gammas: Array) -> Array:
    """True for each root that is the cosine of a frequency strictly between 0 and pi."""
    return np.asarray((gammas.imag == 0) & (np.abs(gammas.real) < 1))


def from_gammas(gammas: ArrayLike, *, gain: float = 1.0) -> Array:
    r"""Build the minimum-phase filter whose squared magnitude has the given roots.

    Parameters
    ----------
    gammas : array_like
        Every root, as often as it occurs, and at most 16,384 in all. A complex root needs its
        conjugate, and a root in :math:`(-1, 1)` must occur an even number of times.
    gain : float, optional
        The constant :math:`g` that multiplies the taps.

    Returns
    -------
    numpy.ndarray
        Real taps, one more than there are roots.

    Notes
    -----
    The filter is the cascade of the normalised sections of `section`, times the gain:

    .. math:: H(z) = g \prod_j \frac{1 - \rho_j z^{-1}}{\sqrt{2 \lvert\rho_j\rvert}}, \qquad
              \lvert H(e^{i\omega}) \rvert^2 = g^2 \prod_j \lvert \cos\omega - \Gamma_j \rvert.

    See :doc:`/book/magnitude/factorisation`.

    Examples
    --------
    >>> from_gammas([1.25, -1], gain=np.sqrt(2)).round(12)
    array([ 1. ,  0.5, -0.5])
    """
    scale = float(finite_array(gain, "gain", ndim=0, real=True))
    if np.size(gammas) == 0:
        return np.array([scale])
    roots = finite_array(gammas, "gammas", ndim=1).astype(complex)
    if len(roots) > MOST_ROOTS:
        raise ValueError(f"gammas has {len(roots):,} roots, and the limit is {MOST_ROOTS:,}")
    zeros = zeros_of(_in_pairs(roots))
    taps, exponent = multiply_out(zeros)
    whole, fraction = divmod(-0.5 * np.log2(2 * np.abs(zeros)).sum(), 1)
    mantissa, power = np.frexp(scale)
    with np.errstate(over="ignore"):
        taps = np.ldexp(taps * mantissa * 2**fraction, exponent + int(whole) + int(power))
    if scale and not np.finfo(float).tiny <= np.abs(taps).max() < np.inf:
        raise ValueError("these roots and this gain give taps beyond the range of a float")
    return np.asarray(taps)


def _in_pairs(roots: Array) -> Array:
    """Check that the roots belong to a real filter, and put partners side by side."""
    inside = np.sort(roots[on_interval(roots)].real)
    first, second = inside[::2], np.append(inside, np.inf)[1::2]
    if (single := first[second - first > _SAME_ROOT]).size:
        raise ValueError(
            f"the root {single[0]:g} lies in (-1, 1) and has no partner, so the squared magnitude "
            "would change sign there. List it twice for a pair of zeros on the unit circle."
        )
    upper, spare = roots[roots.imag > 0], roots[roots.imag < 0]
    for root in upper:
        distance = np.abs(spare - root.conjugate())
        if distance.min(initial=np.inf) > 1e-9 * abs(root):
            spare = np.array([root])
            break
        spare = np.delete(spare, distance.argmin())
    if spare.size:
        raise ValueError(f"the root {spare[0]:g} needs its conjugate, for the taps to be real")
    outside = roots[(roots.imag == 0) & ~on_interval(roots)]
    return np.concatenate([outside, upper, upper.conj(), np.repeat((first + second) / 2, 2)])
