"""A real cluster of worker processes, on the loopback interface."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.lib.format import open_memmap
from numpy.testing import assert_array_equal

from lessons_lib import seismic

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("dask.distributed")

DT = 0.004
MANUAL = Path(__file__).parents[2] / "book/reference/api/seismic.md"
# Even with no dashboard the scheduler serves HTTP, on port 8787 unless it is told otherwise.
Cluster = partial(distributed.LocalCluster, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"})


@pytest.fixture(scope="module")
def client():
    cluster = Cluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def test_the_listing_in_the_manual_gives_the_serial_result(noise, tmp_path, monkeypatch):
    monkeypatch.setattr(distributed, "LocalCluster", Cluster)
    (listing,) = re.findall(r"```python\n(from dask.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    data = noise((32, 20, 20))
    data[:16] = 0  # equal windows, which Dask merges into one task
    np.save(tmp_path / "in.npy", data)
    source = np.load(tmp_path / "in.npy", mmap_mode="r")
    out = open_memmap(tmp_path / "out.npy", "w+", float, data.shape)
    options = {"damping": 4, "window": (16, 14, 14), "in_flight": 3}
    exec(listing, {"seismic": seismic, "source": source, "out": out, "dt": DT, "options": options})
    assert_array_equal(np.load(tmp_path / "out.npy"), seismic.denoise(data, DT, 2, **options))


def test_reconstruction_gives_the_serial_result(client, noise):
    job = partial(seismic.reconstruct, noise((16, 40)), np.arange(40) % 5 > 0, DT, 2, damping=3)
    assert_array_equal(job(window=(16, 20), executor=client.get_executor()), job(window=(16, 20)))


def test_an_error_in_a_worker_names_its_window(client, noise):
    def starve_lanczos():
        from lessons_lib._core import stacked_lanczos

        stacked_lanczos.step_limit = lambda rank: 1

    client.run(starve_lanczos)
    data = np.ones((4, 600))
    data[:, 200:400] = noise((4, 200))
    job = partial(seismic.denoise, data, DT, 1, window=(4, 200), overlap=0, tol=1e-12)
    with pytest.raises(seismic.WindowError, match=r"\[0:4, 200:400\] failed: LinAlgError") as info:
        job(executor=client.get_executor())
    assert_array_equal(data[info.value.window], data[:, 200:400])
    assert job().any()  # so the failure was the worker's
