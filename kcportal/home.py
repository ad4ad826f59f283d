"""The data folder, and the few facts that a site keeps there so that nobody has to set them."""

import os
import secrets
from base64 import urlsafe_b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs
from django.core.files import locks

DEFAULT_PORT = 8000


def data_folder() -> Path:
    chosen = os.environ.get("KCPORTAL_HOME")
    if chosen:
        return Path(chosen).expanduser().resolve()
    return platformdirs.user_data_path("kcportal", appauthor=False)


def make_data_folder() -> Path:
    home = data_folder()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


@contextmanager
def locked(home: Path) -> Iterator[None]:
    """Let one process at a time set the folder up. The system frees the lock of a process that dies."""
    with (home / "lock").open("ab") as file:
        locks.lock(file, locks.LOCK_EX)
        try:
            yield
        finally:
            locks.unlock(file)


def secret_key(home: Path) -> str:
    """The key that signs sessions and links."""
    return _kept(home, "secret-key", secrets.token_urlsafe(48))


def two_factor_keys(home: Path) -> list[str]:
    """The Fernet key that encrypts two-factor secrets, and on further lines any earlier ones that still open some.

    It is apart from the secret key, so that changing that one locks nobody out.
    """
    return _kept(home, "two-factor-key", urlsafe_b64encode(secrets.token_bytes(32)).decode() + "\n").split()


def _kept(home: Path, name: str, new: str) -> str:
    """The text of a private file in the data folder. The first process to ask makes it, from `new`."""
    path = home / name
    if not path.exists():
        with locked(home):
            if not path.exists():  # Another process may have made it while this one waited.
                # Renamed when whole, so that nobody reads half a key.
                unfinished = path.with_suffix(".new")
                unfinished.touch(mode=0o600)
                unfinished.write_text(new, encoding="ascii")
                unfinished.replace(path)
    return path.read_text(encoding="ascii").strip()


def remember_port(port: int) -> None:
    """Make the links that any later process prints or mails point at the port that is being served."""
    (make_data_folder() / "port").write_text(str(port), encoding="ascii")


def local_address(home: Path) -> str:
    path = home / "port"
    port = path.read_text(encoding="ascii").strip() if path.exists() else ""
    return f"http://127.0.0.1:{port or DEFAULT_PORT}"
