import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def missing():
    """Skip for want of something; CI has everything, so there the test fails."""

    def stop(reason):
        if os.environ.get("GCAT_REQUIRE_ALL"):
            pytest.fail(reason)
        pytest.skip(reason)

    return stop


@pytest.fixture(scope="session")
def shared(missing):
    folder = (ROOT / os.environ.get("GCAT_SHARED", "../shared")).resolve()
    if not (folder / "data").is_dir():
        missing("the shared studies are absent: set GCAT_SHARED")
    return folder


@pytest.fixture(scope="session")
def test_data():
    return ROOT / "test-data"


@pytest.fixture(scope="session")
def rscript(missing):
    return shutil.which("Rscript") or missing("R is not installed")
