from datetime import timedelta

from kcportal.jobs.registry import periodic

from .files.held import forget_old


@periodic(every=timedelta(days=1))
def sweep_previews() -> None:
    forget_old()
