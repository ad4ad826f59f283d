"""run.py's decisions. CI runs it for real."""

import os
import sys

import pytest

import run
from tests.support.processes import free_port


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """An empty checkout in which each command is recorded, and fails if it holds a word of `failing`."""

    class Checkout:
        folder, commands, failing, became = tmp_path, [], set(), None

    def succeeds(*command, quiet=False):
        Checkout.commands.append(words := [str(word) for word in command])
        if "venv" in words:
            run.PROGRAMS.mkdir(parents=True)
            run.PYTHON.touch()
        return not Checkout.failing & set(words)

    for name in ["requirements.txt", "requirements-dev.txt", "pyproject.toml"]:
        (tmp_path / name).write_text(name)
    for name in ["PYTHON", "PROGRAMS", "VENV", "ROOT"]:
        monkeypatch.setattr(run, name, tmp_path / getattr(run, name).relative_to(run.ROOT))
    monkeypatch.setattr(run, "succeeds", succeeds)
    monkeypatch.setattr(run, "output_of", lambda *command: "")
    monkeypatch.setattr(run, "become", lambda *words: setattr(Checkout, "became", words))
    monkeypatch.setattr(run.shutil, "which", lambda name, path: name)
    monkeypatch.chdir(tmp_path)
    return Checkout


def installed(checkout):
    return [words[words.index("--requirement") + 1] for words in checkout.commands if "--requirement" in words]


def test_pins_are_installed_once_and_again_when_they_change(checkout):
    run.main(["demo"])
    run.main(["serve", "--port", "8123"])
    assert installed(checkout) == ["requirements.txt"]
    assert checkout.became == ("kcportal", "serve", "--port", "8123")

    (checkout.folder / "requirements.txt").write_text("newer")
    run.main(["demo"])
    assert installed(checkout) == ["requirements.txt"] * 2


def test_only_the_tests_bring_the_development_pins(checkout):
    run.main(["test", "-k", "mail"])
    assert installed(checkout) == ["requirements-dev.txt"]
    assert checkout.became == ("pytest", "--numprocesses=auto", "--dist=worksteal", "-k", "mail")


def test_pip_steps_in_when_uv_fails(checkout):
    checkout.failing.add("uv")
    run.main(["demo"])
    assert checkout.commands[-1][:3] == [str(run.PYTHON), "-m", "pip"]


def test_a_failed_install_is_tried_again(checkout):
    checkout.failing.add("install")
    with pytest.raises(SystemExit, match="could not be installed"):
        run.main(["demo"])
    checkout.failing.clear()
    checkout.commands.clear()
    run.main(["demo"])
    assert installed(checkout) == ["requirements.txt"]


def test_without_any_installer_it_says_what_to_install(checkout, monkeypatch):
    monkeypatch.setattr(run.shutil, "which", lambda name, path: None)
    checkout.failing.update({"pip", "ensurepip"})
    with pytest.raises(SystemExit, match="apt install python3-venv"):
        run.main(["demo"])


@pytest.fixture
def real_pip(tmp_path, monkeypatch):
    """The real pip, with no index but the one that the test names."""
    (tmp_path / "pins.txt").write_text("cryptography==51.0.1")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "find_pip", lambda: [sys.executable, "-m", "pip", "--disable-pip-version-check"])
    for name in [name for name in os.environ if name.startswith("PIP_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_IGNORE_INSTALLED", "1")


def test_a_missing_wheel_is_named_with_a_way_out(real_pip, tmp_path, monkeypatch):
    (tmp_path / "cryptography-51.0.1.tar.gz").touch()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setattr(run.sysconfig, "get_platform", lambda: "win-arm64")
    message = run.why_not_installed("pins.txt")
    assert "no ready-made package of cryptography==51.0.1" in message
    assert "Python for Intel" in message
    assert "network" not in message


def test_only_an_index_that_does_not_answer_blames_the_network(real_pip, monkeypatch):
    monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{free_port()}/simple")
    assert "Check the network" in run.why_not_installed("pins.txt")
