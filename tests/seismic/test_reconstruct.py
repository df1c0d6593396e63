import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lessons_lib import seismic
from lessons_lib.seismic._lattice import decimated_axis

DT = 0.004
pytestmark = pytest.mark.filterwarnings("error")


def waves(traces):
    slopes = np.random.default_rng(3).uniform(-0.002, 0.002, (2, len(traces)))
    events = [seismic.Event(0.11, slopes[0]), seismic.Event(0.14, slopes[1], amplitude=-0.7)]
    return seismic.synthetic((64, *traces), DT, events)


def test_is_no_worse_than_pydrr(pydrr):
    clean, mask = pydrr["clean"], pydrr["mask"]
    ours = seismic.reconstruct(pydrr["noisy"] * mask, mask, DT, 3, band=(0, 120), damping=3)
    assert seismic.snr(clean, ours) > seismic.snr(clean, pydrr["recon_K3"]) + 1.5


def test_settles_on_noisy_data_without_damping(pydrr):
    clean, mask = pydrr["clean"], pydrr["mask"]
    ours = seismic.reconstruct(pydrr["noisy"], mask, DT, 3)
    assert seismic.snr(clean, ours) > seismic.snr(clean, pydrr["noisy"] * mask) + 6


@pytest.mark.slow
@pytest.mark.parametrize("traces", [(32,), (13, 12), (7, 6, 6), (5, 5, 5, 4)])
def test_recovers_the_missing_traces_of_plane_waves(traces):
    clean = waves(traces)
    mask = np.random.default_rng(0).random(traces) < 0.7
    ours = seismic.reconstruct(clean * mask, mask, DT, 2)
    assert seismic.snr(clean[:, ~mask], ours[:, ~mask]) > 60


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1e4, 1e-8, 1e300, 1e-300])
def test_scaling_the_data_only_scales_the_result(pydrr, scale):
    plain, scaled = (
        seismic.reconstruct(s * pydrr["noisy"], pydrr["mask"], DT, 3, damping=3) for s in (1, scale)
    )
    assert_allclose(scaled / scale, plain, atol=1e-6)


def test_what_stands_on_a_missing_trace_is_ignored():
    clean, mask = waves((20,)), np.arange(20) % 7 != 3
    expected = seismic.reconstruct(clean * mask, mask, DT, 2)
    gappy = np.where(mask, clean, np.nan)
    assert_array_equal(seismic.reconstruct(gappy, mask.astype(int), DT, 2), expected)
    assert_array_equal(seismic.reconstruct(np.ma.masked_invalid(gappy), mask, DT, 2), expected)
    assert np.isnan(gappy[:, 3]).all()


def test_a_full_mask_is_denoising(noise):
    data = noise((16, 12, 12))
    ours = seismic.reconstruct(data, np.ones((12, 12), bool), DT, 2, damping=3)
    assert_array_equal(ours, seismic.denoise(data, DT, 2, damping=3))


def test_zeros_stay_zeros():
    assert not seismic.reconstruct(np.zeros((8, 50)), np.arange(50) != 9, DT, 2, damping=3).any()


def test_too_few_iterations_are_reported_to_the_caller():
    with pytest.warns(RuntimeWarning, match="not settled after 2 iterations") as caught:
        seismic.reconstruct(waves((20,)), np.arange(20) % 3 != 1, DT, 2, iterations=2)
    assert caught[0].filename == __file__


def test_regular_decimation_is_reported_and_filled():
    mask = np.indices((6, 12))[1] % 2 == 1
    with pytest.warns(RuntimeWarning, match="regularly decimated along axis 2"):
        ours = seismic.reconstruct(waves((6, 12)), mask, DT, 4)
    assert seismic.snr(waves((6, 12))[:, ~mask], ours[:, ~mask]) > 20


def test_a_chequerboard_is_reported():
    mask = np.indices((6, 12)).sum(axis=0) % 2 == 0
    with pytest.warns(RuntimeWarning, match="regularly decimated"):
        seismic.reconstruct(np.zeros((4, 6, 12)), mask, DT, 1)


def test_decimation_within_one_window_is_reported():
    mask = (np.arange(20) < 10) | (np.arange(20) % 2 == 0)
    with pytest.warns(RuntimeWarning, match=r"\[0:4, 10:20\] are regularly decimated"):
        seismic.reconstruct(np.zeros((4, 20)), mask, DT, 1, window=(4, 10), overlap=0)


def test_a_lattice_is_a_mask_on_which_two_waves_agree():
    random, verdicts = np.random.default_rng(0), set()
    for _ in range(200):
        mask = np.zeros((3, 1, 4), bool)
        mask.flat[random.choice(12, random.integers(1, 6), replace=False)] = True
        # No lattice here has an index above 6, so 60 frequencies an axis find every alias.
        peaks = np.isclose(abs(np.fft.fft2(mask[:, 0], (60, 60))), mask.sum(), rtol=1e-12)
        verdicts.add(aliased := peaks.sum() > 1)
        assert (decimated_axis(mask) is not None) == aliased
    assert verdicts == {True, False}


def test_a_window_with_no_trace_is_reported_and_filled():
    clean, mask = waves((40,)), np.arange(40) // 8 != 2
    with pytest.warns(RuntimeWarning, match=r"Window \[0:64, 16:24\] has no trace"):
        ours = seismic.reconstruct(clean * mask, mask, DT, 2, window=(64, 8), overlap=0)
    assert seismic.snr(clean[:, ~mask], ours[:, ~mask]) > 6


@pytest.mark.parametrize(("window", "rank"), [(None, 10), ((64, 6), 3)])
def test_a_full_rank_which_could_fill_no_gap_is_refused(window, rank):
    data = waves((20,))
    with pytest.raises(ValueError, match=f"rank {rank} is the full rank .* leave them empty"):
        seismic.reconstruct(data, np.arange(20) != 7, DT, rank, window=window)
    whole = seismic.reconstruct(data, np.ones(20, bool), DT, rank, window=window)
    assert_allclose(whole, data, atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(("rank", "damping"), [(3, 3), (6, None)])
def test_flat_layers_are_filled_nearly_as_well_as_can_be(layers, over_linear, gaps, rank, damping):
    warnings.filterwarnings("ignore", ".*regularly decimated")
    clean = layers(0, shape=(48, 48))
    ours = seismic.reconstruct(clean * gaps, gaps, DT, rank, damping=damping)
    complete = seismic.denoise(clean, DT, rank, damping=damping)
    bar = min(0, over_linear(clean, clean, gaps, complete))
    assert over_linear(clean, clean, gaps, ours) > bar - 3


@pytest.mark.filterwarnings("ignore:.*had not settled")
def test_spare_rank_still_bridges_a_wide_gap_in_noisy_plane_waves(noise):
    events = [seismic.Event(0.1, 0.0015), seismic.Event(0.16, -0.001)]
    clean, mask = seismic.synthetic((64, 48), DT, events), np.arange(48) // 14 != 1
    data = clean + 0.3 * clean.std() * noise(clean.shape)
    first = seismic.interpolate(data, mask, DT)
    ours = seismic.reconstruct(data, mask, DT, 4, damping=3)
    before, after = (seismic.snr(clean[:, ~mask], y[:, ~mask]) for y in (first, ours))
    assert after > before + 3
