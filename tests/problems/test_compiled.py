import numpy as np
import plain
import pytest

from fuzzygsa.problems import compiled
from fuzzygsa.problems.catalogue import CATALOGUE

ENTRIES = {e.title: e for e in CATALOGUE.values() if e.function in vars(compiled).values()}


@pytest.mark.parametrize("title", ENTRIES)
@pytest.mark.parametrize("spread", [1, 1e-3])
def test_a_compiled_function_is_its_numpy_statement(title, spread):
    entry, rng = ENTRIES[title], np.random.default_rng(0)
    for dim in [entry.dim] if entry.dim else (2, 31):
        x = np.reshape(entry.minimizer, (-1, 1)) + spread * rng.uniform(*entry.box, (dim, 203))
        expected = getattr(plain, entry.function.__name__)(x)
        np.testing.assert_allclose(entry.function(x), expected, rtol=1e-11, atol=1e-13)
