"""The collector would otherwise walk all of Django, SciPy and matplotlib again every few requests."""

import gc


def pytest_collection_finish():
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)
