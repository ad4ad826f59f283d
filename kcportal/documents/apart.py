"""A PDF set by a process of its own. typst keeps memory from every document, which a web server must not collect."""

import pickle
import subprocess
import sys

from kcportal.documents.model import Document
from kcportal.documents.pdf import to_pdf

PATIENCE = 120  # seconds


def to_pdf_apart(document: Document) -> bytes:
    """The same bytes as `to_pdf` gives."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import _answer; _answer()"]
    given = pickle.dumps(document)
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True, timeout=PATIENCE).stdout


def _answer() -> None:
    sys.stdout.buffer.write(to_pdf(pickle.load(sys.stdin.buffer)))
