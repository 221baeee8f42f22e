import io

import pytest
from matplotlib.figure import Figure


@pytest.fixture
def ax():
    made = Figure().add_subplot()
    yield made
    made.figure.savefig(io.BytesIO())  # drawing is where bad text or data would fail
