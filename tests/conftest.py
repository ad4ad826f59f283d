"""Every module of tests/support is a plugin, so its fixtures and hooks reach all tests."""

from pathlib import Path

pytest_plugins = [f"tests.support.{path.stem}" for path in sorted(Path(__file__).parent.glob("support/[!_]*.py"))]
