import shutil
from functools import cache
from unittest import mock

import pytest

from course import grading


@pytest.fixture(scope="session", autouse=True)
def one_fingerprint():
    """The library does not change during the tests, so it is not read again for each submission."""
    with mock.patch.object(grading, "library_fingerprint", cache(grading.library_fingerprint)):
        yield


@pytest.fixture(scope="session")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def root(tmp_path, shared_cache):
    """A folder whose results start with every run that an earlier test has made."""
    shutil.copytree(shared_cache, tmp_path / "out/.cache")
    yield tmp_path
    shutil.copytree(tmp_path / "out/.cache", shared_cache, dirs_exist_ok=True)
