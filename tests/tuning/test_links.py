from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import probes

import fuzzygsa as fg
from fuzzygsa.fuzzy.model.language import Is
from fuzzygsa.fuzzy.model.membership import Term
from fuzzygsa.fuzzy.rulebase import Variable
from fuzzygsa.tuning.given import as_sum
from fuzzygsa.tuning.links import HIGH, Cause, blank, output_for
from fuzzygsa.tuning.pruning import averaged
from fuzzygsa.tuning.race import Entrant, race

TIMES = np.linspace(0, 1, 9)
LINK = Cause(Is("stall", HIGH), "mutation")


def falling():
    """F falls from 0.9 to 0.5."""
    start = blank({"mutation": output_for("mutation", 0, 2, log=False)}, {}, timed=True)
    stall = Variable(0, 10, {HIGH: Term("trapezoid", (0, 10, 10, 10))}, "stall")
    return start.with_input(stall).following("mutation", TIMES, 0.9 - 0.4 * TIMES)


def value(found, **inputs):
    [output] = fg.FuzzyController(found.rules()).evaluate(inputs).outputs.values()
    return output


def test_the_rules_of_time_give_a_straight_line():
    assert [value(falling(), time=t) for t in (0, 0.1, 0.5, 1)] == pytest.approx(
        [0.9, 0.86, 0.7, 0.5]
    )


def test_a_new_link_changes_nothing_where_its_signal_has_the_usual_value():
    """The signal's grade usually equals the progress."""
    linked = falling().with_link(LINK, 0.2, falling().profile(TIMES, TIMES))
    assert value(linked, time=0.5, stall=5) == pytest.approx(0.7)
    assert value(linked, time=0.5, stall=10) == pytest.approx(0.7 + 0.2 * 0.5)


@pytest.mark.parametrize(("share", "left"), [(0.5, 0.2 * 0.5), (0.1, 0)])
def test_a_removed_rule_leaves_its_average_effect_unless_it_seldom_fires(share, left):
    """It fires fully in this share of ten runs."""
    fires = np.repeat(np.arange(10) < 10 * share, TIMES.size).astype(float)
    strengths = {"progress": pd.Series(np.tile(TIMES, 10)), LINK: pd.Series(fires)}
    rest = averaged(falling().with_link(LINK, 0.2, {}), LINK, strengths)
    assert value(rest, time=0.5) == pytest.approx(0.7 + left)


def test_a_schedule_that_has_left_its_range_is_brought_back_to_the_end():
    """Otherwise a small change, or a link, would have no effect there."""
    found = falling().following("mutation", TIMES, 1 - 2 * TIMES).within_ranges()
    linked = found.with_link(LINK, 0.2, {})
    assert [value(linked, time=t, stall=10) for t in (0, 0.25, 1)] == pytest.approx([1.2, 0.7, 0.2])


def test_a_rate_repeats_the_schedule_of_a_logarithm():
    """From 100 to 0.01 in 40 iterations is a tenth of a decade in each."""
    start = blank({"gravity": output_for("gravity", -6, 3, log=True)}, {}, timed=True)
    rate = start.following("gravity", TIMES, 2 - 4 * TIMES).as_rate("gravity", 40, "g0")
    assert rate.options == {"g0": 100}
    assert value(rate, time=0.3) == pytest.approx(-0.1)


def test_a_race_finds_the_two_links_that_gain_among_thirty():
    entrants = [Entrant(Cause(Is(f"signal{n}", HIGH), "F")) for n in range(30)]
    gains, rng = {entrants[4]: 0.03, entrants[17]: -0.03}, np.random.default_rng(0)

    def scores(teams, generation):
        sums = [sum(sign * gains.get(link, 0) for link, sign in team.items()) for team in teams]
        return sums + rng.normal(0, 0.02, len(teams)), 0.5

    search = SimpleNamespace(training=SimpleNamespace(seed=1), population=16, scores=scores)
    team, _ = race(search, entrants, dict, range(16), 2, lambda: None)
    assert {link: np.sign(strength) for link, strength in team.items()} == {
        link: np.sign(gain) for link, gain in gains.items()
    }


def test_given_rules_keep_their_values_and_their_words_as_a_sum():
    rules = fg.load_rules("adaptive4-start")
    again, inputs = as_sum(rules).rules(), probes(rules, 50)
    ours, theirs = (fg.FuzzyController(base).evaluate_many(inputs)[0] for base in (again, rules))
    for name, output in rules.outputs.items():
        assert ours[name] == pytest.approx(theirs[name], abs=output.width / 200)
    assert [*map(str, again.rules.values())][1:] == [*map(str, rules.rules.values())][1:]


def test_a_word_is_replaced_when_its_amount_turns_round():
    found = as_sum(falling().with_link(LINK, 0.2, {}).rules())
    assert "mutation is lower" in str(found.with_link(LINK, -0.2, {}).rules().rules["R6"])


def test_rules_that_do_not_add_up_are_refused_with_their_line():
    with pytest.raises(fg.InputError, match=r'fade\.toml:\d+.*defuzzifier = "wtsum"'):
        as_sum(fg.load_rules("fade"))
