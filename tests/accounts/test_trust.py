"""Tokens that expire, the history of accounts, and secrets at rest."""

import io
import zipfile
from datetime import timedelta
from importlib import import_module

import pyrage
import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from cryptography.fernet import Fernet
from django.apps import apps
from django.db import DatabaseError, transaction
from django.utils import timezone
from pytest_django.asserts import assertContains

from kcportal.accounts.models import AccountEvent, SiteInvitation, Token, User
from tests.accounts.helpers import add_second_factor, code_of, try_sign_in, who
from tests.support.api import Api
from tests.support.people import be, errors

PASSPHRASE = "étalon prism filter polygon quartz"


def test_a_token_works_until_its_day_and_one_without_a_day_for_ever(client, user):
    client.force_login(user)
    client.post("/account/tokens/", {"name": "Bench", "days": "30"})
    assert (Token.objects.get().expires_at - timezone.now()).days == 29

    api = Api(user)
    Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "has expired" in str(api.get("me/", 401))
    assertContains(client.get("/account/tokens/"), "Expired")
    Token.objects.update(expires_at=None)
    assert api.get("me/")["email"] == user.email
    assert Token.objects.get(name="Test").last_used_at


def test_all_that_an_administrator_does_is_in_a_history_that_cannot_change(client, administrator, user):
    client.force_login(administrator)
    client.post(f"/people/{user.pk}/", {"rights": "creator"})
    for step in ("reset-two-factor", "deactivate", "reactivate"):
        client.post(f"/people/{user.pk}/{step}/")
    client.post("/people/invite/", {"email": "new@example.org"})
    client.post(f"/people/invitations/{SiteInvitation.objects.get().pk}/withdraw/")

    assert [(event.whom, event.text) for event in client.get("/people/history/").context["page"]] == [
        ("new@example.org", "Withdrew the invitation."),
        ("new@example.org", "Invited them to an account that can create comparisons."),
        (user.email, "Reactivated the account."),
        (user.email, "Deactivated the account."),
        (user.email, "Reset the two-factor sign-in."),
        (user.email, "Changed the rights from “Member” to “Can create comparisons”."),
        (administrator.email, "Became the site's first administrator."),
    ]
    assert len(client.get("/people/history/?search=new@").context["page"]) == 2
    assertContains(client.get(f"/people/{user.pk}/"), "Reset the two-factor sign-in.")
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        AccountEvent.objects.update(text="")


def signs_in(client, secret):
    client.logout()
    try_sign_in(client, "user@example.org")
    client.post("/account/sign-in/code/", {"code": code_of(secret)})
    return who(client) is not None


def test_the_upgrade_encrypts_the_secrets_that_were_in_the_clear(client, user):
    secret, seed = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP", "ab" * 40
    Authenticator.objects.create(user=user, type="totp", data={"secret": secret})
    recovery = Authenticator.objects.create(user=user, type="recovery_codes", data={"seed": seed, "used_mask": 1})
    codes = recovery.wrap().get_unused_codes()

    migration = import_module("kcportal.accounts.migrations.0002_history_expiry_and_encryption")
    migration.encrypt_two_factor_secrets(apps, None)

    stored = str(list(Authenticator.objects.values_list("data")))
    assert secret not in stored
    assert seed not in stored
    assert Authenticator.objects.get(pk=recovery.pk).wrap().get_unused_codes() == codes
    assert signs_in(client, secret)


@pytest.fixture
def secret(user):
    RecoveryCodes.activate(user)
    return add_second_factor(user)


def become_another_site(settings):
    """Returns the keys of the site that it was."""
    User.objects.all().delete()
    old, settings.TWO_FACTOR_KEYS = settings.TWO_FACTOR_KEYS, [Fernet.generate_key().decode()]
    return old


def test_a_plain_backup_holds_no_second_factor_until_its_key_is_added(client, secret, command, settings, tmp_path):
    command("backup", tmp_path / "site.zip")
    old_keys = become_another_site(settings)
    with zipfile.ZipFile(tmp_path / "site.zip") as backup:
        content = b"".join(backup.read(name) for name in backup.namelist()).decode()
    assert secret not in content
    assert old_keys[0] not in content

    assert "the old site's key: user@example.org" in command("restore", tmp_path / "site.zip").out

    assert not signs_in(client, secret)
    settings.TWO_FACTOR_KEYS += old_keys
    assert signs_in(client, secret)


def test_a_backup_whose_key_is_lost_can_be_restored_without_second_factors(client, secret, command, settings, tmp_path):
    command("backup", tmp_path / "site.zip")
    become_another_site(settings)
    assert "now off for: user@example.org" in command("restore", tmp_path / "site.zip", "--without-two-factor").out
    try_sign_in(client, "user@example.org")
    assert who(client) == "user@example.org"


@pytest.mark.slow
@pytest.mark.both_databases
def test_a_backup_with_a_passphrase_needs_nothing_else(client, secret, command, settings, tmp_path, monkeypatch):
    backup, words = tmp_path / "site.zip.age", tmp_path / "words"
    assert "no terminal" in command("backup", backup, "--encrypt", status=1).err
    words.write_text("short\n")
    assert "at least 12" in command("backup", backup, "--passphrase-file", words, status=1).err
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    typed = iter([PASSPHRASE, "mistyped", PASSPHRASE, PASSPHRASE])
    monkeypatch.setattr("kcportal.commands._passphrase.getpass", lambda prompt: next(typed))
    assert "differ" in command("backup", backup, "--encrypt", status=1).err
    assert not backup.exists()

    command("backup", backup, "--encrypt")
    become_another_site(settings)

    assert backup.read_bytes().startswith(b"age-encryption.org/v1\n-> scrypt ")
    assert "passphrase is wrong" in command("restore", backup, "--passphrase-file", words, status=1).err
    words.write_bytes(f"{PASSPHRASE}\r\n".encode())
    command("restore", backup, "--passphrase-file", words)
    assert signs_in(client, secret)


@pytest.mark.slow
def test_a_coordinator_downloads_an_archive_under_a_passphrase(cast, client):
    be(client, cast.coordinator)
    url = cast.url("archive/")
    assert "differ" in errors(client.post(url, {"password": PASSPHRASE}))[0]

    response = client.post(url, {"password": PASSPHRASE, "password_again": PASSPHRASE})

    assert ".zip.age" in response["Content-Disposition"]
    opened = pyrage.passphrase.decrypt(response.getvalue(), PASSPHRASE)
    assert "history.csv" in zipfile.ZipFile(io.BytesIO(opened)).namelist()
