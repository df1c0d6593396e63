"""What field records bring: dead and erratic traces, noise outside the band, and slips."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lessons_lib import seismic

DT = 0.004
MASK = np.arange(48) % 5 != 2
pytestmark = pytest.mark.filterwarnings("error")

FILLERS = [seismic.interpolate, lambda *given: seismic.reconstruct(*given, 1, damping=3)]
FILTERS = [*FILLERS, lambda data, mask, dt: seismic.denoise(data, dt, 1)]


@pytest.mark.parametrize("window", [(32, 8), (45, 6)])
def test_a_band_is_exact_in_time_windows(noise, window):
    f, spectrum = np.fft.rfftfreq(256, DT), np.fft.rfft(noise(256))
    inside = (f >= 8) & (f <= 40)
    signal = np.tile(np.fft.irfft(spectrum * inside)[:, None], 8)
    outside = np.fft.irfft(np.fft.rfft(30 * noise((256, 8)), axis=0) * ~inside[:, None], axis=0)
    ours = seismic.denoise(signal + outside, DT, 1, band=(8, 40), window=window)
    assert_allclose(ours, signal, atol=1e-11)
    ours = seismic.denoise(noise((256, 8)), DT, 1, band=(8, 40), window=window)
    assert_allclose(np.fft.rfft(ours, axis=0)[~inside], 0, atol=1e-12)


@pytest.mark.slow
def test_dead_traces_do_not_shrink_the_live_ones():
    clean = seismic.synthetic((48, 48), DT, [seismic.Event(0.1, 0.001)])
    with pytest.warns(RuntimeWarning, match=r"10 of 48 traces are all zeros.*\[:, 2\]") as caught:
        assert seismic.snr(clean, seismic.denoise(clean * MASK, DT, 3, damping=3)) > 30
    assert caught[0].filename == __file__
    for fill in FILLERS:
        with pytest.warns(RuntimeWarning, match="10 of 47 traces are all zeros"):
            ours = fill(clean * MASK, np.arange(48) != 3, DT)
        assert seismic.snr(clean[:, MASK], ours[:, MASK]) > 30
        assert ours[:, 2].any() == (fill is not seismic.interpolate)


@pytest.mark.parametrize("bad", [[], [5, 20, 21], [0, 1, 2]])
@pytest.mark.parametrize("size", [5, 1000])
def test_three_erratic_traces_cost_little(noise, bad, size):
    events = [seismic.Event(0.1, 0.001), seismic.Event(0.15, -0.002)]
    clean = seismic.synthetic((64, 40), DT, events)
    data = clean + 0.4 * clean.std() * noise(clean.shape)
    best = seismic.snr(clean, seismic.denoise(data, DT, 3, damping=3))
    data[:, bad] += size * clean.std() * noise((64, len(bad)))
    assert seismic.snr(clean, seismic.denoise(data, DT, 3, damping=3, robust=True)) > best - 2


@pytest.mark.parametrize("bad", [[5, 17, 31], [20, 21, 22], [0, 20, 39]])
def test_spare_rank_does_not_hide_traces_of_reversed_polarity(noise, bad):
    events = [seismic.Event(0.1, 0.001), seismic.Event(0.15, -0.002)]
    clean = seismic.synthetic((64, 40), DT, events)
    data = clean + 0.1 * clean.std() * noise(clean.shape)
    best = seismic.snr(clean, seismic.denoise(data, DT, 4))
    data[:, bad] *= -1
    assert seismic.snr(clean, seismic.denoise(data, DT, 4, robust=True)) > best - 2


@pytest.mark.parametrize("apply", FILTERS)
def test_a_frame_with_uneven_times(layers, apply):
    frame = pd.DataFrame(layers(0, shape=(16, 48)), index=DT * np.arange(16))
    assert_array_equal(apply(frame, MASK, DT), apply(frame.to_numpy(), MASK, DT))
    with pytest.warns(UserWarning, match="index of data is uneven"):
        apply(frame.drop(frame.index[5:8]), MASK, DT)


def test_a_spike_is_not_carried_into_the_gaps():
    clean = seismic.synthetic((48, 24), DT, [seismic.Event(0.1, 0.001)])
    data = clean.copy()
    data[30, 8] = 100
    assert seismic.snr(clean, seismic.reconstruct(data, MASK[:24], DT, 1, robust=True)) > 30


@pytest.mark.parametrize("dt", [4, 4000.0])
def test_dt_in_the_wrong_unit(layers, dt):
    data = layers(0, shape=(16, 48))
    calls = [lambda f=f: f(data, MASK, dt) for f in FILTERS]
    calls.append(lambda: seismic.denoise(data, dt, 1, band=(0, 30)))
    calls.append(lambda: seismic.denoise(data, dt * 1e-9, 1, band=(0, 30)))
    calls.append(lambda: seismic.synthetic((8, 3), dt, [seismic.Event(0.1)]))
    for call in calls:
        with pytest.warns(RuntimeWarning, match="Is dt in seconds"):
            call()


@pytest.mark.parametrize(("dt", "band"), [(1, None), (DT, (0, 1e6)), (10, (0, 0.05))])
def test_other_ways_to_keep_every_frequency_are_quiet(noise, dt, band):
    data = noise((16, 8))
    assert_array_equal(seismic.denoise(data, dt, 1, band=band), seismic.denoise(data, DT, 1))


@pytest.mark.parametrize("fill", FILLERS)
def test_a_mask_of_the_opposite_sense(layers, fill):
    gappy = np.ma.masked_invalid(np.where(MASK, layers(0), np.nan))
    for data in (gappy, gappy.filled(0), gappy.filled(np.nan)):
        with pytest.raises(ValueError, match="Pass ~mask"):
            fill(data, gappy.mask[0], DT)


@pytest.mark.parametrize("apply", FILTERS)
def test_time_along_the_last_axis(layers, apply):
    with pytest.warns(RuntimeWarning, match=r"np.moveaxis\(data, 1, 0\)"):
        apply(layers(0, shape=(48, 48)).T, np.ones(48, bool), DT)


def test_a_mask_shows_which_axis_is_time(layers):
    with pytest.raises(ValueError, match="Is time the last axis"):
        seismic.interpolate(layers(0).T, MASK, DT)
    with pytest.warns(RuntimeWarning, match="lie across the first axis"):
        seismic.interpolate((layers(0, 2, (48, 48)) * MASK).T, MASK, DT)


def test_an_offset_on_each_trace_is_no_sign_of_the_wrong_axis(layers, noise):
    data = layers(0, 1) + 3 * noise(48)
    assert_array_equal(seismic.interpolate(data, np.ones(48, bool), DT), data)


@pytest.mark.parametrize("apply", FILTERS)
def test_a_masked_sample_is_never_read(layers, apply):
    data = np.ma.array(layers(0, shape=(16, 48)))
    data[3, 4] = np.ma.masked
    with pytest.raises(ValueError, match=r"data\[3, 4\] is nan or masked"):
        apply(data, MASK, DT)


def test_a_masked_entry_of_the_mask_is_a_gap(layers):
    data, mask = layers(0), np.ma.array(np.ones(48, bool), mask=~MASK)
    assert_array_equal(seismic.interpolate(data, mask, DT), seismic.interpolate(data, MASK, DT))
