"""The product's settings, in a data folder and a database of this process's own."""

import atexit
import os
import secrets
import shutil
import tempfile

_home = tempfile.mkdtemp(prefix="kcportal-tests-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("KCPORTAL_") or name == "EMAIL_URL"]:
    del os.environ[_name]
os.environ["KCPORTAL_HOME"] = _home
# Each core has a worker of pytest already, and numpy's own threads would only spin while they wait for it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from kcportal.settings import *  # noqa: E402, F403
from kcportal.settings import DATABASES  # noqa: E402

_database = DATABASES["default"]
if "sqlite" in _database["ENGINE"]:
    # A file, so that threads and child processes meet the same locks as on a real site.
    _database["TEST"] = {"NAME": f"{_home}/tests.sqlite3"}
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    _database["TEST"] = {"NAME": f"test_kcportal_{secrets.token_hex(4)}"}
    _database["OPTIONS"].setdefault("options", "-c synchronous_commit=off")

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test's client would list the static files anew.
WHITENOISE_AUTOREFRESH = True
