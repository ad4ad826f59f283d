"""Links between resources. One that leads to something the reader may not see, or may not do, is null."""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from drf_spectacular.drainage import set_override
from rest_framework import serializers
from rest_framework.fields import get_attribute

from ..access import Actor

Rule = Callable[[Actor, Any], object]


class DerivedField(serializers.Field[Any, Any, Any, Any]):
    """A read-only field whose value is worked out from the whole object, and not from one attribute of it."""

    def __init__(self, schema: dict[str, Any], **options: Any) -> None:
        super().__init__(source="*", read_only=True, **options)
        set_override(self, "field", schema)

    def actor_for(self, thing: Any) -> Actor:
        actor: Actor = thing if isinstance(thing, Actor) else self.context["actor"]
        return actor

    def absolute(self, path: str) -> str:
        return str(self.context["request"].build_absolute_uri(path))


class Hyperlink(DerivedField):
    """`Hyperlink("set-detail", "set_id")` leads to one thing, `Hyperlink("visit-list", by={"set": "pk"})` to a list."""

    def __init__(
        self,
        route: str,
        key: str = "",
        *,
        fixed: tuple[str, ...] = (),
        by: Mapping[str, str] | None = None,
        when: Rule | None = None,
        **options: Any,
    ) -> None:
        self.route = route
        self.key = key
        self.fixed = fixed
        self.by = by or {}
        self.when = when
        super().__init__({"type": "string", "format": "uri"}, **{"allow_null": when is not None, **options})

    def to_representation(self, value: Any) -> str | None:
        actor = self.actor_for(value)
        if self.when and not self.when(actor, value):
            return None
        keys = [_read(value, self.key)] if self.key else []
        if None in keys:
            return None
        path = reverse(f"api:{self.route}", args=[actor.comparison.slug, *keys, *self.fixed])
        query = urlencode({name: _read(value, source) for name, source in self.by.items()})
        return self.absolute(f"{path}?{query}" if query else path)


class Hyperlinks(DerivedField):
    """A link to each of many related things, which the view has prefetched."""

    def __init__(self, route: str, relation: str, **options: Any) -> None:
        self.route, self.relation = route, relation
        super().__init__({"type": "array", "items": {"type": "string", "format": "uri"}}, **options)

    def to_representation(self, value: Any) -> list[str]:
        slug = self.actor_for(value).comparison.slug
        related = getattr(value, self.relation).all()
        return [self.absolute(reverse(f"api:{self.route}", args=[slug, each.pk])) for each in related]


class ActionLinks(DerivedField):
    """Where the reader may POST now. What they may not do is left out."""

    def __init__(self, **links: Hyperlink) -> None:
        self.links = links
        properties = {name: {"type": "string", "format": "uri"} for name in links}
        super().__init__({"type": "object", "properties": properties}, help_text="Where you may POST now.")

    def bind(self, field_name: str, parent: Any) -> None:
        super().bind(field_name, parent)
        for name, link in self.links.items():
            link.bind(name, parent)

    def to_representation(self, value: Any) -> dict[str, str]:
        urls = {name: link.to_representation(value) for name, link in self.links.items()}
        return {name: url for name, url in urls.items() if url}


class GuardedField(DerivedField):
    """An attribute that is null unless the rule holds."""

    def __init__(self, field: serializers.Field[Any, Any, Any, Any], when: Rule, schema: dict[str, Any]) -> None:
        self.field, self.when = field, when
        super().__init__(schema, allow_null=True, help_text=field.help_text)

    def to_representation(self, value: Any) -> Any:
        shown = getattr(value, str(self.field_name)) if self.when(self.actor_for(value), value) else None
        return None if shown is None else self.field.to_representation(shown)


def _read(thing: Any, source: str) -> Any:
    return get_attribute(thing, source.split("."))
