"""From data to a `Decomposition`."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lessons_lib._checks import Array
from lessons_lib.ssa._decomposition import Decomposition
from lessons_lib.ssa._inputs import (
    Embedding,
    Window,
    between,
    checked_rank,
    checked_workers,
    embed,
    one_of,
)
from lessons_lib.ssa._svd import leading_components

TOL = 1e-8
_THREADS_FROM = 200_000  # samples: threads slow a shorter transform down


def decompose(
    x: ArrayLike,
    window: Window | None = None,
    rank: int | None = None,
    *,
    method: Literal["basic", "toeplitz"] = "basic",
    tol: float = TOL,
    workers: int = 1,
) -> Decomposition:
    r"""Singular spectrum analysis of a series, an image or an array with more axes.

    Parameters
    ----------
    x : array_like
        Evenly spaced samples, real or complex. Nothing is centred or scaled. A DataFrame of one
        column is a series.
    window : int or tuple of int, optional
        The window length :math:`L`, from 2 to :math:`N - 1`, or one length for each axis.
        The default, ``N // 2 + 1``, separates components best as a rule.
    rank : int, optional
        How many components to compute. The default is 20, or all if there are fewer.
    method : {"basic", "toeplitz"}
        Take the left vectors from the SVD, or from the Toeplitz matrix of lag covariances. The
        second is for one stationary series: subtract its mean first.
    tol : float, optional
        The relative residual at which a component is accepted.
    workers : int, optional
        Threads for long FFTs, here and in the result's methods; -1 means every core.

    Returns
    -------
    Decomposition

    Raises
    ------
    MemoryError
        Before any work, if the job cannot fit. The message gives its size.
    numpy.linalg.LinAlgError
        If a component does not converge.

    Notes
    -----
    The trajectory matrix :math:`H[l, k] = x[l + k]` is formed only if it is small, or hardly
    larger than the vectors asked for. Otherwise a Lanczos method multiplies by it through FFTs, in
    time :math:`O(N \log N)` a product and memory :math:`O(rN)` for rank :math:`r`. Its random
    start has a fixed seed, so results repeat. A second random start then checks that no copy of
    a repeated singular value was missed, and a block method takes over if one was. The chance
    that a missed copy passes this check is below 1 in 10,000.

    Every component, in the noise floor too, satisfies

    .. math:: \lVert H v_j - \sigma_j u_j \rVert, \; \lVert H^* u_j - \sigma_j v_j \rVert
              \le \mathrm{tol} \cdot \sigma_j + c \, \epsilon \, \sigma_0,

    where :math:`\epsilon` is the machine precision and :math:`c` is a few hundred at most. So
    :math:`\sigma_j` is at least that close to a true singular value. The error in the span of a
    group is the residual divided by the gap to the singular values outside the group. Gaps are
    narrow in noise and within the pair of one sinusoid, so there a single component is less well
    determined than its group, by this method or any other. See :doc:`/book/low_rank/ssa`.

    In Toeplitz SSA the covariance at lag :math:`j` is the mean of :math:`x[n + j] \bar x[n]` over
    its :math:`N - j` terms. Each eigenvector :math:`u` of that matrix gives the component
    :math:`u u^* H`, with :math:`\sigma = \lVert H^* u \rVert`. Components come in the order of
    :math:`\sigma`, as in Rssa, which is not that of the eigenvalues. A window of up to 600 gets
    every eigenvector. A longer one gets them through FFTs, largest eigenvalue first, until no
    other can have a larger :math:`\sigma`. In a noise floor that proof is out of reach, and the
    search ends once the later half of its vectors adds nothing. See :doc:`/book/noise/spectrum`.

    Examples
    --------
    >>> n = np.arange(200)
    >>> cycle = np.sin(2 * np.pi * n / 10)
    >>> d = decompose(5 + cycle, window=100, rank=3)
    >>> d.groups()
    [[0], [1, 2]]
    >>> bool(np.allclose(d.reconstruct([1, 2]), cycle, atol=0.02))
    True
    >>> d.modes([0, 1, 2]).periods.round(6).tolist()
    [inf, 10.0, 10.0]
    """
    one_of(method, "method", "basic", "toeplitz")
    series, embedding = embed(x, window, channels=False)
    if method == "toeplitz" and series[0].ndim > 1:
        raise ValueError(f"Toeplitz SSA needs one series, but x has shape {series[0].shape}")
    return decompose_embedded(series, embedding, rank, tol, workers, method)


def decompose_channels(
    x: ArrayLike,
    window: int | None = None,
    rank: int | None = None,
    *,
    tol: float = TOL,
    workers: int = 1,
) -> Decomposition:
    r"""Multichannel SSA: one set of left vectors for several series.

    Parameters
    ----------
    x : array_like
        An array of time by channels, or a list with one series for each channel. Those may differ
        in length. Nothing is scaled, so standardise channels whose units differ. An array that
        looks like channels by time gives a warning.
    window : int, optional
        From 2 to the length of the shortest channel. The default is half that length, plus one.
    rank, tol, workers : optional
        As for `decompose`.

    Returns
    -------
    Decomposition
        Its reconstructions have the form of `x`: an array, or a list.

    Notes
    -----
    The trajectory matrix is :math:`[H_0 \; H_1 \; \cdots]`, with the Hankel matrices of the
    channels side by side. Its accuracy is that of `decompose`. See :doc:`/book/low_rank/channels`.

    Examples
    --------
    >>> angle = 2 * np.pi * np.arange(60) / 12
    >>> d = decompose_channels([np.sin(angle), 3 * np.cos(angle[:48])], window=24, rank=2)
    >>> [len(channel) for channel in d.reconstruct()]
    [60, 48]
    >>> bool(np.allclose(d.forecast([0, 1], 1), [[0, 3]]))
    True
    """
    return decompose_embedded(*embed(x, window, channels=True), rank, tol, workers)


def decompose_embedded(
    channels: list[Array],
    embedding: Embedding,
    rank: int | None,
    tol: float,
    workers: int,
    method: str = "basic",
) -> Decomposition:
    """Decompose channels that have already been checked."""
    rank, workers = checked_rank(rank, embedding, method), checked_workers(workers)
    if sum(x.size for x in channels) < _THREADS_FROM:
        workers = 1
    tol = between(tol, "tol", 0, 1)
    values, left, right = leading_components(channels, embedding, rank, tol, workers, method)
    copies = [np.array(channel) for channel in channels]
    for array in (left, values, right):
        array.flags.writeable = False
    return Decomposition(values, left, right, copies, embedding, tol, workers, method)
