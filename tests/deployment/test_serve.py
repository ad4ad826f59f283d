import re
import socket
import sqlite3
from contextlib import closing
from urllib.error import HTTPError

import pytest

from kcportal import cli
from tests.support.deployments import fetch


def tables(path):
    with closing(sqlite3.connect(path)) as database:
        return {name for [name] in database.execute("SELECT name FROM sqlite_master")}


@pytest.mark.slow
def test_a_first_start_and_an_upgrade(new_site):
    rival_start = new_site.start("kcportal", "setup")
    server = new_site.serve()
    assert rival_start.popen.wait() == 0
    link = server.wait_for_output(r"works once:\s+(\S+)")[1]
    assert link.startswith(server.address)
    page = fetch(link)
    assert 'type="password"' in page
    assert fetch(server.address + re.search(r'"(/static/[^"]+\.css)"', page)[1])
    assert fetch(f"{server.address}/health/")["status"] == "ok"

    (new_site.home / "files").mkdir(exist_ok=True)
    (new_site.home / "files/results.csv").write_text("1.677446")
    for path in ["/files/results.csv", "/media/results.csv", "/results.csv", "/static/results.csv"]:
        with pytest.raises(HTTPError, match="404") as caught:
            fetch(server.address + path)
        caught.value.close()
    assert server.stop() == 0
    assert not (new_site.home / "before-upgrade").exists()

    with closing(sqlite3.connect(new_site.home / "kcportal.sqlite3")) as older:
        assert older.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        older.executescript("DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'")
    assert server.address in new_site.run("setup").stdout, "a link from another command has the served port"
    [copy] = (new_site.home / "before-upgrade").glob("*.sqlite3")
    assert "jobs_job" in tables(copy)
    assert "django_session" in tables(new_site.home / "kcportal.sqlite3") - tables(copy)


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert cli.main(["serve", "--port", str(port)]) == 1
    assert f"Port {port} is in use" in capsys.readouterr().err


@pytest.mark.parametrize("port", ["http", "70000", "-1"])
def test_an_impossible_port_is_refused(capsys, port):
    with pytest.raises(SystemExit, match="2"):
        cli.main(["serve", f"--port={port}"])
    assert "a port is a whole number" in capsys.readouterr().err


def test_setup_gives_no_link_once_there_is_an_administrator(django_user_model, capsys):
    django_user_model.objects.create(email="administrator@example.org", is_administrator=True)
    assert cli.main(["setup"]) == 0
    assert capsys.readouterr().out == "The site is up to date, and has an administrator.\n"


@pytest.mark.slow
def test_a_worker_without_redis_says_so(new_site):
    worker = new_site.start("celery", "--app=kcportal", "worker")
    worker.wait_for_output("Celery needs REDIS_URL")
    assert worker.popen.wait() == 1
