"""A discovery's results: a study's, with the ladder, the worth of each link, and one sentence."""

import functools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..files.text import counted
from ..fuzzy.model.language import clauses
from ..study.analysis import verdicts
from ..study.analysis.audit import against
from ..study.analysis.judgement import judge_overall, mean_interval
from ..study.plan.model import Record
from ..study.report.layout import Cell, Table, number
from ..study.results import Results

if TYPE_CHECKING:
    from ..study.report.gallery import Picture

LINKS = "links"  # the stage in which each link is taken out in turn
RUNGS = {
    "default": "the defaults",
    "constant": "tuned constants",
    "schedule": "a tuned schedule",
    "discovered": "the discovered rules",
    "replay": "their replay",
}
_BASELINES = [name for name in RUNGS if name != "discovered"]
_PAIRS = [
    *(("discovered", name) for name in _BASELINES),
    *(("schedule", "constant"), ("schedule", "default"), ("constant", "default")),
]


class DiscoveryResults(Results):
    @classmethod
    def _suits(cls, arms: Record, reference: str) -> bool:
        return arms.get(reference, {}).get("role") == {"kind": "discovered"}

    @functools.cached_property
    def _by_targets(self) -> bool:
        """Whether the accuracy targets can be counted, and tell any runs apart."""
        is_known = len(self.targets) == len(self.problems)
        return is_known and bool(self._run_scores(True).stack().nunique() > 1)

    @property
    def _measure(self) -> str:
        return "share of the targets reached" if self._by_targets else "share of the runs beaten"

    @functools.cached_property
    def _tests(self) -> pd.DataFrame:
        scores = self._run_scores(self._by_targets)
        return judge_overall(scores, _PAIRS, self.analysis.level).set_index(["arm", "reference"])

    @functools.cached_property
    def ladder(self) -> pd.DataFrame:
        """Each algorithm (`arm`) with its mean `score` on the test problems, from 0 to 1.

        `low` and `high` bound its confidence interval. `gain` is what the discovered rules score
        more, with its interval, its corrected `p_holm`, and their `verdict` against this algorithm.
        """
        scores, level = self._run_scores(self._by_targets), self.analysis.level
        rows = [(arm, *mean_interval(scores[arm], level)) for arm in RUNGS]
        table = pd.DataFrame(rows, columns=["arm", "score", "low", "high"])
        return table.join(self._tests.loc["discovered"].drop(columns="p"), on="arm")

    @functools.cached_property
    def links(self) -> pd.DataFrame:
        """Each `rule` with feedback, with its `signal`, its `parameter` and its `amount`.

        `gain` is the score that is lost on the test problems if the rule's average effect takes its
        place. A rule that changes several parameters has no `amount`. The other columns are as in
        `ladder`.
        """
        rules, labels, rows = self.rules("discovered"), self._manifest["training"]["links"], []
        assert rules
        for label in labels:
            rule = rules.rules[label]
            read = dict.fromkeys(
                str(rules.inputs[c.variable].binding) for c in clauses(rule.condition)
            )
            first, *others = rule.conclusions
            amount = (
                math.nan if others else rules.outputs[first.variable].terms[first.term].numbers[0]
            )
            rows.append(
                (label, ", ".join(read), ", ".join(c.variable for c in rule.conclusions), amount)
            )
        table = pd.DataFrame(rows, columns=["rule", "signal", "parameter", "amount"])
        scores = Results(self.folder, LINKS)._run_scores(self._by_targets) if rows else None
        pairs = [("discovered", label) for label in labels]
        tests = judge_overall(pd.DataFrame(scores), pairs, self.analysis.level)
        return table.join(tests.drop(columns=["arm", "reference", "p"]))

    def _beats(self, arm: str, *others: str) -> bool:
        return all(self._tests.verdict[arm, other] == "better" for other in others)

    def _gain(self, arm: str, other: str) -> str:
        test = self._tests.loc[arm, other]
        return (
            f"the {self._measure} is {test.gain:.3f} higher with {RUNGS[arm]} than with "
            f"{RUNGS[other]} ({1 - self.analysis.level:.0%} interval {test.gain_low:.3f} to "
            f"{test.gain_high:.3f})"
        )

    def _verdict(self) -> str:
        if self._tests.p.isna().any():
            return "Too few runs to judge: the test needs at least 2 of each algorithm."
        scores = self.ladder.set_index("arm").score
        if len(self.links) and self._beats("discovered", *_BASELINES):
            best = str(scores[["default", "constant", "schedule"]].idxmax())
            return f"Feedback helps: on the test problems, {self._gain('discovered', best)}."
        best = "constant" if self._beats("constant", "default") else "default"
        for arm in ("schedule", "discovered"):
            if not self._beats(arm, best, "default"):
                continue
            gain = self._gain(arm, best)
            if arm == "discovered" and len(self.links):
                return f"The rules help, but no benefit of their feedback was confirmed: {gain}."
            return f"A schedule is enough: {gain}, and no benefit of feedback was detected."
        if best == "constant":
            gain = self._gain(best, "default")
            return f"Constants are enough: {gain}, and nothing was found to beat constants."
        return (
            "Nothing helps: on the test problems, neither tuned constants nor a tuned schedule nor "
            "rules with feedback were found to beat the defaults."
        )

    def _conclusion(self) -> verdicts.Conclusion:
        """The verdict pools the problems, so it needs fewer runs than the tests on each one."""
        found = super()._conclusion()
        if self.comparison.empty or found.verdict == (verdict := self._verdict()):
            return found
        few = f"This remark is about the tests on single problems only. {found.verdict}"
        return found._replace(verdict=verdict, details=[*found.details, few])

    def _findings(self) -> Iterator[str]:
        rules, links = self.rules("discovered"), self.links
        assert rules
        holds = "the tuned constants" if len(rules.rules) == 1 else "a schedule"
        if links.empty:
            yield f"No rule with feedback held up in validation, so discovered.toml holds {holds}."
        else:
            is_confirmed = self._beats("discovered", *_BASELINES)
            yield (
                f"discovered.toml has {counted(len(rules.rules), 'rule')}, {len(links)} of them "
                "with feedback from the search."
                + " They were chosen before the test, which did not confirm their benefit."
                * (not is_confirmed)
            )
        unsure = ", which is not significant after Holm's correction"
        for link in links.itertuples():
            is_sure, rule = link.verdict != "same", rules.rules[link.rule]
            effect = f"{link.parameter} change"
            if not math.isnan(link.amount):
                effect = self._effect(link.parameter, link.amount)
            yield (
                f"{link.rule}: when {rule.condition}, {effect}. "
                f"This is worth {link.gain:.3f} in the test ({link.gain_low:.3f} to "
                f"{link.gain_high:.3f}){'' if is_sure else unsure}."
            )
        if len(links) and len(self.problems) > 1:
            for name in ("constant", "schedule"):
                if len(rows := against(self, "discovered", [name])):
                    subject = "Problem by problem, the discovered controller"
                    yield verdicts.outcome(rows, RUNGS[name], subject)
        if self._manifest["training"]["validation"] is None:
            yield (
                "There were too few training problems to set some aside, so the rules were "
                "validated on the same ones, in runs with other seeds."
            )
        yield (
            "The sentence at the top rests on paired t-tests of the scores over all test problems, "
            "with Holm's correction. If nothing helps, it says otherwise in at most "
            f"{self.analysis.level:.0%} of discoveries. The intervals allow for chance in the "
            "runs, but not for the choice of problems, nor for chance in the searches."
        )

    def _effect(self, parameter: str, amount: float) -> str:
        rules = self.rules("discovered")
        assert rules
        if not (output := rules.outputs[parameter]).log:
            return f"{parameter} {'rises' if amount >= 0 else 'falls'} by up to {abs(amount):g}"
        when = " in each iteration" * (output.mode == "add")
        return f"{parameter} is multiplied by up to {10**amount:.3g}{when}"

    def _own_tables(self) -> Iterator[Table]:
        if self.comparison.empty:
            return
        level = f"{1 - self.analysis.level:.0%}"
        head = ["gain", "from", "to", "corrected p", "result"]
        caption = (
            f"The score is the {self._measure} on the test problems. The gain is what the "
            f"discovered rules score more than this algorithm, with its {level} interval."
        )
        rows = [[Cell(r.arm), _fixed(r.score), *_gain_cells(r)] for r in self.ladder.itertuples()]
        yield Table("ladder", "The ladder", caption, ["algorithm", "score", *head], rows)
        if len(self.links):
            caption = (
                "Each rule with feedback adds its amount to a parameter when it fires. "
                "Its gain is the score that is lost if the rules of time take over its average "
                f"effect, with the {level} confidence interval. A rule that fires in less than a "
                "quarter of the iterations is simply removed. Gains need not add up."
            )
            rows = [
                [*map(Cell, (r.rule, r.signal, r.parameter)), number(r.amount), *_gain_cells(r)]
                for r in self.links.itertuples()
            ]
            head = ["rule", "signal", "parameter", "amount", *head]
            yield Table("links", "What each link is worth", caption, head, rows)

    def _own_pictures(self) -> Iterator["Picture"]:
        from .figures import pictures  # matplotlib loads only when it is needed

        if len(self.comparison):
            yield from pictures(self, self.ladder, self.links, RUNGS, self._measure)

    def _arms_with_rules_shown(self) -> list[str]:
        return ["discovered", "schedule", "constant"]


def _fixed(value: float) -> Cell:
    return Cell("" if pd.isna(value) else f"{value:.3f}", is_number=True)


def _gain_cells(row: Any) -> list[Cell]:
    if pd.isna(row.gain):
        return [Cell("")] * 5
    result = Cell(verdicts.in_words(row.verdict), tone="" if row.verdict == "same" else row.verdict)
    return [*map(_fixed, (row.gain, row.gain_low, row.gain_high)), number(row.p_holm, 3), result]
