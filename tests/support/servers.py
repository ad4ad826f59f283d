"""Redis, PostgreSQL and a mail server, for a test to use and to break."""

import os
import secrets
import shutil
import subprocess
import tempfile
from email import message_from_bytes, policy
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
import pytest
from aiosmtpd.controller import Controller

from tests.support.processes import Process, free_port
from tests.support.skips import program


class RedisServer:
    def __init__(self, start_process):
        self._start_process = start_process
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}"
        self.start()

    def start(self):
        """Start it empty: whatever it held is lost."""
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self._process = self._start_process(command)
        self._process.wait_for_output("Ready to accept")

    def kill(self):
        self._process.kill()

    def freeze(self):
        psutil.Process(self._process.popen.pid).suspend()

    def thaw(self):
        psutil.Process(self._process.popen.pid).resume()


@pytest.fixture
def redis_server(start_process):
    return RedisServer(start_process)


@pytest.fixture(scope="session")
def postgres_server():
    """The address of the server that the suite runs on, or else of one started for the purpose."""
    if (address := os.environ.get("DATABASE_URL", "")).startswith("postgres"):
        yield address
        return
    initdb = Path(program("initdb", *map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")))).resolve()
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder}
        if os.name == "posix" and os.geteuid() == 0:  # PostgreSQL refuses to run as root
            options["user"] = "nobody"
            shutil.chown(folder, "nobody")
        create = [initdb, "data", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
        subprocess.run(create, check=True, capture_output=True, **options)
        command = [initdb.with_name("postgres"), "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", "", "-F"]
        server = Process(command, Path(folder, "log"), **options)
        try:
            server.wait_for_output("ready to accept")
            yield f"postgres://postgres@127.0.0.1:{port}/postgres"
        finally:
            server.stop()


@pytest.fixture
def postgres_url(postgres_server):
    """The address of an empty PostgreSQL database."""
    name = f"test_kcportal_{secrets.token_hex(4)}"
    with psycopg.connect(postgres_server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield urlsplit(postgres_server)._replace(path=f"/{name}").geturl()
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class MailServer:
    """Keeps what it gets in `received`. `replies` maps an address to the refusal that it is to meet."""

    def __init__(self):
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.received = []
        self.replies = {}
        self.reply_to_data = None
        self._controller = None

    def start(self):
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.replies:
            envelope.rcpt_tos.append(address)
        return self.replies.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if self.reply_to_data:
            return self.reply_to_data
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def mail_server():
    server = MailServer()
    server.start()
    yield server
    server.stop()


@pytest.fixture
def smtp(mail_server, settings):
    """The mail server, with this process set to send through it."""
    settings.MAIL_SERVER_SET = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", mail_server.port
    settings.RETRY_SECONDS = 0
    return mail_server
