"""What programs and deployments may rely on, as lines of the form `OWNER | promise`. README.md says how it is run.

A release may add lines and never take one away. A line with `| needs` is the reverse: it asks something of the caller,
so it may go, and an owner that is released never gains one.
"""

import argparse
import dataclasses
import inspect
import io
import json
import re
import subprocess
import sys
from contextlib import redirect_stdout, suppress
from importlib import import_module
from importlib.resources import files
from importlib.util import find_spec
from unittest.mock import patch

import django
from django.test import Client
from django.urls import URLResolver, get_resolver
from django.utils.module_loading import autodiscover_modules

import analysis
from kcportal.cli import main

# What a service file, a Compose file, a scheduled script or a running server names.
MODULES = ["__main__", "celery", "cli", "jobs.child", "jobs.tasks", "settings", "settings.demo", "wsgi"]
# The routes that mails link to, by their names.
MAILED = """
    account_login account_reset_password account_reset_password_from_key accounts:first_start accounts:join
    accounts:set_password circulation:departure circulation:receipt circulation:routes circulation:visit
    comparisons:ballot comparisons:decline comparisons:history comparisons:join comparisons:laboratories
    comparisons:protocol comparisons:protocol-version evaluation:anomalies evaluation:budget evaluation:budgets
    evaluation:checks evaluation:confirm evaluation:stability portal:board portal:home portal:overview published:file
    published:report published:section reports:index reports:section reports:version submissions:index
    submissions:revision submissions:visit health
"""
SHOW_VARIABLES = """
import os
read = os.environ.__class__.__getitem__
os.environ.__class__.__getitem__ = lambda environment, name: print(name) or read(environment, name)
import kcportal.settings
"""


def library():
    for name in analysis.__all__:
        owner, thing = f"analysis.{name}", getattr(analysis, name)
        yield f"analysis | exports {name}"
        if callable(thing):
            yield from _parameters(owner, thing)
        if inspect.isclass(thing):
            yield from _members(owner, thing)
    for name, method in analysis.METHODS.items():
        yield f"analysis.METHODS | has {name}"
        yield from (f"analysis.METHODS | {name} takes {option}" for option in method.options)


def _members(owner, kind):
    names = set(dir(kind)) - set(dir(Exception))
    if dataclasses.is_dataclass(kind):
        names.update(field.name for field in dataclasses.fields(kind))
    if issubclass(kind, Exception):
        names.update(vars(kind("A reason.")))
        yield from (f"{owner} | is caught as {base.__name__}" for base in kind.__mro__[1:-1])
    for name in sorted(name for name in names if not name.startswith("_")):
        yield f"{owner} | has {name}"
        member = getattr(kind, name, None)
        if inspect.isfunction(member) or inspect.ismethod(member):
            yield from _parameters(f"{owner}.{name}()", member)


def _parameters(owner, function):
    parameters = inspect.signature(function).parameters.values()
    if any(each.name.startswith("_") and each.default is each.empty for each in parameters):
        return  # Only the package itself can call it.
    yield f"{owner} | can be called"
    for place, parameter in enumerate(parameters, 1):
        name, kind = parameter.name, parameter.kind
        if kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{owner} | takes any {kind.description} arguments"
            continue
        if kind != parameter.KEYWORD_ONLY:
            yield f"{owner} | takes {name} in place {place}"
        if kind != parameter.POSITIONAL_ONLY:
            yield f"{owner} | takes {name} by name"
        if parameter.default is parameter.empty:
            yield f"{owner} | needs {name}"
        elif dataclasses.is_dataclass(parameter.default):  # Its repr grows with its fields.
            yield f"{owner} | {name} defaults to {type(parameter.default).__name__}()"
        else:
            yield f"{owner} | {name} defaults to {parameter.default!r}"


def commands():
    for name in re.findall(r"(?m)^  ([a-z]+) ", _printed("--help")):
        owner = f"kcportal {name}"
        yield f"kcportal | has the command {name}"
        yield f"{owner} | can be called"
        places = 0
        for argument in _parser_of(name)._actions:
            if argument.option_strings:
                words = argument.option_strings
            else:
                places += 1
                words = [f"argument {places}"]
            for word in words:
                yield f"{owner} | takes {word}" + (" with no value" if argument.nargs == 0 else "")
                yield from (f"{owner} | {word} may be {choice}" for choice in argument.choices or [])
                if argument.required:
                    yield f"{owner} | needs {word}"
                elif argument.default and argument.default != argparse.SUPPRESS:
                    yield f"{owner} | {word} defaults to {argument.default}"


def _parser_of(name):
    stop = patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit)
    with stop as parse_args, suppress(SystemExit):
        main([name])
    return parse_args.call_args.args[0]


def _printed(*words):
    with redirect_stdout(io.StringIO()) as output:
        assert main(words) == 0
    return output.getvalue()


def json_of_analyse():
    folder = files("kcportal.portal") / "examples" / "ring-simulated"
    printed = _printed("analyse", str(folder / "results.csv"), "--link", str(folder / "link.csv"), "--json")
    return [f"kcportal analyse --json | prints {key}" for key in _keys(json.loads(printed), "")]


def _keys(data, path):
    if isinstance(data, list):
        for each in data:
            yield from _keys(each, f"{path}[]")
    elif isinstance(data, dict):
        for key, each in data.items():
            yield f"{path}.{key}"
            yield from _keys(each, f"{path}.{key}")


def api():
    schema = Client(headers={"Host": "localhost"}).get("/api/v1/schema/").json()
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            owner = f"{method.upper()} {path}"
            for parameter in operation.get("parameters", []):
                yield f"{owner} | takes {parameter['name']} in the {parameter['in']}"
                if parameter.get("required"):
                    yield f"{owner} | needs {parameter['name']}"
            if body := operation.get("requestBody"):
                yield from _fields(f"{owner} body", body["content"]["application/json"]["schema"], schema, sent=True)
            for status, response in operation["responses"].items():
                if status.startswith("2"):
                    yield f"{owner} | answers {status}"
                    shape = response.get("content", {}).get("application/json", {}).get("schema", {})
                    yield from _fields(f"{owner} answer", shape, schema, sent=False)


def _fields(owner, shape, schema, *, sent):
    """By their place in the JSON, since the names of the schema's components are no promise."""
    if "$ref" in shape:
        shape = schema["components"]["schemas"][shape["$ref"].rpartition("/")[2]]
    for part in shape.get("allOf", []) + shape.get("oneOf", []) + shape.get("anyOf", []):
        yield from _fields(owner, part, schema, sent=sent)
    yield from (f"{owner} | may be {json.dumps(choice)}" for choice in shape.get("enum", []))
    for each in (shape.get("items"), shape.get("additionalProperties")):
        if isinstance(each, dict):
            yield from _fields(f"{owner}[]", each, schema, sent=sent)
    for name, field in shape.get("properties", {}).items():
        if sent and field.get("readOnly"):
            continue
        yield f"{owner} | has {name}"
        if sent and name in shape.get("required", []):
            yield f"{owner} | needs {name}"
        yield from _fields(f"{owner}.{name}", field, schema, sent=sent)


def pages(names=None):
    """The routes with these names, or all."""
    for name, route in _routes(get_resolver().url_patterns, "/", ""):
        if names is None or name in names:
            # What a view calls the parts of its address is its own affair.
            route = re.sub(r"\?P<\w+>", "", route)
            yield "pages | serve " + re.sub(r"<(\w+):\w+>", r"<\1>", re.sub(r"<\w+>", "<str:key>", route))


def _routes(patterns, prefix, namespace):
    for each in patterns:
        route = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from _routes(each.url_patterns, route, f"{each.namespace}:" if each.namespace else namespace)
        else:
            yield f"{namespace}{each.name}", route


def deployment():
    from kcportal.celery import app
    from kcportal.jobs.registry import HANDLERS

    shown = subprocess.run([sys.executable, "-P", "-c", SHOW_VARIABLES], capture_output=True, text=True, check=True)
    for name in shown.stdout.split():
        if name.startswith("KCPORTAL_") or name.endswith("_URL"):
            yield f"settings | read {name}"
    yield from (f"modules | include kcportal.{name}" for name in MODULES if find_spec(f"kcportal.{name}"))
    import_module("kcportal.jobs.tasks")
    yield from (f"Celery | has the queue {name}" for name in app.conf.task_queues)
    for name, task in app.tasks.items():
        if name.startswith("kcportal"):
            yield from _parameters(f"Celery task {name}", task.run)
    autodiscover_modules("tasks")
    for name, handler in HANDLERS.items():
        if name.startswith("kcportal"):
            yield from _parameters(f"job {name}", handler)


if __name__ == "__main__":
    django.setup()
    lines = {*library(), *commands(), *json_of_analyse(), *api(), *pages(MAILED.split()), *deployment()}
    print(*sorted(lines), sep="\n")
