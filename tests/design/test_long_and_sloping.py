"""Designs of thousands of taps, bands that slope, and the lengths that refusals suggest."""

import re

import numpy as np
import pytest

from lessons_lib import design

pytestmark = pytest.mark.filterwarnings("error")


def assert_complies(result, bands, gains, ripples, fs=2):
    gain = np.abs(np.fft.rfft(result.taps, 2**20))
    f = np.linspace(0, fs / 2, len(gain))
    edges = np.reshape(bands, (-1, 2))
    gains, ripples = (
        np.reshape(values, (len(edges), -1))[:, [0, -1]] for values in (gains, ripples)
    )
    for band, wanted, ripple, reported in zip(edges, gains, ripples, result.ripples, strict=True):
        inside = (band[0] <= f) & (f <= band[1])
        error = np.abs(gain[inside] - np.interp(f[inside], band, wanted))
        assert np.all(error <= np.interp(f[inside], band, ripple))
        assert error.max() == pytest.approx(reported, rel=0.05)
    assert gain.max() <= (gains + ripples).max()
    return f, gain


@pytest.mark.slow
@pytest.mark.parametrize(
    ("numtaps", "bands", "gains", "ripples", "fs"),
    [
        (1900, [0, 0.1, 1, 500], [0, 1], [0.01, 0.01], 1000),
        (1100, [0, 48, 49.9, 50.1, 52, 500], [1, 0, 1], [0.01, 0.01, 0.01], 1000),
        (2800, [0, 80, 160, 24_000], [1, 0], [0.01, 1e-6], 48_000),
    ],
)
def test_long_filters_meet_their_limits(numtaps, bands, gains, ripples, fs):
    result = design.from_magnitude(numtaps, bands, gains, ripples, fs=fs)
    assert len(result.taps) == numtaps
    assert_complies(result, bands, gains, ripples, fs)
    # Each zero outside the circle would wind the phase back by a turn.
    phase = np.unwrap(np.angle(np.fft.rfft(result.taps, 2**21)))
    assert abs(phase[-1] - phase[0]) < 1


@pytest.mark.slow
def test_a_wide_transition_of_a_long_filter_falls_smoothly():
    arguments = [0, 0.1, 1, 40, 60, 250], [0, 1, 0], [0.01, 0.01, 0.01]
    f, gain = assert_complies(design.from_magnitude(1000, *arguments, fs=500), *arguments, 500)
    falling = gain[(f > 40) & (f < 60)]
    assert (falling - np.minimum.accumulate(falling)).max() < 0.1


@pytest.mark.parametrize(
    ("numtaps", "bands", "gains", "ripples"),
    [
        (50, [0.05, 0.5, 0.6, 1], [1, 0.5, 0, 0], [0.01, 0.01]),
        (40, [0, 0.8], [[0, 1]], [0.01]),
        (60, [0, 0.2, 0.3, 1], [1, 0], [[0.01, 0.01], [0.01, 1e-4]]),
        (700, [0, 0.1, 0.1, 0.5, 0.51, 1], [0.5, 1, 1, 0.2, 0, 0], [0.005, 0.005, 0.001]),
    ],
)
def test_a_band_may_slope(numtaps, bands, gains, ripples):
    assert_complies(design.from_magnitude(numtaps, bands, gains, ripples), bands, gains, ripples)


def stepped_curve():
    edges = np.geomspace(0.02, 0.8, 81)
    gains = (np.sqrt(edges[:-1] * edges[1:]) / 0.02) ** -0.5
    return np.c_[edges[:-1], edges[1:]], gains, 0.014 * gains


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [stepped_curve(), ([0, 0.002, 0.008, 1], [0, 1], [0.01, 0.01])],
    ids=["steps", "long"],
)
def test_the_suggested_length_works(arguments):
    with pytest.raises(ValueError, match="infeasible with 24 taps") as refusal:
        design.from_magnitude(24, *arguments)
    length = int(re.search(r"(?:about|least) (\d+) taps", str(refusal.value))[1])
    assert_complies(design.from_magnitude(length, *arguments), *arguments)
    with pytest.raises(ValueError, match="taps"):
        design.from_magnitude(int(0.9 * length), *arguments)
