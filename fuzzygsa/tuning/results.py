"""A tuning's results: a study's, with a verdict on the tuned rules."""

from ..study.analysis.audit import against, feedback
from ..study.analysis.verdicts import standing
from ..study.plan.model import Record
from ..study.results import Results


class TuningResults(Results):
    @classmethod
    def _suits(cls, arms: Record, reference: str) -> bool:
        return reference == "tuned" and arms.get("start", {}).get("role") == {"kind": "start"}

    def _verdict(self) -> str:
        start, blind = (against(self, "tuned", a) for a in (["start"], ["constant", "schedule"]))
        if start.empty:
            return super()._verdict()
        gain = standing(start, "the one before tuning", "The tuned rule base")
        return f"{gain}, and {feedback(blind)}."
