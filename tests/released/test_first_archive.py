"""format-1.zip is never written again. It holds a simulated ring from its protocol to its published report."""

import hashlib
import json
import zipfile
from pathlib import Path

import pytest
from django.apps import apps
from django.urls import reverse

from kcportal.evaluation.inputs import current_inputs
from kcportal.portal.archives.importing import import_comparison
from tests.support.cast import person
from tests.support.results import signed_entries

ARCHIVE = Path(__file__).parent / "format-1.zip"


def test_an_archive_of_format_1_opens_whole(db, client, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    with ARCHIVE.open("rb") as file:
        comparison = import_comparison(file)

    models = {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
    with zipfile.ZipFile(ARCHIVE) as archive:
        for name in filter(lambda name: name.startswith("tables/"), archive.namelist()):
            imported = name == "tables/comparisons.event.json"
            model = models[Path(name).stem.replace(".", "_")]
            assert model.objects.count() == len(json.loads(archive.read(name))) + imported
    assert all(revision.content.sha256() == revision.sha256 for revision in comparison.revisions.all())
    assert all(hashlib.sha256(file.read()).hexdigest() == file.sha256 for file in comparison.attachments.all())
    assert "0.9273519" in {entry.value for entry in signed_entries(comparison)}

    final = comparison.versions.get(series="final")
    stored = final.evaluation.outcome
    assert final.material.identifier == "DEMO.T-K1"
    assert stored.x[0, stored.labs.index("ALPHA")] == pytest.approx(0.9251 - (0.9246138 + 0.9249) / 2, abs=1e-15)
    assert current_inputs(comparison).evaluate().d == pytest.approx(stored.d, abs=1e-15)

    assert client.get(reverse("published:file", args=[comparison.slug, "pdf"])).getvalue().startswith(b"%PDF")
    client.force_login(person("coordinator"))
    for thing in (comparison, final, final.evaluation, comparison.revisions.last(), comparison.ballots.first()):
        assert client.get(thing.get_absolute_url()).status_code == 200
