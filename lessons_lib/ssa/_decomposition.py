"""The result of a decomposition, and everything that can be asked of it."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from lessons_lib._checks import Array, require_memory, whole_number
from lessons_lib._core.lanczos import ROUNDING
from lessons_lib.ssa import _grouping, _runaway, _shift
from lessons_lib.ssa._inputs import (
    Components,
    Embedding,
    between,
    checked_rank,
    component_indices,
    one_of,
)
from lessons_lib.ssa._results import Modes
from lessons_lib.ssa._svd import leading_components
from lessons_lib.ssa._trajectory import diagonal_average, multiplicities


@dataclass(frozen=True, eq=False)
class Decomposition:
    r"""The leading terms :math:`\sigma_j u_j v_j^*` of the SVD of a trajectory matrix.

    `decompose` and `decompose_channels` make it, and :doc:`/book/low_rank/ssa` teaches it.
    Wherever a method takes `components`, they are indices from 0: a list such as ``[0, 3]``, a
    range, a slice, or one integer for that component alone.

    Attributes
    ----------
    singular_values : ndarray, shape (rank,)
        Largest first.
    left_vectors : ndarray, shape (L, rank)
        Orthonormal columns :math:`u_j`. For an image, each reshapes to the window.
    right_vectors : ndarray, shape (K, rank)
        Orthonormal columns :math:`v_j`. Channels follow one another down the rows. In Toeplitz
        SSA they are :math:`H^* u_j / \sigma_j`, which are not orthogonal.
    """

    singular_values: Array
    left_vectors: Array = field(repr=False)
    right_vectors: Array = field(repr=False)
    _channels: list[Array] = field(repr=False)
    _embedding: Embedding = field(repr=False)
    _tol: float = field(repr=False)
    _workers: int = field(repr=False)
    _method: str = field(default="basic", repr=False)

    @property
    def rank(self) -> int:
        """The number of components that were computed."""
        return len(self.singular_values)

    @property
    def window(self) -> int | tuple[int, ...]:
        """The window's length, or its shape if the data have several axes."""
        window = self._embedding.window
        return window[0] if len(window) == 1 else window

    @property
    def contributions(self) -> Array:
        """Each component's share of the squared Frobenius norm of the whole matrix."""
        largest = self.singular_values[0]
        if largest == 0:
            return np.zeros(self.rank)
        pairs = zip(multiplicities(self._embedding), self._channels, strict=True)
        total = sum(np.sum(counts * (abs(x) / largest) ** 2) for counts, x in pairs)
        return np.asarray((self.singular_values / largest) ** 2 / total)

    def reconstruct(self, components: Components | None = None) -> Any:
        """Sum some components (by default all) and average their antidiagonals by FFT.

        The result has the form of the input: an array of its shape, or a list of channels.
        """
        return self._embedding.pack(self._average(component_indices(components, self.rank)))

    def residual(self, components: Components | None = None) -> Any:
        """The input minus ``reconstruct(components)``."""
        fits = self._average(component_indices(components, self.rank))
        return self._embedding.pack([x - fit for x, fit in zip(self._channels, fits, strict=True)])

    def wcorr(self, components: Components | None = None) -> Array:
        """The weighted correlations between the reconstructions of single components.

        The matrix is signed, and Hermitian for complex data. A modulus near 1 says that two
        components belong together, and one near 0 that they are well separated.
        """
        indices = component_indices(components, self.rank)
        weights = np.concatenate([w.ravel() for w in multiplicities(self._embedding)]) ** 0.5
        dtype = self.left_vectors.dtype
        size = (2 * len(indices) + 8) * weights.size * dtype.itemsize
        require_memory(size, f"Correlating {len(indices)} components", hint="Choose fewer.")
        rows = np.zeros((len(indices), weights.size), dtype)
        significant = self._significant(indices)
        for row, j in zip(rows, indices, strict=True):
            if j in significant:
                parts = self._average([j], np.ones(self.rank))
                row[:] = weights * np.concatenate([part.ravel() for part in parts])
        return _grouping.correlations(rows)

    def groups(self, count: int | None = None, *, threshold: float = 0.4) -> list[list[int]]:
        """Group the components by hierarchical clustering of their w-correlations.

        Clusters merge while the mean modulus of the correlations between them is at least
        `threshold`, or, if `count` is given, until `count` are left. Groups come in the order
        of their strongest components.
        """
        if count is not None:
            count = whole_number(count, "count", high=self.rank)
        threshold = between(threshold, "threshold", 0, 1)
        return _grouping.cluster(self.wcorr(), count, threshold)

    def components_in_band(self, low: float, high: float, *, dt: float = 1.0) -> list[int]:
        """The components whose left vectors have most of their energy from `low` to `high`.

        The limits bound the modulus of the frequency, in cycles per unit of time, with samples
        `dt` apart. A band that starts at 0 gathers the trend.
        """
        self._require_series("components_in_band")
        dt = between(dt, "dt", 0, np.inf)
        if not 0 <= low < high:
            raise ValueError(f"the band needs 0 <= low < high, but it is {low!r} to {high!r}")
        if low * dt > 0.5:
            raise ValueError(
                f"the band starts at {low!r}, above the highest frequency, {0.5 / dt:g}. "
                "Give frequencies, not periods, and check dt."
            )
        return [
            j
            for j in self._significant(list(range(self.rank)))
            if _grouping.band_share(self.left_vectors[:, j], low * dt, high * dt) > 0.5
        ]

    def roots(self, components: Components, *, method: Literal["ls", "tls"] = "ls") -> Array:
        r"""The roots :math:`z_j` of the sum of exponentials that the components span (ESPRIT).

        There is one root for each component, but they belong to the group as a whole: they come
        slowest first, with the positive frequency of a conjugate pair before the negative. For
        data with several axes, each row holds one wave's roots along every axis. `method` is
        least squares or total least squares. See :doc:`/book/low_rank/recurrences`.
        """
        one_of(method, "method", "ls", "tls")
        if 1 in self._embedding.window:
            raise ValueError(
                f"roots need a window of at least 2 along every axis, not {self.window}. "
                "Remove axes of length 1 from the data."
            )
        basis = self._basis(components).reshape(*self._embedding.window, -1)
        roots = _shift.shift_roots(basis, method)
        angles = np.angle(roots).round(9)
        order = np.lexsort([-abs(roots[:, 0]), *-angles.T[::-1], np.linalg.norm(angles, axis=1)])
        return roots[order, 0] if roots.shape[1] == 1 else roots[order]

    def modes(
        self, components: Components, *, dt: float = 1.0, method: Literal["ls", "tls"] = "ls"
    ) -> Modes:
        """The `roots` with their frequencies, periods and damping, for samples `dt` apart."""
        dt = between(dt, "dt", 0, np.inf)
        roots = self.roots(components, method=method)
        frequencies = np.angle(roots) / (2 * np.pi * dt)
        with np.errstate(divide="ignore"):
            return Modes(roots, frequencies, 1 / abs(frequencies), -np.log(abs(roots)) / dt)

    def recurrence(self, components: Components) -> Array:
        """The L - 1 coefficients `c`, oldest lag first, of ``x[n] = c @ x[n - L + 1 : n]``.

        Of all recurrences that the span of the components obeys, this has the least norm.
        """
        self._require_series("recurrence")
        coefficients: Array = _shift.recurrence([self._basis(components)])[0]
        return coefficients

    def forecast(
        self,
        components: Components,
        steps: int,
        method: Literal["recurrent", "vector"] = "recurrent",
        *,
        direction: Literal["column", "row"] = "column",
    ) -> Array:
        """The next `steps` samples of ``reconstruct(components)``.

        Parameters
        ----------
        components : sequence of int
            The signal. Components whose singular values are zero are ignored.
        steps : int
            How far to go. Each channel continues from its own last sample.
        method : {"recurrent", "vector"}
            Apply the `recurrence` to the reconstruction, or continue the lagged vectors within
            their subspace. Both are exact for a series of finite rank.
        direction : {"column", "row"}
            Add columns to the trajectory matrix, so that each channel is predicted from its own
            past by one shared rule, or rows, so that each is predicted from the past of all.

        Returns
        -------
        ndarray, shape (steps,) or (steps, channels)
            The new points only. :doc:`/book/low_rank/recurrences` explains both methods, and
            `forecast_interval` adds limits.

        Warns
        -----
        RuntimeWarning
            If the forecast runs away: it grows far faster than the data do, and changes when their
            last few samples are withheld. Too many components are the usual cause.
        """
        self._require_series("forecast")
        one_of(method, "method", "recurrent", "vector")
        one_of(direction, "direction", "column", "row")
        if direction == "row" and self._method == "toeplitz":
            raise ValueError("Toeplitz SSA has no row space to forecast in: use direction='column'")
        steps = whole_number(steps, "steps")
        require_memory(160 * steps * len(self._channels), f"A forecast of {steps:,} steps")
        indices = self._significant(component_indices(components, self.rank))
        values = self._forecast(indices, steps, method, direction)

        def earlier(cut: int) -> Array:
            again = self._refit([x[:-cut] for x in self._channels], max(indices, default=0) + 1)
            return again._forecast(indices, cut + steps, method, direction)[cut:]

        _runaway.check_growth(self._channels, values, earlier)
        return values[:, 0] if self._embedding.layout in ("single", "column") else values

    def _refit(self, channels: list[Array], rank: int) -> "Decomposition":
        """Decompose other series, perhaps shorter, in the same way."""
        old = self._embedding
        lost = old.shapes[0][0] - len(channels[0])
        rows = old.window[0] - lost * (old.shape[0] > old.shape[1])  # the longer side gives way
        embedding = replace(old, window=(rows,), shapes=tuple(x.shape for x in channels))
        if min(embedding.positions)[0] < 1:
            raise ValueError("the series are too short for the window")
        rank = checked_rank(rank, embedding, self._method)
        options = self._tol, self._workers, self._method
        found = leading_components(channels, embedding, rank, *options)
        return Decomposition(*found, channels, embedding, *options)

    def _forecast(self, indices: list[int], steps: int, method: str, direction: str) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            values = self._continue(self._significant(indices), steps, method, direction)
        if not (finite := np.isfinite(values).all(axis=1)).all():
            raise OverflowError(
                f"the forecast overflows at step {np.argmin(finite) + 1}: these components have "
                "a root outside the unit circle. Choose others, or fewer steps."
            )
        return values

    def _continue(self, indices: list[int], steps: int, method: str, direction: str) -> Array:
        if not indices:
            return np.zeros((steps, len(self._channels)), self.left_vectors.dtype)
        left = self.left_vectors[:, indices]
        right = [part.T for part in self._embedding.split(self.right_vectors.T[indices].conj())]
        blocks, others = ([left], right) if direction == "column" else (right, [left])
        if method == "recurrent":
            return _shift.recurrent_forecast(blocks, self._average(indices), steps)
        last = self.singular_values[indices] * np.array([other[-1] for other in others])
        return _shift.vector_forecast(blocks, last.T, steps)

    def _average(self, indices: list[int], values: Array | None = None) -> list[Array]:
        values = self.singular_values if values is None else values
        rows: slice | list[int] = indices
        if indices and indices == list(range(indices[0], indices[-1] + 1)):
            rows = slice(indices[0], indices[-1] + 1)  # a view, where a list would copy
        left, right = self.left_vectors.T[rows], self.right_vectors.T[rows]
        return diagonal_average(values[rows], left, right, self._embedding, self._workers)

    def _significant(self, indices: list[int]) -> list[int]:
        """Leave out components that are rounding error, whose vectors are arbitrary."""
        floor = 4 * ROUNDING * self.singular_values[0]
        return [j for j in indices if self.singular_values[j] > floor]

    def _basis(self, components: Components) -> Array:
        indices = component_indices(components, self.rank)
        if not indices:
            raise ValueError("components is empty")
        if null := sorted(set(indices) - set(self._significant(indices))):
            exist = len(self._significant(list(range(self.rank))))
            raise ValueError(
                f"the data have rank {exist}: components {null} are zero to rounding error, "
                "so they have no roots. Leave them out."
            )
        return self.left_vectors[:, indices]

    def _require_series(self, name: str) -> None:
        if len(self._embedding.window) > 1:
            shape = self._embedding.shapes[0]
            raise ValueError(f"{name} needs time series, but the data have shape {shape}")
