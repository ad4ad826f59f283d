import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from kcportal.accounts.actions import create_user
from kcportal.web.resume import held_forms
from tests.support.accounts import PASSWORD
from tests.support.forms import open_form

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


@pytest.fixture
def answers(user):
    """The form as its page sends it."""
    tab = Client()
    tab.force_login(user)
    return open_form(tab, "/receipt/") | ANSWERS


def test_a_signed_out_visitor_is_sent_to_sign_in(client, db):
    assertRedirects(client.get("/receipt/"), "/account/sign-in/?next=/receipt/")


def test_a_form_is_kept_until_it_is_sent(client, user, answers, received):
    assertContains(client.post("/receipt/", answers, follow=True), "what you typed is kept")
    sign_in_again(client, user)
    assert received == []

    send(client, client.get("/resume/"))

    assert received[0]["carrier"] == "Courier"
    assert client.get("/resume/").url == "/"


def test_each_tabs_form_is_kept_and_can_be_discarded(client, user, answers):
    client.post("/receipt/?set=1", answers)
    client.post("/receipt/?set=2", answers)
    assertContains(sign_in_again(client, user), 'action="/receipt/?set=2"')

    assertContains(client.post("/resume/", {"discard": "/receipt/?set=2"}, follow=True), 'action="/receipt/?set=1"')


def test_a_form_that_lost_its_files_comes_back_unsaved(client, user, answers, received):
    client.post("/receipt/", answers | {"photograph": SimpleUploadedFile("box.png", b"...")})

    response = send(client, sign_in_again(client, user))

    assertContains(response, "Choose your files again")
    assertContains(response, 'value="Courier"')
    assert received == []


def test_passwords_and_huge_forms_are_not_kept(client, user, answers):
    client.post("/account/password/", answers | {"oldpassword": "secret", "password1": "secret"})
    assertContains(client.post("/receipt/", answers | {"details": "x" * 600_000}), "x" * 600_000, status_code=401)

    assert [form["path"] for form in held_forms(user.pk)] == ["/account/password/"]
    assert "secret" not in str(held_forms(user.pk))


def test_a_held_form_waits_for_its_typist_while_someone_else_signs_in(client, user, answers, received):
    client.post("/receipt/", answers)

    assertNotContains(sign_in_again(client, create_user(email="next@example.org", password=PASSWORD)), "Courier")
    assert client.get("/resume/").url == "/"

    client.post(reverse("account_logout"))
    page = client.post("/account/sign-in/", {"login": user.email, "password": PASSWORD}, follow=True)
    send(client, page)
    assert received[0]["carrier"] == "Courier"


@pytest.mark.parametrize("token_is_stale", [True, False])
def test_an_old_tab_is_not_sent_as_the_next_person(user, answers, received, token_is_stale):
    browser = Client(enforce_csrf_checks=token_is_stale)
    browser.force_login(create_user(email="next@example.org"))

    page = browser.post("/receipt/", answers, headers=OURS, follow=True)

    assertContains(page, "opened by someone else")
    assertNotContains(page, "Courier")
    assert received == []
    assert len(held_forms(user.pk)) == 1


def test_a_form_that_names_no_typist_is_shown_back_and_held_for_nobody(client, user):
    assertContains(client.post("/receipt/", ANSWERS | {"page-owner": f"{user.pk}:forged"}), "Courier", status_code=401)
    assertNotContains(sign_in_again(client, user), "Courier")


def test_a_stale_token_from_our_own_page_is_offered_again(stale_tab, answers, received):
    assertContains(stale_tab.post("/receipt/", answers, headers=OURS, follow=True), 'value="Courier"')
    assert received == []


@pytest.mark.parametrize("headers", [{}, {"Origin": "https://example.org"}, {"Origin": "null"}])
def test_a_form_from_elsewhere_is_not_offered(stale_tab, user, answers, headers):
    response = stale_tab.post("/receipt/", answers, headers=headers)

    assertContains(response, "The form could not be accepted", status_code=403)
    assertNotContains(response, "Courier", status_code=403)
    assert held_forms(user.pk) == []


def test_scripts_get_a_status_instead_of_a_page(client, stale_tab):
    headers = OURS | {"Accept": "application/json"}

    assert client.post("/receipt/", headers=headers).status_code == 401
    assert stale_tab.post("/receipt/", headers=headers).status_code == 403
