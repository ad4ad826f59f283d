import pytest
import schemathesis
from drf_spectacular.drainage import GENERATOR_STATS

from kcportal.portal.api.reference import openapi
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in


def test_the_schema_is_valid_and_is_generated_with_no_warning(client, db):
    schema = client.get("/api/v1/schema/").json()

    assert not GENERATOR_STATS
    schemathesis.openapi.from_dict(schema).validate()
    assert schema["components"]["securitySchemes"] == {"token": {"type": "http", "scheme": "bearer"}}


@pytest.mark.slow
def test_the_tokens_page_leads_to_a_reference_of_every_route(page, user):
    sign_in(page, user)
    page.goto("/account/tokens/")

    page.get_by_role("link", name="API reference").click()

    page.locator("#comparisons_visits_sign_create").get_by_role("link", name="Submission").click()
    assert page.url.endswith("#shape-Submission")
    assert page.locator(".api-routes > li").count() == sum(map(len, openapi()["paths"].values()))
    assert page.evaluate("[...document.querySelectorAll('a[href^=\"#\"]')].every(a => document.querySelector(a.hash))")
    assert_fits_phone(page)
    # The rows all share one markup, and axe takes many seconds over hundreds of them.
    surplus = page.locator(".api-shape:nth-of-type(n+4), .api-routes > :nth-child(n+3)")
    surplus.evaluate_all("all => all.forEach(each => each.remove())")
    assert_accessible(page)
