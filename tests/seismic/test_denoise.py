import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from lessons_lib import seismic
from lessons_lib._core import stacked_lanczos
from lessons_lib.seismic import textbook

DT = 0.004


def plane_waves(shape, slopes):
    """Periodic waves of exactly rank len(slopes) at every frequency. Slopes are in samples."""
    rng = np.random.default_rng(1)
    cycles = np.fft.rfftfreq(shape[0])
    delays = np.moveaxis(np.indices(shape[1:]), 0, -1) @ np.transpose(slopes)
    phases = np.exp(-2j * np.pi * np.multiply.outer(cycles, delays))
    spectra = np.fft.rfft(rng.standard_normal((shape[0], len(slopes))), axis=0)
    spectra[-1] = 0
    return np.fft.irfft(np.einsum("f...j,fj->f...", phases, spectra), shape[0], axis=0)


@pytest.mark.parametrize("damping", [3, 100])
def test_agrees_with_pydrr(pydrr, damping):
    clean, theirs = pydrr["clean"], pydrr[f"denoised_K{damping}"]
    options = {"band": (0, 120), "damping": damping}
    ours = seismic.denoise(pydrr["noisy"], pydrr["dt"], pydrr["rank"], **options)
    assert abs(seismic.snr(clean, ours) - seismic.snr(clean, theirs)) < 0.01
    assert seismic.snr(theirs, ours) > 60
    tight = seismic.denoise(pydrr["noisy"], DT, 3, tol=1e-12, **options)
    assert_allclose(tight, theirs, atol=1e-11)


def test_textbook_matrix_is_block_hankel(noise):
    x = noise((4, 5))
    blocks = [scipy.linalg.hankel(row[:3], row[2:]) for row in x]
    expected = np.block([[blocks[m + n] for n in range(2)] for m in range(3)])
    assert_array_equal(x.ravel()[textbook.hankel_index(x.shape)], expected)


@pytest.mark.parametrize("damping", [None, 2.5])
@pytest.mark.parametrize(
    "traces", [(9,), (61,), (131,), (13, 12), (1, 50), (67, 4), (4, 67), (7, 6, 5), (5, 4, 6, 5)]
)
def test_equals_the_textbook(noise, traces, damping):
    data = noise((7, *traces))
    expected = textbook.denoise(data, 2, damping)
    assert_allclose(seismic.denoise(data, DT, 2, damping=damping, tol=1e-12), expected, atol=1e-9)
    assert seismic.snr(expected, seismic.denoise(data, DT, 2, damping=damping)) > 40


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.integers(3, 14), min_size=1, max_size=2), st.integers(1, 5), st.data())
def test_any_small_shape_equals_the_textbook(traces, samples, draw):
    columns = np.prod([n - n // 2 for n in traces])
    rank = draw.draw(st.integers(1, int(columns) - 1))
    data = np.random.default_rng(rank).standard_normal((samples, *traces))
    ours = seismic.denoise(data, DT, rank, damping=2, tol=1e-12)
    assert_allclose(ours, textbook.denoise(data, rank, 2), atol=1e-9)


@pytest.mark.parametrize("traces", [(12,), (90,), (14, 15), (8, 7, 6), (6, 5, 6, 5)])
@pytest.mark.parametrize(("rank", "damping"), [(3, None), (3, 2), (5, None), (5, 2)])
def test_plane_waves_pass_unchanged(traces, rank, damping):
    slopes = np.random.default_rng(2).uniform(-1, 1, (3, len(traces)))
    data = plane_waves((16, *traces), slopes)
    assert_allclose(seismic.denoise(data, DT, rank, damping=damping), data, atol=1e-11)


def test_a_weak_wave_survives_beside_a_strong_one():
    strong, weak = (plane_waves((16, 15, 15), [slope]) for slope in ([0.3, 0.1], [-0.5, 0.8]))
    assert seismic.snr(weak, seismic.denoise(1e8 * strong + weak, DT, 2) - 1e8 * strong) > 100


@pytest.mark.parametrize("tol", [0.01, 1e-10])
@pytest.mark.parametrize(
    ("amplitudes", "rank"),
    [([1, 1, 1], 3), ([1] * 6, 6), ([1, 1, 1], 5), ([1, 1, 0.9, 0.8, 0.7], 2), ([2, 1, 1, 0.5], 3)],
)
def test_equal_singular_values_are_all_found(amplitudes, rank, tol):
    # With 31 traces the matrix is 16 x 16 along each axis, and these waves are orthogonal in it.
    t, x, y = np.indices((4, 31, 31))
    waves = [
        a * np.cos(np.pi * t / 2 + np.pi * (j * x + 3 * j * y) / 8)
        for j, a in enumerate(amplitudes)
    ]
    ours = seismic.denoise(sum(waves), DT, rank, tol=tol)
    assert_allclose(ours, sum(waves[:rank]), atol=1e-4 if tol == 0.01 else 1e-10)


def test_double_singular_values_of_a_symmetric_dome():
    data = seismic.synthetic((32, 21, 21), DT, [seismic.Event(0.04, curvature=3e-4)])
    values = np.linalg.svdvals(
        np.fft.rfft(data, axis=0)[3].ravel()[textbook.hankel_index((21, 21))]
    )
    assert values[1] == pytest.approx(values[2], rel=1e-12)
    expected = textbook.denoise(data, 3, 2)
    assert_allclose(seismic.denoise(data, DT, 3, damping=2, tol=1e-10), expected, atol=1e-8)
    assert seismic.snr(expected, seismic.denoise(data, DT, 3, damping=2)) > 55


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("traces", [(6,), (14, 14)])
@pytest.mark.parametrize("damping", [None, 3])
@pytest.mark.parametrize("level", [0.0, 7.0])
def test_zero_slices(traces, damping, level):
    data = np.full((8, *traces), level)
    assert_allclose(seismic.denoise(data, DT, 2, damping=damping), data, rtol=1e-13)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [1e4, 1e-8, -1, 1e307, 1e-300])
def test_scaling_the_data_only_scales_the_result(pydrr, scale):
    plain, scaled = (seismic.denoise(s * pydrr["noisy"], DT, 3, damping=3) for s in (1, scale))
    assert_allclose(scaled / scale, plain, atol=1e-7)


def test_full_rank_is_a_band_pass_with_both_edges_kept(noise):
    data = noise((50, 5))
    spectrum = np.fft.rfft(data, axis=0)
    spectrum[:3] = spectrum[8:] = 0
    ours = seismic.denoise(data, DT, 3, band=(15, 35), damping=2)
    assert_allclose(ours, np.fft.irfft(spectrum, axis=0), atol=1e-13)
    assert_allclose(seismic.denoise(data, DT, 3, band=(0, np.inf)), data, atol=1e-13)


@pytest.mark.parametrize("dtype", [np.int16, np.float32, ">f8"])
def test_any_real_type_is_read_and_left_alone(noise, dtype):
    data = (100 * noise((8, 14, 13))).astype(dtype)
    before = data.copy()
    result = seismic.denoise(data, DT, 2)
    assert result.dtype == float
    assert_array_equal(result, seismic.denoise(data.tolist(), DT, 2))
    assert_array_equal(data, before)


@pytest.mark.parametrize("workers", [2, -1])
def test_threads_change_nothing(noise, workers):
    data = noise((80, 40, 40))
    assert_array_equal(seismic.denoise(data, DT, 1, workers=workers), seismic.denoise(data, DT, 1))


def test_non_convergence_is_an_error(noise, monkeypatch):
    monkeypatch.setattr(stacked_lanczos, "step_limit", lambda rank: 1)
    with pytest.raises(np.linalg.LinAlgError, match="did not reach tol=1e-10"):
        seismic.denoise(noise((4, 30, 30)), DT, 3, tol=1e-10)


@pytest.mark.parametrize(("window", "count"), [(None, "9/9"), ((16, 10), "3/3")])
def test_progress_bar(noise, capsys, window, count):
    seismic.denoise(noise((16, 20)), DT, 1, window=window)
    assert capsys.readouterr().err == ""
    seismic.denoise(noise((16, 20)), DT, 1, window=window, progress=True)
    assert count in capsys.readouterr().err


def test_the_rivals_do_what_they_say(noise):
    data = noise((8, 5, 4))
    assert_allclose(textbook.fk_threshold(data, [0, 99]), [data, 0 * data], atol=1e-12)
    ramp = np.outer([1, -2], np.arange(5))
    mask = np.arange(5) % 4 == 0
    assert_allclose(textbook.linear(ramp * mask, mask), ramp)
