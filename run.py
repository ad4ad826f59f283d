#!/usr/bin/env python3
"""Run KC Portal from a checkout, with nothing installed but Python.

    python3 run.py demo    the portal, with examples
    python3 run.py test    the tests; further words go to pytest

Any other words go to `kcportal`. The first run makes .venv and installs the pinned dependencies in it.
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

NO_INSTALLER = (
    "This Python has no pip to install with. On Debian or Ubuntu, run `sudo apt install python3-venv`; "
    "elsewhere install pip or uv. Then run this command again."
)


def main(words: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"KC Portal needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if words[:1] == ["test"]:
        install("requirements-dev.txt")
        os.chdir(ROOT)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process that a test starts compiles the portal anew
        become("pytest", "--numprocesses=auto", "--dist=worksteal", *words[1:])
    else:
        install("requirements.txt")
        become("kcportal", *words)


def install(pins: str) -> None:
    """Bring .venv up to these pins, unless it already is."""
    stamp = VENV / f"{pins}.installed"
    wanted = hashlib.sha256(bytes(ROOT))  # An editable install holds the checkout's path, so a move needs a new one.
    wanted.update((ROOT / pins).read_bytes())
    wanted.update((ROOT / "pyproject.toml").read_bytes())
    if not PYTHON.exists():
        make_venv()
    elif stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return
    print("Installing the dependencies in .venv. The first time takes a minute.", file=sys.stderr)
    packages = ["install", "--quiet", "--requirement", pins, "--editable", "."]
    if sys.dont_write_bytecode:  # or each start, and so each job, would compile Django and SciPy anew
        packages.append("--compile")
    uv = find_uv()
    installed = uv is not None and succeeds(uv, "pip", *packages, "--python", PYTHON)
    if not installed:
        # pip is slower, but knows the mirror that an institute may have set for it.
        installed = succeeds(*find_pip(), *packages)
    if not installed:
        sys.exit(why_not_installed(pins))
    stamp.write_text(wanted.hexdigest())


def why_not_installed(pins: str) -> str:
    """Ask pip whether every pin has a ready-made package, a wheel, for this computer."""
    trial = ["install", "--dry-run", "--no-deps", "--retries", "1", "--only-binary", ":all:", "--requirement", pins]
    answer = output_of(*find_pip(), *trial)
    if re.search(r"connection broken|Max retries|SSLError|ProxyError|HTTP error|Could not fetch URL", answer):
        return "The package index cannot be reached. Check the network and any proxy, then run this command again."
    lacking = re.search(r"No matching distribution found for (\S+)", answer)
    if not lacking:
        return "The dependencies could not be installed. The installer's own words are above; is the disk full?"
    computer = sysconfig.get_platform()
    if computer == "win-arm64":
        way_out = "Install the 64-bit Python for Intel (x86-64), which Windows on ARM runs too"
    else:
        way_out = "Use a 64-bit Python, 3.11 to 3.14, on Linux, macOS or Windows, with an index that has this version"
    return (
        f"There is no ready-made package of {lacking[1]} for Python {platform.python_version()} on {computer}. "
        f"{way_out}. Then delete .venv, and run this command again with that Python."
    )


def make_venv() -> None:
    # Debian's Python comes without the part that puts pip in a new environment.
    if not succeeds(sys.executable, "-m", "venv", "--clear", "--without-pip", VENV):
        sys.exit(f"{VENV} could not be made. Check that you may write there.")


def find_uv() -> str | None:
    search = os.pathsep.join([str(PROGRAMS), *os.get_exec_path()])
    if not shutil.which("uv", path=search):
        succeeds(*find_pip(), "install", "--quiet", "uv")
    return shutil.which("uv", path=search)


def find_pip() -> list[str | Path]:
    """The command that runs pip for .venv: its own pip if it has or can get one, and else this Python's."""
    pip = ["-m", "pip", "--disable-pip-version-check"]
    if succeeds(PYTHON, *pip, "--version", quiet=True) or succeeds(PYTHON, "-m", "ensurepip", quiet=True):
        return [PYTHON, *pip]
    if succeeds(sys.executable, *pip, "--python", PYTHON, "--version", quiet=True):
        return [sys.executable, *pip, "--python", PYTHON]
    sys.exit(NO_INSTALLER)


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr
    return subprocess.call(command, cwd=ROOT, stdout=output, stderr=output) == 0


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return done.stdout.decode(errors="replace")


def become(module: str, *words: str) -> None:
    """Hand over to a module in .venv, so that signals and the exit status are its own."""
    command = [str(PYTHON), "-P", "-m", module, *words]
    if os.name == "nt":  # there, exec would give the prompt back while the program still runs
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
