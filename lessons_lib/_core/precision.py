"""Single and double precision."""

import numpy as np
from numpy.typing import DTypeLike


def rounding_level(dtype: DTypeLike) -> float:
    """The size, relative to the norm of a matrix, below which a product is only rounding."""
    return 16 * float(np.finfo(dtype).eps)


def single(dtype: DTypeLike) -> DTypeLike:
    return np.complex64 if np.dtype(dtype).kind == "c" else np.float32
