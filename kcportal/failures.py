"""Which errors a command reports in a sentence. Any other is a bug, and keeps its traceback."""

from django.core.exceptions import ImproperlyConfigured, PermissionDenied, ValidationError
from django.core.management import CommandError
from django.db import OperationalError

# By name, so that reporting an error never has to load numpy.
INPUT_ERRORS = {"SheetError", "AnalysisError", "JobError"}


def explain(error: Exception) -> str | None:
    """The sentence for an error that the user can mend, or None."""
    match error:
        case ValidationError():
            return "\n".join(error.messages)
        case PermissionDenied():
            return str(error) or "That is not allowed."
        case OSError(filename=str(path), strerror=str(cause)):
            return f"{path}: {cause}."
        case OSError(strerror=str(cause)):
            return f"{cause}."
        case OperationalError():
            return f"The database cannot be used. Check DATABASE_URL and KCPORTAL_HOME. It says: {error}"
        case OSError() | ImproperlyConfigured() | CommandError():
            return str(error)
    for kind in type(error).__mro__:
        if kind.__name__ in INPUT_ERRORS:
            return str(error)
    return None
