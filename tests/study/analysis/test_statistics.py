import math
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fuzzygsa.study.analysis import statistics as st


def test_the_rank_sum_test_by_counting():
    # Of the 20 ways to part six ranks in two, one is as extreme in each direction.
    assert st.rank_sum(np.array([1, 2, 3.0]), np.array([4, 5, 6.0])) == pytest.approx((0.1, 1))
    assert st.rank_sum(np.array([4, 5, 6.0]), np.array([1, 2, 3.0])) == pytest.approx((0.1, 0))


def test_the_rank_sum_test_with_ties():
    assert st.rank_sum(np.zeros(3), np.ones(3)) == pytest.approx((2 / 20, 1))
    rng = np.random.default_rng(0)
    for sizes in ((4, 4), (3, 7), (6, 5)):
        samples = [rng.integers(4, size=size).astype(float) for size in sizes]
        peer = stats.mannwhitneyu(*samples[::-1], method=stats.PermutationMethod())
        assert st.rank_sum(*samples) == pytest.approx(
            (peer.pvalue, peer.statistic / np.prod(sizes))
        )
    large = rng.integers(9, size=(2, 30)).astype(float)
    assert st.rank_sum(*large)[0] == pytest.approx(stats.mannwhitneyu(*large).pvalue)


def test_the_tolerance_applies_to_differences_and_does_not_chain():
    minimum = 3.98 + 1e-11 * np.arange(20)
    assert st.rank_sum(minimum[:10], minimum[10:], 1e-8) == (1, 0.5)
    ladder = np.arange(6.0)  # only neighbours tie, so 8 of the 9 pairs are won, and one is half won
    assert st.rank_sum(ladder[:3], ladder[3:], 1.5)[1] == pytest.approx(8.5 / 9)


def test_an_infeasible_run_loses_whatever_its_value_and_the_tolerance():
    assert st.standings([5, 1, 0, 9], [0, 0, 2e-12, 1e-12], 10).tolist() == [-2, -2, 3, 1]


def test_the_signed_rank_test_with_ties_counts_the_choices_of_signs():
    gains = pd.Series([1, 1, 1, -1, 2, 2, -2, 3, 0.0])
    peer = stats.wilcoxon(gains[:-1], method=stats.PermutationMethod()).pvalue
    assert st.extra_test("signed-rank", gains, 0 * gains) == pytest.approx(peer)
    assert st.extra_test("signed-rank", pd.Series([1.0] * 13), pd.Series([0.0] * 13)) == 2 / 2**13


@pytest.mark.parametrize("name", st.EXTRA_TESTS)
def test_the_largest_float_overflows_in_no_test(name):
    one, two = pd.Series([1.0, 0.9, 0.8, 1]), pd.Series([-1.0, 0.1, 0.3, -0.6])
    huge = sys.float_info.max
    assert st.extra_test(name, one * huge, two * huge) == pytest.approx(
        st.extra_test(name, one, two)
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sample", [[0.0] * 9, [1.0, 2, 2, 5]])
def test_identical_samples(sample):
    assert st.rank_sum(np.array(sample), np.array(sample)) == (1, 0.5)
    assert [
        st.extra_test(name, pd.Series(sample), pd.Series(sample)) for name in st.EXTRA_TESTS
    ] == [1] * 3


@pytest.mark.parametrize("scale", [1, 1e-200])
def test_students_sleep_data(scale):
    one = pd.Series([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]) * scale
    two = pd.Series([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]) * scale
    assert st.extra_test("t", one, two) == pytest.approx(0.07939, abs=1e-5)  # R's t.test
    assert st.extra_test("paired-t", one, two[::-1]) == pytest.approx(0.002833, abs=1e-6)
    assert st.extra_test("signed-rank", one, two) == pytest.approx(2 / 2**9)  # nine gains of nine


def test_holm():
    adjusted = st.holm(pd.Series([0.01, 0.04, math.nan, 0.03, 0.005]))
    assert adjusted.tolist() == pytest.approx([0.03, 0.06, math.nan, 0.06, 0.02], nan_ok=True)


def test_friedman_by_arithmetic():
    test = st.friedman(pd.DataFrame([[1, 2, 3]] * 3 + [[2, 1, 3]], columns=[*"abc"]), 0.05)
    assert test.ranks.tolist() == [1.25, 1.75, 3]
    assert test.p == pytest.approx(math.exp(-6.5 / 2))  # chi-square 6.5 with 2 degrees of freedom
    assert test.critical_difference == pytest.approx(2.343 * math.sqrt(12 / 24), abs=1e-3)  # Demšar
    assert (test.pairs.a.c < 0.05, test.pairs.a.b < 0.05) == (True, False)
    assert st.friedman(pd.DataFrame(np.zeros((3, 3))), 0.05).p == 1


def test_the_interval_of_a12_covers_the_truth():
    rng, truth = np.random.default_rng(0), (1 + math.erf(0.5)) / 2  # normals one sigma apart
    samples = (st.rank_sum(rng.normal(0, 1, 25), rng.normal(1, 1, 25))[1] for _ in range(500))
    intervals = [st.a12_interval(a12, 25, 25, 0.05) for a12 in samples]
    assert 0.92 < np.mean([low < truth < high for low, high in intervals]) < 0.98
    assert 0.8 < st.a12_interval(1, 25, 25, 0.05)[0] < 1


def test_targets():
    assert (51 * st.share_of_targets([101, 100, 0.99, 0, -1e-15])).tolist() == [0, 1, 11, 51, 51]
