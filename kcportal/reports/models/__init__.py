from .executive import ExecutiveReport
from .review import Approval, Comment
from .version import Issue, ReportSeries, Version, VersionName
from .wording import Choice, Wording

__all__ = [
    "Approval",
    "Choice",
    "Comment",
    "ExecutiveReport",
    "Issue",
    "ReportSeries",
    "Version",
    "VersionName",
    "Wording",
]
