"""One person's tasks from every app, the most urgent first."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from kcportal.circulation import todo as circulation
from kcportal.comparisons import todo as comparisons
from kcportal.comparisons.todo import Actors, Task
from kcportal.evaluation import todo as evaluation
from kcportal.reports import todo as reports
from kcportal.submissions import todo as submissions

SOURCES = (comparisons.tasks, circulation.tasks, submissions.tasks, evaluation.tasks, reports.tasks)
MOST_ALIKE = 3  # more are folded into one row, so that they bury nothing else


class Row(NamedTuple):
    task: Task
    alike: list[Task]


def task_list(actors: Actors) -> list[Row]:
    return arrange(task for source in SOURCES for task in source(actors)) if actors else []


def arrange(tasks: Iterable[Task]) -> list[Row]:
    today = timezone.localdate()

    def urgency(task: Task) -> tuple[date, bool]:
        """A task with no date can be done now, so it ranks as due today."""
        return task.due_on or today, task.comes_last

    kinds = defaultdict(list)
    for task in sorted(tasks, key=urgency):
        kinds[task.comparison.pk, task.button].append(task)
    rows = []
    for alike in kinds.values():
        rows += [Row(alike[0], alike[1:])] if len(alike) > MOST_ALIKE else [Row(task, []) for task in alike]
    return sorted(rows, key=lambda row: urgency(row.task))
