from datetime import UTC, datetime

import pytest
from django.template import RequestContext, Template
from django.test import RequestFactory
from django.urls import NoReverseMatch

from kcportal.record.words import Words
from kcportal.web.tags import difference


def render(source, path="/", **context):
    request = RequestFactory().get(path)
    return Template(source).render(RequestContext(request, context))


def test_dates_name_their_month():
    moment = datetime(2026, 12, 1, 9, 5, tzinfo=UTC)

    assert render("{{ t }}; {{ t|date }}; {{ t.date }}", t=moment) == "1 Dec 2026, 09:05 UTC; 1 Dec 2026; 1 Dec 2026"


@pytest.mark.parametrize(
    ("path", "exact", "current"),
    [("/c/k6/", True, True), ("/c/k6/a/", True, False), ("/c/k6/a/", False, True), ("/c/k7/", False, False)],
)
def test_a_link_knows_when_it_is_current(path, exact, current):
    assert ("aria-current" in render('{% nav_link "/c/k6/" "K6" exact=exact %}', path, exact=exact)) == current


@pytest.mark.parametrize(
    ("old", "new", "marked"),
    [
        ("u is 0.124", "u is 0.142", "<span>u is </span><del>0.124</del><ins>0.142</ins>"),
        (None, 0, "<ins>0</ins>"),
        ("Taken as measured", "Known as differences", "<del>Taken as measured</del><ins>Known as differences</ins>"),
        ("gone", "", "<del>gone</del>"),
    ],
)
def test_a_difference_marks_whole_words(old, new, marked):
    assert difference(old, new) == marked


@pytest.mark.parametrize(
    "tag",
    [
        "{% status x x %}",
        "{% nav_link x x %}",
        "{% post_button x x x name=x %}",
        "{% table x x %}{{ x }}{% endtable %}",
        "{% copyable x %}",
        "{% difference x '' %}",
    ],
)
def test_text_stays_text(tag):
    html = render(tag, x='"><script>{0}')

    assert "<script>" not in html
    assert "&quot;&gt;&lt;script&gt;{0}" in html


def test_a_link_to_a_route_that_does_not_exist_is_an_error():
    with pytest.raises(NoReverseMatch, match="Lost"):
        render('{% url "nowhere" as address %}{% nav_link address "Lost" %}')


def test_a_sentence_takes_the_protocols_words_as_text():
    page = render('{{ "Drop an artefact"|say:words }}', words=Words(artefact="sample <b>"))
    assert page == "Drop a sample &lt;b&gt;"
