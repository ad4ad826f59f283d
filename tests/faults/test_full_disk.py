"""The server cannot write. Permissions do not stop root, so the store's folder is replaced by a file."""

import errno
import os
from contextlib import contextmanager
from datetime import date

import lxml.html
import pytest
from django.db import connection

from tests.faults.watching import JobPage, type_correction
from tests.submissions.typist import Typist, picture, text_of
from tests.support.circulation import send, take_mail
from tests.support.people import be

REFUSAL = "Nothing was changed. Try again later, and tell the site's administrator"


@contextmanager
def unwritable(folder):
    folder.rmdir()
    folder.touch()
    yield
    folder.unlink()


@contextmanager
def full_database():
    """SQLite may take no more pages. PostgreSQL reports a full disk as the last row of an action is written."""
    fill, free = {
        "sqlite": (["VACUUM", "PRAGMA max_page_count = 1"], "PRAGMA max_page_count = 1073741823"),
        "postgresql": (
            [
                "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'",
                "CREATE TRIGGER no_room BEFORE INSERT ON jobs_mail EXECUTE FUNCTION no_room()",
            ],
            "DROP FUNCTION no_room CASCADE",
        ),
    }[connection.vendor]
    with connection.cursor() as cursor:
        for statement in fill:
            cursor.execute(statement)
        try:
            yield
        finally:
            cursor.execute(free)


def typed_in(response):
    [form] = lxml.html.fromstring(response.text).xpath("//main//form[@method='post']")
    return {name: value.strip() for name, value in form.form_values()}


def test_form_b1_with_a_photograph(cast, client, files):
    send(cast, 1, date(2026, 1, 12))
    visit = cast.visit(2)
    address = f"{visit.get_absolute_url()}receipt/"
    blank = lxml.html.fromstring(be(client, cast.participant).get(address).text)
    answers = dict.fromkeys(blank.xpath("//input[@type='radio']/@name"), "no")
    answers |= {"received_on": "2026-01-15", "signature": "Head of Alpha"}
    take_mail()
    with unwritable(files):
        refused = client.post(address, answers | {"photographs": picture()})
    assert REFUSAL in text_of(refused)
    assert answers.items() <= typed_in(refused).items()
    assert not cast.comparison.receipts.exists()
    assert (cast.visit(2).status, take_mail()) == (visit.status, [])

    client.post(address, typed_in(refused) | {"photographs": picture()})
    assert cast.comparison.receipts.get().photographs.count() == 1


def test_the_files_that_go_with_results(small_ring, files):
    typist, receipt = Typist(small_ring), small_ring.visit(2).revisions.get().get_absolute_url()
    history = small_ring.comparison.events.count()
    with unwritable(files):
        form_a1 = typist.describe(technique="A double monochromator.", diagram=picture())
        scan = typist.post(f"{receipt}scan/", {"scan": picture()})
        upload = typist.post("upload/", {"file": picture()})
    for refused in (form_a1, scan, upload):
        assert REFUSAL in text_of(refused)
    assert typed_in(form_a1)["technique"] == "A double monochromator."
    assert not small_ring.comparison.attachments.exists()
    assert small_ring.comparison.events.count() == history


@pytest.mark.django_db(transaction=True)
def test_signing_with_no_room_for_the_database(small_ring):
    typist, reason = type_correction(small_ring, "0.92041"), "It takes several of the database's pages. " * 200
    take_mail()
    with full_database():
        refused = typist.sign(reason=reason)
    assert "its disk may be full" in text_of(refused)
    assert typed_in(refused)["reason"] == reason.strip()
    assert (small_ring.visit(2).revisions.count(), take_mail()) == (1, [])

    assert "0.92041" in typist.reads(typist.post("check/", typed_in(refused)).url)


def test_the_disk_fills_between_two_files_of_a_version(small_ring, no_typesetting, run_jobs, files, monkeypatch):
    def room_for_one_file(descriptor):
        if len([*files.glob("*/*")]) > 1:
            raise OSError(errno.ENOSPC, "No space left on device")

    comparison, page = small_ring.comparison, JobPage(small_ring)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", room_for_one_file)
        run_jobs()
    assert f"could not write the file (No space left on device). {REFUSAL}" in page.reads()
    assert not any(each.exists() for each in (comparison.versions, comparison.evaluations, comparison.attachments))
    assert not any(files.glob("*/*.partial"))

    page.try_again()
    run_jobs()
    assert str(comparison.versions.get()) in page.reads()
