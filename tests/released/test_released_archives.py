"""The archives and the backup that 4161a12 wrote open whole, with nothing out of date."""

import pytest
from django.contrib.auth import get_user_model

from tests.released.reading import EVALUATIONS_OUT_OF_DATE, changed_answers, out_of_date
from tests.support.api import Api


@pytest.fixture(autouse=True)
def _no_files_yet(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path


@pytest.mark.slow
def test_the_backup_is_restored_with_its_tokens_and_its_queue(released, same_day, command, client):
    assert "Comparisons: 12." in command("restore", released.folder / "backup.zip").out

    for slug in ("measuring", "draft-a"):
        assert changed_answers(released.answers[slug], released.tokens) == []
    for slug in ("pre-draft-a", "draft-a", "change", "draft-b"):
        assert out_of_date(slug, released.tokens) == (EVALUATIONS_OUT_OF_DATE[slug], False)
    health = client.get("/health/").json()
    assert health["oldest_waiting_job_seconds"] > 0
    assert health["oldest_unsent_mail_seconds"] > 0


@pytest.mark.parametrize(
    "slug",
    [slug if slug == "draft-a" else pytest.param(slug, marks=pytest.mark.slow) for slug in EVALUATIONS_OUT_OF_DATE],
)
@pytest.mark.slow
def test_an_archive_is_imported_whole(released, same_day, command, slug):
    command("import", released.folder / f"{slug}.zip")

    tokens = {user.email.partition("@")[0]: Api(user).token for user in get_user_model().objects.all()}
    # The history has gained the import.
    answers = [each for each in released.answers[slug] if not each[1].endswith("/history/")]
    assert changed_answers(answers, tokens) == []
    assert out_of_date(slug, tokens) == (EVALUATIONS_OUT_OF_DATE[slug], False)
