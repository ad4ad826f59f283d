"""The zip of XML parts that a Word file is."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from kcportal.documents.images import Picture
from kcportal.documents.model import Document
from kcportal.documents.spans import clean
from kcportal.documents.word.pictures import bitmaps, file_name

SCHEMAS = "http://schemas.openxmlformats.org"
RELATIONSHIPS = f"{SCHEMAS}/officeDocument/2006/relationships"
NAMESPACES = (
    f'xmlns:w="{SCHEMAS}/wordprocessingml/2006/main" xmlns:m="{SCHEMAS}/officeDocument/2006/math"'
    f' xmlns:r="{RELATIONSHIPS}" xmlns:wp="{SCHEMAS}/drawingml/2006/wordprocessingDrawing"'
    f' xmlns:a="{SCHEMAS}/drawingml/2006/main" xmlns:pic="{SCHEMAS}/drawingml/2006/picture"'
    f' xmlns:mc="{SCHEMAS}/markup-compatibility/2006" xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml"'
)
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
ROOTS = {"header": "hdr", "footer": "ftr"}
MEDIA_TYPE = "application/vnd.openxmlformats-{}+xml"
LONGEST_PROPERTY = 255  # characters


def package(document: Document, body: Iterable[str], parts: Mapping[str, str], pictures: Sequence[Picture]) -> bytes:
    """`parts` are what goes beside the body, by name: styles, header and so on."""
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        _write(archive, "[Content_Types].xml", [_content_types(parts)])
        _write(archive, "_rels/.rels", [_relationships(_root_targets())])
        _write(archive, "docProps/core.xml", [_properties(document)])
        _write(archive, "word/_rels/document.xml.rels", [_relationships(_body_targets(parts, pictures))])
        _write(archive, "word/document.xml", [f"<w:document {NAMESPACES}><w:body>", *body, "</w:body></w:document>"])
        for name, content in parts.items():
            root = ROOTS.get(name, name)
            _write(archive, f"word/{name}.xml", [f"<w:{root} {NAMESPACES}>{content}</w:{root}>"])
        for number, (picture, bitmap) in enumerate(zip(pictures, bitmaps(pictures), strict=True), start=1):
            archive.writestr(zipfile.ZipInfo(f"word/{file_name(number, picture)}"), bitmap, zipfile.ZIP_DEFLATED)
    return saved.getvalue()


def _write(archive: zipfile.ZipFile, name: str, pieces: Iterable[str]) -> None:
    entry = zipfile.ZipInfo(name)  # dated 1980, so the same document gives the same bytes
    entry.compress_type = zipfile.ZIP_DEFLATED
    with archive.open(entry, "w") as part:
        for piece in (DECLARATION, *pieces):
            part.write(piece.encode())


def _content_types(parts: Iterable[str]) -> str:
    defaults = {
        "rels": MEDIA_TYPE.format("package.relationships"),
        "xml": "application/xml",
        "png": "image/png",
        "jpeg": "image/jpeg",
    }
    kinds = {f"word/{name}": f"officedocument.wordprocessingml.{name}" for name in parts} | {
        "word/document": "officedocument.wordprocessingml.document.main",
        "docProps/core": "package.core-properties",
    }
    entries = [f'<Default Extension="{extension}" ContentType="{kind}"/>' for extension, kind in defaults.items()]
    entries += [
        f'<Override PartName="/{name}.xml" ContentType="{MEDIA_TYPE.format(kind)}"/>' for name, kind in kinds.items()
    ]
    return f'<Types xmlns="{SCHEMAS}/package/2006/content-types">{"".join(entries)}</Types>'


def _root_targets() -> list[tuple[str, str, str]]:
    return [
        ("document", f"{RELATIONSHIPS}/officeDocument", "word/document.xml"),
        ("core", f"{SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"),
    ]


def _body_targets(parts: Iterable[str], pictures: Sequence[Picture]) -> list[tuple[str, str, str]]:
    return [(name, f"{RELATIONSHIPS}/{name}", f"{name}.xml") for name in parts] + [
        (f"picture{number}", f"{RELATIONSHIPS}/image", file_name(number, picture))
        for number, picture in enumerate(pictures, start=1)
    ]


def _relationships(targets: Iterable[tuple[str, str, str]]) -> str:
    entries = "".join(f'<Relationship Id="{key}" Type="{kind}" Target="{target}"/>' for key, kind, target in targets)
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{entries}</Relationships>'


def _properties(document: Document) -> str:
    values = {"title": document.title, "creator": "; ".join(document.authors), "identifier": document.identifier}
    entries = "".join(
        f"<dc:{name}>{escape(clean(text)[:LONGEST_PROPERTY])}</dc:{name}>" for name, text in values.items()
    )
    return (
        f'<cp:coreProperties xmlns:cp="{SCHEMAS}/package/2006/metadata/core-properties"'
        f' xmlns:dc="http://purl.org/dc/elements/1.1/">{entries}</cp:coreProperties>'
    )
