"""A stale page never overwrites newer work.

Every form carries a stamp: a short hash of each saved value that it began with. When the form is sent, its view builds
it again from what is saved now. If a value no longer fits its hash, someone changed it meanwhile, and the form comes
back with both versions and a new stamp. Both versions are what this person's own form holds, so nothing else can show.

The stamp is no secret and grants nothing: whoever forges one only gives up the warning.
"""

import hashlib
import html
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.http import HttpRequest

STAMP = "page-stamp"  # the name of the hidden input
CHANGED = "This was changed by someone else, or in another tab, after you opened the page."


class BothVersions(NamedTuple):
    label: str
    saved: str
    typed: str
    is_kept: bool = False  # The sender left this field alone, so their form now holds the saved value.


def short_hash(value: object) -> str:
    return hashlib.sha256(str(value).encode(errors="replace")).hexdigest()[:12]


def stamp_of(request: HttpRequest) -> str:
    """The stamp for the page that answers this request. It is empty if no form of the page is guarded."""
    hashes = getattr(request, "stamp", None)
    return "" if hashes is None else json.dumps(hashes, separators=(",", ":"))


def guard(request: HttpRequest, form: forms.BaseForm, replaces: Mapping[str, object]) -> None:
    """Stamp the page with what the form begins with. If it was sent from a stale page, refuse it with both versions.

    `replaces` gives, by label, whatever else the form overwrites, deletes or vouches for. A text among them is shown.
    """
    fields = _saved_fields(form)
    # A form with a field `opened` lays its two versions side by side itself.
    if getattr(form, "only_adds", False) or "opened" in form.fields or not (fields or replaces):
        return
    saved = {field.html_name: _texts(field, field.initial) for field in fields}
    hashes = {name: short_hash(value) for name, value in {**saved, **replaces}.items() if value}
    vars(request).setdefault("stamp", {}).update(hashes)

    opened = _sent_stamp(request)
    if opened is None:
        return
    # Each field has three states: what the sender's page began with, what is saved now, and what was typed.
    empty = short_hash([])  # the stamp leaves out what is empty
    both = []
    merged = request.POST.copy()
    for field in fields:
        name = field.html_name
        typed = _texts(field, field.data)
        began_with = opened.get(name, empty)
        was_changed_meanwhile = hashes.get(name, empty) != began_with
        if not was_changed_meanwhile or typed == saved[name]:
            continue
        # Sending the form again must not undo a colleague's change to a field that the sender never touched.
        is_kept = short_hash(typed) == began_with and not getattr(form, "is_one_answer", False)
        if is_kept:
            merged.setlist(name, saved[name])
        saved_words = _in_words(field, saved[name])
        typed_words = _in_words(field, typed)
        both.append(BothVersions(str(field.label), saved_words, typed_words, is_kept))
    for label, value in replaces.items():
        if hashes.get(label, empty) != opened.get(label, empty):
            shown = value if isinstance(value, str) else "A newer version. Look at it before you go on."
            both.append(BothVersions(label, shown, "Your page was opened before that change."))
    if both:
        form.data = merged
        vars(form)["both_versions"] = both
        form.add_error(None, forms.ValidationError(f"{CHANGED} Nothing of yours is saved yet.", code="stale"))


def is_stale_button(request: HttpRequest, replaces: object) -> bool:
    """Whether a `{% post_button … replaces=… %}` was drawn for something other than this."""
    return STAMP in request.POST and request.POST[STAMP] != short_hash(replaces)


def _sent_stamp(request: HttpRequest) -> dict[str, Any] | None:
    """None if there is none, as from a page that an earlier release drew. An unreadable one vouches for nothing."""
    if STAMP not in request.POST:
        return None
    try:
        hashes = json.loads(request.POST[STAMP])
    except (ValueError, RecursionError):
        return {}
    return hashes if isinstance(hashes, dict) else {}


def _saved_fields(form: forms.BaseForm) -> list[forms.BoundField]:
    """The fields that can begin with something saved. A callable `initial`, such as today, is only a suggestion."""
    fields = []
    for field in form.visible_fields():
        is_suggestion = callable(form.initial.get(field.name, field.field.initial))
        is_never_shown = isinstance(field.field.widget, forms.FileInput | forms.PasswordInput)
        if not (is_suggestion or is_never_shown or field.field.disabled):
            fields.append(field)
    return fields


def _texts(field: forms.BoundField, value: Any) -> list[str]:
    """A saved or a typed value as a browser would send it, so that the two can be compared."""
    if isinstance(field.field.widget, forms.CheckboxInput):
        return ["on"] if value else []
    value = field.field.prepare_value(value)
    values = value if isinstance(value, list | tuple | set) else [value]
    texts = [str(each).replace("\r\n", "\n").strip() for each in values if each is not None]
    return sorted(text for text in texts if text)


def _in_words(field: forms.BoundField, texts: list[str]) -> str:
    if isinstance(field.field.widget, forms.CheckboxInput):
        return "Ticked" if texts else "Not ticked"
    labels = {}
    for value, label in getattr(field.field, "choices", ()):
        without_hint = str(label).partition(" <span")[0]  # see `described`
        labels[str(value)] = html.unescape(without_hint)
    return ", ".join(labels.get(text, text) for text in texts)
