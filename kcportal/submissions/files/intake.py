"""What comes up while a file is read: problems, remarks, and names that its sender has to explain."""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from kcportal.sheets import Problem, quoted

COMMAND_OPTION = re.compile(r" \(--[a-z]+ [^)]*\)")
LEAVE_OUT = "(leave out)"
MOST_QUESTIONS = 60  # beyond these it is the wrong column, and the answers would not fit into an address


@dataclass(frozen=True)
class UnknownName:
    name: str  # of its field
    label: str
    options: Mapping[str, str]  # labels by key


@dataclass
class Intake:
    answers: Mapping[str, str]
    problems: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)
    questions: dict[str, UnknownName] = field(default_factory=dict)
    headings: tuple[str, ...] = ()  # of an ordinary table
    taken: dict[str, str] | None = None  # the heading that was taken for each column
    is_unread: bool = False
    sheets: list[str] = field(default_factory=list)

    def refuse(self, place: Problem, cause: str) -> None:
        self.problems.append(replace(place, cause=cause))

    def remark(self, place: Problem, cause: str) -> None:
        self.remarks.append(replace(place, cause=cause))

    def choose(self, what: str, text: str, options: Mapping[str, str], matches: Collection[str], at: Problem) -> str:
        """The key of the only match, or of the sender's answer. Without either it is empty."""
        if len(matches) == 1:
            return next(iter(matches))
        name = "name-" + hashlib.sha256(repr((what, text, *options)).encode()).hexdigest()[:10]
        answer = self.answers.get(name, "")
        if name not in self.questions and len(self.questions) < MOST_QUESTIONS:
            label = f"The {what} {quoted(text)}" if text else f"Results that name no {what}"
            self.questions[name] = UnknownName(name, label, options)
        elif name in self.questions:
            return answer if answer in options else ""
        if answer == LEAVE_OUT:
            self.remark(at, f"The {what} {quoted(text)} is left out, as you chose.")
        elif answer not in options:
            unknown = f"The {what} {quoted(text)} is {'ambiguous' if matches else 'not one of those expected'}."
            self.refuse(at, f"{unknown if text else f'No {what} is named.'} Choose on this page which one it is.")
        return answer if answer in options else ""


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
