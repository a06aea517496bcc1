import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=["dd", "qd"])
def lib(request):
    import ddcos

    return getattr(ddcos, request.param)


@pytest.fixture
def python(tmp_path):
    """Run code in a new interpreter, in an empty folder, and return what it printed."""

    def run(code, cwd=tmp_path, **environment):
        done = subprocess.run(
            [sys.executable, "-c", code],
            cwd=cwd,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run
