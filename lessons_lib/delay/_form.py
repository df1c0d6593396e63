"""Group delay as a quadratic form: the matrix P(omega), dense, in factors and as an operator."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lessons_lib._checks import Array, finite_array, require_memory, whole_number
from lessons_lib._linear_operator import CheckedOperator
from lessons_lib.delay._angles import frequencies, one_frequency, phasors
from lessons_lib.delay._response import transforms

# A delay that rounding could change by more than this fraction is reported as NaN.
_LARGEST_DOUBT = 0.01


def matrix(n: int, omega: ArrayLike, *, symmetric: bool = True) -> Array:
    r"""Return the group-delay matrix :math:`P(\omega)` as a dense array.

    Parameters
    ----------
    n : int
        The number of taps, :math:`N`.
    omega : array_like
        One or more frequencies in radians per sample.
    symmetric : bool, optional
        If false, return the unsymmetric :math:`P_1(\omega)`, which has the same quadratic form.

    Returns
    -------
    ndarray, shape ``omega.shape + (n, n)``

    See Also
    --------
    DelayOperator : The same matrix in O(N) memory.

    Notes
    -----
    Real taps :math:`h` have group delay :math:`h^\top P h / \lvert H(e^{i\omega}) \rvert^2`, where

    .. math::

        P[m, n] = \tfrac12 (m + n) \cos (m - n)\omega, \qquad
        P_1[m, n] = m \cos m\omega \cos n\omega + n \sin m\omega \sin n\omega,

    and :math:`P = (P_1 + P_1^\top) / 2`. See :doc:`/book/delay/group_delay`.

    Examples
    --------
    >>> from lessons_lib import delay
    >>> delay.matrix(3, 0.0).tolist()
    [[0.0, 0.5, 1.0], [0.5, 1.0, 1.5], [1.0, 1.5, 2.0]]
    """
    n, omega = whole_number(n, "n"), frequencies(omega)
    require_memory(
        24 * omega.size * n * n,
        f"The dense group-delay matrix of size {n:,}",
        hint="DelayOperator and eigenvalues never form it.",
    )
    index, wave = np.arange(n), phasors(n, omega)
    if symmetric:
        entries: Array = wave.real[..., np.abs(index[:, None] - index)]
        entries *= (index[:, None] + index) / 2
        return entries
    left = np.stack([index * wave.real, wave.imag], axis=-1)
    right = np.stack([wave.real, index * wave.imag], axis=-2)
    return np.asarray(left @ right)


@dataclass(frozen=True)
class Factors:
    """The factors of ``P = basis @ core @ basis.T``, as returned by :func:`factors`.

    Attributes
    ----------
    basis : ndarray, shape ``omega.shape + (n, 4)``
        The matrix :math:`U`: a cosine, a sine, and each of them times a ramp.
    core : ndarray, shape (4, 4)
        The symmetric matrix :math:`M`, which does not depend on the frequency.
    """

    basis: Array
    core: Array


def factors(n: int, omega: ArrayLike) -> Factors:
    r"""Factor the group-delay matrix as :math:`P = U M U^\top`, with four columns in :math:`U`.

    Parameters
    ----------
    n : int
        The number of taps, :math:`N`.
    omega : array_like
        One or more frequencies in radians per sample.

    Returns
    -------
    Factors

    Notes
    -----
    Let :math:`k` be the index minus :math:`(N - 1) / 2`, and :math:`y = k / s` with
    :math:`s^2 = (N^2 - 1) / 12`, the mean of :math:`k^2`. Then

    .. math::

        U = \sqrt{2 / N}\,[\cos k\omega,\ \sin k\omega,\ y \cos k\omega,\ y \sin k\omega], \qquad
        M = \frac N4 \begin{bmatrix} N - 1 & s \\ s & 0 \end{bmatrix} \otimes I_2 .

    The columns of :math:`U` are nearly orthonormal when :math:`N \lvert \sin\omega \rvert` is
    large. See :doc:`/book/delay/reduction`.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import delay
    >>> f = delay.factors(9, 0.7)
    >>> np.allclose(f.basis @ f.core @ f.basis.T, delay.matrix(9, 0.7))
    True
    """
    n, omega = whole_number(n, "n"), frequencies(omega)
    require_memory(96 * omega.size * n, f"The basis of the group-delay matrix of size {n:,}")
    centre, spread = (n - 1) / 2, ((n * n - 1) / 12) ** 0.5
    wave = phasors(n, omega, centre=centre) * (2 / n) ** 0.5
    ramp = (np.arange(n) - centre) / (spread or 1.0)
    basis = np.stack([wave.real, wave.imag, ramp * wave.real, ramp * wave.imag], axis=-1)
    return Factors(basis, n / 4 * np.kron([[n - 1, spread], [spread, 0]], np.eye(2)))


class DelayOperator(CheckedOperator):
    r"""The group-delay matrix :math:`P(\omega)`, stored and applied in O(N).

    Parameters
    ----------
    n : int
        The number of taps, :math:`N`.
    omega : float
        The frequency in radians per sample.

    Notes
    -----
    A product passes through the four columns of :func:`factors`.
    See :doc:`/book/delay/reduction`.

    Examples
    --------
    A delay of 700,000 samples, in a filter of a million taps:

    >>> import numpy as np
    >>> from lessons_lib import delay
    >>> h = np.zeros(10**6)
    >>> h[700_000] = 1.0
    >>> round(h @ (delay.DelayOperator(h.size, 0.3) @ h))
    700000
    """

    def __init__(self, n: int, omega: float) -> None:
        self._omega = one_frequency(omega)
        self._factors = factors(n, self._omega)
        super().__init__(float, (n,), (n,))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Rebuilt, so that a pickle does not depend on what its version, or SciPy's, stored.
        DelayOperator.__init__(self, state["shape"][0], state["_omega"])

    def _matmat(self, x: Array) -> Array:
        basis, core = self._factors.basis, self._factors.core
        return np.asarray(basis @ (core @ (basis.T @ x)))

    _rmatmat = _matmat

    def _adjoint(self) -> "DelayOperator":
        return self

    _transpose = _adjoint

    def toarray(self) -> Array:
        """Return the dense matrix."""
        return matrix(self.shape[0], self._omega)


def group_delay(h: ArrayLike, omega: ArrayLike) -> Array:
    r"""Return the group delay of an FIR filter, in samples.

    Parameters
    ----------
    h : array_like, shape (N,)
        The taps, real or complex.
    omega : array_like
        Frequencies in radians per sample.

    Returns
    -------
    ndarray
        The delay, with the shape of `omega`. It is NaN where the frequency response vanishes,
        or is so small that rounding could change the delay by 1% (0.01 for a delay below 1).

    Notes
    -----
    With :math:`H` and :math:`G` the transforms of :math:`h[n]` and :math:`n h[n]`,

    .. math:: \tau = \frac{\operatorname{Re}(G \bar H)}{\lvert H \rvert^2} .

    For real taps the numerator is the quadratic form :math:`h^\top P h`. Both transforms come
    from FFTs, whatever the frequencies, and fastest if those are an FFT's own.
    Where :math:`H` vanishes the phase jumps and has no derivative;
    ``scipy.signal.group_delay`` warns there but still returns a number.
    See :doc:`/book/delay/group_delay`.

    Examples
    --------
    >>> import numpy as np
    >>> from lessons_lib import delay
    >>> delay.group_delay([1, 2, 1], [0.0, 1.0, np.pi]).round(12).tolist()
    [1.0, 1.0, nan]
    """
    h, omega = finite_array(h, "h", ndim=1), frequencies(omega)
    if not h.any():
        return np.full(omega.shape, np.nan)[()]
    h = h * 2.0 ** -max(np.frexp(np.abs([h.real, h.imag]).max())[1] - 1, -1000)
    # Counting from the largest tap keeps G small, and makes leading zeros cost nothing.
    first, last = np.flatnonzero(h)[[0, -1]]
    h = h[first : last + 1]
    centre = np.abs(h).argmax()
    rows = np.array([h, (np.arange(h.size) - centre) * h])
    (response, ramped), noise = transforms(rows, omega.ravel())
    with np.errstate(all="ignore"):
        ratio = ramped / response
        delays = first + centre + ratio.real
        doubt = (noise[1] + noise[0] * np.abs(ratio)) / np.abs(response)
        # Beside a zero, the rounding of the frequency itself matters too.
        doubt += 4 * np.finfo(float).eps * np.abs(ratio * ratio.real)
        trusted = doubt < _LARGEST_DOUBT * np.maximum(1, np.abs(delays))
    trusted &= np.abs(response) > noise[0]
    return np.where(trusted, delays, np.nan).reshape(omega.shape)[()]
