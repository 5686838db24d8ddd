"""What another tool's format has no place for, kept in comments that only we read."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import pydantic

from ...errors import InputError
from ..model.language import Is
from ..model.membership import Term
from ..model.system import FuzzySystem, S
from ..model.variables import Variable
from .rewriting import with_sloped_edges

MARK = "fuzzygsa:"
_WIRING = ("binding", "scale", "offset", "mode", "limits", "sharing", "log")


class _Strict(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(strict=True, allow_inf_nan=False, defer_build=True)


class _OfVariable(_Strict):
    """`of` and the keys of `terms` and `heights` are names as they are written in the file."""

    side: str
    of: str
    name: str = ""
    binding: str | None = None
    scale: float = 1.0
    offset: float = 0.0
    default: float | None = None
    mode: str = "set"
    limits: tuple[float, float] | None = None
    sharing: str = "own"
    log: bool = False
    terms: dict[str, str] = {}
    heights: dict[str, float] = {}
    upright: list[str] = []  # terms whose vertical edges are written leaning


class _OfFile(_Strict):
    name: str = ""
    method: str = ""
    labels: list[str] = []
    disabled: dict[str, float] = {}  # written with weight 0; here is the real one
    options: dict[str, bool | int | float | str] = {}
    fuzzylite: bool = False


def _aliases(names: Iterable[str], tidy: Callable[[str], str], taken: set[str]) -> dict[str, str]:
    """A name for each that the format can spell, and that no other has in any letter case."""
    aliases = {}
    for name in names:
        alias, n = tidy(name), 1
        while alias.casefold() in taken:
            n += 1
            alias = f"{tidy(name)}_{n}"
        taken.add(alias.casefold())
        aliases[name] = alias
    return aliases


def renamed(rules: S, names: dict[tuple[str, str], tuple[str, dict[str, str]]]) -> S:
    """`names` has, by side and name, a variable's new name and those of its terms."""

    def sloped(term: Term) -> Term:
        slopes = {names.get(("inputs", n), (n,))[0]: slope for n, slope in term.slopes}
        return Term.line(term.numbers[0], slopes) if slopes else term

    sides: dict[str, dict[str, Variable]] = {"inputs": {}, "outputs": {}}
    for side, name, variable in rules.variables():
        alias, terms = names.get((side, name), (name, {}))
        own = {terms.get(key, key): term.each(sloped) for key, term in variable.terms.items()}
        if alias in sides[side] or len(own) < len(variable.terms):
            raise InputError(f"two things would have the same name in {alias}")
        sides[side][alias] = replace(variable, terms=own)

    def clause(side: str) -> Callable[[Is], Is]:
        def changed(old: Is) -> Is:
            own = side if old.variable in rules.inputs else "outputs"
            alias, terms = names.get((own, old.variable), (old.variable, {}))
            return Is(alias, terms.get(old.term, old.term), old.hedges)

        return changed

    table = {k: rule.mapped(clause("inputs"), clause("outputs")) for k, rule in rules.rules.items()}
    return replace(rules, inputs=sides["inputs"], outputs=sides["outputs"], rules=table)


def split_off(
    rules: FuzzySystem,
    tidy: Callable[[str], str],
    notes: list[str],
    bare: bool = False,
    fuzzylite: bool = False,
) -> tuple[FuzzySystem, list[str]]:
    """The rule base as a format can name it, and the comments that restore the rest. A `bare`
    format has no defaults, heights or vertical edges."""
    taken: set[str] = set()
    names, records = {}, []
    for side, name, variable in rules.variables():
        alias, terms = _aliases([name], tidy, taken)[name], _aliases(variable.terms, tidy, set())
        names[side, name] = alias, terms
        kept = {key: getattr(variable, key) for key in _WIRING}
        if bare:
            kept["heights"] = {
                terms[k]: t.height for k, t in variable.terms.items() if t.height != 1
            }
            kept["default"] = variable.default
            kept["upright"] = [
                terms[k]
                for k, t in variable.terms.items()
                if with_sloped_edges(t, variable, 1) != t
            ]
        changed = {new: old for old, new in terms.items() if new != old}
        record = _OfVariable(
            side=side, of=alias, name=name * (name != alias), terms=changed, **kept
        )
        records.append(record)
    if any(record.name or record.terms for record in records):
        notes.append("some names were simplified; a comment keeps the real ones")
    if rules.options:
        notes.append("the method's options are kept in a comment only")
    if any(output.mode == "add" for output in rules.outputs.values()):
        notes.append("only a comment says that an output is added to its parameter")
    if any(output.log for output in rules.outputs.values()):
        notes.append("only a comment says that an output is the logarithm of its parameter")
    off = {label: rule.weight for label, rule in rules.rules.items() if not rule.enabled}
    whole = _OfFile(
        name=rules.name,
        method=rules.method,
        labels=[*rules.rules],
        disabled=off,
        options={**rules.options},
        fuzzylite=fuzzylite,
    )
    table = {k: replace(r, weight=r.active_weight, enabled=True) for k, r in rules.rules.items()}
    comments = [
        f"{MARK} {json.dumps(own.model_dump(exclude_defaults=True))}" for own in (whole, *records)
    ]
    return renamed(replace(rules, rules=table, name=tidy(rules.name or "rules")), names), [
        *rules.origin.comments,
        *comments,
    ]


def find(text: str) -> Iterator[tuple[int, _OfFile | _OfVariable | None]]:
    """Each of our comments with its line; None for one that is damaged."""
    for line, words in enumerate(text.split("\n"), 1):
        if found := re.match(rf"\s*(?:%|#|//)\s*{MARK}\s*(\{{.*)", words):
            kind = _OfVariable if '"side":' in found[1] and '"labels":' not in found[1] else _OfFile
            try:
                yield line, kind.model_validate_json(found[1])
            except pydantic.ValidationError:
                yield line, None


def is_fuzzylite(text: str) -> bool:
    return any(isinstance(record, _OfFile) and record.fuzzylite for _, record in find(text))


def restored(rules: S, text: str, note: Callable[[int, str], None], bare: bool = False) -> S:
    names: dict[tuple[str, str], tuple[str, dict[str, str]]] = {}
    for line, record in find(text):
        try:
            if isinstance(record, _OfFile):
                rules = _restore_file(rules, record)
            elif record is None:
                raise InputError("it is damaged")
            else:
                rules = _restore_variable(rules, record, bare)
                trial = names | {(record.side, record.of): (record.name or record.of, record.terms)}
                renamed(rules, trial)
                names = trial
        except InputError as error:
            note(line, f"this fuzzygsa comment is ignored: {error}")
    lines = {
        (key[0], names[key[:2]][0], *key[2:]) if key[:2] in names else key: line  # type: ignore[index]
        for key, line in rules.origin.lines.items()
    }
    return replace(renamed(rules, names), origin=replace(rules.origin, lines=lines))


def _restore_file(rules: S, record: _OfFile) -> S:
    rules = replace(rules, name=record.name, method=record.method, options=record.options)
    if not len(set(record.labels)) == len(record.labels) == len(rules.rules):
        return rules  # rules have been added or removed by hand, so the labels would mislead
    table, lines = {}, dict(rules.origin.lines)
    for label, (old, rule) in zip(record.labels, rules.rules.items(), strict=True):
        is_off = label in record.disabled and rule.weight == 0
        table[label] = (
            replace(rule, weight=record.disabled[label], enabled=False) if is_off else rule
        )
        lines["rules", label] = rules.origin.lines.get(("rules", old), 1)
    return replace(rules, rules=table, origin=replace(rules.origin, lines=lines))


def _restore_variable(rules: S, record: _OfVariable, bare: bool) -> S:
    fields = record.model_dump(include={*_WIRING, *["default"] * bare})
    rules = rules.with_variable(record.side, record.of, **fields)
    variable = getattr(rules, record.side)[record.of]
    terms = {
        k: with_sloped_edges(t, variable, 0) if k in record.upright else t
        for k, t in variable.terms.items()
    }
    own = {k: replace(t, height=record.heights.get(k, t.height)) for k, t in terms.items()}
    return rules.with_variable(record.side, record.of, terms=own)
