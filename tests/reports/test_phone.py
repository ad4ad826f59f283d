"""Graphs on the narrowest phone. `assert_fits_phone` holds every other page to the same size."""

import pytest

from tests.support.browser import LEGIBLE, assert_accessible, graph_lettering, sign_in
from tests.support.reports import generate


@pytest.mark.slow
def test_the_lettering_of_graphs_can_be_read(page, small_ring):
    version = generate(small_ring)
    sign_in(page, small_ring.coordinator.user)
    page.set_viewport_size({"width": 360, "height": 700})
    sections = [f"{version.get_absolute_url()}read/{part['key']}/" for part in version.outline]
    with_graphs = 0
    for address in (small_ring.url("board/"), f"{version.evaluation.get_absolute_url()}measurands/1/", *sections):
        assert page.goto(address).ok
        if sizes := graph_lettering(page):
            with_graphs += 1
            assert min(sizes) >= LEGIBLE, address
            assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
            assert_accessible(page)
            for frame in page.locator(".doc-two-widths").all():
                assert frame.locator("img:visible").count() == 1
    assert with_graphs >= 3
