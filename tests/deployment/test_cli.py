import subprocess
import sys
from types import SimpleNamespace

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import OperationalError

import kcportal
from analysis import AnalysisError
from kcportal import cli
from kcportal.jobs.registry import JobError
from kcportal.sheets import SheetError
from tests.support.deployments import CHECKOUT
from tests.support.processes import free_port


@pytest.fixture
def fail_with(monkeypatch):
    def run(error):
        def throw(_):
            raise error

        command = SimpleNamespace(HELP="", NEEDS_SITE=False, add_arguments=lambda _: None, run=throw)
        monkeypatch.setitem(sys.modules, "kcportal.commands.serve", command)
        return cli.main(["serve"])

    return run


def test_help_lists_each_command_with_what_it_does(capsys):
    assert cli.main(["--help"]) == 0
    rows = [line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines() if line.startswith("  ")]
    assert {"analyse", "serve", "setup"} <= dict(rows).keys()
    assert not any(name.startswith("_") for name, _ in rows)


def test_help_for_one_command(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main(["help", "serve"])
    assert "--port" in capsys.readouterr().out


def test_version(capsys):
    assert cli.main(["--version"]) == 0
    assert capsys.readouterr().out == f"kcportal {kcportal.__version__}\n"


def test_other_words_go_to_django(capsys):
    assert cli.main(["diffsettings"]) == 0
    assert "ROOT_URLCONF" in capsys.readouterr().out


def test_an_unknown_word_gets_the_list_of_commands(capsys):
    assert cli.main(["analyze"]) == 1
    assert "There is no command 'analyze'. The commands are" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (cli.CommandError("No such comparison."), "No such comparison."),
        (SheetError("Row 3 has no u."), "Row 3 has no u."),
        (AnalysisError("One result is too few."), "One result is too few."),
        (JobError("Nobody has signed."), "Nobody has signed."),
        (ValidationError({"name": "That name is taken."}), "That name is taken."),
        (PermissionDenied(), "That is not allowed."),
        (FileNotFoundError(2, "No such file or directory", "results.csv"), "results.csv: No such file or directory."),
        (OSError("The disk is gone."), "The disk is gone."),
        (OperationalError("database is locked"), "database is locked"),
    ],
)
def test_an_expected_error_is_one_message(fail_with, capsys, error, message):
    assert fail_with(error) == 1
    assert capsys.readouterr().err.endswith(f" {message}\n")


def test_a_bug_keeps_its_traceback(fail_with):
    with pytest.raises(ValueError, match="a bug"):
        fail_with(ValueError("a bug"))


def test_ctrl_c_is_quiet(fail_with):
    assert fail_with(KeyboardInterrupt()) == 130


@pytest.mark.slow
def test_an_unreachable_database_is_one_message(new_site):
    finished = new_site.run("setup", DATABASE_URL=f"postgres://kcportal:hunter2@127.0.0.1:{free_port()}/kcportal")
    assert finished.returncode == 1
    assert finished.stderr.startswith("kcportal: The database cannot be used.")
    assert "Traceback" not in finished.stderr
    assert "hunter2" not in finished.stderr


def test_a_command_that_needs_no_site_makes_none_and_loads_no_other(new_site):
    command = [sys.executable, "-X", "importtime", CHECKOUT / "manage.py", "analyse", "--help"]
    finished = subprocess.run(command, env=new_site.environment, capture_output=True, text=True, check=True)
    assert "usage: kcportal analyse" in finished.stdout
    assert "django" not in finished.stderr
    assert not new_site.home.exists()
