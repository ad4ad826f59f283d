"""What a person writes for a report, in Markdown. docs/writing.md lists the marks.

`reader` turns the marks into blocks, `marks` writes text as marks, and `from_word` converts a Word file to them.
"""

from kcportal.documents.markdown.marks import as_marks, escaped, has_marks
from kcportal.documents.markdown.reader import Surroundings, Written, read

__all__ = ["Surroundings", "Written", "as_marks", "escaped", "has_marks", "read"]
