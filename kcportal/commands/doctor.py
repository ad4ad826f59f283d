"""Check everything that a site depends on, and say what to mend."""

import re
import shutil
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryFile

from kcportal.cli import CommandError

HELP = "Check the database, Redis, the workers, mail, the disk and the last backup, and say what to mend."
NEEDS_SITE = False  # it must work when the database does not, and must upgrade nothing

LEAST_FREE_BYTES = 2**30
OLDEST_BACKUP_DAYS = 7
LONGEST_SILENCE = 120  # s, of a process that shows a sign of life every few seconds


class UnwellError(Exception):
    """What a check found, and how to mend it."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--mail-to", metavar="ADDRESS", help="also send a test message, best to another institute")
    parser.add_argument("--env-file", metavar="FILE", help="also check Docker Compose's .env; - is standard input")


def run(arguments: Namespace) -> None:
    import django

    django.setup()
    checks: dict[str, Callable[[], str]] = {
        "Database": _database,
        "Redis": _redis,
        "Workers": _workers,
        "Mail": lambda: _mail(arguments.mail_to),
        "Disk": _disk,
        "Backup": _backup,
    }
    if arguments.env_file:
        checks["Settings"] = lambda: _env_file(arguments.env_file)
    failed = []
    for name, check in checks.items():
        try:
            print(f"ok    {name}: {check()}")
        except UnwellError as error:
            print(f"MEND  {name}: {error}")
            failed.append(name)
    if failed:
        raise CommandError(f"To mend: {', '.join(failed)}.")


def _database() -> str:
    from django.db import Error, connection
    from django.db.migrations.executor import MigrationExecutor

    try:
        executor = MigrationExecutor(connection)
    except Error as error:
        raise UnwellError(f"It does not answer. Check DATABASE_URL. It says: {' '.join(str(error).split())}") from error
    if not executor.loader.applied_migrations:
        raise UnwellError("It is empty. Run this with the server's account and settings, or start the portal once.")
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise UnwellError("It is that of an older version. Start the portal again, which upgrades it.")
    return f"{connection.display_name} answers, and is up to date."


def _redis() -> str:
    from django.conf import settings

    from kcportal.jobs import broker

    if not settings.REDIS_URL:
        return "not used."
    if broker.answers():
        return "it answers."
    advice = "It does not answer. Check that it runs, and REDIS_URL."
    if settings.REDIS_URL.startswith("rediss:"):
        advice += " If its certificate is your institute's own, add ?ssl_ca_certs=FILE to the address."
    raise UnwellError(advice)


def _workers() -> str:
    from django.conf import settings

    from kcportal.jobs import broker

    is_serving = _age(settings.HOME / "serving") < LONGEST_SILENCE  # `serve` always does the chores
    if not settings.REDIS_URL:
        if is_serving:
            return "`kcportal serve` runs the jobs and sends the mail."
        raise UnwellError("Nothing runs the jobs or sends the mail. Start `kcportal serve`, or set REDIS_URL.")
    if not broker.answers():
        raise UnwellError("They cannot be asked until Redis answers.")
    served = broker.served_queues()
    missing = []
    if "jobs" not in served:
        missing.append("`celery --app kcportal worker --queues jobs`")
    if "chores" not in served and not is_serving:
        missing.append("`celery --app kcportal worker --queues chores`")
    if _age(settings.HOME / "beat") > LONGEST_SILENCE and not is_serving:
        missing.append("`celery --app kcportal beat`")
    if missing:
        raise UnwellError(f"Start {' and '.join(missing)}.")
    return "jobs and chores are taken."


def _mail(test_address: str | None) -> str:
    from django.conf import settings
    from django.core import mail
    from django.db import Error

    from kcportal.jobs.mail import site_fault, unsent_mail
    from kcportal.jobs.mail_failures import failure_of

    advice = "Check EMAIL_URL and KCPORTAL_MAIL_FROM. In a file .env, a value with a $ needs single quotes."
    if not settings.MAIL_SERVER_SET:
        raise UnwellError(f"It is only written to {settings.EMAIL_FILE_PATH}. Set EMAIL_URL to send it.")
    try:
        with mail.get_connection() as server:
            if test_address:
                mail.send_mail("KC Portal: a test", "Mail works.\n", None, [test_address], connection=server)
    except (OSError, ValueError) as error:
        raise UnwellError(f"{failure_of(error).text.rstrip('.')}. {advice}") from error
    answer = f"the server took a message for {test_address}" if test_address else "the server answers"
    try:
        fault, waiting = site_fault(), unsent_mail().count()
    except Error:
        return f"{answer}. The outbox cannot be read without the database."
    if fault:
        raise UnwellError(f"The server holds mail up: {fault.problem.rstrip('.')}. {advice} It is then sent by itself.")
    return f"{answer}. Messages in the outbox: {waiting}."


def _disk() -> str:
    from django.conf import settings

    try:
        TemporaryFile(dir=settings.HOME).close()
    except OSError as error:
        raise UnwellError(f"{settings.HOME} cannot be written: {error.strerror}.") from error
    free = shutil.disk_usage(settings.HOME).free
    text = f"{free / 2**30:.1f} GB are free for {settings.HOME}."
    if free < LEAST_FREE_BYTES:
        raise UnwellError(f"Only {text} Make room.")
    return text


def _backup() -> str:
    from django.conf import settings

    mark = settings.HOME / "last-backup"
    advice = "Run `kcportal backup FILE` daily, and keep the file on another machine."
    if not mark.exists():
        raise UnwellError(f"None is recorded. {advice}")
    hours = _age(mark) / 3600
    if hours > 24 * OLDEST_BACKUP_DAYS:
        raise UnwellError(f"The last is {hours / 24:.0f} days old. {advice}")
    return f"the last is {hours:.1f} hours old."


def _env_file(path: str) -> str:
    """Compose has replaced each $NAME before the portal starts, so only the file itself shows what was lost."""
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise UnwellError(f"{path} cannot be read: {error.strerror}.") from error
    text = data.decode("utf-8-sig", errors="replace")
    settings = re.findall(r"^[ \t]*(?:export +)?(\w+) *[=:] *(.*)", text, re.MULTILINE)
    if not settings:
        raise UnwellError("The file holds no settings. Give the .env beside docker-compose.yml.")

    known: set[str] = set()  # a value may well be meant to use one from an earlier line
    changed = []
    for name, value in settings:
        if value.startswith("'"):
            value = ""
        elif value.startswith('"'):
            value = re.sub(r"\\.", "", value).split('"')[1]
        else:
            value = value.partition(" #")[0]
        variables = re.findall(r"\$\{?(\$|[A-Za-z_]\w*)", value, re.ASCII)
        if not known.issuperset(variables):
            changed.append(name)
        known.add(name)
    if not changed:
        return "Compose takes no $ in a value for an unknown variable."
    advice = "Write the value as it is meant, in single quotes."
    if "POSTGRES_PASSWORD" in changed:
        advice += " The database keeps its first password, so write the one that `docker compose config` shows now."
    raise UnwellError(f"Compose replaces a $ and what follows it in {', '.join(changed)}. {advice}")


def _age(mark: Path) -> float:
    """Seconds since a process last touched this file."""
    return time.time() - mark.stat().st_mtime if mark.exists() else float("inf")
