"""The routes that the site has, and the rules that routes.txt states for them."""

from pathlib import Path
from typing import NamedTuple

from django.urls import URLResolver, get_resolver, reverse

API_WRITES = ("post", "put", "patch", "delete")


class Rule(NamedTuple):
    kind: str
    read: str
    write: str


class Route(NamedTuple):
    name: str
    pattern: str
    writes: tuple[str, ...]  # the methods to try

    @property
    def has_slug(self):
        return "<slug:slug>" in self.pattern

    def url(self, slug, thing):
        return reverse(self.name, args=[*[slug] * self.has_slug, *thing.args])


def site_routes(patterns=None, prefix="", namespace=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from site_routes(each.url_patterns, pattern, namespace + f"{each.namespace}:" * bool(each.namespace))
        else:
            yield Route(f"{namespace}{each.name}", pattern, _writes(each.callback))


def stated_rules():
    """Pairs of a route's name and its rule."""
    rule = None
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        if line.startswith(" "):
            yield from ((name, rule) for name in line.split())
        elif line and not line.startswith("#"):
            rule = Rule(*line.split(" | "))


def _writes(view):
    """A view of the API declares its methods. A page may take a POST without saying so."""
    if not hasattr(view, "cls"):
        return ("POST",)
    offered = getattr(view, "actions", None) or dir(view.cls)
    return tuple(method.upper() for method in API_WRITES if method in offered)
