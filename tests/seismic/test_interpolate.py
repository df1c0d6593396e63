from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lessons_lib import seismic
from lessons_lib.seismic._prediction import predict

DT = 0.004
pytestmark = pytest.mark.filterwarnings("error")


def test_the_prediction_is_that_of_a_dense_solve(noise):
    slices, mask = noise((2, 5, 4, 2)) @ [1, 1j], noise((5, 4)) > 0
    spectrum = 0.1 + noise((2, 10, 8)) ** 2
    ours, places = predict(slices, mask, spectrum, 1e-12), np.argwhere(np.ones((5, 4)))
    lags, known = np.moveaxis(places[:, None] - places, 2, 0), mask.ravel()
    for x, power, y in zip(slices, spectrum, ours, strict=True):
        C = np.fft.ifft2(power)[tuple(lags)]
        assert_allclose(y.ravel(), C[:, known] @ np.linalg.solve(C[known][:, known], x[mask]))


@pytest.mark.slow
@pytest.mark.parametrize(("dip", "least"), [(0, -0.5), (1, 3), (-2.5, 3)])
def test_against_linear_interpolation(layers, over_linear, gaps, dip, least):
    for seed in range(2):
        clean = layers(seed, dip)
        assert over_linear(clean, clean, gaps, seismic.interpolate(clean, gaps, DT)) > least


@pytest.mark.slow
def test_noise_is_not_carried_into_the_gaps(layers, over_linear, gaps, noise):
    clean = layers(2)
    data = clean + 0.5 * noise(clean.shape)
    assert over_linear(clean, data, gaps, seismic.interpolate(data, gaps, DT)) > 0


def test_crossing_waves_are_told_from_their_aliases(over_linear):
    events = [seismic.Event(0.25, 0.007), seismic.Event(0.25, -0.005)]
    clean, mask = seismic.synthetic((128, 48), DT, events), np.arange(48) % 2 == 0
    assert over_linear(clean, clean, mask, seismic.interpolate(clean, mask, DT)) > 3


@pytest.mark.parametrize("traces", [(12, 10), (1, 20), (7, 6, 6), (5, 4, 4, 4)])
def test_several_axes(traces):
    slopes = np.random.default_rng(0).uniform(-0.003, 0.003, (2, len(traces)))
    clean = seismic.synthetic((40, *traces), DT, [seismic.Event(0.08, p) for p in slopes])
    mask = np.indices(traces).sum(axis=0) % 2 == 0
    assert seismic.snr(clean[:, ~mask], seismic.interpolate(clean, mask, DT)[:, ~mask]) > 15


@pytest.mark.slow
@pytest.mark.parametrize("window", [None, (80, 12)])
def test_recorded_traces_are_unchanged_on_any_executor(layers, over_linear, window):
    clean, mask = layers(3), np.arange(48) // 16 != 1  # wider than the window
    data = np.where(mask, clean, np.nan)
    ours = seismic.interpolate(data, mask, DT, window=window)
    assert_array_equal(ours[:, mask], clean[:, mask])
    assert over_linear(clean, clean, mask, ours) > -0.5
    assert_array_equal(seismic.interpolate(data, mask, DT, window=window, workers=2), ours)
    with ThreadPoolExecutor(2) as pool:
        assert_array_equal(seismic.interpolate(data, mask, DT, window=window, executor=pool), ours)


@pytest.mark.parametrize("scale", [1e300, 1e-300])
def test_scaling_the_data_only_scales_the_result(layers, scale):
    clean, mask = layers(0, shape=(32, 20)), np.arange(20) % 3 > 0
    plain, scaled = (seismic.interpolate(s * clean, mask, DT) for s in (1, scale))
    assert_allclose(scaled / scale, plain, atol=1e-4)


@pytest.mark.parametrize("shape", [(1, 5), (2, 3), (9, 2), (20, 3, 1)])
def test_a_constant_is_continued_in_a_tiny_record(shape):
    mask = np.arange(np.prod(shape[1:])).reshape(shape[1:]) != 1
    assert_allclose(seismic.interpolate(np.ones(shape), mask, DT), 1, atol=0.6)


@pytest.mark.parametrize("fill", [seismic.interpolate, partial(seismic.reconstruct, rank=1)])
def test_a_window_out_of_reach_repeats_the_nearest_trace(fill, monkeypatch):
    monkeypatch.setattr("lessons_lib.seismic._reach._MOST_TRACES", 1)
    data, mask = np.zeros((2, 60, 6)), np.zeros((60, 6), bool)
    data[:, :6], data[:, -6:], mask[:6], mask[-6:] = 2, -3, True, True
    with pytest.warns(RuntimeWarning, match="no trace in it or near it"):
        ours = fill(data, mask, DT, window=(2, 6, 6), overlap=0)
    assert_allclose(ours[:, 18:30], 2)
    assert_allclose(ours[:, 30:42], -3)


@pytest.mark.parametrize(("missing", "least"), [(slice(42, 54), -0.5), (slice(1, None, 2), 3)])
def test_curved_events_need_no_window(over_linear, missing, least):
    events = [seismic.Event(0.06, curvature=6e-5), seismic.Event(0.2, curvature=-3e-5)]
    clean, mask = seismic.synthetic((64, 96), DT, events), np.ones(96, bool)
    mask[missing] = False
    assert over_linear(clean, clean, mask, seismic.interpolate(clean, mask, DT)) > least


def test_progress_bar(layers, capsys):
    seismic.interpolate(layers(0), np.arange(48) % 2, DT, progress=True)
    assert "128/128" in capsys.readouterr().err
