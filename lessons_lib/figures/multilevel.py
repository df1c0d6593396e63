"""Multilevel matrices: blocks within blocks, plane waves, and deblurring a picture."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import grey, with_minus
from lessons_lib.structured import Circulant, Hankel, Toeplitz


def pictures(fig: Figure, images: Mapping[str, Array]) -> None:
    """Two greyscale pictures under their titles."""
    axes = style.panels(fig, 1, 2, height=3.3)
    for ax, (title, image) in zip(axes, images.items(), strict=True):
        grey(ax, image, title)


def circulant_blocks(fig: Figure, shape: tuple[int, int]) -> None:
    """A small kernel of symbols beside its two-level circulant matrix."""
    kernel, matrix = style.panels(fig, 1, 2, height=4.4, width_ratios=[1, 3])
    indices, names = _symbols(shape)
    style.pattern(kernel, indices, names, size=11)
    _blocks(matrix, Circulant(indices).toarray(), names, shape[1], shape[1])
    kernel.set_title("array $c$")
    matrix.set_title("matrix $C$")


def window_blocks(fig: Figure, shape: tuple[int, int], rows: tuple[int, int]) -> None:
    """The two-level Toeplitz and Hankel matrices of one array."""
    indices, names = _symbols(shape)
    for ax, kind in zip(style.panels(fig, 1, 2, height=3.4), (Toeplitz, Hankel), strict=True):
        matrix = kind.from_sequence(indices, rows).toarray()
        _blocks(ax, matrix, names, rows[1], shape[1] + 1 - rows[1])
        ax.set_title(kind.__name__)


def plane_wave(fig: Figure, c: Array, k0: int, k1: int) -> None:
    """A two-dimensional Fourier mode, its product, and its place among the eigenvalues."""
    before, after, plane = style.panels(fig, 1, 3, height=2.6)
    n0, n1 = np.indices(c.shape)
    mode = np.cos(2 * np.pi * (k0 * n0 / c.shape[0] + k1 * n1 / c.shape[1]))
    matrix = Circulant(c)
    eigenvalues = matrix.eigenvalues().real.reshape(c.shape)
    style.heatmap(before, mode, limit=1)
    style.heatmap(after, (matrix @ mode.ravel()).reshape(c.shape), limit=1)
    style.heatmap(plane, np.fft.fftshift(eigenvalues), limit=0.25)
    place = k1 + c.shape[1] // 2, k0 + c.shape[0] // 2
    plane.plot(*place, "o", color=style.REFERENCE, mec="white", gid=style.DRAGGABLE)
    before.set(title="mode", xlabel="$n_1$", ylabel="$n_0$")
    after.set(title="blurred mode", xlabel="$n_1$")
    title = with_minus(f"eigenvalue {eigenvalues[k0, k1]:z.2f}")
    plane.set(title=title, xlabel="$k_1$", ylabel="$k_0$")
    plane.set(xlim=(-0.5, c.shape[1] - 0.5), ylim=(c.shape[0] - 0.5, -0.5))


def deblurring(
    fig: Figure,
    x: Array,
    blurred: tuple[Circulant, Array],
    penalty: float,
    detail: tuple[slice, slice] = np.s_[:, :],
) -> None:
    """A `detail` of a blurred picture and of its estimate, each with the error of the whole."""
    blur, y = blurred
    estimate = blur.deconvolve(y.ravel(), penalty=penalty).reshape(y.shape)
    axes = style.panels(fig, 1, 2, height=3.3)
    for ax, image, name in zip(axes, (y, estimate), ("blurred", "estimate"), strict=True):
        error = np.linalg.norm(image - x) / np.linalg.norm(x)
        grey(ax, image[detail], f"{name}: error {error:.1%}")


def _symbols(shape: tuple[int, int]) -> tuple[Array, list[str]]:
    rows = style.subscripts("c", shape[0])
    names = [name for row in rows for name in style.subscripts(row, shape[1])]
    return np.arange(len(names)).reshape(shape), names


def _blocks(ax: Axes, matrix: Array, names: list[str], height: int, width: int) -> None:
    style.pattern(ax, matrix, names, size=11)
    for top in range(0, matrix.shape[0], height):
        for left in range(0, matrix.shape[1], width):
            style.outline(ax, range(top, top + height), range(left, left + width))
