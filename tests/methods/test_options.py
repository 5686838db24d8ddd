import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.parts import GSA, ExponentialGravity, ExponentialKbest, Repulsion


def run(**settings):
    return fg.minimize(fg.get_problem("f9", 4), iterations=30, rng=1, **settings)


def test_a_variant_is_its_parts():
    own = GSA(gravity=ExponentialGravity(1000, 25), kbest=ExponentialKbest(), force=Repulsion())
    options = {"g0": 1000, "alpha": 25, "kbest": "exponential", "force": "repulsion"}
    expected = run(method="ekrgsa").history
    assert run(method=own).history.equals(expected)
    assert run(method="gsa", options=options).history.equals(expected)


def test_fuzzy_rules_steer_ekrgsa():
    result = run(method="ekrgsa", rules="fgsa")
    expected = 1000 * np.exp(-result.control.alpha * result.control.t / 1000)
    np.testing.assert_allclose(result.history.G, expected)


def test_operators_combine_and_their_evaluations_count():
    result = run(options={"operators": ["revolving", "opposition"], "jump_rate": 1})
    assert result.nfev > 2 * 30 * 50


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"method": "gsa", "options": {"alpah": 1}}, "did you mean 'alpha'"),
        ({"method": "gsa", "options": {"jump_rate": 1}}, "unknown option 'jump_rate' of gsa"),
        ({"method": "gsa", "options": {"kbest": 51}}, "more than the 50 agents"),
        ({"method": "gsa", "options": {"boundary": "wrap"}}, "unknown boundary"),
        ({"options": {"alpha": 29}}, "would have no effect"),
        ({"method": "clpso", "rules": "fgsa"}, "not a GSA"),
        ({"method": "gsa-rising", "rules": "fgsa"}, "does not use"),
        ({"method": "rgsa", "options": {"kbest": "all"}}, "outside Kbest"),
        ({"rules": "fgsa", "controller": {}}, "not both"),
        ({"controller": lambda signals: {"alhpa": 1}}, "did you mean 'alpha'"),
    ],
)
def test_nonsense_is_refused_by_name(settings, message):
    with pytest.raises(ValueError, match=message):
        run(**settings)
