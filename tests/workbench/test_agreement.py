"""The page, its downloaded study, an ablation and the paper's table tell one story."""

import base64
import io
import zipfile

import numpy as np
import pytest

import fuzzygsa as fg
from fuzzygsa.cli.problem import Statement
from fuzzygsa.study.report.paper import paper_table

SIM = """\
def cost(p):
    a, b = p.values() if isinstance(p, dict) else p
    return {factor} * ((a - {a}) ** 2 + (b - {b}) ** 2 + {least})

def limit(p):
    return sum(p.values() if isinstance(p, dict) else p) - {limit}
"""
SIGNS = {"edited is better": "−", "edited is worse": "+"}
IN_ABLATION = {"edited": "full", "GSA": "plain GSA"}
BUDGET = {"runs": 7, "agents": 10}


def drawn(seed):
    """Any three seeds in a row have every scale, and every trait both on and off."""
    rng = np.random.default_rng(seed)
    scale, (a, b) = [1, 1e-9, 1e9][seed % 3], rng.uniform(-30, 30, 2).round(1)
    traits = np.random.default_rng(seed // 3).permuted([[0, 1, 1]] * 4, axis=1)[:, seed % 3]
    is_constrained, maximize, is_named, ends_at_0 = map(bool, traits)
    factor = -scale if maximize else scale
    text = SIM.format(factor=factor, a=a, b=b, least=0 if ends_at_0 else 2.5, limit=a + b + 5)
    box = {"variables": ["gain=[-50,50]", "offset=[-50,50]"]}
    return (
        scale,
        text,
        Statement(
            "sim.py:cost",
            constraints=["sim.py:limit"] if is_constrained else None,
            maximize=maximize,
            **(box if is_named else {"bounds": "-50:50,-50:50"}),
        ),
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_all_views_of_a_drawn_problem_agree(bench, tmp_path, seed):
    scale, text, stated = drawn(seed)
    (tmp_path / "sim.py").write_text(text)
    page = bench(None, problem := stated.problem(), table=stated.table(problem))
    for label in range(3, 13):  # which leaves the ablation few rules to remove
        page.edit("delete_rule", label=f"R{label}")
    settings = BUDGET | {"problem": "own", "iterations": 40}
    shown = page.api.compare(page.state, settings)
    arms = {arm["name"]: arm for arm in shown["arms"]}
    archive = base64.b64decode(page.api.study(page.state, settings)["content"])
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path)

    running = {"jobs": 1, "report": False, "quiet": True}
    study = fg.run_study("my-fgsa-study.toml", "out", **running)
    medians = {name: arm["value"] for name, arm in arms.items()}
    assert study.runs.groupby("arm").best.median().to_dict() == medians
    said = [shown["answer"], *shown["conclusion"]]
    assert study.conclusion[: len(said)] == said
    for row in study.comparison.itertuples():
        assert arms[row.arm]["test"] == {"verdict": row.verdict, "p_holm": row.p_holm}
    table = paper_table(study)
    for name, cell in zip(table.head[2:], table.rows[0][2:], strict=True):
        assert cell.text[-1] == SIGNS.get(arms[name]["verdict"], "=")
    if scale == 1e-9:
        is_beaten = arms["random search"]["verdict"] == "edited is better"
        assert is_beaten or "covers the differences" in " ".join(said)

    same = BUDGET | {"max_evals": 400, "tolerance": 1e-8, "shuffles": 0}
    ablation = fg.ablate("my-fgsa-study-edited.toml", problems=[problem], **same, **running)
    there = ablation.runs.groupby("arm").best.median()
    effects = ablation.comparison.set_index("arm")
    for name in ("edited", "GSA", "constant", "random search"):
        assert there[IN_ABLATION.get(name, name)] == medians[name]
    for row in study.comparison.query("arm != 'saved'").itertuples():
        # An ablation makes more tests, so only its corrected p may differ.
        assert (*effects.loc[IN_ABLATION.get(row.arm, row.arm), ["p", "a12"]],) == (row.p, row.a12)
