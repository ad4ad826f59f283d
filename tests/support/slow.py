"""Tests that take several seconds, such as the sweeps of every route, run with `--slow` or when their file is named."""

import pytest


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also the sweeps of every route and the fault tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes many seconds; CI always runs it")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow") and config.args_source != pytest.Config.ArgsSource.ARGS:
        slow = [item for item in items if item.get_closest_marker("slow")]
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
        config.hook.pytest_deselected(items=slow)
