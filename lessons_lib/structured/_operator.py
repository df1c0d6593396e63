"""What the three operators share: a generator, its cached spectrum, and products."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.linalg import norm
from numpy.typing import ArrayLike

from lessons_lib._checks import Array, Shape, finite_array, numeric_array, require_memory
from lessons_lib._linear_operator import CheckedOperator, require_length

# Beyond this condition number, rounding the entries alone can leave under two correct digits.
SINGULAR_CONDITION = 1e14
_ASYMMETRY = 2e-15
_BATCH_POINTS = 2**17


class ConvolutionOperator(CheckedOperator):
    """A matrix whose product is a slice of a circular convolution with its generator."""

    def __init__(self, generator: Array, rows: Shape, columns: Shape) -> None:
        super().__init__(generator.dtype, rows, columns)
        self._generator = np.array(generator, order="C")
        self._generator.flags.writeable = False

    @classmethod
    def _build(cls, generator: Array, rows: Shape, columns: Shape) -> Self:
        operator: Self = cls.__new__(cls)
        ConvolutionOperator.__init__(operator, generator, rows, columns)
        return operator

    def __reduce__(self) -> tuple[Any, ...]:
        return self._build, (self._generator, self._rows, self._columns)

    @property
    def _spectrum(self) -> Array:
        """The eigenvalues of a circulant that holds the matrix, in any order."""
        raise NotImplementedError

    def _transposed_generator(self) -> Array:
        raise NotImplementedError

    def _product(self, x: Array) -> Array:
        """The product with each column of a 2-D array."""
        raise NotImplementedError

    def _transposed_product(self, y: Array) -> Array:
        raise NotImplementedError

    def _dense_view(self) -> Array:
        """The entries, with one axis for each level of the rows and then of the columns."""
        raise NotImplementedError

    def _is_hermitian(self) -> bool:
        """Whether the matrix equals its adjoint, to within the rounding of its entries."""
        gap = norm(self._generator - self._transposed_generator().conj())
        return self._rows == self._columns and bool(gap <= _ASYMMETRY * norm(self._generator))

    def toarray(self) -> Array:
        """Return the dense matrix, or raise `MemoryError` if it cannot fit in memory."""
        require_memory(
            math.prod(self.shape) * self.dtype.itemsize,
            f"A dense {self.shape[0]:,} x {self.shape[1]:,} matrix",
            hint="Products and solves do not need it.",
        )
        return self._dense_view().copy().reshape(self.shape)

    def _matmat(self, x: Array) -> Array:
        return _as_columns(self._product, x)

    def _rmatmat(self, y: Array) -> Array:
        if self.dtype.kind == "c":
            return _as_columns(self._transposed_product, y.conj()).conj()
        return _as_columns(self._transposed_product, y)

    def _transpose(self) -> Self:
        return self._cached_transpose

    def _adjoint(self) -> Self:
        return self._cached_adjoint if self.dtype.kind == "c" else self._cached_transpose

    # Cached so that `A.H @ y` in a loop transforms the generator only once.
    @cached_property
    def _cached_transpose(self) -> Self:
        return self._build(self._transposed_generator(), self._columns, self._rows)

    @cached_property
    def _cached_adjoint(self) -> Self:
        return self._build(self._transposed_generator().conj(), self._columns, self._rows)

    @cached_property
    def _norm_bound(self) -> float:
        """The enclosing circulant's norm. It bounds the matrix's, and the rounding in a product."""
        return float(abs(self._spectrum).max())

    def _each_column(self, product: Callable[[Array], Array], x: Array, height: int) -> Array:
        """Apply a `product`, which maps rows to rows of length `height`, to the columns of `x`."""
        if x.shape[1] == 0:
            return np.empty((height, 0), np.result_type(self.dtype, x.dtype))
        x = numeric_array(x, "the vector")
        result = np.empty((x.shape[1], height), np.result_type(self.dtype, x.dtype))
        parts = [(x.T, result)]
        if self.dtype.kind != "c" and x.dtype.kind == "c":
            parts = [(x.T.real, result.real), (x.T.imag, result.imag)]
        # A few columns at a time stay in cache, and bound the workspace.
        batch = max(1, _BATCH_POINTS // self._generator.size)
        for source, target in parts:
            for start in range(0, len(source), batch):
                target[start : start + batch] = product(source[start : start + batch])
        return result.T

    def _right_hand_sides(self, b: ArrayLike) -> Array:
        array = finite_array(b, "b")
        require_length(array.shape, "b", self._rows)
        return array


def _as_columns(product: Callable[[Array], Array], x: Array) -> Array:
    """Apply `product` to a matrix, or to a stack of them laid side by side."""
    if x.ndim == 2:
        return product(x)
    stack = np.moveaxis(x, -2, 0)
    result = product(stack.reshape(len(stack), -1))
    return np.moveaxis(result.reshape(len(result), *stack.shape[1:]), 0, -2)


def penalty_root(penalty: float) -> float:
    """Check the weight of a Tikhonov penalty, and return its square root."""
    weight = float(finite_array(penalty, "penalty", ndim=0, real=True))
    if weight < 0:
        raise ValueError(f"penalty must not be negative, but it is {weight}")
    return math.sqrt(weight)


def normalise(x: Array, axis: int | None = None) -> tuple[Array, Array]:
    """Split `x` exactly into entries of order 1 and a power of two, returned as its exponent."""
    exponent = np.frexp(np.maximum(abs(x.real), abs(x.imag)).max(axis=axis))[1]
    return ldexp(x, -exponent), exponent


def rescale_solution(x: Array, exponent: Array) -> Array:
    """Undo `normalise` on a solution, which may prove too large for floating point."""
    with np.errstate(over="ignore", invalid="ignore"):
        x = ldexp(x, exponent)
    if not np.isfinite(x).all():
        raise OverflowError("the solution is too large for double precision: rescale b")
    return x


def ldexp(x: Array, exponent: Array | int) -> Array:
    scaled: Array = np.ldexp(x.real, exponent)
    return scaled + 1j * np.ldexp(x.imag, exponent) if x.dtype.kind == "c" else scaled
