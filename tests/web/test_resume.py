import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from tests.support.accounts import PASSWORD

ANSWERS = {"carrier": "Courier", "damaged": "no"}
OURS = {"Origin": "http://testserver"}


def sign_in_again(client, user):
    return client.post("/account/sign-in/?next=/resume/", {"login": user.email, "password": PASSWORD}, follow=True)


def send(client, page):
    held = page.context["held"]
    return client.post(held["path"], dict(held["fields"]))


@pytest.fixture
def stale_tab(user):
    client = Client(enforce_csrf_checks=True)
    client.force_login(user)
    return client


def test_a_signed_out_visitor_is_sent_to_sign_in(client, db):
    assertRedirects(client.get("/receipt/"), "/account/sign-in/?next=/receipt/")


def test_a_form_is_kept_until_it_is_sent(client, user, received):
    assertContains(client.post("/receipt/", ANSWERS, follow=True), "what you typed is kept")
    sign_in_again(client, user)
    assert received == []

    send(client, client.get("/resume/"))

    assert received[0]["carrier"] == "Courier"
    assert client.get("/resume/").url == "/"


def test_each_tabs_form_is_kept_and_can_be_discarded(client, user):
    client.post("/receipt/?set=1", ANSWERS)
    client.post("/receipt/?set=2", ANSWERS)
    assertContains(sign_in_again(client, user), 'action="/receipt/?set=2"')

    assertContains(client.post("/resume/", {"discard": "/receipt/?set=2"}, follow=True), 'action="/receipt/?set=1"')


def test_a_form_that_lost_its_files_comes_back_unsaved(client, user, received):
    client.post("/receipt/", ANSWERS | {"photograph": SimpleUploadedFile("box.png", b"...")})

    response = send(client, sign_in_again(client, user))

    assertContains(response, "Choose your files again")
    assertContains(response, 'value="Courier"')
    assert received == []


def test_passwords_and_huge_forms_are_not_kept(client, db):
    client.post("/account/password/", {"oldpassword": "secret", "password1": "secret"})
    assert client.post("/receipt/", {"details": "x" * 600_000}).status_code == 403

    assert [form["fields"] for form in client.session["held_forms"]] == [[]]


def test_a_stale_token_from_our_own_page_is_offered_again(stale_tab, received):
    assertContains(stale_tab.post("/receipt/", ANSWERS, headers=OURS, follow=True), 'value="Courier"')
    assert received == []


@pytest.mark.parametrize("headers", [{}, {"Origin": "https://example.org"}, {"Origin": "null"}])
def test_a_form_from_elsewhere_is_not_offered(stale_tab, headers):
    response = stale_tab.post("/receipt/", ANSWERS, headers=headers)

    assertContains(response, "The form could not be accepted", status_code=403)
    assertNotContains(response, "Courier", status_code=403)
    assert "held_forms" not in stale_tab.session


def test_scripts_get_a_status_instead_of_a_page(client, stale_tab):
    headers = OURS | {"Accept": "application/json"}

    assert client.post("/receipt/", headers=headers).status_code == 401
    assert stale_tab.post("/receipt/", headers=headers).status_code == 403
