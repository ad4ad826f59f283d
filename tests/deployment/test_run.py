"""run.py's decisions. CI runs it for real."""

import pytest

import run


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
    with pytest.raises(SystemExit, match="Check the network"):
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
