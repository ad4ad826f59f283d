"""Fuzz the readers by hand: any file must be read or refused, and nothing else may be raised.

    uv pip install atheris
    python -m tests.sheets.fuzz -max_total_time=180

Keep what it finds as a test. The first byte of an input says how the rest becomes a file.
"""

import io
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

if __name__ == "__main__":  # pytest imports this file too, and has no atheris
    import atheris

    with atheris.instrument_imports(include=["kcportal"]):
        from kcportal.sheets.formats import ods, word, xls, xlsx  # noqa: F401

from kcportal import sheets
from tests.sheets.reading import with_part, word_document
from tests.sheets.records import test_published, test_wide

FILES = Path(__file__).parent / "files"
DOCUMENTS = [
    (FILES / "styled.xlsx", "xl/worksheets/sheet1.xml"),
    (FILES / "styled.ods", "content.xml"),
    (FILES / "styled.xls", ""),
]
WORD = word_document(["k = 2", [["Lab", "Value", "U"], ["A", "1", "2"]]])


def read(data):
    kind, content = (data[0] % 8, data[1:]) if data else (0, b"")
    if kind in (4, 5):
        path, part = DOCUMENTS[kind - 4]
        content = with_part(path.read_bytes(), part, lambda _: data[1:])
    elif kind == 7:
        content = with_part(WORD, "word/document.xml", lambda _: data[1:])
    with suppress(sheets.SheetError):
        if kind == 3:
            sheets.read_links(content, "links")
        else:
            sheets.read_results(content, "results", **(test_wide.KNOWN if kind == 2 else {}))


def seeds():
    """The tables of the tests, and the XML of the sample documents."""
    for module, kind in ((test_published, b"\0"), (test_published, b"\2"), (test_wide, b"\2")):
        for test in vars(module).values():
            for mark in getattr(test, "pytestmark", []):
                for case in mark.args[1]:
                    table = case[0] if isinstance(case, tuple) else case
                    if isinstance(table, str):
                        yield kind + table.encode()
    yield b"\3lab;d / %;u_random;weight;u_reference\nA;-1;2;0.25;6"
    for kind, (path, part) in enumerate(DOCUMENTS, 4):
        yield bytes([kind]) + (ZipFile(path).read(part) if part else path.read_bytes())
    yield b"\7" + ZipFile(io.BytesIO(WORD)).read("word/document.xml")


if __name__ == "__main__":
    corpus = Path(tempfile.mkdtemp())
    for number, seed in enumerate(seeds()):
        (corpus / str(number)).write_bytes(seed)
    atheris.Setup([*sys.argv, str(corpus)], read)
    atheris.Fuzz()
