import pickle
import sys
from functools import cache

import pytest

from kcportal import documents


def pytest_addoption(parser):
    parser.addoption("--whole-walk", action="store_true", help="tests/leaks: every address, person and stage")


@pytest.fixture
def whole(request):
    return request.config.getoption("--whole-walk", default=False)


@pytest.fixture(autouse=True)
def _pdfs_set_here_and_once(monkeypatch):
    """The same bytes as a view's child process gives, without the second that it takes to start."""
    import kcportal.urls  # noqa: F401 (loads every view)

    apart = documents.to_pdf_apart
    for name, module in list(sys.modules.items()):
        if name.startswith("kcportal.") and vars(module).get("to_pdf_apart") is apart:
            monkeypatch.setattr(module, "to_pdf_apart", lambda document: _pdf_of(pickle.dumps(document)))


@cache
def _pdf_of(pickled):
    return documents.to_pdf(pickle.loads(pickled))
