"""Processes that a test starts, and that end with it."""

import os
import re
import socket
import subprocess
import time
from contextlib import suppress

import psutil
import pytest

PATIENCE = 180  # s; only a failing test waits this long


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition):
    """Call `condition` until it gives something true, and return that."""
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "Waited in vain."
        time.sleep(0.1)
    return outcome


class Process:
    def __init__(self, command, log, **options):
        self.log = log
        with log.open("wb") as output:
            self.popen = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options)

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace")

    def wait_for_output(self, pattern):
        def match():
            ended = self.popen.poll() is not None
            found = re.search(pattern, self.output)
            assert found or not ended, f"The process ended:\n{self.output}"
            return found

        return wait_for(match)

    def children(self):
        return psutil.Process(self.popen.pid).children(recursive=True)

    def stop(self):
        """Ask it to stop, and return its exit status."""
        self.popen.terminate()
        return self.popen.wait(PATIENCE)

    def kill(self):
        """End it and its children with no warning, as a power cut would."""
        if self.popen.poll() is None:
            psutil.Process(self.popen.pid).suspend()  # so that it starts no more children
            for child in self.children():
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            self.popen.kill()
            self.popen.wait()


@pytest.fixture
def start_process(tmp_path):
    """`start_process(command, **popen_options)`. A failing test shows what each process wrote."""
    started = []

    def start(command, **options):
        started.append(Process(command, tmp_path / f"process-{len(started)}.log", **{"cwd": tmp_path} | options))
        return started[-1]

    yield start
    for process in reversed(started):
        process.kill()
        print(*map(os.fspath, process.popen.args), f"\n{process.output}")
