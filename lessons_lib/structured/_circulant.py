"""Circulant matrices, which the DFT diagonalises."""

import math
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike
from scipy import fft

from lessons_lib._checks import Array, finite_array
from lessons_lib._core.fft_plan import FourierPlan
from lessons_lib.structured._operator import (
    SINGULAR_CONDITION,
    ConvolutionOperator,
    normalise,
    penalty_root,
    rescale_solution,
)


class Circulant(ConvolutionOperator):
    r"""The matrix of circular convolution with `column`.

    Parameters
    ----------
    column : array_like
        The first column. An N-D array gives the multilevel matrix, which convolves arrays of
        the same shape, flattened in C order.

    Notes
    -----
    The entries are :math:`C[m, n] = c[(m - n) \bmod N]`, and
    :math:`C = F^* \operatorname{diag}(\hat c) F` for the unitary DFT matrix :math:`F`.
    See :doc:`/book/structure/circulant` and :doc:`/book/structure/multilevel`.

    Examples
    --------
    >>> from lessons_lib.structured import Circulant
    >>> C = Circulant([4, 1, 2])
    >>> C.toarray()
    array([[4., 2., 1.],
           [1., 4., 2.],
           [2., 1., 4.]])
    >>> C.solve(C @ [1, 2, 3]).round(12)
    array([1., 2., 3.])
    """

    def __init__(self, column: ArrayLike) -> None:
        generator = np.atleast_1d(finite_array(column, "column"))
        super().__init__(generator, generator.shape, generator.shape)

    def eigenvalues(self) -> Array:
        """Return the eigenvalues as a complex vector: the DFT of the column, in C order."""
        values: Array = fft.fftn(self._generator)
        return values.ravel()

    def solve(self, b: ArrayLike) -> Array:
        """Solve ``C @ x = b`` by dividing spectra.

        Parameters
        ----------
        b : array_like, shape (n,) or (n, k)
            One right-hand side, or one in each column.

        Returns
        -------
        ndarray
            The solution, with the shape of `b`.

        Raises
        ------
        numpy.linalg.LinAlgError
            If the matrix is singular to working precision: its condition number exceeds 1e14.
        """
        return self.deconvolve(b, penalty=0.0)

    def deconvolve(self, b: ArrayLike, *, penalty: float) -> Array:
        r"""Undo the convolution without amplifying noise, by Tikhonov regularisation.

        Parameters
        ----------
        b : array_like, shape (n,) or (n, k)
            The blurred signal, or one in each column.
        penalty : float
            The weight :math:`\mu \ge 0` on the size of the answer. Zero gives `solve`. The
            variance of the noise over that of the signal is a good first guess.

        Returns
        -------
        ndarray
            The :math:`x` that minimises :math:`\lVert Cx - b \rVert^2 + \mu \lVert x \rVert^2`.

        Raises
        ------
        numpy.linalg.LinAlgError
            If the matrix is singular, and the penalty is too small to make up for it.

        Notes
        -----
        Frequency by frequency,
        :math:`\hat x = \overline{\hat c}\, \hat b / (\lvert \hat c \rvert^2 + \mu)`.

        Examples
        --------
        >>> from lessons_lib.structured import Circulant
        >>> Circulant([1, 1]).deconvolve([5, 5], penalty=1).round(12)
        array([2., 2.])
        """
        root = penalty_root(penalty)
        b = self._right_hand_sides(b)
        sides, side_exponents = normalise(b.reshape(len(b), -1), axis=0)
        generator, exponent = normalise(self._generator)
        # Measure the eigenvalues and the root of the penalty in units of the larger.
        unit = max(int(exponent), math.frexp(root)[1]) if root else int(exponent)
        spectrum = self._plan.forward(generator)
        size = np.hypot(np.ldexp(abs(spectrum), exponent - unit), np.ldexp(root, -unit))
        if size.min() * SINGULAR_CONDITION <= size.max():
            raise LinAlgError(
                "the circulant matrix is singular to working precision: an eigenvalue is at most "
                f"{1 / SINGULAR_CONDITION:.0e} of the largest. "
                + ("Raise the penalty" if root else "Try deconvolve(b, penalty=...)")
            )
        x = self._convolve(spectrum.conj() / size**2, sides)
        return rescale_solution(x, side_exponents + exponent - 2 * unit).reshape(b.shape)

    @cached_property
    def _plan(self) -> FourierPlan:
        return FourierPlan(self._rows, self.dtype)

    @cached_property
    def _spectrum(self) -> Array:
        return self._plan.forward(self._generator)

    def _convolve(self, spectrum: Array, x: Array) -> Array:
        def product(rows: Array) -> Array:
            filtered = self._plan.forward(rows.reshape(-1, *self._rows))
            filtered *= spectrum
            return self._plan.inverse(filtered).reshape(rows.shape)

        return self._each_column(product, x, len(x))

    def _transposed_generator(self) -> Array:
        return np.roll(np.flip(self._generator), 1, axis=tuple(range(len(self._rows))))

    def _product(self, x: Array) -> Array:
        return self._convolve(self._spectrum, x)

    def _transposed_product(self, y: Array) -> Array:
        return self._product(y[::-1])[::-1]

    def _dense_view(self) -> Array:
        sequence = np.pad(self._generator, [(n - 1, 0) for n in self._rows], mode="wrap")
        levels = len(self._rows)
        return np.flip(sliding_window_view(sequence, self._rows), tuple(range(levels, 2 * levels)))
