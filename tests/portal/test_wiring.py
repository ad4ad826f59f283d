"""The ways round the import rule that import-linter cannot see: signals, and reverse relations."""

import ast
import re
from dataclasses import fields
from pathlib import Path

import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured

import kcportal
from kcportal.comparisons import later_apps as module
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.later_apps import LaterApps, later_apps

SOURCE = Path(kcportal.__file__).parent
APPS = ["jobs", "accounts", "comparisons", "circulation", "submissions", "evaluation", "reports", "portal"]


def nodes_in(folder, holding=""):
    for path in sorted(folder.rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        if "migrations" not in path.parts and re.search(holding, source):
            for node in ast.walk(ast.parse(source)):
                yield path.relative_to(SOURCE).as_posix(), node


def test_no_action_sends_or_hears_a_signal():
    found = set()
    for path, node in nodes_in(SOURCE, holding="dispatch|signals"):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".split(".")
                if "django" in parts and {"dispatch", "signals"} & set(parts):
                    found.add((path, alias.name))
    assert found == {
        ("comparisons/apps.py", "pre_migrate"),
        ("comparisons/apps.py", "post_migrate"),
        ("portal/apps.py", "connection_created"),
    }


def test_what_is_passed_in_is_called_by_its_own_name():
    names = [field.name for field in fields(LaterApps)]
    assert [getattr(later_apps(), name).__name__ for name in names] == names

    called = set()
    for _, node in nodes_in(SOURCE, holding="later_apps"):
        match node:
            case ast.Call(func=ast.Attribute(value=ast.Call(func=ast.Name(id="later_apps")), attr=name)):
                called.add(name)
    assert called == set(names)


def test_without_its_vetoes_an_action_does_not_go_ahead(cast, monkeypatch):
    monkeypatch.setattr(module, "_passed_in", None)
    with pytest.raises(ImproperlyConfigured):
        edit_protocol(cast.coordinator, what="the quantity", quantity="Something else")


@pytest.mark.parametrize("app", APPS[:-1])
def test_no_app_reads_a_later_one_through_a_reverse_relation(app):
    """It goes by names: `comparison.visits`, `laboratory.visits`, and look-ups such as `visits__status`."""
    later = APPS[APPS.index(app) + 1 :]
    attributes, lookups, own_fields = set(), set(), set()
    for model in apps.get_models():
        if model._meta.app_label in later:
            continue
        for field in model._meta.get_fields():
            if field.auto_created and field.is_relation and field.related_model._meta.app_label in later:
                attributes.add((model._meta.model_name, field.get_accessor_name()))
                lookups.add(field.name)
            else:
                own_fields.add(field.name)
    lookups -= own_fields

    found = []
    for path, node in nodes_in(SOURCE / app):
        match node:
            case ast.Attribute(value=ast.Name(id=owner) | ast.Attribute(attr=owner), attr=name):
                if (owner, name) in attributes:
                    found.append(f"{path}: {owner}.{name}")
            case ast.keyword(arg=str(text)) | ast.Constant(value=str(text)) if "__" in text:
                if lookups & set(text.split("__")):
                    found.append(f"{path}: {text}")
    assert found == []
