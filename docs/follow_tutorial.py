"""Do in a browser what the numbered steps of tutorial.md say. Its test and its pictures both come from here.

The steps are read as they are written, so keep to the phrases in `PHRASES` when you edit them.
"""

import re
from collections.abc import Callable
from pathlib import Path
from textwrap import dedent

from playwright.sync_api import Page, expect

TUTORIAL = Path(__file__).with_name("tutorial.md")
# A step is a numbered line, with the indented or empty lines below it.
STEP = re.compile(r"^\d+\. .*\n(?: .*\n|\n)*", re.MULTILINE)
BOLD, CODE, QUOTED = r"\*\*(?P<name>[^*]+)\*\*", r"`(?P<text>[^`]+)`", r"“(?P<text>[^”]+)”"
# Each phrase, and the method of `Reader` that does it. Of two that start at the same place, the first counts.
PHRASES = [
    (r"in the (?P<name>usual|private) window", "change_window"),
    (r"copy the invitation's link", "copy_invitation"),
    (r"copy this page's address", "copy_address"),
    (r"open what you copied", "open_copied"),
    (rf"{CODE} in {BOLD}", "type"),
    (rf"{BOLD} \| {CODE}", "type"),
    (rf"{BOLD}: ```text(?P<text>[^`]+)```", "type"),
    (rf"tick {BOLD}", "tick"),
    (rf"answer {BOLD}", "answer"),
    (BOLD, "press"),
    (rf"keep {QUOTED}", "see_chosen"),
    (rf"\bno {QUOTED}", "see_no"),
    (QUOTED, "see"),
    (r"!\[[^]]+\]\(images/(?P<name>[\w-]+)\.png\)", "picture"),
]


def instructions(step: str) -> list[tuple[str, dict[str, str]]]:
    """What a step asks for, in its order: the name of a method of `Reader`, and its arguments."""
    # A line may break at any space.
    patterns = [(re.compile(phrase.replace(" ", r"\s+"), re.IGNORECASE), method) for phrase, method in PHRASES]
    asked = []
    position = 0
    while position < len(step):
        for pattern, method in patterns:
            if found := pattern.match(step, position):
                asked.append((method, {key: unwrapped(words) for key, words in found.groupdict().items()}))
                position = found.end()
                break
        else:
            if step[position] == "`":
                raise ValueError(f"This step does not say where to type something: {step}")
            position += 1
    return asked


def unwrapped(words: str) -> str:
    """Words without the line breaks of the page. A block to paste starts on a new line, and keeps its lines."""
    if words.startswith("\n"):
        return dedent(words).strip()
    return " ".join(words.split())


def starting_with(words: str) -> re.Pattern[str]:
    """A name may go on, with "(optional)", a hint, or words that only a screen reader says."""
    return re.compile(rf"^{re.escape(words)}(?!\w)")


class Reader:
    """Someone with two windows, of which the usual one shows the link that `serve` printed."""

    def __init__(
        self,
        usual: Page,
        private: Page,
        *,
        after_press: Callable[[], None] = lambda: None,
        take_picture: Callable[[Page, str], None] = lambda page, name: None,
    ) -> None:
        self.windows = {"usual": usual, "private": private}
        self.page = usual
        self.copied = ""
        self.after_press = after_press
        self.take_picture = take_picture

    def follow(self) -> None:
        for step in STEP.findall(TUTORIAL.read_text(encoding="utf-8")):
            for method, arguments in instructions(step):
                try:
                    getattr(self, method)(**arguments)
                except Exception as error:
                    error.add_note(f"At {self.page.url}, in this step of the tutorial:\n{step}")
                    raise

    def change_window(self, name: str) -> None:
        self.page = self.windows[name]

    def copy_invitation(self) -> None:
        self.copied = self.page.locator("main code").inner_text()

    def copy_address(self) -> None:
        self.copied = self.page.url

    def open_copied(self) -> None:
        self.page.goto(self.copied)

    def type(self, name: str, text: str) -> None:
        expect(self.page.locator("#grid:not([data-ready])")).to_have_count(0)
        self.page.get_by_role("textbox", name=starting_with(name)).first.fill(text)

    def tick(self, name: str) -> None:
        self.page.get_by_role("checkbox", name=starting_with(name)).check()

    def answer(self, name: str) -> None:
        """Give this answer to every question that the page shows."""
        answers = self.page.get_by_role("radio", name=name, exact=True)
        expect(answers.first).to_be_visible()
        for answer in answers.all():
            answer.check()

    def press(self, name: str) -> None:
        """The page must have just one button or link of this name, or else one whose name starts so."""
        for label in (name, starting_with(name)):
            button = self.page.get_by_role("button", name=label, exact=True)
            target = button.or_(self.page.get_by_role("link", name=label, exact=True))
            if target.count():
                break
        with self.page.expect_navigation():
            target.click()
        expect(self.page.locator(".error-summary")).to_have_count(0)
        self.after_press()

    def see(self, text: str) -> None:
        expect(self.page.locator("main")).to_contain_text(text, use_inner_text=True)

    def see_no(self, text: str) -> None:
        expect(self.page.locator("body")).not_to_contain_text(text)

    def see_chosen(self, text: str) -> None:
        expect(self.page.get_by_role("radio", name=starting_with(text)).first).to_be_checked()

    def picture(self, name: str) -> None:
        self.take_picture(self.page, name)
