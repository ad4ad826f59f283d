"""Reading the released site as its users do: through the API with their old tokens, and through its pages."""

import hashlib
import json
import math

from django.contrib.auth import get_user_model
from django.test import Client

# What the portal words anew at each request, and so may word better.
WORDED_ANEW = {"status", "title", "message"}


class Script:
    """A laboratory's program, with a token that the release gave it."""

    def __init__(self, token):
        self.client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {token}"})

    def get(self, url):
        """The JSON, or a file's SHA-256."""
        response = self.client.get(url)
        content = response.getvalue()
        assert response.status_code == 200, (url, content[:500])
        return hashlib.sha256(content).hexdigest() if response.streaming else json.loads(content)

    def post(self, url, body=None):
        response = self.client.post(url, body or {}, content_type="application/json")
        assert response.status_code in (200, 201, 202), (url, response.content[:500])
        return response.json()

    def comparison(self, slug):
        return self.get(f"/api/v1/comparisons/{slug}/")

    def items(self, slug, name):
        return self.get(f"/api/v1/comparisons/{slug}/{name}/")["results"]


def browser_of(name):
    client = Client()
    client.force_login(get_user_model().objects.get(email=f"{name}@example.org"))
    return client


def page(client, url):
    response = client.get(url, follow=True)
    assert response.status_code == 200, url
    return response.text


def differences(old, new, place=""):
    """Where today's answer departs from the released one. It may have more fields, and a link where none was."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{place}.{key} is missing"
            elif key not in WORDED_ANEW:
                yield from differences(value, new[key], f"{place}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, (was, now) in enumerate(zip(old, new, strict=True)):
            yield from differences(was, now, f"{place}[{index}]")
    elif isinstance(old, float) and isinstance(new, float):
        # Some numbers are computed on request, and their last bits depend on the processor.
        if not math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-15):
            yield f"{place} was {old!r}, and is {new!r}"
    elif old != new and not (old is None and str(new).startswith("http")):
        yield f"{place} was {old!r:.200}, and is {new!r:.200}"


def changed_answers(answers, tokens):
    """Asks the API again what the release was asked."""
    scripts = {name: Script(token) for name, token in tokens.items()}
    found = []
    for name, url, answer in answers:
        found.extend(differences(answer, scripts[name].get(url), url))
    return found


def out_of_date(slug, tokens):
    """What the coordinator's pages say of each evaluation, newest first, and of the latest version of the report."""
    script, browser = Script(tokens["coordinator"]), browser_of("coordinator")
    found = []
    for evaluation in script.items(slug, "evaluations"):
        key = evaluation["url"].split("/")[-2]
        shown = page(browser, f"/c/{slug}/evaluation/{key}/")
        found.append("inputs have changed since this evaluation" in shown)
    return found, "out of date" in page(browser, f"/c/{slug}/report/").lower()


# By comparison, as the release showed it: for each evaluation, whether it was out of date. No report was.
EVALUATIONS_OUT_OF_DATE = {
    "planning": [],
    "measuring": [],
    "pre-draft-a": [False, True],
    "draft-a": [False, True],
    "change": [False],
    "draft-b": [False],
    "final": [False],
    "abandoned": [],
    "loaded": [False],
    "queued-a": [],
    "queued-b": [False],
    "queued-final": [False],
}
