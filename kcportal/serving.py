"""The portal in one process, as `serve` and `demo` run it."""

import argparse
import errno
import signal
import socket

from kcportal import home
from kcportal.cli import CommandError

LOOPBACK = "127.0.0.1"
THREADS = 8


def add_port_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=_port,
        default=home.DEFAULT_PORT,
        metavar="N",
        help="the port on this machine (default %(default)s; 0 takes any free one)",
    )


def _port(word: str) -> int:
    if not word.isdecimal() or int(word) > 65535:
        raise argparse.ArgumentTypeError(f"a port is a whole number up to 65535, not {word!r}")
    return int(word)


def listen(port: int) -> socket.socket:
    """Take a port on loopback. Do so before the settings are read, as the site's address follows from it."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = "is not allowed."
        if error.errno == errno.EADDRINUSE:
            cause = "is in use: is the portal running already?"
        raise CommandError(f"Port {port} {cause} Choose another with --port.") from error
    home.remember_port(listener.getsockname()[1])
    return listener


def serve(listener: socket.socket) -> None:
    """Answer requests and do the background work, until Ctrl+C or SIGTERM."""
    import waitress
    from django.conf import settings

    from kcportal.jobs.supervisor import supervising
    from kcportal.wsgi import application

    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        connection_limit=400,  # a browser holds six; Windows can watch 512
        max_request_body_size=settings.LARGEST_REQUEST,
        # Only this machine can connect, so a forwarding header comes from the site's own proxy.
        clear_untrusted_proxy_headers=False,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with supervising():
        print(f"KC Portal is running at {settings.SITE_URL}{settings.SITE_PATH} (Ctrl+C stops it)", flush=True)
        server.run()
