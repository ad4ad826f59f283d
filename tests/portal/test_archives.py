import hashlib
import io
import json
import zipfile
from contextlib import contextmanager

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import transaction

from kcportal.accounts.models import User
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.models import Attachment, Audience, Comparison, Event, Part
from kcportal.evaluation.actions.evaluations import start_run
from kcportal.evaluation.inputs import current_inputs
from kcportal.evaluation.tasks import evaluate
from kcportal.portal.archives.exporting import export_comparison
from kcportal.portal.archives.importing import import_comparison
from kcportal.submissions.actions.drafts import save_draft
from kcportal.submissions.building import content_of
from tests.support.cast import make_cast, person
from tests.support.results import RING, sign

UNSIGNED, PRIVATE, KEPT = "0.9876543", b"a private sketch", b"a signed scan"


def fill(run_jobs):
    cast = make_cast().start()
    for step in RING:
        sign(cast, step)
    draft = content_of(cast.visit(3), {("a", "p1"): (UNSIGNED, "0.001")})
    save_draft(cast.rival, visit=cast.visit(3), content=draft, version=0)
    for content, audience in [(PRIVATE, Audience.DRAFTS), (KEPT, Audience.RESULTS)]:
        attach(cast.comparison, name="=scan.png", content=content, audience=audience, laboratory=cast.lab("BETA"))
    start_run(cast.coordinator, title="Evaluation", work=evaluate)
    run_jobs()
    return cast


def exported(actor):
    export_comparison(actor, file := io.BytesIO())
    return file.getvalue()


def entries(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def zipped(contents, *, sealed=False):
    """With `sealed`, the manifest vouches for the contents, as if the damage had come before the writing."""
    if sealed:
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in contents.items() if name != "manifest.json"}
        contents = contents | {"manifest.json": json.dumps(json.loads(contents["manifest.json"]) | {"sha256": hashes})}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as opened:
        for name, content in contents.items():
            opened.writestr(name, content)
    return file.getvalue()


@contextmanager
def on_another_site():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture
def archive(run_jobs, settings, tmp_path):
    """Of a comparison that this site does not have."""
    with on_another_site():
        written = exported(fill(run_jobs).operator)
    settings.MEDIA_ROOT = tmp_path / "files"
    return written


def test_a_comparison_moves_whole(run_jobs, settings, tmp_path, command):
    def state():
        parts = {table: table.objects.count() for table in apps.get_models() if issubclass(table, Part)}
        history = list(
            Event.objects.exclude(kind="comparison.imported").values_list("at", "who", "text", "user__email")
        )
        files = {file.pk: file.read() for file in Attachment.objects.all()}
        return parts, history, files, current_inputs(Comparison.objects.get()).sha256

    with on_another_site():
        cast = fill(run_jobs)
        before = state()
        command("export", "demo.t-k1", tmp_path / "archive.zip")
    settings.MEDIA_ROOT = tmp_path / "files"
    person("newcomer"), person("rival")

    assert "Imported DEMO.T-K1" in command("import", tmp_path / "archive.zip").out

    assert state() == before
    assert cast.rival.laboratory.acronym == "BETA"
    assert not cast.coordinator.user.can_create_comparisons
    first, second = entries((tmp_path / "archive.zip").read_bytes()), entries(exported(cast.operator))
    changed = {name for name in first | second if first[name] != second[name]}
    assert changed == {"manifest.json", "history.csv", "tables/comparisons.event.json"}


def test_the_plain_files_can_be_read_without_the_portal(archive):
    found = entries(archive)

    assert b"A,500 nm,1 A,2,ALPHA,0.92037,0.00032" in found["results.csv"]
    assert b"Created DEMO.T-K1." in found["history.csv"]
    assert b"\n=scan.png" not in found["files.csv"]
    assert json.loads(found["manifest.json"])["format"] == 1


def test_a_coordinator_downloads_all_but_unsigned_work(run_jobs, client):
    with on_another_site():
        cast = fill(run_jobs)
        client.force_login(cast.coordinator.user)
        assert b"Download the archive" in client.get(cast.url("archive/")).content
        download = client.post(cast.url("archive/")).getvalue()
        assert Event.objects.first().kind == "comparison.exported"
        everything = b"".join(entries(exported(cast.operator)).values())
        for other in (cast.pilot, cast.participant, cast.reviewer):
            client.force_login(other.user)
            assert client.post(cast.url("archive/")).status_code == 404

    held = b"".join(entries(download).values())
    assert [secret in everything for secret in (UNSIGNED.encode(), PRIVATE, KEPT)] == [True, True, True]
    assert [secret in held for secret in (UNSIGNED.encode(), PRIVATE, KEPT)] == [False, False, True]
    assert import_comparison(io.BytesIO(download)).revisions.count() == len(RING)


def test_an_import_never_overwrites(archive):
    import_comparison(io.BytesIO(archive))

    with pytest.raises(ValidationError, match=r"has DEMO\.T-K1 already"):
        import_comparison(io.BytesIO(archive))


def test_a_damaged_archive_changes_nothing(archive):
    whole, revisions = entries(archive), "tables/submissions.revision.json"
    file = f"files/{hashlib.sha256(KEPT).hexdigest()}"
    manifest, key = json.loads(whole["manifest.json"]), json.loads(whole[revisions])[0]["comparison"].encode()

    def without(name):
        return {other: content for other, content in whole.items() if other != name}

    flipped = bytearray(archive)
    flipped[len(archive) // 3 : len(archive) // 3 + 200] = bytes(200)
    damages = [
        (archive[:-200], "cut short"),
        (bytes(flipped), "cannot be read"),
        (zipped(whole | {revisions: whole[revisions].replace(b"0.92037", b"0.92038")}), "has changed"),
        (zipped(without(revisions)), "is missing"),
        (zipped(whole | {"manifest.json": "[]"}), "not a manifest"),
        (zipped(whole | {"manifest.json": json.dumps(manifest | {"format": 2})}), "needs a newer"),
        (zipped(whole | {"manifest.json": json.dumps(manifest | {"kind": "site"})}), "kcportal restore"),
        (zipped(without(file), sealed=True), "is missing"),
        (zipped(without("people.json"), sealed=True), "people.json is missing"),
        (zipped(whole | {file: b"another"}, sealed=True), "not the file"),
        (zipped(whole | {"tables/accounts.user.json": b"[]"}, sealed=True), "no table of this kind"),
        (zipped(whole | {revisions: b'[{"colour": 1}]'}, sealed=True), "does not fit"),
        (zipped(whole | {revisions: whole[revisions].replace(key, key[::-1])}, sealed=True), "another comparison"),
        (zipped(whole | {"tables/circulation.set.json": b"[]"}, sealed=True), "a reference between its tables"),
    ]
    for damaged, cause in damages:
        with pytest.raises(ValidationError, match=cause):
            import_comparison(io.BytesIO(damaged))
        assert not Comparison.objects.exists()
        assert not User.objects.exists()


@pytest.mark.slow
def test_a_site_moves_from_this_database_to_postgresql(transactional_db, run_jobs, command, new_site, postgres_url):
    user = fill(run_jobs).rival.user
    user.set_password("kept as its hash")
    user.save()
    backup, again = new_site.home.with_name("backup.zip"), new_site.home.with_name("again.zip")
    command("backup", backup)
    assert "never overwrites" in command("restore", backup, status=1).err

    restored = new_site.run("restore", backup, DATABASE_URL=postgres_url)
    script = f"from kcportal.cli import main; main(['backup', {str(again)!r}]); print(User.objects.create().pk)"
    added = new_site.run(
        "shell", "-v0", "-c", f"from kcportal.accounts.models import User; {script}", DATABASE_URL=postgres_url
    )

    assert "Comparisons: 1. Accounts: 6." in restored.stdout, restored.stderr
    assert int(added.stdout.split()[-1]) > user.pk, added.stderr
    first, second = entries(backup.read_bytes()), entries(again.read_bytes())
    assert {name for name in first | second if first[name] != second[name]} == {"manifest.json"}
    assert user.password.encode() in first["tables/accounts.user.json"]
