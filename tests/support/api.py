"""A client of the REST API with a person's token."""

import base64
import io
import json
import re
from pathlib import Path

from django.test import Client
from PIL import Image

from kcportal.accounts.actions import create_token

ROOT = "/api/v1/"
MANUAL = Path(__file__).parents[2] / "docs" / "api.md"


class Api:
    """`Api(cast.participant)`. An address with no slash or scheme at its start is below the comparison's."""

    def __init__(self, who):
        self.token = create_token(user=getattr(who, "user", who), name="Test")
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"}, enforce_csrf_checks=True)
        self.base = f"{ROOT}comparisons/{who.comparison.slug}/" if hasattr(who, "comparison") else ROOT

    def send(self, method, url, body=""):
        """Text and bytes are sent as they are."""
        url = url if url.startswith(("/", "http")) else self.base + url
        data = body if isinstance(body, str | bytes) else json.dumps(body)
        return self.client.generic(method, url, data, content_type="application/json")

    def get(self, url, status=200):
        return _answer(self.send("GET", url), status)

    def post(self, url, body="", status=201):
        return _answer(self.send("POST", url, body), status)

    def put(self, url, body, status=200):
        return _answer(self.send("PUT", url, body), status)

    def items(self, url):
        page = self.get(url)
        return page["results"] + (self.items(page["next"]) if page["next"] else [])

    def errors(self, url, body):
        return self.post(url, body, 400)["errors"]


def _answer(response, status):
    content = response.getvalue()
    assert response.status_code == status, content[:1000]
    return content if response.streaming else json.loads(content)


def picture(name="picture.png"):
    file = io.BytesIO()
    Image.new("RGB", (4, 4)).save(file, "PNG")
    return {"name": name, "content": base64.b64encode(file.getvalue()).decode()}


def from_the_manual(language, index=0):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[index]


def crawl(api):
    """Every answer that can be reached from the root, by its address. Files are bytes, and receipts are left out."""
    found, waiting = {}, [f"http://testserver{ROOT}"]
    while waiting:
        if (url := waiting.pop()) not in found:
            found[url] = api.get(url)
            waiting += _links(found[url])
    return found


def _links(data):
    if isinstance(data, dict):
        data = [
            each for name, each in data.items() if name not in ("actions", "page", "schema", "reference", "receipt")
        ]
    if isinstance(data, list):
        return [link for each in data for link in _links(each)]
    return [data] if isinstance(data, str) and data.startswith("http://") else []
