import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.browser import browser, open_page  # noqa: F401  (fixtures)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of outside data that may not be copied into the project."""
    folder = os.environ.get("ROCKVILLE_REFERENCE_DATA")
    if not folder:
        pytest.skip("ROCKVILLE_REFERENCE_DATA is not set")
    return Path(folder)
