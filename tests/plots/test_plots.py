from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import m, m_text
from matplotlib.figure import Figure
from PIL import Image

import fuzzygsa as fg
from fuzzygsa import plots
from fuzzygsa.plots.rendering import render
from fuzzygsa.plots.style import value_scale


def test_plots_go_onto_the_given_axes_and_leak_no_figure():
    ax = Figure().add_subplot()
    for _ in range(30):
        assert plots.membership("fgsa", "alpha", ax=ax) is ax
    x, grades = ax.lines[1].get_data()
    assert x[np.nanargmax(grades)] == 28.7
    assert not plt.get_fignums()


def test_a_surface_shows_the_controllers_values():
    ax = plots.surface(m("if x is low then y is low", "if x is high then y is high"), "y", "x", "z")
    values = ax.collections[1].get_array()
    assert [values[0, 0], values[0, -1]] == pytest.approx([1 / 6, 5 / 6])
    assert values.mask[:, 40].all()


def test_odd_names_are_drawn_and_never_become_paths(cli):
    name = "a/жизнь $\\\\frac$"
    text = m_text(f"if '{name}' is low then y is low").replace("inputs.x", f'inputs."{name}"')
    Path("odd.toml").write_text(text)
    assert cli("rules", "plot", "odd.toml", "--out", "out", "--format", "svg").status == 0
    stems = sorted(path.stem for path in Path("out").rglob("*"))
    assert stems == ["inference", "membership", "surface", "table"]


@pytest.mark.parametrize("values", [[0, 1e-20, 5], [-1e4, -3, 2], [1e-30, 1], [0, 0]])
def test_zero_and_negative_values_stay_in_view(values):
    ax = Figure().add_subplot()
    ax.plot(values)
    value_scale(ax, values)
    render(ax, "png", 20)
    assert ax.get_ylim()[0] <= min(values) <= max(values) <= ax.get_ylim()[1]


def test_a_timeline_has_a_track_for_everything():
    figure = plots.timeline(fg.minimize(fg.get_problem("f1"), iterations=20, rng=0))
    labels = [ax.get_ylabel() for ax in figure.axes]
    assert labels == ["SD", "ZM", "t", "", "alpha", "Kbest", "G", "best value"]


def test_the_film_has_its_frames(cli):
    assert cli("animate", "f9", "--frames", 3, "--iterations", 20).status == 0
    with Image.open("swarm.gif") as film:
        assert film.n_frames == 3
