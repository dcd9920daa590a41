import json
import os
from pathlib import Path

import pytest
from hypothesis import settings

OPT_IN = ("slurm", "installs")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public data."""
    if not os.environ.get("MASSMARK_DATA"):
        pytest.skip("MASSMARK_DATA does not name the folder of public data")
    return Path(os.environ["MASSMARK_DATA"]).resolve()


def pytest_collection_modifyitems(items):
    for item in items:
        for name in OPT_IN:
            if item.get_closest_marker(name) and name not in os.environ.get("MASSMARK_TESTS", ""):
                item.add_marker(pytest.mark.skip(f"MASSMARK_TESTS does not list {name}"))
        if "data" in item.fixturenames:
            item.add_marker(pytest.mark.real_data)


@pytest.fixture(scope="session")
def stored():
    """Loads the outputs of a reference implementation, which the R script beside them wrote."""
    return lambda name: json.loads((Path(__file__).parent / f"references/{name}.json").read_text())
