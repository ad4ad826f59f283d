"""With this folder on its path, a Python process meets a fault while a file of that name is in the data folder."""

import os
import sys
import threading
from pathlib import Path


def interfere(event, arguments):
    # A version's first file is written but not yet named, inside the transaction that keeps the version.
    if event == "os.rename" and str(arguments[0]).endswith(".partial") and switch("stall").exists():
        threading.Event().wait()
    if event == "import" and arguments[0] == "matplotlib" and switch("crash").exists():
        raise RuntimeError(switch("crash").read_text())
    if event == "os.fork" and "REDIS_URL" not in os.environ:
        raise RuntimeError("The embedded server must do without fork, which Windows lacks.")


def switch(name):
    return Path(os.environ["KCPORTAL_HOME"], name)


if __name__ == "sitecustomize":  # and not when pytest looks here for doctests
    sys.addaudithook(interfere)
