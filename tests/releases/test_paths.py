"""The import paths that a release's pickles name, and those that its manual showed."""

import pickle
import pkgutil

import pytest
from stored import HERE

LINES = (HERE / "pickled_names.txt").read_text().splitlines()


@pytest.mark.parametrize("line", [line for line in LINES if not line.startswith("#")])
def test_a_pickle_finds_the_class_or_function_that_it_names(line):
    module, *names = line.split()
    for name in names:
        assert callable(pickle.loads(f"cfuzzygsa.{module}\n{name}\n.".encode())), name


@pytest.mark.parametrize(
    "path",
    [
        *(f"parts:{name}" for name in "GSA LinearGravity Operator Opposition Repulsion".split()),
        "plots:surface",
        "schedules:Replay",
    ],
)
def test_a_path_from_a_released_manual_imports(path):
    assert callable(pkgutil.resolve_name(f"fuzzygsa.{path}"))
