"""What an earlier release wrote must open whole. The files in format-1/ are never regenerated."""

import shutil
from pathlib import Path

import pandas as pd

import fuzzygsa as fg
from fuzzygsa.study.runner import count_missing
from fuzzygsa.study.spec import load_study


def test_a_store_of_format_1_opens_and_its_runs_are_reused(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "copy")
    results = fg.load_results(folder)
    pd.testing.assert_frame_equal(results.runs, pd.read_csv(folder / "runs.csv"), check_dtype=False)
    assert results.traces("fgsa", "f1")[1]["control", "t"].tolist() == [250, 500, 750, 1000]
    assert results.convergence("gsa", "f1").index.tolist() == [5, 10, 15, 20]
    assert len(results.rules("fgsa").rules) == 12
    assert not count_missing(load_study(folder / "study.toml"), folder)
