"""Toeplitz and Hankel matrices: the same windows of a sequence, read in opposite directions."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from lessons_lib._checks import Array, finite_array, whole_number
from lessons_lib._core.hankel import HankelStack, positions_of, square_window
from lessons_lib.structured._determinant import LogDeterminant, slogdet_toeplitz
from lessons_lib.structured._least_squares import least_squares
from lessons_lib.structured._operator import (
    ConvolutionOperator,
    ldexp,
    normalise,
    penalty_root,
    rescale_solution,
)
from lessons_lib.structured._solve import solve_toeplitz

_CORNER_ROUNDING = 1e-14


class _WindowOperator(ConvolutionOperator):
    """A matrix whose rows are the windows of its generator."""

    @classmethod
    def from_sequence(cls, c: ArrayLike, rows: int | Sequence[int] | None = None) -> Self:
        """Build the matrix from the sequence of its distinct entries.

        Parameters
        ----------
        c : array_like
            The N entries, in the order that the class's Notes give. An N-D array gives the
            multilevel matrix, whose vectors are arrays flattened in C order.
        rows : int or tuple of int, optional
            The number of rows L, one for each axis of `c`. It leaves K = N + 1 - L columns.
            The default is ``N // 2 + 1``, which is square or has one row to spare.
        """
        sequence = np.atleast_1d(finite_array(c, "c"))
        if rows is None:
            rows = square_window(sequence.shape)
        counts = np.atleast_1d(np.asarray(rows, dtype=object))
        if len(counts) != sequence.ndim:
            raise ValueError(
                f"rows must give one number for each axis of c, whose shape is {sequence.shape}, "
                f"but it is {rows!r}"
            )
        levels = list(zip(counts, sequence.shape, strict=True))
        heights = tuple(whole_number(count, "rows", high=n) for count, n in levels)
        return cls._build(sequence, heights, positions_of(heights, sequence.shape))

    @cached_property
    def _hankel(self) -> HankelStack:
        return HankelStack.of(self._generator[None], self._rows)

    @property
    def _spectrum(self) -> Array:
        return self._hankel.spectra

    def _hankel_product(self, x: Array) -> Array:
        return self._each_column(self._hankel.times, x, self.shape[0])

    def _transposed_hankel_product(self, y: Array) -> Array:
        return self._each_column(self._hankel.transposed_times, y, self.shape[1])

    def _require_square(self, job: str, hint: str = "") -> None:
        if self.shape[0] != self.shape[1]:
            raise ValueError(
                f"{job} needs a square matrix, but this one is {self.shape[0]} x {self.shape[1]}"
                + hint
            )

    def _solve_as_toeplitz(self, b: ArrayLike) -> Array:
        self._require_square("solve", ". For least squares, use its lstsq method")
        return self._apply_scaled(solve_toeplitz, b, int(normalise(self._generator)[1]))

    def _fit_as_toeplitz(self, b: ArrayLike, penalty: float) -> Array:
        root, unit = penalty_root(penalty), int(normalise(self._generator)[1])
        # Measure the entries and the root of the penalty in units of the larger.
        unit = max(unit, math.frexp(root)[1]) if root else unit
        return self._apply_scaled(partial(least_squares, root=math.ldexp(root, -unit)), b, unit)

    def _apply_scaled(
        self, solver: Callable[[ConvolutionOperator, Array], Array], b: ArrayLike, unit: int
    ) -> Array:
        """Give `solver` the matrix in units of 2 ** `unit`, and sides of order 1 and its type."""
        b = self._right_hand_sides(b)
        sides, exponents = normalise(b.reshape(len(b), -1), axis=0)
        matrix = Toeplitz._build(ldexp(self._generator, -unit), self._rows, self._columns)
        if matrix.dtype.kind != "c" and sides.dtype.kind == "c":
            real, imaginary = np.hsplit(solver(matrix, np.hstack([sides.real, sides.imag])), 2)
            x = real + 1j * imaginary
        else:
            x = solver(matrix, sides.astype(matrix.dtype, copy=False))
        return rescale_solution(x, exponents - unit).reshape(-1, *b.shape[1:])


class Toeplitz(_WindowOperator):
    r"""A matrix that is constant along each diagonal.

    Parameters
    ----------
    column : array_like, shape (L,)
        The first column.
    row : array_like, shape (K,), optional
        The first row, which must start with ``column[0]``. By default the rest of it is the
        conjugate of the column, as in `scipy.linalg.toeplitz`.

    Notes
    -----
    In terms of the sequence that `from_sequence` takes, :math:`T[m, n] = c[K - 1 + m - n]`:
    it runs from the top right corner to the bottom left. ``T @ x`` is
    ``scipy.signal.convolve(c, x, "valid")``. See :doc:`/book/structure/toeplitz` and
    :doc:`/book/structure/multilevel`.

    Examples
    --------
    >>> from lessons_lib.structured import Toeplitz
    >>> Toeplitz.from_sequence([1, 2, 3, 4], rows=2).toarray()
    array([[3., 2., 1.],
           [4., 3., 2.]])
    >>> T = Toeplitz([1e-16, 1, 0.5])
    >>> T.solve(T @ [1, 1, 1]).round(12)
    array([1., 1., 1.])
    """

    def __init__(self, column: ArrayLike, row: ArrayLike | None = None) -> None:
        left = _edge(column, "column")
        top = left.conj() if row is None else _edge(row, "row")
        if row is not None:
            _require_same_corner(left[0], "column[0]", top[0], "row[0]")
        super().__init__(np.concatenate([top[:0:-1], left]), left.shape, top.shape)

    def solve(self, b: ArrayLike) -> Array:
        r"""Solve ``T @ x = b`` for a square matrix, which need not be symmetric or definite.

        Parameters
        ----------
        b : array_like, shape (n,) or (n, k)
            One right-hand side, or one in each column. Solving them together shares the set-up.

        Returns
        -------
        ndarray
            The solution, with the shape of `b`. It has been checked to have a backward error
            below 1e-14, so its relative error is at most about that times the condition number.

        Raises
        ------
        numpy.linalg.LinAlgError
            If the matrix is singular to working precision, even when `b` is in its range. That
            means a condition number shown to exceed 1e14, or 1e15 once the matrix has been
            factorised as definite. Also if a large matrix defeats the methods below.

        See Also
        --------
        lstsq : For a matrix that is rectangular or singular.

        Notes
        -----
        The first row that fits the matrix gives the method. Each takes :math:`O(n)` memory but
        the first.

        ============================ ================================ =====================
        matrix                       method                           time
        ============================ ================================ =====================
        order up to 512              dense: Cholesky if definite,     :math:`O(n^3)`
                                     and QR if not
        definite                     conjugate gradients, with the    :math:`O(n \log^2 n)`
                                     Schur algorithm by halves, or a
                                     circulant for several levels
        near a circulant             GMRES, with that circulant       :math:`O(n \log n)`
                                                                      a step
        one level, to order 250,000  Levinson's recursion, nudged     :math:`O(n^2)`
                                     past singular leading blocks
        ============================ ================================ =====================

        A row after the first fits if its method solves two fixed random sides and then `b`, each
        refined against the true residual. Entries that decay usually put a matrix near a circulant.
        With one level, that row starts at order 1,201. With :math:`k` sides, the first row reaches
        order :math:`512 \sqrt k`, up to 8,192.

        There is one fallback, which ignores the structure. It is the dense method, to order
        16,384 for Cholesky and 8,192 for QR. Beyond those it is LSQR, which needs a modest
        condition number: up to a few thousand at order 10,000, and less as the order grows.
        """
        return self._solve_as_toeplitz(b)

    def lstsq(self, b: ArrayLike, *, penalty: float = 0.0) -> Array:
        r"""Minimise :math:`\lVert Tx - b \rVert^2 + \mu \lVert x \rVert^2` over :math:`x`.

        Parameters
        ----------
        b : array_like, shape (L,) or (L, k)
            One right-hand side, or one in each column. The matrix may have any shape and rank.
        penalty : float, optional
            The weight :math:`\mu \ge 0` on the size of the answer. The variance of the noise over
            that of the entries of :math:`x` is a good first guess.

        Returns
        -------
        ndarray, shape (K,) or (K, k)
            The minimiser, as accurate as a dense solver's. Of several, it is the shortest.

        Raises
        ------
        numpy.linalg.LinAlgError
            If both sides of the matrix exceed 8,192, and the iteration does not converge. Expect
            that from a condition number of about 1e7. A larger penalty cures it.

        Notes
        -----
        Let :math:`n` be the shorter side. QR takes a few rows at a time and keeps only the
        :math:`n \times n` triangle, in :math:`O(n^2 \max(L, K))` time. Where that would be slow,
        preconditioned conjugate gradients come first, at a few FFTs a step and with no triangle.

        A matrix counts as rank-deficient if its condition number exceeds 1e14, or if its singular
        values drop a millionfold across the cut-off of `numpy.linalg.lstsq`, which is
        ``eps * max(L, K)`` of the largest. Those below the cut-off are then taken as zero.

        Examples
        --------
        Identify a filter from its input and output:

        >>> from lessons_lib.structured import Toeplitz
        >>> T = Toeplitz.from_sequence([1, 0, 2, -1, 3, 1], rows=5)
        >>> T.lstsq(T @ [0.5, 0.25]).round(12)
        array([0.5 , 0.25])
        """
        return self._fit_as_toeplitz(b, penalty)

    def slogdet(self) -> LogDeterminant:
        r"""Return the sign of the determinant and the logarithm of its modulus.

        Returns
        -------
        sign : float or complex
            A number of modulus 1, or 0 if elimination finds the determinant to be exactly zero.
        logabsdet : float
            The natural logarithm. The pair is named as in `numpy.linalg.slogdet`.

        Raises
        ------
        ValueError
            If the matrix is not square, or if its order exceeds 16,384 and it is not a definite
            or triangular matrix with one level.

        Notes
        -----
        For a definite matrix with one level, the determinant is the product of the errors of
        `lessons_lib.prediction.levinson`, which takes :math:`O(n \log^2 n)` time and :math:`O(n)`
        memory. Other matrices, and small ones, are factorised densely. Rounding the entries alone
        can move the logarithm by :math:`10^{-16} n` times the condition number.

        Examples
        --------
        The exact log-likelihood of a stationary Gaussian series with covariance ``T``:

        >>> import numpy as np
        >>> from lessons_lib.structured import Toeplitz
        >>> T, y = Toeplitz(0.5 ** np.arange(1000)), np.ones(1000)
        >>> twice = y @ T.solve(y) + T.slogdet().logabsdet + len(y) * np.log(2 * np.pi)
        >>> round(float(-twice / 2), 3)
        -942.241
        """
        self._require_square("slogdet")
        generator, exponent = normalise(self._generator)
        sign, logarithm = slogdet_toeplitz(Toeplitz._build(generator, self._rows, self._columns))
        logarithm += self.shape[0] * int(exponent) * math.log(2)
        return LogDeterminant(self.dtype.type(sign), np.float64(logarithm))

    def _transposed_generator(self) -> Array:
        return np.flip(self._generator)

    def _product(self, x: Array) -> Array:
        return self._hankel_product(x[::-1])

    def _transposed_product(self, y: Array) -> Array:
        return self._transposed_hankel_product(y)[::-1]

    def _dense_view(self) -> Array:
        levels = len(self._rows)
        windows = sliding_window_view(self._generator, self._columns)
        return np.flip(windows, tuple(range(levels, 2 * levels)))


class Hankel(_WindowOperator):
    r"""A matrix that is constant along each antidiagonal.

    Parameters
    ----------
    column : array_like, shape (L,)
        The first column.
    last_row : array_like, shape (K,), optional
        The last row, which must start with ``column[-1]``. By default the matrix is square and
        zero below the antidiagonal, as in `scipy.linalg.hankel`.

    Notes
    -----
    In terms of the sequence that `from_sequence` takes, :math:`H[m, n] = c[m + n]`: it runs
    down the first column and along the last row. Reversing the columns gives the `Toeplitz`
    matrix of the same sequence. See :doc:`/book/structure/hankel`.

    Examples
    --------
    >>> from lessons_lib.structured import Hankel
    >>> H = Hankel.from_sequence([1, 2, 3, 4, 5, 6])
    >>> H.toarray()
    array([[1., 2., 3.],
           [2., 3., 4.],
           [3., 4., 5.],
           [4., 5., 6.]])
    >>> (H.T @ [1, 1, 1, 1]).round(12)
    array([10., 14., 18.])
    """

    def __init__(self, column: ArrayLike, last_row: ArrayLike | None = None) -> None:
        left = _edge(column, "column")
        bottom = np.zeros_like(left) if last_row is None else _edge(last_row, "last_row")
        if last_row is not None:
            _require_same_corner(left[-1], "column[-1]", bottom[0], "last_row[0]")
        super().__init__(np.concatenate([left, bottom[1:]]), left.shape, bottom.shape)

    def solve(self, b: ArrayLike) -> Array:
        """Solve ``H @ x = b`` for a square matrix, with the guarantees of `Toeplitz.solve`."""
        return self._solve_as_toeplitz(b)[::-1].copy()

    def lstsq(self, b: ArrayLike, *, penalty: float = 0.0) -> Array:
        """Solve ``H @ x = b`` by least squares, with the guarantees of `Toeplitz.lstsq`."""
        return self._fit_as_toeplitz(b, penalty)[::-1].copy()

    def _transposed_generator(self) -> Array:
        return self._generator

    def _product(self, x: Array) -> Array:
        return self._hankel_product(x)

    def _transposed_product(self, y: Array) -> Array:
        return self._transposed_hankel_product(y)

    def _dense_view(self) -> Array:
        return sliding_window_view(self._generator, self._columns)


def _edge(values: ArrayLike, name: str) -> Array:
    edge = np.atleast_1d(finite_array(values, name))
    if edge.ndim > 1:
        raise ValueError(
            f"{name} must be 1-dimensional, but its shape is {edge.shape}. "
            "For a multilevel matrix, use from_sequence"
        )
    return edge


def _require_same_corner(
    first: complex, first_name: str, second: complex, second_name: str
) -> None:
    if abs(first - second) > _CORNER_ROUNDING * abs(first):
        raise ValueError(
            f"{first_name} and {second_name} are the same corner of the matrix, "
            f"but they disagree: {first} and {second}"
        )
