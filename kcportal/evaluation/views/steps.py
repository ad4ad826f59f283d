"""What the pages of the five checks share."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from kcportal.comparisons.access import Actor
from kcportal.comparisons.flaws import flaws
from kcportal.comparisons.guards import expect
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.stages import Stage
from kcportal.web.pages import bind, form_page

from ..actions.checks import checks_path, review_step
from ..checks import LABORATORIES_STEPS, NOTHING_TO_REVIEW, StepProgress, progress_of_steps
from ..forms import TextForm
from ..models import Answer, Step

LEADS = {
    Step.RESULTS: "Each laboratory confirms its results as the portal holds them.",
    Step.BUDGETS: "All uncertainty budgets, without values, are open for questions and replies.",
    Step.STABILITY: "Relative data show whether an artefact changed, and hide every laboratory's offset.",
    Step.ANOMALIES: "The coordinator may ask a laboratory to check for numerical errors, giving neither size nor sign.",
    Step.EXCLUSIONS: "The coordinator decides which results stay out of the reference value. Draft A says why.",
}


@dataclass(frozen=True)
class VisibleStep:
    """A step as one person may know it. Who else has answered would tell of revisions and notices."""

    actor: Actor
    progress: StepProgress

    @property
    def step(self) -> Step:
        return self.progress.step

    @property
    def lead(self) -> str:
        say = self.actor.comparison.protocol.words.say
        if self.progress.is_needless and self.actor.comparison.stage not in (Stage.PLANNING, Stage.MEASURING):
            return say(NOTHING_TO_REVIEW[self.step])
        return say(LEADS[self.step])

    @property
    def url(self) -> str:
        """Empty for the exclusions, which participants learn of only with Draft A."""
        is_open = self.step != Step.EXCLUSIONS or self.actor.sees_all_results
        return checks_path(self.actor.comparison, self.step) if is_open else ""

    @property
    def is_asked(self) -> bool:
        return self.actor.works_for(self.actor.laboratory) and self.actor.laboratory in self.progress.asked

    @property
    def own_answer(self) -> Answer | None:
        laboratory = self.actor.laboratory
        return self.progress.answers.get(laboratory.pk) if laboratory and self.actor.works_for(laboratory) else None

    @property
    def may_answer(self) -> bool:
        return self.is_asked and self.actor.may_answer_checks_for(self.actor.laboratory)

    @property
    def is_finished_by_coordinator(self) -> bool:
        return None in self.progress.answers

    @property
    def answers(self) -> list[tuple[Laboratory, Answer | None]]:
        if not self.actor.sees_all_results:
            return []
        listed = self.progress.asked
        if not listed:
            # Nobody is asked to review budgets that were not collected, but a program may, and its comment must show.
            listed = [answer.laboratory for answer in self.progress.answers.values() if answer.laboratory]
        return [(laboratory, self.progress.answers.get(laboratory.pk)) for laboratory in listed]

    @property
    def status(self) -> tuple[str, str] | None:
        """Its label and tone."""
        if self.actor.comparison.stage in (Stage.PLANNING, Stage.MEASURING):
            return "Not started", "neutral"
        return self._for_overseers() if self.actor.sees_all_results else self._for_laboratory()

    def _for_overseers(self) -> tuple[str, str]:
        if self.progress.is_done:
            return "Done", "success"
        if self.progress.skip:
            return "Skipped", "neutral"
        asked = len(self.progress.asked)
        waiting = len(self.progress.waiting)
        if waiting:
            return f"{asked - waiting} of {asked} answered", "info"
        return "Not finished", "info"

    def _for_laboratory(self) -> tuple[str, str] | None:
        if self.own_answer:
            return "Answered", "success"
        if self.step in LABORATORIES_STEPS and self.progress.skip:
            return "Skipped", "neutral"
        is_due = self.may_answer or (self.step == Step.ANOMALIES and self.actor.laboratory in self.progress.unanswered)
        return ("Your answer is due", "warning") if is_due else None


def steps_for(actor: Actor) -> list[VisibleStep]:
    expect(actor.sees_budgets)
    return [VisibleStep(actor, progress) for progress in progress_of_steps(actor.comparison)]


def step_context(actor: Actor, step: Step) -> dict[str, Any]:
    steps = steps_for(actor)
    number = list(Step).index(step) + 1
    return {"steps": steps, "shown": steps[number - 1], "number": number, "title": step.label}


def step_page(request: HttpRequest, actor: Actor, step: Step, context: dict[str, Any]) -> HttpResponse:
    found = flaws(actor.comparison) if actor.sees_all_results else []
    return render(request, f"evaluation/checks/{step}.html", step_context(actor, step) | context | {"flaws": found})


def review_page(request: HttpRequest, actor: Actor, step: Step, context: dict[str, Any]) -> HttpResponse:
    """A step's page with the form by which a laboratory says that it has reviewed it."""
    hint = "Only your laboratory, the pilot and the coordinator read it."
    return form_page(
        request,
        bind(request, TextForm, name="comment", label="Comment", hint=hint, required=False),
        lambda comment: review_step(actor, step=step, comment=comment),
        then=lambda answer: next_due(actor),
        message="Your answer is recorded.",
        template=f"evaluation/checks/{step}.html",
        context=step_context(actor, step) | context,
    )


def next_due(actor: Actor) -> str:
    """The address of the first step that awaits their laboratory, or else of the list."""
    for shown in steps_for(actor):
        if shown.may_answer and not shown.own_answer and not shown.progress.skip:
            return shown.url
    return checks_path(actor.comparison)


def page_of(request: HttpRequest, things: list[Any], size: int) -> "Page[Any]":
    return Paginator(things, size).get_page(request.GET.get("page"))
