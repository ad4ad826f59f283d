import os

import pytest

from kcportal.accounts.models import Token, User, digest
from kcportal.cli import main
from kcportal.comparisons.actions.laboratories import add_laboratory
from tests.support.people import NEWCOMER


@pytest.fixture
def adduser(planning, capsys, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", os.environ["DJANGO_SETTINGS_MODULE"])  # `main` changes it
    monkeypatch.setattr("kcportal.site.open_site", lambda: None)  # the test's database is open

    def run(words):
        status = main(["adduser", "--comparison", "demo.t-k1", *words.split()])
        printed = capsys.readouterr()
        return status, printed.out.splitlines(), printed.err

    return run


def test_a_new_person_gets_a_link_that_sets_a_password_once(planning, adduser, client):
    status, lines, _ = adduser("New@Example.org --role Participant --lab beta")
    assert (status, lines[0]) == (0, "new@example.org is participant for BETA in DEMO.T-K1.")
    assert "Participant (BETA)" in client.post(lines[-1], NEWCOMER, follow=True).text

    status, lines, _ = adduser("new@example.org --role participant")
    assert status == 0
    assert lines[-1].endswith("in the name of New Person, and keeps its password.")


def test_a_token_is_the_last_line_and_a_pilot_needs_no_laboratory(adduser):
    _, lines, _ = adduser("new@example.org --role PILOT --token")
    member = Token.objects.get(digest=digest(lines[-1])).user.memberships.get()
    assert (member.is_pilot, member.laboratory.acronym) == (True, "PILOT")
    assert adduser("other@example.org --role reviewer")[1][0] == "other@example.org is reviewer in DEMO.T-K1."


def test_errors_name_the_cause_and_make_no_account(planning, adduser):
    add_laboratory(planning.start().coordinator, acronym="LATE")
    User.objects.filter(email="reviewer@example.org").update(is_active=False)
    accounts = User.objects.count()
    for words, cause in {
        "new@example.org --role participant": "needs --lab. DEMO.T-K1 has: PILOT, ALPHA, BETA, LATE.",
        "new@example.org --role participant --lab X": "no laboratory named X",
        "new@example.org --role participant --lab late": "until the amendment",
        "new@example.org --role pilot --lab beta": "BETA is not the pilot laboratory",
        "rival@example.org --role participant --lab alpha": "one laboratory only",
        "reviewer@example.org --role reviewer": "deactivated",
        "new --role reviewer": "'new' is not an e-mail address",
    }.items():
        status, lines, error = adduser(words)
        assert (status, lines) == (1, [])
        assert cause in error
    assert User.objects.count() == accounts
