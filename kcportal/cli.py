"""The `kcportal` command.

Each subcommand is a module of `kcportal.commands` with `HELP`, `NEEDS_SITE`, `add_arguments(parser)` and
`run(arguments)`. Any other word goes to Django's own commands.
"""

import argparse
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

import kcportal
from kcportal import commands


class CommandError(Exception):
    """A failure whose message tells the user what to mend."""


def main(words: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    words = list(sys.argv[1:] if words is None else words)
    os.environ["DJANGO_SETTINGS_MODULE"] = "kcportal.settings"
    try:
        _dispatch(words)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130  # as a shell reports Ctrl+C
    except BrokenPipeError:
        # The reader has all that it wants, as `head` does. Python would flush once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141  # as a shell reports a broken pipe
    except Exception as error:
        # Imported late, as it loads Django, which `analyse` does without.
        from kcportal.failures import explain

        message = str(error) if isinstance(error, CommandError) else explain(error)
        if message is None:
            raise
        print(f"kcportal: {message}", file=sys.stderr)
        return 1
    return 0


def _dispatch(words: list[str]) -> None:
    match words:
        case [] | ["-h" | "--help" | "help"]:
            print(_overview())
        case ["--version"]:
            print(f"kcportal {kcportal.__version__}")
        case ["help", name] if name in _names():
            _run(name, ["--help"])
        case [name, *rest] if name in _names():
            _run(name, rest)
        case _:
            _run_django(words)


def _names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")]


def _run(name: str, words: list[str]) -> None:
    command = import_module(f"{commands.__name__}.{name}")
    parser = argparse.ArgumentParser(prog=f"kcportal {name}", description=command.HELP)
    command.add_arguments(parser)
    arguments = parser.parse_args(words)
    if command.NEEDS_SITE:
        from kcportal.site import open_site

        open_site()
    command.run(arguments)


def _run_django(words: list[str]) -> None:
    import django
    from django.core import management

    django.setup()
    if words[0] not in {"help", *management.get_commands()}:
        raise CommandError(f"There is no command {words[0]!r}. The commands are {', '.join(_names())}.")
    management.execute_from_command_line(["kcportal", *words])


def _overview() -> str:
    lines = ["usage: kcportal [--version] COMMAND ...", ""]
    for name in _names():
        command = import_module(f"{commands.__name__}.{name}")
        lines.append(f"  {name:10}{command.HELP}")
    lines.append("")
    lines.append("`kcportal COMMAND --help` gives a command's options.")
    lines.append("Django's own commands, such as `check` and `shell`, work too.")
    return "\n".join(lines)
