"""Daubechies' orthogonal wavelet filters."""

import math

import numpy as np
from numpy.polynomial import polynomial

from lessons_lib._checks import Array, whole_number
from lessons_lib._core.taps import with_energy
from lessons_lib.spectral._zeros import zeros_of

HIGHEST_ORDER = 38


def daubechies(p: int) -> Array:
    r"""Compute the Daubechies scaling filter with `p` vanishing moments.

    Parameters
    ----------
    p : int
        The number of zeros at :math:`z = -1`, from 1 (the Haar filter) to 38.

    Returns
    -------
    numpy.ndarray
        The :math:`2p` minimum-phase taps. They sum to :math:`\sqrt 2`, and are orthonormal to
        their own even shifts. PyWavelets calls them ``rec_lo``.

    Notes
    -----
    The squared magnitude is

    .. math:: 2 \cos^{2p}(\omega / 2) \sum_{k=0}^{p-1} \binom{p - 1 + k}{k} \sin^{2k}(\omega / 2).

    The zeros at :math:`-1` are known, so only the sum is factorised. Its coefficients are well
    balanced as a polynomial in :math:`4 \sin^2(\omega / 2) = 2 - 2 \cos\omega`. The taps are
    accurate to about 1e-14 absolutely, so the tiniest ones have few correct digits.
    See :doc:`/book/magnitude/design`.

    Examples
    --------
    >>> daubechies(2).round(6)
    array([ 0.482963,  0.836516,  0.224144, -0.12941 ])
    """
    p = whole_number(p, "p", high=HIGHEST_ORDER)
    roots = polynomial.polyroots([math.comb(p - 1 + k, k) / 4**k for k in range(p)])
    return with_energy(zeros_of(np.append(1 - roots / 2, np.full(p, -1.0))), 1.0)
