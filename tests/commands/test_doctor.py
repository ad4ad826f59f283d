import io
import os
import time

import pytest

from kcportal.jobs.mail import deliver_mail, send_mail
from tests.support.processes import free_port, wait_for


@pytest.fixture
def home(settings, tmp_path, monkeypatch):
    settings.HOME, settings.REDIS_URL = tmp_path, ""
    monkeypatch.setenv("KCPORTAL_HOME", str(tmp_path))
    monkeypatch.setattr("kcportal.commands.doctor.LEAST_FREE_BYTES", 1)
    return tmp_path


def lines(printed):
    return {line[6:].partition(":")[0]: line for line in printed.out.splitlines()}


def test_a_sound_site_passes(command, home, smtp):
    (home / "serving").touch()
    command("backup", home / "site.zip")
    found = lines(command("doctor", "--mail-to", "someone@example.org"))
    assert list(found) == ["Database", "Redis", "Workers", "Mail", "Disk", "Backup"]
    assert all(line.startswith("ok") for line in found.values())
    assert smtp.received[0]["To"] == "someone@example.org"


def test_a_new_site_is_told_what_it_lacks(command, home):
    printed = command("doctor", status=1)
    assert "To mend: Workers, Mail, Backup." in printed.err
    assert "Start `kcportal serve`" in lines(printed)["Workers"]
    assert "Set EMAIL_URL" in lines(printed)["Mail"]


def test_each_fault_is_named_with_its_remedy(command, home, smtp, settings, monkeypatch):
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}"
    smtp.reply_to_data = "554 5.2.252 SendAsDenied"
    send_mail(to="pilot@example.org", subject="Invitation", body="Your link")
    deliver_mail()
    (home / "last-backup").touch()
    os.utime(home / "last-backup", (0, time.time() - 30 * 24 * 3600))
    monkeypatch.setattr("kcportal.commands.doctor.LEAST_FREE_BYTES", 2**70)
    found = lines(command("doctor", status=1))
    assert "REDIS_URL" in found["Redis"]
    assert "554 5.2.252 SendAsDenied" in found["Mail"]
    assert "Make room" in found["Disk"]
    assert "30 days old" in found["Backup"]
    smtp.stop()
    assert "cannot be reached" in lines(command("doctor", status=1))["Mail"]


@pytest.mark.slow
def test_it_finds_the_workers_that_run_and_names_those_that_do_not(redis_deployment):
    assert "--queues jobs" in redis_deployment.run("doctor").stdout
    redis_deployment.worker()
    wait_for(lambda: "ok    Workers" in redis_deployment.run("doctor").stdout)


@pytest.mark.slow
def test_a_database_that_does_not_answer_stops_no_other_check(new_site):
    done = new_site.run("doctor", DATABASE_URL=f"postgres://nobody@127.0.0.1:{free_port()}/none")
    assert "MEND  Database: It does not answer. Check DATABASE_URL." in done.stdout
    assert "Backup:" in done.stdout
    assert done.returncode == 1


def test_a_dollar_sign_that_compose_would_replace_is_named_but_not_shown(command, home, monkeypatch):
    # Checked against `docker compose config` of version 5.5.1.
    kept = ["A='pa$sword'", "B=pa$1x", "C=end$", "D=a$!b", "E=a # costs $some", 'F="pa\\$sword"', "G=${A}/x", "# H=a$b"]
    replaced = ["POSTGRES_PASSWORD=pa$sword", 'I="pa$sword"', "J=pa$$sword", "export K=a$HOME", "L=a${sword}"]
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("\r\n".join(kept + replaced).encode())))
    found = lines(command("doctor", "--env-file", "-", status=1))["Settings"]
    assert "in POSTGRES_PASSWORD, I, J, K, L. Write" in found
    assert "keeps its first password" in found
    assert "$sword" not in found

    assert "cannot be read" in lines(command("doctor", "--env-file", home / ".env", status=1))["Settings"]
    (home / ".env").write_text("\n".join(kept), encoding="utf-8")
    assert lines(command("doctor", "--env-file", home / ".env", status=1))["Settings"].startswith("ok")
