"""The product as real processes: `kcportal serve`, Celery workers, and any other command."""

import json
import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from django.db import connection

from tests.support.processes import PATIENCE

CHECKOUT = Path(__file__).resolve().parents[2]


def fetch(address, **headers):
    with build_opener(ProxyHandler({})).open(Request(address, headers=headers), timeout=PATIENCE) as response:
        body = response.read().decode()
        return json.loads(body) if response.headers.get_content_type() == "application/json" else body


class Deployment:
    """Processes that share one data folder and one environment, with short leases and no pause between tries."""

    def __init__(self, start_process, home, scratch):
        self._start_process = start_process
        self.home = home
        inherited = {name: value for name, value in os.environ.items() if name not in {"DATABASE_URL", "REDIS_URL"}}
        self.environment = inherited | {
            "DJANGO_SETTINGS_MODULE": "kcportal.settings",
            "KCPORTAL_HOME": str(home),
            "KCPORTAL_JOB_LEASE": "3",
            "KCPORTAL_RETRY_DELAY": "0",
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]),
            "PYTHONPATH": str(CHECKOUT),  # for the handlers that tests define
            "PYTHONUNBUFFERED": "1",
            "TMPDIR": str(scratch),
        }

    def start(self, module, *words, **variables):
        return self._start_process([sys.executable, "-m", module, *words], env=self.environment | variables)

    def run(self, *words, **variables):
        """Run a `kcportal` command to its end."""
        command = [sys.executable, "-m", "kcportal", *words]
        return subprocess.run(
            command, env=self.environment | variables, capture_output=True, text=True, timeout=PATIENCE
        )

    def serve(self):
        """The running process, with its `address`."""
        server = self.start("kcportal", "serve", "--port", "0")
        server.address = server.wait_for_output(r"is running at (\S+)/")[1]
        return server

    def worker(self):
        """One process tree that does the work of a jobs worker, a chores worker and beat."""
        worker = self.start("celery", "--app=kcportal", "worker", "--beat", "--concurrency=2", "--without-mingle")
        worker.wait_for_output(" ready")
        return worker


@pytest.fixture
def new_site(start_process, tmp_path):
    """A deployment whose data folder does not exist yet."""
    return Deployment(start_process, tmp_path / "home", tmp_path)


@pytest.fixture
def deployment(transactional_db, start_process, settings, tmp_path):
    """A deployment on the test's own database and files, with no Redis: `serve` runs the jobs."""
    settings.REDIS_URL = ""
    deployment = Deployment(start_process, Path(settings.MEDIA_ROOT).parent, tmp_path)
    deployment.environment |= {"DATABASE_URL": _test_database_url(), "KCPORTAL_SECRET_KEY": settings.SECRET_KEY}
    return deployment


@pytest.fixture
def redis_deployment(deployment, redis_server, settings):
    """The same with a Redis of its own, the `redis_server` fixture: `worker` runs the jobs."""
    settings.REDIS_URL = deployment.environment["REDIS_URL"] = redis_server.url
    return deployment


def _test_database_url():
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"sqlite:///{quote(name)}"
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
