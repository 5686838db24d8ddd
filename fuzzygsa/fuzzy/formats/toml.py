"""Our own rule file. Writing patches the text that was read, so comments and order survive."""

import functools
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

import tomlkit
from pydantic import Field
from tomlkit.container import OutOfOrderTableProxy
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Item

from ...errors import Key, check_choice, log
from ...files import layout, tomlfile
from ...files.tomlfile import TomlData
from ..model.language import parse_rule
from ..model.membership import Term, plain
from ..model.spelling import check_option, same_but_case, term_from
from ..model.system import FuzzySystem, S
from ..model.variables import Operators, Variable
from .draft import UNREADABLE, Draft

FORMAT = 1
MAX_DOTTED = 16  # more terms get a table of their own, since tomlkit is slow at dotted keys
HOLDS = ("Sugeno", "interval type-2", "chained")
BINDING_KEYS = {"inputs": "signal", "outputs": "parameter"}
OPERATOR_KEYS = {"conjunction": "and", "disjunction": "or", "implication": "implication"}
_OPTIONAL = "log scale offset default aggregation defuzzifier clamp mode sharing".split()
_HEADER = re.compile(r"\s*\[\s*[A-Za-z\"']")


class _File(tomlfile.Table):
    #: The title.
    name: str = ""
    #: The method that the rules are meant for, such as `pso` or `"cloud.py:Cloud"`.
    method: str = ""
    #: The labels of rules that stay in the file but do not fire.
    disabled: list[str] = Field(default_factory=list)
    #: The table of the fuzzy operators.
    operators: dict[str, object] = Field(default_factory=dict)
    #: Options of the method that these rules were made for. A run's own options replace them.
    options: TomlData = Field(default_factory=dict)
    #: A table for each input, as `[inputs.NAME]`.
    inputs: dict[str, object] = Field(default_factory=dict)
    #: A table for each output, as `[outputs.NAME]`.
    outputs: dict[str, object] = Field(default_factory=dict)
    #: A label and a sentence for each rule.
    rules: TomlData = Field(default_factory=dict)


class _Operators(tomlfile.Table):
    #: `min`, `product`, `bounded` or `einstein`.
    conjunction: str = Field("min", alias="and")
    #: `max`, `probor`, `bounded` or `einstein`.
    disjunction: str = Field("max", alias="or")
    #: How a firing strength limits its consequent. The choices are those of `and`.
    implication: str = "min"


class _Variable(tomlfile.Table):
    #: The lowest and the highest value.
    range: Annotated[list[float], Field(min_length=2, max_length=2)]
    #: A membership function for each name, as `terms.NAME`.
    terms: dict[str, object]
    #: The variable is its signal or parameter × `scale` + `offset`.
    scale: float = 1.0
    #: See `scale`.
    offset: float = 0.0


class _Input(_Variable):
    #: The signal that it reads. Without one, the rules can be evaluated but cannot steer a run.
    binding: str | None = Field(None, alias="signal")


class _Output(_Variable):
    #: The parameter that it sets, within the limits that the algorithm accepts.
    binding: str | None = Field(None, alias="parameter")
    #: Its value where no rule fires.
    default: float | None = None
    #: How the rules' results are joined: `sum`, or a choice of the operator `or`.
    aggregation: str = "max"
    #: `centroid`, `bisector`, `mom`, `som` or `lom`. For Sugeno, `wtaver` (its default) or `wtsum`.
    defuzzifier: str = "centroid"
    #: Whether a Sugeno output is kept within its range.
    clamp: bool = False
    #: With `set` the output is the parameter's value, and with `add` it is added to that value.
    mode: str = "set"
    #: With `add`, the lowest and the highest sum. By default they are the parameter's own.
    limits: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    #: Where agents differ, each gets its `own` value, the `mean`, or that of a `random` agent.
    sharing: str = "own"
    #: Whether the output is the base-10 logarithm of its parameter, so that `add` multiplies.
    log: bool = False


@functools.lru_cache(maxsize=16)  # parsing would take a sixth of every run
def parse(text: str, source: str, cls: type[S]) -> S:
    data = tomlfile.parse(text, source, FORMAT)
    return from_data(data, Draft(source, lines=tomlfile.key_lines(text))).finish(cls, text)


def from_data(data: object, draft: Draft) -> Draft:
    """Fill the draft from the tables of a rule file."""
    file = tomlfile.validate(_File, data, (), draft.faults) or _File()
    draft.name, draft.method = (
        file.name,
        file.method if ".py:" in file.method else file.method.casefold(),
    )
    draft.check_rule_count(len(file.rules))
    if operators := tomlfile.validate(_Operators, file.operators, ("operators",), draft.faults):
        draft.operators = {key: name.casefold() for key, name in operators}
    for name, value in file.options.items():
        with draft.at(("options", name)):
            check_option(name, value)
            draft.options[name.casefold()] = value
    for side, model in (("inputs", _Input), ("outputs", _Output)):
        for name, table in getattr(file, side).items():
            draft.variables[side][name] = _read_variable(model, table, side, name, draft)
    for label, sentence in file.rules.items():
        with draft.at(("rules", label), f"rule {label}"):
            draft.rules[label] = replace(parse_rule(sentence), enabled=label not in file.disabled)
    for label in file.disabled:
        with draft.at(("disabled",), "disabled"):
            check_choice("rule", label, file.rules)
    return draft


def _read_variable(
    model: type[_Variable], table: object, side: str, name: str, draft: Draft
) -> dict[str, Any]:
    checked = tomlfile.validate(model, table, (side, name), draft.faults)
    terms = table.get("terms") if isinstance(table, dict) else None
    fields: dict[str, Any] = dict(checked) if checked else {"range": (0, 1), "terms": terms}
    tables = fields["terms"] if isinstance(fields["terms"], dict) else {"?": {"singleton": 0}}
    fields["low"], fields["high"] = fields.pop("range")
    fields["terms"] = dict.fromkeys(tables, UNREADABLE)
    for key in {"aggregation", "defuzzifier", "mode", "sharing"} & set(fields):
        fields[key] = fields[key].casefold()
    for term, shape in tables.items():
        with draft.at((side, name, "terms", term), f"term {term!r} of {name}"):
            fields["terms"][term] = term_from(shape)
    is_sugeno = any(term.is_sugeno for term in fields["terms"].values())
    if is_sugeno and checked and "aggregation" in checked.model_fields_set:
        with draft.at((side, name, "aggregation")):
            check_choice("aggregation", fields["aggregation"], ["sum"], f"the Sugeno output {name}")
    return fields


def to_data(rules: FuzzySystem) -> TomlData:
    """The tables of the rule file, without the keys that have their default value."""
    data: TomlData = {key: text for key in ("name", "method") if (text := getattr(rules, key))}
    if disabled := [label for label, rule in rules.rules.items() if not rule.enabled]:
        data["disabled"] = disabled
    if rules.operators != Operators():
        data["operators"] = {OPERATOR_KEYS[k]: name for k, name in vars(rules.operators).items()}
    if rules.options:
        data["options"] = dict(rules.options)
    for side, name, variable in rules.variables():
        data.setdefault(side, {})[name] = _variable_data(variable, side)
    data["rules"] = {label: str(rule) for label, rule in rules.rules.items()}
    return data


def _variable_data(variable: Variable, side: str) -> TomlData:
    data: TomlData = {BINDING_KEYS[side]: variable.binding} if variable.binding else {}
    for key in _OPTIONAL:
        if (value := getattr(variable, key)) != variable.usual.get(key, getattr(Variable, key)):
            data[key] = value if isinstance(value, str | bool) else plain(value)
    if variable.limits:
        data["limits"] = [*map(plain, variable.limits)]
    data["range"] = [plain(variable.low), plain(variable.high)]
    data["terms"] = {name: _term_data(term) for name, term in variable.terms.items()}
    return data


def _term_data(term: Term) -> TomlData:
    numbers = [plain(number) for number in term.numbers]
    rest: TomlData = {"height": term.height} if term.height != 1 else {}
    if term.lower:
        rest["lower"] = _term_data(term.lower)
    if term.shape == "points":
        return {"points": [numbers[n : n + 2] for n in range(0, len(numbers), 2)], **rest}
    slopes = {"linear": {name: plain(a) for name, a in term.slopes}} if term.slopes else {}
    return {**slopes, term.shape: numbers if numbers[1:] else numbers[0], **rest}


def write(rules: FuzzySystem, notes: list[str]) -> str:
    if original := rules.origin.toml:
        cls: type = type(rules)
        try:
            old, new = to_data(parse(original, rules.origin.source, cls)), to_data(rules)
            text = _with_new_names(original, old, dict(rules.origin.former))
            text = _with_renamed_terms(text, old, new)
            bare, leads = _without_leads(layout.without_comments(text, _deleted(old, new)))
            document = tomlkit.parse(bare)
            _patch(lambda: document, old, new)
            text = _in_order(_with_leads(document.as_string(), leads), original, rules)
            if (written := parse(text, "", cls)) == rules and [*written.rules] == [*rules.rules]:
                return text
        except (ValueError, LookupError, AttributeError, TOMLKitError) as error:
            log.debug("the file could not be patched: %s", error)
        notes.append("the file's layout could not be kept; its comments are gathered at the top")
        return tomlfile.comments(original) + _fresh(rules)
    return "".join(f"# {comment}\n" for comment in rules.origin.comments) + _fresh(rules)


def _with_new_names(text: str, old: TomlData, former: Mapping[Key, str]) -> str:
    """Renamed variables and rules keep their lines; `old` is updated too. An entry whose former
    name is empty is new, and does not take over the line of a namesake."""
    for table in {str(key[0]) for key in former} & old.keys():
        names = {was: str(key[1]) for key, was in former.items() if key[0] == table}
        names = {was: now for was, now in names.items() if was in old[table]}
        added = {str(key[1]) for key, was in former.items() if key[0] == table and not was}
        displaced = ({*names.values(), *added} & old[table].keys()) - names.keys()
        names |= {name: f"{name}\0" for name in displaced}  # no entry has such a name, so they go
        text = layout.renamed(text, table, names)
        old[table] = {names.get(name, name): entry for name, entry in old[table].items()}
    return text


def _deleted(old: TomlData, new: TomlData) -> Iterator[Key]:
    """The rules, options and terms that the file has and the rule base no longer has."""
    for table in ("rules", "options"):
        yield from ((table, name) for name in old.get(table, {}).keys() - new.get(table, {}).keys())
    for side in BINDING_KEYS:
        for name, variable in old.get(side, {}).items():
            kept = new.get(side, {}).get(name, variable)["terms"]
            yield from ((side, name, "terms", term) for term in variable["terms"].keys() - kept)


def _in_order(text: str, original: str, rules: FuzzySystem) -> str:
    """Rules and terms stand in their order, and new tables do not get behind the rules."""
    tables: dict[Key, list[str]] = {(s, n, "terms"): [*v.terms] for s, n, v in rules.variables()}
    text = layout.ordered(text, tables | {("rules",): [*rules.rules]})
    is_last = layout.with_last(original, "rules") == original
    return layout.with_last(text, "rules") if is_last else text


def _with_renamed_terms(text: str, old: TomlData, new: TomlData) -> str:
    """A term with a new name keeps the line of the old term that had its numbers, or else its
    place. `old` is updated too."""
    lines, places = text.split("\n"), tomlfile.key_lines(text)
    for side in BINDING_KEYS:
        for name in old.get(side, {}).keys() & new.get(side, {}).keys():
            before, after = old[side][name]["terms"], new[side][name]["terms"]
            alike = [(was, now) for was in before for now in after if before[was] == after[now]]
            for was, now in [*alike, *zip(before, after, strict=False)]:
                n = places.get((side, name, "terms", was), 0) - 1
                key = re.compile(rf"""(?<![\w-])(["']?){re.escape(was)}\1(?=\s*=)""")
                if (
                    n >= 0
                    and was in before
                    and was not in after
                    and now not in before
                    and (at := key.search(lines[n]))
                ):
                    lines[n] = (
                        lines[n][: at.start()] + tomlkit.key(now).as_string() + lines[n][at.end() :]
                    )
                    before[now] = before.pop(was)
    return "\n".join(lines)


def _without_leads(text: str) -> tuple[str, dict[str, str]]:
    """Lift out the comments above each table, by its header. tomlkit counts them to the table
    before, and would delete them with it. What may speak of the whole file stays."""
    kept: list[str] = []
    leads, pending, is_first = {}, "", True
    for line in text.splitlines(keepends=True):
        if not line.strip() or line.lstrip().startswith("#"):
            pending += line
            continue
        if _HEADER.match(line) and (not is_first or (kept and "\n\n" not in pending.lstrip())):
            leads[line], pending = pending, ""
        is_first &= not _HEADER.match(line)
        kept.append(pending + line)
        pending = ""
    return "".join(kept) + pending, leads


def _with_leads(text: str, leads: Mapping[str, str]) -> str:
    lines = text.splitlines(keepends=True)
    pairs = zip(lines, [*lines[1:], ""], strict=True)  # a lead brings its own blank line
    kept = (line for line, following in pairs if line.strip() or following not in leads)
    return "".join(leads.get(line, "") + line for line in kept).rstrip("\n") + "\n"


def _fresh(rules: FuzzySystem) -> str:
    document = tomlkit.document()
    document["format"] = FORMAT
    _patch(lambda: document, {}, to_data(rules))
    return document.as_string()


def _patch(find: Callable[[], Any], old: TomlData, new: TomlData, path: str = "") -> None:
    """Change in the table only what differs between the old and the new data.

    The table is found anew for each change: tomlkit's view of dotted keys does not survive one.
    """
    has_names = path in ("/inputs", "/outputs", "/rules") or path.endswith(("/*/terms", "/linear"))
    for key in [*new, *(key for key in old if key not in new)]:
        if old.get(key) == new.get(key):
            continue
        table = find()
        spelt = key if has_names else same_but_case(key, table)
        inner = f"{path}/{'*' if has_names else key}"
        if key not in new:
            del table[spelt]
        elif not isinstance(new[key], dict):
            table[spelt] = new[key]
        elif (
            spelt in table and inner.endswith("/terms/*") and isinstance(table[spelt], InlineTable)
        ):
            table[spelt] = _new_table(new[key], inner, inline=True)
        elif spelt in table:
            if key == "terms" and not has_names and isinstance(table[spelt], OutOfOrderTableProxy):
                old = {**old, key: _add_dotted(table, spelt, old[key], new[key])}
            _patch(lambda spelt=spelt: find()[spelt], old.get(key, {}), new[key], inner)  # type: ignore[misc]
        else:
            table[spelt] = _new_table(new[key], inner, isinstance(table, InlineTable))


def _add_dotted(variable: Any, key: str, old: TomlData, new: TomlData) -> TomlData:
    """Put new terms after the last line `terms.x = ...`, where tomlkit would use the first."""
    added = {name: term for name, term in new.items() if name not in old}
    for name, term in added.items():
        variable.add(tomlkit.key([key, name]), _new_table(term, "", inline=True))
    return {**old, **added}


def _new_table(data: TomlData, path: str, inline: bool) -> Item:
    if inline or path.endswith("/terms/*"):
        packed = tomlkit.inline_table()
        for key, value in data.items():
            packed[key] = _new_table(value, "", True) if isinstance(value, dict) else value
        return tomlkit.value(f"{{ {packed.as_string()[1:-1]} }}")
    table = tomlkit.table(path in ("/inputs", "/outputs"))
    if path.endswith("/*") and len(data["terms"]) <= MAX_DOTTED:  # a variable
        _patch(
            lambda: table, {}, {key: value for key, value in data.items() if key != "terms"}, path
        )
        for name, term in data["terms"].items():
            table.add(tomlkit.key(["terms", name]), _new_table(term, "", inline=True))
    else:
        _patch(lambda: table, {}, data, path)
    return table
