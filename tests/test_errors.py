import pytest

import fuzzygsa as fg
from fuzzygsa.errors import nearest

NAMES = ["agents", "iterations", "low", "medium", "max_evals"]


@pytest.mark.parametrize(
    "word, meant",
    [
        ("agnets", "agents"),
        ("iters", None),
        ("iter", "iterations"),
        ("LWO", "low"),
        ("lov", "low"),
        ("med", "medium"),
        ("maxevals", "max_evals"),
        ("target", None),
        ("max_time", None),
        ("l", None),
    ],
)
def test_only_a_word_that_is_really_near_is_suggested(word, meant):
    assert nearest(word, NAMES) == meant


@pytest.mark.parametrize(
    "keyword, advice",
    [("tol", "target="), ("polish", "scipy.optimize.minimize"), ("strategy", "method='de'")],
)
def test_scipys_keywords_are_answered_with_ours(keyword, advice):
    with pytest.raises(fg.InputError, match=advice):
        fg.minimize(sum, [(0, 1)], **{keyword: 1})
