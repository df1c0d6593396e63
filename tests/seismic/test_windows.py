import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib.format import open_memmap
from numpy.testing import assert_allclose, assert_array_equal

from lessons_lib import seismic

DT = 0.004
OPTIONS = {"window": (16, 12, 12), "damping": 3}


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(1, 30), st.integers(1, 35), st.integers(1, 5), st.floats(0, 0.95))
def test_tapers_add_up_to_one(samples, length, traces, overlap):
    # A window of two traces has rank 1 already, so only the tapers could change the data.
    data = np.random.default_rng(0).standard_normal((samples, traces))
    assert_allclose(seismic.denoise(data, DT, 1, window=(length, 2), overlap=overlap), data)


def test_windows_without_overlap_are_separate_jobs(noise):
    data = noise((16, 24))
    halves = [seismic.denoise(half, DT, 2) for half in np.hsplit(data, 2)]
    assert_array_equal(seismic.denoise(data, DT, 2, window=(16, 12), overlap=0), np.hstack(halves))


@pytest.mark.slow
def test_windows_keep_curved_events(noise):
    events = [seismic.Event(0.1, curvature=1e-4), seismic.Event(0.3, curvature=6e-5)]
    clean = seismic.synthetic((128, 80), DT, events)
    noisy = clean + 0.5 * clean.std() * noise(clean.shape)
    whole = seismic.denoise(noisy, DT, 2, damping=4)
    local = seismic.denoise(noisy, DT, 2, damping=4, window=(64, 16))
    assert seismic.snr(clean, local) > seismic.snr(clean, noisy) + 5 > seismic.snr(clean, whole) + 9
    mask = np.random.default_rng(1).random(80) < 0.8
    filled = seismic.reconstruct(noisy, mask, DT, 2, damping=4, window=(64, 16))
    interpolated = np.array([np.interp(range(80), np.flatnonzero(mask), x[mask]) for x in noisy])
    ours, linear = (seismic.snr(clean[:, ~mask], y[:, ~mask]) for y in (filled, interpolated))
    assert ours > linear + 3


def test_each_window_gets_its_own_part_of_the_mask(noise):
    data, mask = noise((16, 24)), np.arange(24) % 7 != 2
    parts = zip(np.hsplit(data, 2), np.hsplit(mask, 2), strict=True)
    halves = [seismic.reconstruct(*part, DT, 2, damping=3) for part in parts]
    ours = seismic.reconstruct(data, mask, DT, 2, damping=3, window=(16, 12), overlap=0)
    assert_array_equal(ours, np.hstack(halves))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_standard_executors_give_the_serial_result(noise, kind):
    data, mask = noise((24, 18, 18)), noise((18, 18)) < 1
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) if kind == "threads" else ProcessPoolExecutor(1, spawn) as pool:
        denoised = seismic.denoise(data, DT, 2, executor=pool, **OPTIONS)
        filled = seismic.reconstruct(data, mask, DT, 2, executor=pool, **OPTIONS)
    assert_array_equal(denoised, seismic.denoise(data, DT, 2, **OPTIONS))
    assert_array_equal(filled, seismic.reconstruct(data, mask, DT, 2, workers=2, **OPTIONS))


@pytest.mark.slow
def test_memory_mapped_files_are_never_held_whole(noise, tmp_path):
    data = noise((4000, 200)).astype(np.float32)
    np.save(tmp_path / "in.npy", data)
    source = np.load(tmp_path / "in.npy", mmap_mode="r")
    out = open_memmap(tmp_path / "out.npy", "w+", np.float32, data.shape)
    out[:] = np.nan
    options = {"window": (1000, 10), "overlap": 0.1, "band": (10, 10.5)}
    expected = seismic.denoise(data, DT, 1, **options)
    tracemalloc.start()
    try:
        assert seismic.denoise(source, DT, 1, out=out, **options) is out
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < data.nbytes / 4
    assert_allclose(np.load(tmp_path / "out.npy"), expected, atol=1e-7)


class Lazy(Executor):
    """Runs a job only when its result is asked for, and can make one of them fail."""

    def __init__(self, failing=None):
        self.futures, self.most_waiting, self.failing = [], 0, failing

    def submit(self, function, *arguments):
        future, fails = Future(), len(self.futures) == self.failing

        def result():
            future.set_result(None)
            if fails:
                raise OSError("the disk is full")
            return function(*arguments)

        future.result = result
        self.futures.append(future)
        self.most_waiting = max(self.most_waiting, sum(not f.done() for f in self.futures))
        return future


@pytest.mark.parametrize(("in_flight", "most"), [(1, 1), (5, 5), (None, 16)])
def test_windows_in_flight_are_bounded(noise, in_flight, most):
    pool = Lazy()
    seismic.denoise(noise((8, 100)), DT, 1, window=(8, 4), executor=pool, in_flight=in_flight)
    assert (len(pool.futures), pool.most_waiting) == (49, most)


def test_a_failure_names_its_window_and_cancels_the_rest(noise):
    pool = Lazy(failing=2)
    with pytest.raises(
        seismic.WindowError, match=r"\[0:8, 4:8\] failed: OSError: the disk"
    ) as info:
        seismic.denoise(noise((8, 100)), DT, 1, window=(8, 4), executor=pool, in_flight=3)
    assert isinstance(info.value.__cause__, OSError)
    assert [future.cancelled() for future in pool.futures] == [False] * 3 + [True] * 2
    assert pickle.loads(pickle.dumps(info.value)).window == (slice(0, 8), slice(4, 8))


def test_a_serial_failure_names_its_window(noise, monkeypatch):
    monkeypatch.setattr("lessons_lib._core.stacked_lanczos.step_limit", lambda rank: 1)
    data = np.hstack([np.ones((4, 200)), noise((4, 200))])
    with pytest.raises(seismic.WindowError, match=r"\[0:4, 200:400\] failed: LinAlgError"):
        seismic.denoise(data, DT, 1, window=(4, 200), overlap=0, tol=1e-12)
