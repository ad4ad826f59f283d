from io import BytesIO

import pytest
from PIL import Image

from kcportal.web.downloads import download, safe_name, show_image, show_pdf


def picture(kind):
    file = BytesIO()
    Image.new("RGB", (4, 4)).save(file, kind)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "content_type"),
    [
        ("scan.pdf", "application/pdf"),
        ("page.html", "application/octet-stream"),
        ("drawing.svg", "application/octet-stream"),
        ("code.js", "application/octet-stream"),
        ("readme", "application/octet-stream"),
    ],
)
def test_a_download_is_never_active(name, content_type):
    response = download(b"<script>", name)

    assert response["Content-Type"] == content_type
    assert response["Content-Disposition"] == f'attachment; filename="{name}"'
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in response["Content-Security-Policy"]


@pytest.mark.parametrize(("kind", "content_type"), [("PNG", "image/png"), ("JPEG", "image/jpeg")])
def test_a_true_picture_is_shown_whole_whatever_its_name(kind, content_type):
    response = show_image(BytesIO(picture(kind)), "photograph.html")

    assert (response["Content-Type"], response["Content-Disposition"][:6]) == (content_type, "inline")
    assert response.getvalue() == picture(kind)


@pytest.mark.parametrize("content", [b"<svg onload=alert(1)>", picture("GIF"), picture("PNG")[:-20], b""])
def test_anything_else_called_a_picture_is_saved(content):
    response = show_image(content, "photograph.png")

    assert response["Content-Disposition"].startswith("attachment")
    assert response.getvalue() == content


def test_our_pdf_opens_in_the_browser():
    response = show_pdf(b"%PDF", "BIPM.RI(II)-K1 A/1.pdf")

    assert response["Content-Disposition"] == 'inline; filename="BIPM.RI(II)-K1 A-1.pdf"'
    assert response["Content-Type"] == "application/pdf"


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("../..\\a:b.csv", "-..-a-b.csv"),
        ('a"\r\nSet-Cookie.txt', "a-Set-Cookie.txt"),
        ("scan\u202efdp.exe", "scanfdp.exe"),
        ("Результаты µm.xlsx", "Результаты µm.xlsx"),
        ("x" * 300 + ".pdf", "x" * 146 + ".pdf"),
        (" . ", "download"),
    ],
)
def test_names_are_safe_to_save(name, safe):
    assert safe_name(name) == safe
