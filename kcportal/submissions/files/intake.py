"""What comes up while a file is read: problems, remarks, and names that its sender has to explain."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from kcportal.sheets import LimitRow, Problem, SheetError, quoted

LEAVE_OUT = "(leave out)"
MOST_QUESTIONS = 60  # beyond these it is the wrong column, and the answers would not fit into an address


@dataclass(frozen=True)
class UnknownName:
    """A name in the file that fits none or several of the comparison's, and what the sender may say that it means."""

    name: str  # of its field
    label: str
    options: Mapping[str, str]  # labels by key


@dataclass
class Intake:
    """The notes on one reading of a file. `answers` are the sender's choices on the preview, by field."""

    answers: Mapping[str, str]
    problems: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)
    questions: dict[str, UnknownName] = field(default_factory=dict)
    headings: tuple[str, ...] = ()  # of an ordinary table
    taken: dict[str, str] | None = None  # the heading that was taken for each column
    is_unread: bool = False  # no table of results could be made out at all
    limits: tuple[LimitRow, ...] = ()  # results such as "< 0.5", which are not entered
    sheets: list[str] = field(default_factory=list)

    def refuse(self, place: Problem, cause: str) -> None:
        self.problems.append(replace(place, cause=cause))

    def give_up(self, error: SheetError) -> None:
        """The file cannot be read at all. Its headings are kept, for the sender to say which is which."""
        self.problems, self.headings, self.taken = list(error.problems), error.headings, error.columns
        self.is_unread = True

    def remark(self, place: Problem, cause: str) -> None:
        self.remarks.append(replace(place, cause=cause))

    def choose(self, what: str, text: str, options: Mapping[str, str], matches: Collection[str], at: Problem) -> str:
        """The key of the option that `text` means: the only one that `matches`, or else the sender's choice.

        Without either it is empty, and the preview asks. `what` is the word for such a thing, as "artefact".
        """
        if len(matches) == 1:
            return next(iter(matches))
        # The file is read again for each request, and the same question must get the same field.
        name = "name-" + hashlib.sha256(repr((what, text, *options)).encode()).hexdigest()[:10]
        answer = self.answers.get(name, "")
        chosen = answer if answer in options else ""
        if name in self.questions:
            return chosen

        subject = f"The {what} {quoted(text)}"
        if len(self.questions) < MOST_QUESTIONS:
            self.questions[name] = UnknownName(name, subject if text else f"Results that name no {what}", options)
        if answer == LEAVE_OUT:
            self.remark(at, f"{subject} is left out, as you chose.")
        elif answer not in options:
            if not text:
                cause = f"No {what} is named."
            elif matches:
                cause = f"{subject} is ambiguous."
            else:
                cause = f"{subject} is not one of those expected."
            self.refuse(at, f"{cause} Choose on this page which one it is.")
        return chosen


def for_page(problems: Iterable[Problem]) -> list[Problem]:
    """The reader's problems, with advice about the preview's form in place of that about a command's options."""
    return [replace(problem, cause=problem.cause_on_page or problem.cause) for problem in problems]


def summarised(remarks: Iterable[Problem]) -> list[str]:
    """A remark that applies in many places is made once."""
    by_cause: dict[str, list[Problem]] = {}
    for remark in dict.fromkeys(remarks):
        by_cause.setdefault(remark.cause, []).append(remark)
    sentences = []
    for first, *others in by_cause.values():
        sentences.append(f"{first} The same in {len(others)} more." if others else str(first))
    return sentences
