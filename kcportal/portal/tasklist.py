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


class TaskGroup(NamedTuple):
    """A line of the list: a task, and the others of its kind that are folded behind it."""

    task: Task
    alike: list[Task]


def task_list(actors: Actors) -> list[TaskGroup]:
    tasks: list[Task] = []
    if actors:
        for source in SOURCES:
            tasks += source(actors)
    return arrange(tasks)


def arrange(tasks: Iterable[Task]) -> list[TaskGroup]:
    """Sort the tasks by urgency. Those with the same button in one comparison are alike, and many of them fold."""
    today = timezone.localdate()

    def urgency(task: Task) -> tuple[date, bool]:
        """A task with no date can be done now, so it ranks as due today."""
        return task.ranks_on or task.due_on or today, task.comes_last

    kinds = defaultdict(list)
    for task in sorted(tasks, key=urgency):
        kinds[task.comparison.pk, task.button].append(task)
    groups = []
    for alike in kinds.values():
        if len(alike) > MOST_ALIKE:
            groups.append(TaskGroup(alike[0], alike[1:]))
        else:
            groups += [TaskGroup(task, []) for task in alike]
    return sorted(groups, key=lambda group: urgency(group.task))
