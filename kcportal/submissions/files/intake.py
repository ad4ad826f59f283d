"""What comes up while a file is read: problems, remarks, and names that its sender has to explain."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from kcportal.sheets import Problem, quoted

LEAVE_OUT = "(leave out)"
MOST_QUESTIONS = 60  # beyond these it is the wrong column, and the answers would not fit into an address


@dataclass(frozen=True)
class Question:
    name: str  # of its field
    label: str
    options: Mapping[str, str]  # labels by key


@dataclass
class Intake:
    answers: Mapping[str, str]
    problems: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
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
            self.questions[name] = Question(name, label, options)
        elif name in self.questions:
            return answer if answer in options else ""
        if answer == LEAVE_OUT:
            self.remark(at, f"The {what} {quoted(text)} is left out, as you chose.")
        elif answer not in options:
            unknown = f"The {what} {quoted(text)} is {'ambiguous' if matches else 'not one of those expected'}."
            self.refuse(at, f"{unknown if text else f'No {what} is named.'} Choose on this page which one it is.")
        return answer if answer in options else ""
