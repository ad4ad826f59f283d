import argparse
import webbrowser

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
            webbrowser.open(home.local_address(folder))
        serving.serve(listener)
