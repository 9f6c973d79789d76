import logging
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The tests run side by side on small matrices, where BLAS threads only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

FIELD = Path(__file__).resolve().parents[2] / "shared" / "field"


@pytest.fixture(scope="session", autouse=True)
def _autosave_folder(tmp_path_factory):
    """No test may write to the user's own data folder."""
    os.environ["RELIADASH_AUTOSAVE"] = str(tmp_path_factory.mktemp("autosave"))


@pytest.fixture(autouse=True)
def streamlit_deprecations():
    """Streamlit logs its deprecations, where pyproject.toml's filters of warnings cannot see them."""
    logger, records = logging.getLogger("streamlit.deprecation_util"), []
    logger.addFilter(note := records.append)
    yield records
    logger.removeFilter(note)
    assert not [record.getMessage() for record in records]


@pytest.fixture(scope="session")
def field():
    """Other people's files, which are read in place and are no part of the project."""
    if not FIELD.is_dir():
        pytest.skip("the field files are not beside this checkout")
    return FIELD
