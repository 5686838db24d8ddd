"""Folders of release 0.3.0 and earlier, whose search coded its candidates in another way."""

import re

from ..errors import log
from ..fuzzy.rulebase import RuleBase, read_toml
from ..optimize.fingerprint import fingerprint
from ..problems.cec import confusable
from ..study.plan.model import Record, Study
from ..study.store import Store

WINNERS = ("tuned", "constant", "schedule")
KEPT = "earlier_search"
_MARK = "coding"  # the document of a store in which the rule space has been searched
_EFFORT = re.compile(
    r"each tuned for ([\d,]+) generations? of (\d+)(?: candidates)? on [\d,]+ problems?"
    r"(?:, (\d+) at a time)?"
)

Effort = tuple[int, int, int]  # the generations, the population, and the sample or 0


def search_key(pilot: Study, effort: Effort) -> str:
    """What determines a search. A test of an earlier release's winners notes it as `KEPT`."""
    return fingerprint(_training(pilot.manifest()), pilot.arms["full"].key, pilot.seed, effort)


def stored_winners(store: Store, pilot: Study, start: str, effort: Effort) -> dict[str, RuleBase]:
    """What an earlier release found, if it finished this very tuning. Otherwise the search has to
    be made, and this is empty. `start` is the key of the first rules in the test."""
    test, is_old = store.get("study") or {}, not store.get(_MARK)
    is_kept = test.get("training", {}).get(KEPT) == search_key(pilot, effort)
    if is_kept or (is_old and _is_finished(store, pilot, start, effort)):
        texts = {name: store.rules(test["arms"][name]["key"]) for name in WINNERS}
        return {name: read_toml(text or "", f"{name}.toml") for name, text in texts.items()}
    if is_old and store.get("pilot"):
        log.warning(
            "%s: an earlier release did not finish this tuning here. Candidates are now coded in "
            "another way, so the search starts again.",
            store.folder,
        )
    store.put(_MARK, "rule space")
    return {}


def _is_finished(store: Store, pilot: Study, start: str, effort: Effort) -> bool:
    """Those releases filed the pilot before the search, and the pruning and the test after it."""
    before, after, test = map(store.get, ("pilot", "pruning", "study"))
    if not (before and after and test and (stated := _EFFORT.search(" ".join(test["notes"])))):
        return False
    first, last = before["arms"]["full"], after["arms"]["full"]
    return (
        tuple(int(number.replace(",", "")) for number in stated.groups("0")) == effort
        and _training(before) == _training(after) == _training(pilot.manifest())
        and (first["key"], first["about"]) == (pilot.arms["full"].key, last["about"])
        and last["seed"] == f"pruning {pilot.seed}"
        and test["arms"]["start"]["key"] == start
        and not confusable((c.family, c.instances[0].dim) for c in pilot.problems.values())
    )


def _training(manifest: Record) -> list[object]:
    """What decides a candidate's score on each problem."""
    ranking = manifest["arms"]["full"].get("ranking", "")
    return [
        (case["family"], case["keys"], case["optima"], ranking * case.get("constrained", False))
        for case in manifest["problems"].values()
    ]
