"""KC Portal runs a measurement comparison between laboratories, from its protocol to its final report."""

from importlib.metadata import version

__version__ = version("kcportal")
