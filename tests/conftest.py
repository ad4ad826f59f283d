"""Every module of tests/support is a plugin, so its fixtures and hooks reach all tests."""

from pathlib import Path

import pytest

pytest_plugins = [f"tests.support.{path.stem}" for path in sorted(Path(__file__).parent.glob("support/[!_]*.py"))]
# Ahead of any import, as the plugins import each other.
pytest.register_assert_rewrite(*pytest_plugins)
