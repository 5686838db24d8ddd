import re
from pathlib import Path

import pytest
from helpers import m, m_text

import fuzzygsa as fg

LOW, MID, HIGH = (f"if x is {term} then y is {term}" for term in ("low", "mid", "high"))


def messages(rules, kind, *args, **settings):
    return [f.message for f in fg.check_rules(rules, *args, **settings) if f.kind == kind]


@pytest.mark.parametrize("name", ["fgsa", "fgsa-swarm", "adaptive-start", "adaptive"])
def test_the_shipped_files_are_clean(name):
    assert fg.check_rules(name) == []


def test_a_gap_comes_with_a_point_at_which_no_rule_fires():
    (message,) = messages(m(LOW, HIGH), "gap")
    assert "x = 0.5" in message
    rules = m(LOW, "if z is high then y is mid")
    (message,) = messages(rules, "gap")
    assert re.search("about 2[3-7]%", message)
    point = {name: float(value) for name, value in re.findall(r"(\w) = ([\d.]+)", message)}
    assert not any(fg.FuzzyController(rules).evaluate(point).firing.values())


@pytest.mark.parametrize(
    "fourth, kind, message",
    [
        ("if x is low then y is high", "contradiction", "R4 contradicts R1"),
        (LOW, "repeated", "R4 repeats R1"),
        ("if z is mid and x is low then y is low", "subsumed", "R4 adds nothing to R1"),
        (f"{LOW} with 0.5", "subsumed", "R4 adds nothing to R1"),
        ("if x is low and x is high then y is mid", "impossible", "R4 cannot fire"),
        ("if z is low then y is low", "unused", "terms mid and high of z"),
    ],
)
def test_findings_about_rules(fourth, kind, message):
    assert message not in "".join(messages(m(LOW, MID, HIGH), kind))
    assert message in "".join(messages(m(LOW, MID, HIGH, fourth), kind))


def test_terms_outside_their_range_and_unknown_signals():
    rules = (
        m(LOW).with_term("x", "mid", triangle=[1, 2, 3]).with_term("x", "high", triangle=[0, 2, 3])
    )
    assert ["lies outside" in message for message in messages(rules, "range")] == [True, False]
    assert "did you mean 'progress'" in messages(rules.bind("x", "progres"), "binding")[0]


def test_a_run_shows_dormant_rules_and_saturated_inputs():
    assert "R9 never fired in 2 runs" in messages("fgsa", "dormant", "f3", 2)
    assert messages("fgsa", "saturated", "f3", 2)[0].startswith("ZM sits at the lower end")


def test_the_command_exits_with_1_on_errors_and_names_the_line(cli):
    Path("a.toml").write_text(m_text(LOW, MID, HIGH, "if x is low then y is high"))
    ran = cli("rules", "check", "a.toml")
    assert ran.status == 1
    assert "a.toml:20: error: R4 contradicts R1" in ran.out
    assert cli("rules", "check", "fgsa").status == 0


def test_diff_in_words_numbers_and_a_picture(cli):
    m(LOW, MID, HIGH).save("a.toml")
    m("if x is low then y is high", MID).with_term("z", "low", triangle=[0, 0, 0.4]).save("b.toml")
    out = cli("rules", "diff", "a.toml", "b.toml", "--out", "d.png").out
    assert "term low of z changed from triangle [0, 0, 0.5] to triangle [0, 0, 0.4]" in out
    assert f"rule R3 removed: {HIGH}" in out
    assert "most (+0.6667) at x = 0," in out
    assert Path("d.png").stat().st_size
    assert "alpha is unchanged" in cli("rules", "diff", "fgsa", "fgsa").out
