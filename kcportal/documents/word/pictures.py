"""Pictures in Word. A graph becomes a PNG, since Word would set an SVG's labels in whatever fonts it finds."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from html import escape
from pathlib import Path

from kcportal.documents.engine import workshop
from kcportal.documents.images import Picture
from kcportal.documents.spans import clean

TEMPLATE = Path(__file__).with_name("pictures.typ")
PIXELS_AN_INCH = 200
BATCH = 3  # graphs; typst keeps the bitmaps of its last ten runs in memory
EMU_A_POINT = 12700


def file_name(number: int, picture: Picture) -> str:
    return f"media/{number}.{'jpeg' if picture.format == 'jpeg' else 'png'}"


def drawing(number: int, picture: Picture, alt: str) -> str:
    size = f'cx="{round(picture.width * EMU_A_POINT)}" cy="{round(picture.height * EMU_A_POINT)}"'
    identity = f'id="{number}" name="Picture {number}"'
    return (
        '<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
        f'<wp:extent {size}/><wp:docPr {identity} descr="{escape(clean(alt))}"/><a:graphic>'
        '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
        f"<pic:pic><pic:nvPicPr><pic:cNvPr {identity}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="picture{number}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def bitmaps(pictures: Sequence[Picture]) -> Iterator[bytes]:
    """The file of each picture, in turn. Graphs are drawn only as they are asked for, to bound the memory."""
    graphs = [picture for picture in pictures if picture.format == "svg"]
    with closing(_rasterise(graphs)) as drawn:
        for picture in pictures:
            yield next(drawn) if picture.format == "svg" else picture.data


def _rasterise(graphs: Sequence[Picture]) -> Generator[bytes, None, None]:
    with workshop() as files:
        for start in range(0, len(graphs), BATCH):
            batch = [(files.add(graph), graph.width) for graph in graphs[start : start + BATCH]]
            pages = files.compiler(TEMPLATE, batch).compile(format="png", ppi=PIXELS_AN_INCH)
            if isinstance(pages, bytes):  # typst gives a single page by itself
                yield pages
            else:
                yield from pages or []
