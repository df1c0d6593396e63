"""Long series whose answers are known in closed form."""

import tracemalloc

import numpy as np
import pytest

from lessons_lib import ssa
from lessons_lib._core import lanczos

L = 3000
N = 2 * L - 1
n = np.arange(N)


def cycle(period, n=n):
    return np.sin(2 * np.pi * (n % period) / period + 1)


def test_a_sine_with_more_components_than_exist():
    d = ssa.decompose(cycle(12), L, 10)
    np.testing.assert_allclose(d.singular_values, [L / 2] * 2 + [0] * 8, atol=1e-10)
    np.testing.assert_allclose(d.reconstruct(), cycle(12), atol=1e-11)
    assert d.groups()[0] == [0, 1]
    for method in ("recurrent", "vector"):
        ahead = d.forecast(range(10), 30, method)
        np.testing.assert_allclose(ahead, cycle(12, N + np.arange(30)), atol=1e-10)
    with pytest.raises(ValueError, match=r"rank 2: components \[2, 3\] are zero"):
        d.roots(range(4))


@pytest.mark.parametrize("level", [0, -7])
def test_a_constant_and_all_zeros(level):
    d = ssa.decompose(np.full(N, level), L, 4)
    np.testing.assert_allclose(d.singular_values, [abs(level) * L, 0, 0, 0], atol=1e-9)
    np.testing.assert_allclose(d.reconstruct(), level, rtol=1e-11)
    np.testing.assert_allclose(d.forecast(range(4), 3), level, rtol=1e-11)
    np.testing.assert_allclose(d.contributions, [level != 0, 0, 0, 0], atol=1e-12)
    np.testing.assert_array_equal(d.wcorr(), np.eye(4))


@pytest.mark.parametrize("rank", [3, 10, 14])
def test_sines_with_exactly_equal_singular_values(rank):
    x = sum(cycle(period) for period in (5, 8, 12, 30, 100)) + 0.99 * cycle(6)
    expected = np.array([1] * 10 + [0.99] * 2 + [0] * 2) * L / 2
    np.testing.assert_allclose(
        ssa.decompose(x, L, rank).singular_values, expected[:rank], atol=1e-9
    )


def test_copies_that_one_lanczos_vector_misses(monkeypatch):
    pattern = np.random.default_rng(0).standard_normal(500)
    expected = np.sort(abs(np.fft.fft(pattern)))[::-1][:4] * L / 500
    x = np.resize(pattern, N)
    np.testing.assert_allclose(ssa.decompose(x, L, 4).singular_values, expected, rtol=1e-12)
    monkeypatch.setattr(lanczos, "_nothing_missed", lambda *arguments: True)
    assert not np.allclose(ssa.decompose(x, L, 4).singular_values, expected, rtol=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_the_probe_finds_copies_while_it_projects_out_extra_vectors(seed):
    # Whole periods in rows and columns make every singular value double.
    pattern, rank = np.random.default_rng(seed).standard_normal(500), 4 + seed
    expected = np.sort(abs(np.fft.fft(pattern)))[::-1][:rank] * L / 500
    found = ssa.decompose(np.resize(pattern, N), L, rank).singular_values
    np.testing.assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("offset", [1, 10, 100, 300, 1e4])
@pytest.mark.parametrize("seed", range(3))
def test_the_probe_finds_copies_far_below_the_largest_value(offset, seed):
    # The largest is 10 to 100,000 times the rest, which takes single precision past its use.
    pattern, rank = offset + np.random.default_rng(seed).standard_normal(500), 5 + seed
    expected = np.sort(abs(np.fft.fft(pattern)))[::-1][:rank] * L / 500
    found = ssa.decompose(np.resize(pattern, N), L, rank).singular_values
    np.testing.assert_allclose(found, expected, rtol=1e-10)


@pytest.mark.parametrize("window", [L, 60_000])
def test_a_small_cycle_on_a_huge_offset(window):
    wave = 1e-2 * cycle(12, np.arange(2 * window - 1))
    d = ssa.decompose(1e9 + wave, window, 3)
    # The input itself is rounded to 1e-7.
    np.testing.assert_allclose(d.reconstruct([1, 2]), wave, rtol=0, atol=1e-6)
    np.testing.assert_allclose(d.reconstruct([0]), 1e9, rtol=1e-13)
    phase_error = np.finfo(float).eps * d.singular_values[0] / d.singular_values[2]
    np.testing.assert_allclose(
        np.angle(d.roots([1, 2])[0]), np.pi / 6, rtol=0, atol=phase_error / window
    )


@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e-8, 1e160, 1e300])
def test_any_amplitude(scale, solver):
    x = cycle(12)[:200] + 0.1 * np.random.default_rng(1).standard_normal(200)
    plain, scaled = ssa.decompose(x, rank=2), ssa.decompose(scale * x, rank=2)
    np.testing.assert_allclose(scaled.singular_values / scale, plain.singular_values, rtol=1e-12)
    np.testing.assert_allclose(scaled.reconstruct() / scale, plain.reconstruct(), atol=1e-12)
    np.testing.assert_allclose(scaled.contributions, plain.contributions, rtol=1e-12)
    np.testing.assert_allclose(scaled.wcorr(), plain.wcorr(), atol=1e-10)
    for method in ("recurrent", "vector"):
        ahead = scaled.forecast([0, 1], 5, method) / scale
        np.testing.assert_allclose(ahead, plain.forecast([0, 1], 5, method), atol=1e-12)


def test_results_repeat_whatever_the_threads():
    x = cycle(7, np.arange(200_000)) + np.random.default_rng(2).standard_normal(200_000)
    first, second, threaded = (ssa.decompose(x, rank=2, workers=w) for w in (1, 1, -1))
    np.testing.assert_array_equal(first.left_vectors, second.left_vectors)
    np.testing.assert_array_equal(first.reconstruct(), second.reconstruct())
    np.testing.assert_allclose(threaded.reconstruct(), first.reconstruct(), atol=1e-10)


@pytest.mark.slow
def test_a_prime_length_near_a_million_fits_in_a_gigabyte():
    t = np.arange(1_000_003)
    signal = sum(a * np.sin(0.37 * a * t) for a in range(1, 6))
    x = signal + np.random.default_rng(3).standard_normal(len(t))
    tracemalloc.start()
    try:
        estimate = ssa.decompose(x, len(x) // 2, 10).reconstruct()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 0.6e9
    assert np.std(estimate - signal) < 0.01


def test_non_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(lanczos, "_MAX_RESTARTS", 1)
    with pytest.raises(np.linalg.LinAlgError, match=r"did not converge.*relative residual"):
        ssa.decompose(np.random.default_rng(4).standard_normal(N), rank=10)
