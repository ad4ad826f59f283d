"""The servers that a benchmark starts for itself, on loopback, and stops again."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

LOOPBACK = "127.0.0.1"
PATIENCE = 300  # s
GUNICORN = "gunicorn kcportal.wsgi --preload --workers 3 --threads 4 --timeout 120 --no-control-socket"  # as in Compose
CELERY = "celery --app kcportal worker --beat --concurrency 2 --without-mingle"


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def running(command: list[str], log: Path, *, ready: str, **options: Any) -> Iterator[None]:
    """From the moment that its log holds the words in `ready`."""
    with log.open("wb") as output, subprocess.Popen(command, stdout=output, stderr=output, **options) as process:
        try:
            deadline = time.monotonic() + PATIENCE
            while True:
                written = log.read_text(encoding="utf-8", errors="replace")
                if ready in written:
                    break
                if process.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit(f"{' '.join(command)} did not start:\n{written}")
                time.sleep(0.1)
            yield
        finally:
            process.terminate()


@contextmanager
def postgres_and_redis() -> Iterator[dict[str, str]]:
    """Both empty. Gives the variables that point a site at them."""
    initdb = _program("initdb", *Path("/usr/lib/postgresql").glob("*/bin")).resolve()  # to where `postgres` is
    redis = _program("redis-server")
    database_port, redis_port = str(free_port()), str(free_port())
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        options: dict[str, Any] = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            options["user"] = "nobody"
            shutil.chown(folder, "nobody")
        create = [str(initdb), "data", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "-N"]
        subprocess.run(create, check=True, capture_output=True, **options)
        command = [str(initdb.with_name("postgres")), "-D", "data", "-h", LOOPBACK, "-p", database_port, "-k", ""]
        stack.enter_context(running(command, folder / "postgres.log", ready="ready to accept", **options))
        command = [str(redis), "--bind", LOOPBACK, "--port", redis_port, "--save", ""]
        stack.enter_context(running(command, folder / "redis.log", ready="Ready to accept", **options))
        yield {
            "DATABASE_URL": f"postgres://postgres@{LOOPBACK}:{database_port}/postgres",
            "REDIS_URL": f"redis://{LOOPBACK}:{redis_port}",
        }


@contextmanager
def portal(home: Path) -> Iterator[int]:
    """Gunicorn and a Celery worker if there is a Redis, or else `kcportal serve`. Gives the port; logs go to `home`."""
    port = free_port()
    if "REDIS_URL" in os.environ:
        commands = {f"{GUNICORN} --bind {LOOPBACK}:{port}": "Listening at", CELERY: " ready"}
    else:
        commands = {f"kcportal serve --port {port}": "is running"}
    with ExitStack() as stack:
        for command, ready in commands.items():
            words = command.split()
            stack.enter_context(running([sys.executable, "-m", *words], home / f"{words[0]}.log", ready=ready))
        yield port


def _program(name: str, *folders: Path) -> Path:
    found = shutil.which(name, path=os.pathsep.join([*os.get_exec_path(), *map(str, folders)]))
    if found is None:
        raise SystemExit(f"{name} is not installed. With --mode embedded, neither PostgreSQL nor Redis is needed.")
    return Path(found)
