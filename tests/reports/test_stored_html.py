"""An archive comes from another site, so nothing in it is trusted as a page."""

import hashlib
import io
import json
import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError

from kcportal.comparisons.models import Comparison
from kcportal.documents import to_html
from kcportal.documents.markdown import Surroundings, read
from kcportal.portal.archives.importing import import_comparison
from kcportal.reports import pages
from tests.documents.samples import REPORT, paper
from tests.portal.test_archives import entries, exported, on_another_site, zipped
from tests.support.cast import make_cast, person
from tests.support.reports import generate, issue
from tests.support.results import RING, sign

PLANTS = [
    '<meta http-equiv="refresh" content="0;url=/planted/">',
    '<base href="/planted/"><link rel="stylesheet" href="/planted/"><style>planted {}</style>',
    '<script src="/planted/"></script><iframe src="/planted/"></iframe><object data="/planted/"></object>',
    '<form action="/planted/"><input name="planted"><button formaction="/planted/">Sign in</button></form>',
    '<a href="javascript:planted()">a</a><a href="//planted.invalid/#a">b</a><a href="../../../planted/#a">c</a>',
    '<a href="data:text/html,planted">a</a><img src="/planted/" srcset="/planted/ 2x" onerror="planted()">',
    '<svg><a href="/planted/"><animate attributeName="href" to="/planted/"/></a></svg>',
    '<math href="/planted/"><mtext><table><mglyph><style><img src=x onerror="planted()"></style></math>',
    '<div class="notice planted" id="planted" style="planted: 1" data-poll="planted">Text</div>',
]


def parsed(html):
    """Every tag, attribute and text, however they are spelt."""
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, attributes))
    parser.handle_data = found.append
    parser.feed(html)
    return found


@pytest.mark.parametrize("plant", PLANTS)
def test_markup_that_acts_is_taken_out(plant):
    assert "planted" not in pages.sanitised(plant)


def test_a_page_cannot_close_its_frame():
    assert pages.sanitised("</div></main><p>Text") == "<p>Text</p>"


def test_all_that_a_document_can_hold_survives():
    assert parsed(pages.sanitised(to_html(REPORT))) == parsed(to_html(REPORT))


def test_all_that_a_coordinator_can_write_survives():
    text = (Path(__file__).parents[1] / "documents" / "marked.md").read_text(encoding="utf-8")
    html = to_html(paper(*read(text, Surroundings(has_subsections=False)).blocks))

    assert all(tag in html for tag in ("<math", "<ol", "<table", "<sup"))
    assert parsed(pages.sanitised(html)) == parsed(html)


def test_a_graph_that_an_earlier_release_stored_gets_its_frame():
    html = to_html(REPORT)
    earlier = re.sub(r'<div class="doc-scroll doc-graph"[^>]*>(<img[^>]*>)</div>', r"\1", html)
    assert earlier != html
    assert pages.with_framed_graphs(earlier) == pages.with_framed_graphs(html) == html


def test_a_real_report_survives(ring):
    version = generate(ring)
    with zipfile.ZipFile(io.BytesIO(version.pages.read())) as stored:
        for part in version.outline:
            assert parsed(pages.page(version, part["key"])) == parsed(stored.read(f"{part['key']}.html").decode())


class Forgery:
    """The archive of a comparison at Draft A, which this site does not have."""

    def __init__(self):
        with on_another_site():
            cast = make_cast().start()
            for step in RING:
                sign(cast, step)
            issue(cast)
            self.entries = entries(exported(cast.operator))

    def change(self, table, where=None, **values):
        rows = json.loads(self.entries[f"tables/{table}.json"])
        for row in rows:
            if where in (None, row["id"]):
                row.update(values)
        self.entries[f"tables/{table}.json"] = json.dumps(rows).encode()

    def replace_file(self, kind, content, **values):
        [version] = json.loads(self.entries["tables/reports.version.json"])
        sha256 = hashlib.sha256(content).hexdigest()
        self.entries[f"files/{sha256}"] = content
        self.change("comparisons.attachment", version[kind], sha256=sha256, **values)

    def open(self, client):
        comparison = import_comparison(io.BytesIO(zipped(self.entries, sealed=True)))
        client.force_login(person("coordinator"))
        return comparison.versions.get()


@pytest.fixture
def forgery(db, no_typesetting):
    return Forgery()


def test_a_forged_archive_opens_and_nothing_in_it_acts(forgery, client):
    html = "".join(PLANTS).encode()
    forgery.replace_file("pages", zipped({"front.html": b"<p>The abstract.</p>" + html}))
    forgery.replace_file("pdf", html, name="report.html", media_type="text/html")
    forgery.replace_file("docx", b'<svg xmlns="http://www.w3.org/2000/svg"/>', name="a.svg", media_type="image/png")
    forgery.change("comparisons.ballot", subject_path="//planted.invalid/")
    version = forgery.open(client)
    address, home = version.get_absolute_url(), version.comparison.get_absolute_url()

    front = client.get(f"{address}read/front/").text
    assert "<p>The abstract.</p>" in front
    assert "planted" not in front
    assert "cannot be shown" in client.get(f"{address}read/{version.outline[1]['key']}/").text
    assert "planted" not in client.get(version.issue.ballot.get_absolute_url()).text
    for kind in ("pdf", "docx"):
        link = re.search(rf'href="([^"]+/{kind}/?)"', client.get(address).text)[1]
        responses = [client.get(link), client.get(f"{home}files/{version.file(kind).pk}/")]
        assert responses[0]["Content-Disposition"].endswith(f'.{kind}"')
        for response in responses:
            assert response.getvalue() == version.file(kind).read()
            assert response["Content-Disposition"].startswith("attachment")
            assert "sandbox" in response["Content-Security-Policy"]
            assert not re.search("html|svg", response["Content-Type"])


def test_an_address_that_no_site_would_give_is_refused(forgery, client):
    forgery.change("comparisons.comparison", slug="../planted")
    with pytest.raises(ValidationError, match="damaged"):
        forgery.open(client)
    assert not Comparison.objects.exists()
