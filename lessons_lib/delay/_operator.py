"""The group-delay matrix as a linear operator."""

import numpy as np

from lessons_lib._checks import Array
from lessons_lib._linear_operator import CheckedOperator
from lessons_lib.delay._angles import one_frequency
from lessons_lib.delay._form import factors, matrix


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
