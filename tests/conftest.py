import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from prngfp._jit.kernels import forced
from prngfp._trace.program import TracerCrash

os.environ["MPLBACKEND"] = "Agg"  # so that no example opens a window

# The first example of a test may compile a kernel, so there is no deadline.
_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=50, **_COMMON)
settings.register_profile("thorough", max_examples=2000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True, scope="session")
def no_crash_of_the_tracer_hides_behind_the_fallback():
    with pytest.MonkeyPatch.context() as patch:  # `fail` raises what no `except Exception` catches
        patch.setattr(TracerCrash, "__init__", lambda _, text: pytest.fail(f"The step {text}"))
        yield


@pytest.fixture(autouse=True, scope="module")
def earlier_objects_are_not_collected_again():
    """Each full collection would otherwise go through all that every test so far has loaded."""
    gc.collect()
    gc.freeze()


@pytest.fixture(params=["definition", "kernel"])
def either_path(request):
    """Runs a test twice: without the optional kernels, and with them."""
    with forced(request.param == "kernel"):
        yield
