import itertools
import os
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import fuzzygsa as fg
from fuzzygsa import plots
from fuzzygsa.plots.fonts import family_with
from fuzzygsa.plots.rendering import render
from fuzzygsa.plots.runs import bands
from fuzzygsa.plots.style import arm_style, new_axes, value_scale
from fuzzygsa.study.report import figures
from fuzzygsa.study.report.ranks import cliques

SETTINGS = {"dim": 2, "max_evals": 3000, "runs": 3}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    study = SETTINGS | {"arms": ["cmaes", "de", "gsa"], "problems": ["f1", "f9"]}
    folder = tmp_path_factory.mktemp("study")
    return fg.run_study(study, folder, jobs=1, report=False, quiet=True)


def test_24_arms_differ_in_colour_and_in_grey():
    styles = [*map(arm_style, range(24))]
    assert len({s["color"] for s in styles}) == 24
    assert len({(s["linestyle"], s["marker"]) for s in styles}) == 24


@pytest.mark.slow
def test_an_arm_keeps_its_style_when_drawn_alone(results):
    for ax in (figures.convergence(results, "f9", ["gsa"]), figures.targets(results, ["gsa"])):
        assert (ax.lines[0].get_color(), ax.lines[0].get_linestyle()) == ("#009E73", "-.")


def test_final_errors_that_span_decades_are_spread_over_the_axis(results):
    errors = results.runs.query("problem == 'f1'").groupby("arm").error.median().sort_values()
    assert errors.iloc[1] < 1e-4 * errors.iloc[2]
    ax = figures.distribution(results, "f1")
    assert ax.get_xscale() in ("log", "symlog")


@pytest.mark.slow
def test_a_pdf_report_has_each_problem_in_a_column_with_truetype(results, tmp_path):
    shutil.copy(results.folder / "store.sqlite", tmp_path)
    fg.run_study(SETTINGS | {"arms": ["gsa"], "problems": ["f9"], "figures": "pdf"}, tmp_path)
    for kind in ("convergence", "distribution"):
        pdf = (tmp_path / "figures" / kind / "f9.pdf").read_bytes()
        assert b"/MediaBox [ 0 0 252 " in pdf
        assert b"/FontFile2" in pdf


def test_the_ruler_is_as_long_as_the_critical_difference(results):
    (ruler,) = (x for x in figures.critical_difference(results).lines if x.get_gid() == "ruler")
    assert np.ptp(ruler.get_xdata()) == pytest.approx(2.343 * (3 * 4 / 12) ** 0.5, abs=1e-3)
    assert cliques(pd.Series([1, 1.5, 2.2, 4]), 1) == [(1, 1.5), (1.5, 2.2)]


def test_the_map_of_effects_has_the_ties_of_the_tests(results):
    assert results.runs.query("problem == 'f1' and arm != 'gsa'").error.max() < 1e-8
    lenient = fg.load_results(results.folder, tolerance=1e-8)
    strict, tied = (figures.effects(r).collections[0].get_array()[0, 0] for r in (results, lenient))
    assert strict == results.comparison.a12[0] != tied == 0.5


@pytest.mark.parametrize("axis", "xy")
@pytest.mark.parametrize(
    "values",
    [
        [2, 7], [1e-300, 3e-300], [0, 1e-300, 1e-290], [1e-300, 1e5], [0, 5e-324, 1], [0, 0],
        [6059.7143 - 1e-6, 6059.7143 + 1e-6], [np.inf, np.inf], [-1e4, -3], [-1e4, 2], [3, 3],
    ],
)  # fmt: skip
def test_every_axis_has_two_ticks_that_can_be_read(values, axis):
    ax = new_axes(2.5, 1.2)
    ax.plot(*(values, range(len(values)))[:: 1 if axis == "x" else -1])
    value_scale(ax, values, axis)
    ax.figure.draw_without_rendering()
    own = getattr(ax, f"{axis}axis")
    (low, high), labels = own.get_view_interval(), own.get_ticklabels()
    assert all(low <= tick <= high for tick in own.get_ticklocs())
    assert len({text.get_text() for text in labels}) == len(labels) >= 2
    boxes = [text.get_window_extent() for text in labels]
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))
    if np.ptp(np.nan_to_num(values)) > 0:
        assert high - low < 1e20 * np.ptp(values)


def test_a_curve_begins_where_the_median_run_is_feasible():
    late = pd.DataFrame([[np.inf] * 3, [1, 2, np.inf]], [10, 20])
    ax = bands({"late": late, "never": late * np.inf})
    assert ax.lines[0].get_ydata()[1] == 2
    assert ax.texts[0].get_text() == "median never feasible: never"


def test_cjk_names_get_a_font_also_on_the_users_axes(tmp_path):
    if not (family_with("低") or os.environ.get("FUZZYGSA_CI")):
        pytest.skip("needs a CJK font")
    rules = fg.load_rules("fgsa").with_term("SD", "低い낮음", triangle=[0, 0.1, 0.2])
    plots.membership(rules, "SD", ax=Figure().add_subplot()).figure.savefig(tmp_path / "terms.png")


def test_a_character_that_no_font_has_is_warned_of_once():
    rules = fg.load_rules("fgsa").with_term("SD", "a\U00017000", triangle=[0, 0.1, 0.2])
    if family_with("\U00017000"):
        pytest.skip("a Tangut font is installed")
    with warnings.catch_warnings(record=True, action="always") as caught:
        render(plots.memberships(rules), "png", 20)
    (warning,) = caught
    assert '"a\U00017000"' in str(warning.message)
    assert "install a font" in str(warning.message)


def test_a_surface_goes_over_the_inputs_that_its_rules_read():
    rules = fg.load_rules("fgsa")
    rules = rules.without(*[*rules.rules][1:]).with_rule("R1", "if ZM is low then alpha is low")
    ax = plots.surface(rules, "alpha")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("ZM", "alpha")


def test_a_default_surface_is_not_flat_where_another_pair_of_inputs_matters():
    assert np.ptp(plots.surface("adaptive", "restart").collections[0].get_array()) > 0.1
