"""What waitress does for a request's body and gunicorn does not: cap its size, and give a chunked one its length."""

import json
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings

PIECE = 2**16  # bytes read at a time
IN_MEMORY = 2**20  # bytes; a longer body waits in a file


def with_bounded_bodies(application: WSGIApplication) -> WSGIApplication:
    """Django reads as many bytes as Content-Length says, however many that is, and none without that header."""

    def bounded(request: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if "chunked" not in request.get("HTTP_TRANSFER_ENCODING", "").lower():
            length = request.get("CONTENT_LENGTH", "")
            if length.isdecimal() and int(length) > settings.LARGEST_REQUEST:
                return _too_large(request, start_response)
            return application(request, start_response)

        with SpooledTemporaryFile(IN_MEMORY) as body:
            while piece := request["wsgi.input"].read(PIECE):
                body.write(piece)
                if body.tell() > settings.LARGEST_REQUEST:
                    return _too_large(request, start_response)
            request.update({"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body})
            del request["HTTP_TRANSFER_ENCODING"]
            body.seek(0)
            return application(request, start_response)

    return bounded


def _too_large(request: WSGIEnvironment, start_response: StartResponse) -> list[bytes]:
    text = f"A request may hold {settings.LARGEST_REQUEST // 2**20} MB at most. Send fewer or smaller files."
    kind = "text/plain"
    if request.get("PATH_INFO", "").startswith(f"{settings.SITE_PATH}api/"):
        kind, text = "application/json", json.dumps({"detail": text, "errors": {}})
    start_response("413 Content Too Large", [("Content-Type", kind), ("Content-Length", str(len(text)))])
    return [text.encode()]
