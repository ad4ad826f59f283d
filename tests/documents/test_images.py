import io

import pytest
from PIL import Image

from kcportal.documents.images import picture
from kcportal.documents.page import PHOTOGRAPH_HEIGHT, WIDTH
from tests.documents.samples import photograph, svg

ORIENTATION, TURNED = 0x0112, 6


def test_a_graph_keeps_its_size_unless_it_is_wider_than_the_text():
    wide = picture(svg().replace(b'width="300pt"', b'width="3000pt"'))
    assert (picture(svg()).width, wide.width) == pytest.approx((300, WIDTH))


def test_a_photograph_is_turned_upright_shrunk_and_stripped():
    exif = Image.Exif()
    exif[ORIENTATION] = TURNED
    shown = picture(photograph(mode="CMYK", size=(4000, 400), exif=exif))
    image = Image.open(io.BytesIO(shown.data))
    assert (image.size, image.mode, dict(image.getexif())) == ((200, 2000), "RGB", {})
    assert shown.height == pytest.approx(PHOTOGRAPH_HEIGHT)


@pytest.mark.parametrize("damaged", [b"", b"<svg/>", b"<html>", photograph("PNG")[:80]])
def test_a_damaged_image_is_replaced_by_a_notice(damaged):
    assert b"This image could not be read." in picture(damaged).data
