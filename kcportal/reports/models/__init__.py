from .review import Approval, Comment
from .version import Issue, Version
from .wording import Choice, Wording

__all__ = ["Approval", "Choice", "Comment", "Issue", "Version", "Wording"]
