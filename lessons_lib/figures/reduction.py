"""The group-delay matrix as a 4 x 4 problem, and the error bound of order N."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from lessons_lib import delay
from lessons_lib._checks import Array
from lessons_lib.figures import style
from lessons_lib.figures._shared import NEGATIVE, POSITIVE, with_minus


def _errors(sizes: Array, omega: float) -> Array:
    return np.abs([delay.eigenvalues(n, omega) - delay.asymptotic_eigenvalues(n) for n in sizes])


def error_over_size(fig: Figure, sizes: Array, quotients: Array) -> None:
    """The larger error of the two positive eigenvalues, over N."""
    ax = style.panels(fig, height=2.7)
    ax.semilogx(sizes, quotients, ".", color=POSITIVE)
    ax.set(xlabel="$N$", ylabel="error / $N$", ylim=(0, 2))


def basis_and_gram(fig: Figure, n: int, omega: float) -> None:
    """The four columns of U, beside their inner products."""
    fig.set_figheight(3.6)
    axes = fig.subplot_mosaic([[f"u{j}", "gram"] for j in range(4)], width_ratios=[5, 4])
    basis, names = delay.factors(n, omega).basis, style.subscripts("u", 4)
    for j, name in enumerate(names):
        ax = axes[f"u{j}"]
        style.stems(ax, basis[:, j], color=style.INPUT, size=2.5)
        ax.set(xlim=(-1.5, n + 0.5), ylim=(-0.45, 0.45))
        ax.set(yticks=[], xticks=range(0, n, 10) if j == 3 else [])
        ax.set_ylabel(name, rotation=0, va="center", labelpad=12)
    axes["u3"].set_xlabel("index $n$")
    gram = basis.T @ basis
    style.heatmap(axes["gram"], gram, limit=3.5)
    for (row, column), value in np.ndenumerate(gram):
        text = with_minus(f"{value:.2f}") if abs(value) > 1e-12 else "0"
        axes["gram"].text(column, row, text, ha="center", va="center", fontsize=11)
    axes["gram"].set_title(r"$U^\top U$")


def eigenvectors(fig: Figure, n: int, omega: float) -> None:
    """The four eigenvectors, with the positive eigenvalues' above."""
    axes = style.panels(fig, 2, 2, height=4, sharex=True, sharey=True)
    values, vectors = delay.eigenvalues(n, omega), delay.eigenvectors(n, omega)
    for ax, j in zip(axes.flat, (3, 2, 1, 0), strict=True):
        style.stems(ax, vectors[:, j], color=POSITIVE if j > 1 else NEGATIVE, size=3)
        ax.set_title(rf"$\lambda_{j} = {values[j]:.1f}$")
    fig.supxlabel("index $n$", fontsize=12)
    fig.supylabel("tap", fontsize=12)


def cancellation(fig: Figure, omega: Array, curves: Mapping[str, Array]) -> None:
    """One small eigenvalue beside omega = 0, by three methods; the last is the right one."""
    ax = style.panels(fig, height=3.3)
    marks = [("x", style.MUTED), (".", style.ACCENT), ("-", POSITIVE)]
    for (label, values), (mark, color) in zip(curves.items(), marks, strict=True):
        ax.loglog(omega, values, mark, color=color, label=label)
    ax.set(xlabel="frequency ω (rad/sample)", ylabel=r"$\lambda_2$")
    style.legend_above(fig)


def gram_constant(fig: Figure, curves: Mapping[int, tuple[Array, Array]], constant: float) -> None:
    """The product of beta and epsilon against beta, under its proved bound."""
    ax = style.panels(fig, height=3.1)
    for (n, (beta, epsilon)), color in zip(
        curves.items(), (style.SECOND_ACCENT, style.ACCENT), strict=True
    ):
        ax.plot(beta, beta * epsilon, color=color, label=f"$N = {n}$")
    ax.plot([0, constant, 25], [0, constant, constant], "--", color=style.REFERENCE, label="proved")
    ax.set(
        xlim=(0, 25), ylim=(0, 3.7), xlabel=r"$\beta = N \sin\omega$", ylabel=r"$\beta\varepsilon$"
    )
    style.legend_above(fig)


def bounds(fig: Figure, omega: float) -> None:
    """The true error under both bounds, for the positive and for the negative eigenvalues."""
    axes = style.panels(fig, 1, 2, height=3.6, sharey=True)
    sizes = np.unique(np.geomspace(4, 1e5, 60).astype(int))
    errors = _errors(sizes, omega)
    rouche = np.array([delay.rouche_bound(n, omega) for n in sizes])
    linear = np.array([delay.linear_bound(n, omega) for n in sizes])
    for ax, j, color, title in [
        (axes[0], 2, POSITIVE, "positive pair"),
        (axes[1], 0, NEGATIVE, "negative pair"),
    ]:
        ax.plot(sizes, rouche[:, j], ":", color=style.REFERENCE, lw=2, label="order $N^{3/2}$")
        ax.plot(sizes, linear[:, j], "--", color=style.REFERENCE, label="order $N$")
        ax.plot(sizes, errors[:, j : j + 2].max(axis=1), ".", color=color, markersize=3)
        ax.set(xscale="log", yscale="log", xlim=(3, 1.3e5), ylim=(0.03, 1e9), xlabel="$N$")
        ax.set(title=title, xticks=[10, 1e3, 1e5], yticks=[1, 1e3, 1e6, 1e9])
        ax.minorticks_off()
    axes[0].set_ylabel("error")
    style.legend_above(fig)
