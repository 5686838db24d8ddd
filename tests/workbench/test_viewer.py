import numpy as np
import pytest
from helpers import m_text

RULES = m_text("if x is low and z is not low then y is low", "if x is mid then y is high")


def probe(own):
    point = {"viewer": True, "inputs": [["x", 0.1], ["z", 0.3]]}
    return own.api.probe(own.state, point)["probe"]


def heights(line, places):
    return np.interp(places, *np.transpose(line)).tolist()


def test_grades_cuts_and_aggregate_are_those_of_the_arithmetic(bench):
    viewer = probe(bench(RULES))["viewer"]
    (x, z, y), (_, unused, other) = viewer["cells"]
    grades = [viewer["shapes"][cell["shapes"][0]]["grades"] for cell in (x, z)]
    assert (grades, z["words"], unused["shapes"]) == ([[0.8], [0.6]], "not low", [])
    assert y["cut"] == [[[0, 0.6], [0.2, 0.6], [0.5, 0], [1, 0]]]
    assert heights(other["cut"][0], [0.3, 0.55, 0.9]) == pytest.approx([0, 0.1, 0.2])
    aggregate = viewer["aggregates"][0][0]
    assert heights(aggregate, [0.1, 0.4, 0.5, 0.9]) == pytest.approx([0.6, 0.2, 0, 0.2])


def test_a_sugeno_conclusion_is_a_stem_at_its_value(bench):
    own = bench(RULES)
    own.edit("convert", to="sugeno")
    own.edit("set_numbers", side="outputs", name="y", term="low", numbers=[0], slopes=[["z", 2]])
    found = probe(own)
    tops = [point for point in found["viewer"]["aggregates"][0][0] if point[1]]
    assert tops == [[0.6, 0.6], [0.8333, 0.2]]
    assert found["outputs"][0][1] == pytest.approx((0.6 * 0.6 + 0.2 * 5 / 6) / 0.8)


def test_a_type_2_rule_fires_over_an_interval(bench):
    own = bench(RULES)
    own.edit("convert", to="type2", footprint=0.5)
    viewer = probe(own)["viewer"]
    assert viewer["shapes"][0]["grades"] == [0.8, 0.5 * (1 - 0.1 / 0.25)]
    assert viewer["lowerFiring"] == pytest.approx([0.3, 0])
    assert [heights(line, [0]) for line in viewer["cells"][0][2]["cut"]] == [[0.8], [0.3]]
