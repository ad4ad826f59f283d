import argparse
import os
import subprocess
import sys
import threading

from kcportal import home, serving

HELP = "Run the portal with examples, in a data folder of its own."
NEEDS_SITE = False  # the folder and the port come first


def add_arguments(parser: argparse.ArgumentParser) -> None:
    serving.add_port_argument(parser)
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> None:
    from kcportal.site import choose_demo, open_site

    folder = home.data_folder() / "demo"
    choose_demo(folder)
    with serving.listen(arguments.port) as listener:
        print(f"Preparing the demo in {folder}. Delete that folder to start afresh.", flush=True)
        open_site()
        from kcportal.portal.demo import fill_demo

        fill_demo()
        if not arguments.no_browser:
            _open_browser(home.local_address(folder))
        serving.serve(listener)


def _open_browser(address: str) -> None:
    """Python waits for a text browser to end, and that waits for the page. So it runs apart, and gets no terminal."""
    has_desktop = sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    if not has_desktop and not os.environ.get("BROWSER"):
        return

    def launch() -> None:
        command, nowhere = [sys.executable, "-m", "webbrowser", address], subprocess.DEVNULL
        subprocess.call(command, stdin=nowhere, stdout=nowhere, stderr=nowhere, start_new_session=True)

    threading.Thread(target=launch, daemon=True).start()
