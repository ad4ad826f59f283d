"""The demo's settings. They are a module, not a variable, so that no environment can turn a real site into a demo."""

from kcportal.settings import *  # noqa: F403

DEMO = True
TWO_FACTOR_REQUIRED = False
# Browsers share cookies between the ports of one host, and a real site may run beside the demo.
SESSION_COOKIE_NAME = "demo_sessionid"
