import os
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def files(settings, tmp_path):
    """An empty store, as a file that another test has left there would not be written again."""
    settings.MEDIA_ROOT = tmp_path / "home" / "files"
    settings.MEDIA_ROOT.mkdir(parents=True)
    return settings.MEDIA_ROOT


@pytest.fixture
def deployment(deployment):
    """With a lease that outlasts typesetting on a busy machine, and the faults of `startup/sitecustomize.py`."""
    deployment.environment["KCPORTAL_JOB_LEASE"] = "20"
    deployment.environment["PYTHONPATH"] += f"{os.pathsep}{Path(__file__).with_name('startup')}"
    return deployment
