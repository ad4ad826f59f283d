"""What every template has without `{% load %}`: these tags, and a few facts about the site."""

import re
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from urllib.parse import urljoin

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.template.context import RequestContext
from django.urls import NoReverseMatch
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from kcportal import __version__
from kcportal.record.words import Words
from kcportal.web.resume import OWNER, signed_owner, typed_text
from kcportal.web.stale import STAMP, short_hash, stamp_of

register = template.Library()

LEAST_SHARED = 0.2  # of the shorter text


@register.simple_tag
def status(label: str, tone: str = "neutral") -> SafeString:
    """A status tag. The tone is neutral, info, success, warning or danger."""
    return format_html('<span class="tag {}">{}</span>', tone, label)


@register.simple_tag(takes_context=True)
def nav_link(context: RequestContext, address: str, label: str, exact: bool = False, also: str = "") -> SafeString:
    """A link of tabs or a side navigation, marked as current on its page and, unless `exact`, on those below it.

    `also` names a neighbouring address whose pages belong to it too.
    """
    path = context.request.path
    address = _found(address, label)
    is_below = path.startswith(address)
    if also and path.startswith(urljoin(address, also)):
        is_below = True
    if path == address or (is_below and not exact):
        return format_html('<a href="{}" aria-current="page">{}</a>', address, label)
    return format_html('<a href="{}">{}</a>', address, label)


@register.simple_tag(takes_context=True)
def csrf_token(context: RequestContext) -> SafeString:
    """Takes the place of Django's tag, so that no form can forget to say whose it is and what it began with."""
    stamp = stamp_of(context.request)
    return _hidden_inputs(context, {STAMP: stamp} if stamp else {})


@register.inclusion_tag("forms/typed.html", takes_context=True)
def what_was_typed(context: RequestContext) -> dict[str, object]:
    """For a page that refuses a form whole. Without a route, nobody has checked that the form came from our page."""
    request = getattr(context, "request", None)
    return {"typed": typed_text(request) if request and request.resolver_match else []}


@register.simple_tag(takes_context=True)
def post_button(context: RequestContext, address: str, label: str, classes: str = "", **fields: object) -> SafeString:
    """A lone button that posts its keywords to an address. For `replaces`, see `pages.act`."""
    if "replaces" in fields:
        fields[STAMP] = short_hash(fields.pop("replaces"))
    inputs = _hidden_inputs(context, fields)
    markup = '<form class="button-form" method="post" action="{}">{}<button class="{}">{}</button></form>'
    return format_html(markup, _found(address, label), inputs, classes, label)


@register.filter
def say(text: str, words: Words) -> str:
    """One of our own sentences, with a protocol's words for "artefact" and "point"."""
    return words.say(text)


@register.simple_block_tag
def table(content: str, label: str, classes: str = "") -> SafeString:
    """A table in a named region that the keyboard can scroll."""
    markup = '<div class="table-scroll" role="region" aria-label="{}" tabindex="0"><table class="{}">{}</table></div>'
    return format_html(markup, label, classes, content)


@register.simple_tag
def copyable(text: str) -> SafeString:
    button = '<button type="button" class="secondary" data-copy aria-live="polite">Copy</button>'
    return format_html('<div class="copyable"><code>{}</code>' + button + "</div>", text)


@register.simple_tag
def difference(old: object, new: object) -> SafeString:
    """The new text, with the words that were removed and added marked. A number changes as a whole."""
    runs = [(element, text) for element, text in _runs(_words(old), _words(new)) if text]
    return format_html_join("", "<{0}>{1}</{0}>", runs)


def _hidden_inputs(context: RequestContext, fields: Mapping[str, object]) -> SafeString:
    values = {"csrfmiddlewaretoken": context["csrf_token"], **fields}
    if hasattr(context.request, "user") and context.request.user.is_authenticated:
        values[OWNER] = signed_owner(context.request)
    return format_html_join("", '<input type="hidden" name="{}" value="{}">', values.items())


def _found(address: str, label: str) -> str:
    """`{% url … as address %}` gives an empty text for a route that does not exist."""
    if not address:
        raise NoReverseMatch(f"“{label}” has no address.")
    return address


def _words(text: object) -> list[str]:
    return re.findall(r"\s+|\S+", "" if text is None else str(text))


def _runs(old: list[str], new: list[str]) -> Iterator[tuple[str, str]]:
    """The stretches of a comparison of two lists of words, each as its HTML element and its text."""
    changes = SequenceMatcher(None, old, new).get_opcodes()
    shared = 0  # characters
    for change, old_start, old_end, _, _ in changes:
        if change == "equal":
            shared += len("".join(old[old_start:old_end]).strip())
    # Texts that share little are shown one after the other: a few common words would only garble both.
    shorter = min(len("".join(old)), len("".join(new)))
    if shared < LEAST_SHARED * shorter:
        changes = [("replace", 0, len(old), 0, len(new))]
    for change, old_start, old_end, new_start, new_end in changes:
        if change == "equal":
            yield "span", "".join(new[new_start:new_end])
        else:
            yield "del", "".join(old[old_start:old_end])
            yield "ins", "".join(new[new_start:new_end])


def site(request: HttpRequest) -> dict[str, object]:
    """A context processor: the variables that the frame of every page reads."""
    return {
        "demo": settings.DEMO,
        "mail_server_set": settings.MAIL_SERVER_SET,
        "two_factor_required": settings.TWO_FACTOR_REQUIRED,
        "institute": settings.OIDC_NAME if settings.OIDC_ISSUER else "",
        "portal_version": __version__,
    }
