"""Runs typst on a template. What people typed reaches it as JSON data and image files, never as markup."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import typst

from kcportal.documents.fonts import typst_fonts
from kcportal.documents.images import Picture
from kcportal.documents.svg_labels import with_fonts


class Workshop:
    """A folder that holds all that typst may read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.count = 0
        self.fonts = typst_fonts(folder)

    def add(self, picture: Picture) -> str:
        """Saves a picture for typst, and gives its file name."""
        self.count += 1
        name = f"{self.count}.{picture.format}"
        (self.folder / name).write_bytes(with_fonts(picture.data) if picture.format == "svg" else picture.data)
        return name

    def compiler(self, template: Path, data: object) -> typst.Compiler:
        (self.folder / "data.json").write_text(json.dumps(data, ensure_ascii=False), encoding="utf-8")
        main = shutil.copyfile(template, self.folder / "main.typ")
        return typst.Compiler(main, root=self.folder, font_paths=self.fonts, ignore_system_fonts=True)


@contextmanager
def workshop() -> Iterator[Workshop]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield Workshop(Path(folder))
