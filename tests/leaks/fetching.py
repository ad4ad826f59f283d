"""One request through the whole site, with all that came back as text and all that it wrote to the database."""

import base64
import html
import io
import json
import re
import zipfile
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from django.conf import settings
from django.contrib.messages import get_messages
from django.db import connection, transaction
from django.test import Client, RequestFactory
from django.test.client import ClientHandler
from pypdf import PdfReader

from kcportal.accounts.actions import create_token

# Any request may count against a rate limit, or touch its session.
WRITE = re.compile(r'(?!UPDATE "accounts_token")(?:INSERT.*?INTO|UPDATE|DELETE FROM) "(?!django_session|cache)(\w+)')
EMBEDDED = re.compile(r"data:[\w/+.-]+;base64,([\w+/=]+)")


class Answer(NamedTuple):
    status: int
    location: str
    text: str  # the headers, any message for the next page, and the body
    written: list[str]  # tables


class Visitor:
    """A person with a session and a token, or with no user an anonymous one."""

    def __init__(self, user=None):
        self.handler = ClientHandler(enforce_csrf_checks=False)
        self.session = self.token = {}
        if user:
            client, cookie = Client(), settings.SESSION_COOKIE_NAME
            client.force_login(user)
            self.session = {"Cookie": f"{cookie}={client.cookies[cookie].value}"}
            self.token = {"Authorization": f"Bearer {create_token(user=user, name='Walk')}"}

    def read(self, url):
        """With the further pages of a list."""
        answer, page = self._ask(self._request("GET", url)), 2
        while f"page={page}" in answer.text and "?" not in url:
            more = self._ask(self._request("GET", f"{url}?page={page}"))
            answer = answer._replace(text=answer.text + more.text, written=answer.written + more.written)
            page += 1
        return answer

    def write(self, method, url, body):
        """Whatever it changes is undone."""
        with undone():
            return self._ask(self._request(method, url, body))

    def _request(self, method, url, body=None):
        if url.startswith("/api/"):
            return RequestFactory(headers=self.token).generic(method, url, json.dumps(body), "application/json")
        factory = RequestFactory(headers=self.session)
        return factory.get(url) if method == "GET" else factory.post(url, body)

    def _ask(self, request):
        written = []

        def note(execute, sql, *more):
            written.extend(found[1] for found in [WRITE.match(sql)] if found)
            return execute(sql, *more)

        with connection.execute_wrapper(note):
            response = self.handler(request.environ)
            body = response.getvalue()
        headers = [f"{name}: {unquote(value)}" for name, value in response.items()]
        told = map(str, get_messages(response.wsgi_request))
        text = "\n".join([*headers, *told, text_of(body)])
        return Answer(response.status_code, response.get("Location", ""), text, written)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@lru_cache(maxsize=200)
def text_of(content):
    """Also what is inside a PDF, a zip (which workbooks and Word files are) or an embedded picture."""
    if content.startswith(b"%PDF-"):
        reader = PdfReader(io.BytesIO(content))
        return "\n".join([str(reader.metadata), *(page.extract_text() for page in reader.pages)])
    if content.startswith(b"PK\3\4"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(f"{name}\n{text_of(archive.read(name))}" for name in archive.namelist())
    text = EMBEDDED.sub(lambda found: text_of(base64.b64decode(found[1])), content.decode(errors="replace"))
    if text.startswith(("{", "[")):
        return re.sub(r"\\u([0-9a-f]{4})", lambda found: chr(int(found[1], 16)), text)
    # Markup may split a number, as when its digits are aligned on the decimal mark.
    return html.unescape(text + "\n" + re.sub(r"<[^>]*>", "", text)) if "</" in text else text
