import pickle
import sys

import pytest

from kcportal import documents


def pytest_addoption(parser):
    parser.addoption("--whole-walk", action="store_true", help="tests/leaks: every address, person and stage")


@pytest.fixture
def whole(request):
    return request.config.getoption("--whole-walk")


@pytest.fixture(autouse=True)
def _pdfs_set_here_and_once(monkeypatch):
    """The same bytes as a view's child process gives, without the second that it takes to start."""
    import kcportal.urls  # noqa: F401 (loads every view)

    apart, made = documents.to_pdf_apart, {}

    def to_pdf(document):
        key = pickle.dumps(document)
        return made.get(key) or made.setdefault(key, documents.to_pdf(document))

    for name, module in list(sys.modules.items()):
        if name.startswith("kcportal.") and vars(module).get("to_pdf_apart") is apart:
            monkeypatch.setattr(module, "to_pdf_apart", to_pdf)
