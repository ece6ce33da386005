import pytest

from tests.jcl.scope.centre import Centre


@pytest.fixture
def centre(tmp_path):
    return Centre(tmp_path)
