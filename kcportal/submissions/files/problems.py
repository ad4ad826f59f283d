"""A file's problems and remarks as a page lists them."""

import re
from collections.abc import Iterable
from dataclasses import replace

from kcportal.sheets import Problem

COMMAND_OPTION = re.compile(r" \(--[a-z]+ [^)]*\)")


def for_page(problems: Iterable[Problem]) -> list[Problem]:
    """The page has a form where the command has options."""
    causes = ((problem, COMMAND_OPTION.sub(" on this page", problem.cause)) for problem in problems)
    return [replace(problem, cause=cause.replace("add a column k", "give k on this page")) for problem, cause in causes]


def summarised(remarks: Iterable[Problem]) -> list[str]:
    """A remark that applies in many places is made once."""
    by_cause: dict[str, list[Problem]] = {}
    for remark in dict.fromkeys(remarks):
        by_cause.setdefault(remark.cause, []).append(remark)
    return [f"{first} The same in {len(rest)} more." if rest else str(first) for first, *rest in by_cause.values()]
