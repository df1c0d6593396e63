"""Toeplitz SSA, against Rssa and against dense matrices."""

import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

from lessons_lib import ssa
from lessons_lib.ssa import _lag_covariance

pytestmark = pytest.mark.filterwarnings("error")
RSSA = Path(__file__).parents[1] / "reference" / "rssa"


@pytest.fixture(params=[10**6, 0], ids=["dense", "lanczos"])
def eigensolver(request, monkeypatch):
    monkeypatch.setattr(_lag_covariance, "_DENSE_UP_TO", request.param)


@pytest.mark.parametrize("rank", [6, 120])
def test_agrees_with_rssa(rank, eigensolver):
    x = pd.read_csv(RSSA / "co2_series.csv")["x"]
    d = ssa.decompose(x - x.mean(), 120, rank, method="toeplitz")
    sigma = pd.read_csv(RSSA / "toeplitz_co2_sigma.csv")["sigma"]
    assert_allclose(d.singular_values, sigma[:rank], rtol=1e-9)
    components = pd.read_csv(RSSA / "toeplitz_co2_components.csv")
    assert_allclose([d.reconstruct(j) for j in range(6)], components.T, atol=1e-9, rtol=0)


@pytest.mark.parametrize("kind", ["noise", "walk", "offset", "complex"])
@pytest.mark.parametrize("window", [150, 330])
def test_the_leading_components_are_those_of_largest_sigma(kind, window, eigensolver, trajectory):
    e = np.random.default_rng(window).normal(size=(2, 400))
    wave = np.exp(0.4j * np.arange(400))
    x = {"noise": e[0], "walk": e[0].cumsum(), "offset": 9 + e[0], "complex": wave + [1, 1j] @ e}[
        kind
    ]
    lags = [np.mean(x[j:] * x[: 400 - j].conj()) for j in range(window)]
    vectors = np.linalg.eigh(scipy.linalg.toeplitz(lags))[1]
    H = trajectory([x], window)
    sigma = np.linalg.norm(H.conj().T @ vectors, axis=0)
    best = vectors[:, np.argsort(-sigma)[:5]]
    d = ssa.decompose(x, window, 5, method="toeplitz")
    assert_allclose(d.singular_values, np.sort(sigma)[::-1][:5], rtol=1e-9)
    ours = d.left_vectors * d.singular_values @ d.right_vectors.conj().T
    assert_allclose(ours, best @ best.conj().T @ H, atol=1e-8)


def test_all_components_add_up_to_the_series():
    x = np.random.default_rng(0).normal(size=30)
    d = ssa.decompose(x, 25, 25, method="toeplitz")
    assert_allclose(d.reconstruct(), x, atol=1e-12)
    assert d.contributions.sum() == pytest.approx(1)


@pytest.mark.parametrize("value", [0, 3, 1e-200, 1e200])
def test_a_constant_comes_back(value, eigensolver):
    d = ssa.decompose(np.full(200, value), 80, 2, method="toeplitz")
    assert_allclose(d.reconstruct(), value, rtol=1e-10)


def test_a_long_window_forms_no_large_matrix():
    wave = np.sin(0.3 * np.arange(20_012))
    x = wave[:-12] + np.random.default_rng(0).normal(size=20_000)
    tracemalloc.start()
    d = ssa.decompose(x, 8000, 2, method="toeplitz")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6  # the covariance matrix would take 512 MB
    assert_allclose(d.forecast([0, 1], 12), wave[-12:], atol=0.1)


def test_refusals():
    with pytest.raises(ValueError, match="'basic' or 'toeplitz'"):
        ssa.decompose(np.ones(9), method="Toeplitz")
    with pytest.raises(ValueError, match="needs one series"):
        ssa.decompose(np.ones((9, 9)), method="toeplitz")
    with pytest.raises(ValueError, match="no row space"):
        ssa.decompose(np.ones(9), method="toeplitz").forecast(0, 1, direction="row")
