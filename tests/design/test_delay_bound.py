"""The bound on the delay, against its own witness, a linear programme, and filters of all kinds."""

import numpy as np
import pytest
from scipy import optimize, signal

from lessons_lib import design

LOW_PASS = ([0, 0.3, 0.4, 1], [1, 0], 0.035)
JOBS = {
    "low-pass": LOW_PASS,
    "high-pass": ([0, 0.5, 0.7, 1], [0, 2], [0.01, 0.1]),
    "band-pass": ([0, 0.2, 0.4, 0.6, 0.75, 1], [0, 1, 0], 0.05),
    "band-stop": ([0, 0.2, 0.4, 0.6, 0.75, 1], [1, 0, 0.5], 0.05),
    "sloping": ([0.1, 0.5, 0.7, 1], [1, 0.5, 0, 0], 0.03),
    "peak": ([0, 0.3, 0.3, 0.5, 0.5, 0.7, 0.7, 1], [1, 1, 1, 2, 2, 1, 1, 1], 0.08),
}


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_the_witness_has_the_delay_and_the_gains_that_the_proof_needs(job):
    bound = design.delay_bound(*job)
    size = 2**15
    omega, k = 2 * np.pi * np.arange(size) / size, np.abs(np.fft.fftfreq(size, 1 / size))
    gain = bound.gain(omega)
    # Minimum phase multiplies the cepstrum by k. The taper hides the steps' ringing.
    tau = np.fft.ifft(np.fft.fft(np.log(gain)) * k * np.exp(-((12 * k / size) ** 2))).real
    inside = np.linspace(*bound.arc, 12)[1:-1]
    found = np.interp(inside, omega, tau, period=2 * np.pi)
    np.testing.assert_allclose(found, bound.delay, atol=2e-3)

    edges = np.pi * np.reshape(job[0], (-1, 2))

    gains = np.broadcast_to(np.reshape(job[1], (len(edges), -1)), edges.shape)
    ripples = np.broadcast_to(np.reshape(job[2], (-1, 1)), edges.shape)
    contact = abs(np.angle(np.exp(1j * bound.contact)))
    least = np.interp(contact, edges.ravel(), (gains - ripples).ravel())
    assert bound.gain(bound.contact) == pytest.approx(least, rel=1e-12)
    folded = np.minimum(omega, 2 * np.pi - omega)
    upper = np.full(size, (gains + ripples).max())
    for ends, levels in zip(edges, gains + ripples, strict=True):
        band = (ends[0] < folded) & (folded < ends[1])
        upper[band] = np.interp(folded[band], ends, levels)
    off = (omega - bound.arc[0]) % (2 * np.pi) > bound.arc[1] - bound.arc[0]
    off &= ~np.isclose(folded[:, None], edges.ravel()).any(axis=1)
    assert np.all(gain[off] >= upper[off] * (1 - 1e-12))


@pytest.mark.parametrize(("edge", "stop", "ripple"), [(0.3, 0.4, 0.035), (0.5, 0.7, 0.01)])
def test_it_is_just_below_a_linear_programme_over_the_log_gain(edge, stop, ripple):
    size = 400
    n, omega = np.arange(size), (np.arange(size) + 0.5) / size
    kernel = np.fft.ifft(2 * size / np.pi * np.sin(np.pi * np.arange(2 * size) / (2 * size))).real
    passband = omega < edge
    delays = kernel[abs(n[passband, None] - n)] + kernel[n[passband, None] + n + 1]
    upper = np.log(np.where(omega > stop, ripple, 1 + ripple))
    count = passband.sum()
    least = optimize.linprog(
        np.eye(count + 1)[-1],
        np.column_stack([delays[:, passband], -np.ones(count)]),
        -delays[:, ~passband] @ upper[~passband],
        bounds=[np.log([1 - ripple, 1 + ripple])] * count + [(None, None)],
    ).fun
    assert 0.98 * least < design.delay_bound([0, edge, stop, 1], [1, 0], ripple).delay < least


@pytest.mark.slow
@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_no_design_beats_it(job):
    bound = design.delay_bound(*job).delay
    assert bound > 0
    assert design.low_delay(24, *job).delay > bound


@pytest.mark.slow
def test_longer_designs_close_in_on_it():
    bound = design.delay_bound(*LOW_PASS).delay
    gaps = [design.low_delay(n, *LOW_PASS).delay - bound for n in (23, 31, 48, 64)]
    assert np.all(np.diff(gaps) < 0)
    assert 0 < gaps[-1] < gaps[0] / 4


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["butter", "cheby1", "cheby2", "ellip"])
@pytest.mark.parametrize("order", [1, 2, 4, 8])
def test_no_recursive_filter_beats_it_on_the_limits_that_it_meets(kind, order):
    b, a = signal.iirfilter(order, 0.4, rp=0.2, rs=30, btype="lowpass", ftype=kind)
    passband, stopband = np.linspace(0, 0.25, 500), np.linspace(0.55, 1, 2000)
    passed, stopped = (abs(signal.freqz(b, a, w, fs=2)[1]) for w in (passband, stopband))
    bound = design.delay_bound(
        [0, 0.25, 0.55, 1],
        [(1.001 + passed.min()) / 2, 0],
        [(1.001 - passed.min()) / 2, 1.001 * stopped.max()],
    )
    assert signal.group_delay((b, a), passband, fs=2)[1].max() > bound.delay
    # The lowest orders droop so far that their limits allow an advance.
    assert bound.delay > 0 or order <= 2


def test_it_is_the_same_in_any_units_and_for_the_mirrored_job():
    wanted = pytest.approx(design.delay_bound(*LOW_PASS).delay, abs=1e-6)
    assert design.delay_bound([0, 2400, 3200, 8000], [1e6, 0], 35e3, fs=16_000).delay == wanted
    assert design.delay_bound([0, 0.6, 0.7, 1], [0, 1], 0.035).delay == wanted


def test_it_allows_a_wire_and_an_advance_where_nothing_is_stopped():
    assert -1e-2 < design.delay_bound([0, 1], [1], 0.01).delay <= 0
    advancing = design.low_delay(12, [0, 0.2], [1], 0.2).delay
    assert design.delay_bound([0, 0.2], [1], 0.2).delay < advancing < 0


def test_a_band_may_slope_down_to_nothing():
    job = ([0, 0.3, 0.3, 0.6, 0.6, 1], [1, 1, 1, 0, 0, 0], 0.02)
    bound = design.delay_bound(*job)
    taps = design.from_magnitude(40, *job).taps
    assert 0 < bound.delay < signal.group_delay((taps, 1), np.linspace(*bound.arc, 200))[1].max()


def test_bad_limits_are_refused():
    with pytest.raises(ValueError, match="not decibels"):
        design.delay_bound([0, 0.3, 0.4, 1], [0, -40], 0.01)
    with pytest.raises(ValueError, match="omega"):
        design.delay_bound(*LOW_PASS).gain([np.nan])
