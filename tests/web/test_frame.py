import pytest
from pytest_django.asserts import assertContains, assertNotContains


def test_pages_are_not_cached_and_allow_no_inline_code(signed_in):
    headers = signed_in.get("/gallery/").headers

    assert "no-store" in headers["Cache-Control"]
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]


@pytest.mark.parametrize("demo", [True, False])
def test_only_the_demo_has_its_banner(signed_in, settings, demo):
    settings.DEMO = demo

    assert ("Do not enter real results" in signed_in.get("/gallery/").text) == demo


@pytest.mark.parametrize(
    ("address", "status", "advice"),
    [
        ("/gallery/?search=%00", 400, "holds characters that it should not"),
        ("/account/join/%00/", 400, "holds characters that it should not"),
        ("/forbidden/", 403, "Only the pilot can do this."),
        ("/nowhere/", 404, "You are signed in as <strong>user@example.org"),
        ("/broken/", 500, "All that was saved before is safe."),
    ],
)
def test_error_pages_help(signed_in, address, status, advice):
    signed_in.raise_request_exception = False
    response = signed_in.get(address)

    assertContains(response, advice, status_code=status)
    assertNotContains(response, "a secret", status_code=status)
