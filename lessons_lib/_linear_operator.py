"""How every operator takes its input, on any version of SciPy."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy.sparse.linalg import LinearOperator

from lessons_lib._checks import Array, Shape, numeric_array


class CheckedOperator(LinearOperator):  # type: ignore[misc]
    """Keeps masks, and explains a wrong shape. A subclass gives `_matmat` and `_rmatmat`.

    `rows` and `columns` are the shapes of the arrays whose flattenings it returns and takes.
    """

    def __init__(self, dtype: DTypeLike, rows: Shape, columns: Shape) -> None:
        super().__init__(np.dtype(dtype), (math.prod(rows), math.prod(columns)))
        self._rows = rows
        self._columns = columns

    def matvec(self, x: ArrayLike) -> Any:
        """Return ``A @ x`` for one vector or, from SciPy 1.18, for each row of a batch."""
        with _explaining_shape(x, "x", self._columns):
            return super().matvec(_unmasked(x))

    def matmat(self, X: ArrayLike) -> Any:
        """Return ``A @ X`` for a 2-D array or, from SciPy 1.18, for a stack of them."""
        with _explaining_shape(X, "X", self._columns):
            return super().matmat(_unmasked(X))

    def rmatvec(self, x: ArrayLike) -> Any:
        """Return ``A.H @ x``, for any `x` of the kinds that `matvec` takes."""
        with _explaining_shape(x, "x", self._rows):
            return super().rmatvec(_unmasked(x))

    def rmatmat(self, X: ArrayLike) -> Any:
        """Return ``A.H @ X``, for any `X` of the kinds that `matmat` takes."""
        with _explaining_shape(X, "X", self._rows):
            return super().rmatmat(_unmasked(X))

    def dot(self, x: Any) -> Any:
        """Return ``A @ x``. One NaN or masked entry makes its whole column of the product NaN."""
        with _explaining_shape(x, "x", self._columns):
            return super().dot(_unmasked(x))

    def rdot(self, x: Any) -> Any:
        """Return ``x @ A``. This name needs SciPy 1.18."""
        return super().rdot(_unmasked(x))

    def __rmul__(self, x: Any) -> Any:
        return super().__rmul__(_unmasked(x))

    def _matvec(self, x: Array) -> Array:
        return _as_vectors(self._matmat, x, self.shape[1])

    def _rmatvec(self, y: Array) -> Array:
        return _as_vectors(self._rmatmat, y, self.shape[0])


def _unmasked(x: Any) -> Any:
    """Put NaN for masked entries. SciPy would drop the mask, and use the numbers beneath it."""
    may_hide_a_mask = np.ma.is_masked(x) or isinstance(x, list | tuple)
    return numeric_array(x, "the vector") if may_hide_a_mask else x


def _as_vectors(product: Callable[[Array], Array], x: Array, length: int) -> Array:
    """Apply `product` along the last axis. Before 1.18, SciPy may pass one column instead."""
    x = np.asarray(x)
    return product(x) if x.shape == (length, 1) else product(x[..., None])[..., 0]


@contextmanager
def _explaining_shape(x: Any, name: str, levels: Shape) -> Iterator[None]:
    """SciPy decides which shapes it takes. When it refuses one, say what would do."""
    try:
        yield
    except ValueError as error:
        if re.search("dimension mismatch|expected .*-d", str(error), re.IGNORECASE):
            require_length(np.shape(x), name, levels)
        raise


def require_length(shape: Shape, name: str, levels: Shape) -> None:
    length = math.prod(levels)
    if len(shape) not in (1, 2) or shape[0] != length:
        hint = f". Flatten an array of shape {levels} with ravel()" if len(levels) > 1 else ""
        raise ValueError(
            f"{name} must have length {length}, or be a 2-D array with {length} rows, "
            f"but its shape is {shape}{hint}"
        ) from None
