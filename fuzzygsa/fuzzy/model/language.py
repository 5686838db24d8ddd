"""The rule language: a rule as data, and as a sentence."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import lark
import numpy as np

from ...errors import InputError, unknown
from ...files.pickles import portable
from .membership import Floats, spell

MAX_LENGTH = 10_000  #: Characters of a rule.
MAX_DEPTH = 50  #: Depth of brackets in a rule.

HEDGES: dict[str, Callable[[Floats], Floats]] = {
    "not": lambda mu: 1 - mu,
    "very": lambda mu: mu**2,
    "somewhat": lambda mu: mu**0.5,
    "extremely": lambda mu: mu**3,
    "indeed": lambda mu: np.where(mu <= 0.5, 2 * mu**2, 1 - 2 * (1 - mu) ** 2),
    "seldom": lambda mu: np.where(mu <= 0.5, (mu / 2) ** 0.5, 1 - ((1 - mu) / 2) ** 0.5),
}
KEYWORDS = ("if", "then", "is", "not", "and", "or", "with")


@portable
@dataclass(frozen=True)
class Is:
    """`variable is not very term`. The hedge next to the term applies first."""

    variable: str
    term: str
    hedges: tuple[str, ...] = ()

    @property
    def bare(self) -> "Is":
        return Is(self.variable, self.term)

    @property
    def phrase(self) -> str:
        return " ".join((*self.hedges, quoted(self.term)))

    def __str__(self) -> str:
        return f"{quoted(self.variable)} is {self.phrase}"


@portable
@dataclass(frozen=True)
class Not:
    part: "Condition"

    def __str__(self) -> str:
        return f"not ({self.part})"


@portable
@dataclass(frozen=True)
class Join:
    """Two or more conditions joined by one word: `and` or `or`."""

    word: str
    parts: tuple["Condition", ...]

    def __str__(self) -> str:
        parts = (f"({part})" if isinstance(part, Join) else str(part) for part in self.parts)
        return f" {self.word} ".join(parts)


Condition = Is | Not | Join


@portable
@dataclass(frozen=True)
class Rule:
    condition: Condition
    conclusions: tuple[Is, ...]
    weight: float = 1.0
    enabled: bool = True

    @property
    def active_weight(self) -> float:
        return self.weight if self.enabled else 0.0

    @property
    def premises(self) -> dict[str, Is] | None:
        """The clauses by input, if the condition only asks for one term of each at once."""
        word, by_input = flat(self.condition)
        return by_input if word == "and" else None

    def mapped(self, condition: Callable[[Is], Is], conclusion: Callable[[Is], Is]) -> "Rule":
        """The rule with each clause replaced."""
        changed = rewrite(self.condition, condition)
        assert changed is not None
        return Rule(changed, tuple(map(conclusion, self.conclusions)), self.weight, self.enabled)

    def __str__(self) -> str:
        weight = f" with {spell([self.weight])}" if self.weight != 1 else ""
        return f"if {self.condition} then {' and '.join(map(str, self.conclusions))}{weight}"


def join(word: str, parts: list[Condition]) -> Condition:
    every = tuple(operand for part in parts for operand in operands(part, word))
    return every[0] if len(every) == 1 else Join(word, every)


def operands(condition: Condition, word: str) -> tuple[Condition, ...]:
    is_joined = isinstance(condition, Join) and condition.word == word
    return condition.parts if isinstance(condition, Join) and is_joined else (condition,)


def flat(condition: Condition) -> tuple[str, dict[str, Is] | None]:
    """The joining word and, if the condition has just one clause of each input, those clauses."""
    word = condition.word if isinstance(condition, Join) else "and"
    parts = operands(condition, word)
    by_input = {part.variable: part for part in parts if isinstance(part, Is)}
    return word, by_input if len(by_input) == len(parts) else None


def negated(condition: Condition) -> Condition:
    """The opposite condition, with the negation as close to a term as it goes."""
    if isinstance(condition, Is):
        hedges = condition.hedges
        hedges = hedges[1:] if hedges[:1] == ("not",) else ("not", *hedges)
        return Is(condition.variable, condition.term, hedges)
    return condition.part if isinstance(condition, Not) else Not(condition)


def clauses(condition: Condition) -> Iterator[Is]:
    if isinstance(condition, Is):
        yield condition
    else:
        for part in [condition.part] if isinstance(condition, Not) else condition.parts:
            yield from clauses(part)


def rewrite(condition: Condition, change: Callable[[Is], Is | None]) -> Condition | None:
    """Replace each clause, or delete it where `change` gives None."""
    if isinstance(condition, Is):
        return change(condition)
    if isinstance(condition, Not):
        part = rewrite(condition.part, change)
        return None if part is None else negated(part)
    parts = [new for part in condition.parts if (new := rewrite(part, change))]
    return join(condition.word, parts) if parts else None


_LETTER = r"""[^\s(),;"']"""
_GRAMMAR = rf"""
    rule: _IF either _THEN conclusions [_WITH WORD] ";"?
    conclusions: conclusion ((_AND | ",") conclusion)*
    ?conclusion: clause | "(" clause ")"
    either: both (_OR both)*
    both: factor (_AND factor)*
    ?factor: clause | "(" either ")" | NOT factor -> negation
    clause: (WORD | QUOTED) _IS (NOT | WORD)* (WORD | QUOTED)
    WORD: /{_LETTER}+/
    QUOTED: /'[^']*'|"([^"]|"")*"/
    %ignore /\s+/
""" + "".join(
    f"{'' if word == 'not' else '_'}{word.upper()}.2: /{word}(?!{_LETTER})/i\n" for word in KEYWORDS
)
_TOKEN_NAMES = {"WORD": "a name", "QUOTED": "a name", "LPAR": "'('", "RPAR": "')'"}


def quoted(name: str) -> str:
    """The name as a rule spells it: bare where that cannot be misread."""
    if re.fullmatch(f"{_LETTER}+", name) and name.casefold() not in KEYWORDS:
        return name
    return f"'{name}'" if "'" not in name else '"{}"'.format(name.replace('"', '""'))


def _unquoted(token: lark.Token) -> str:
    if token.type != "QUOTED":
        return str(token)
    return token[1:-1].replace('""', '"') if token[0] == '"' else token[1:-1]


class _Builder(lark.Transformer[lark.Token, Rule]):
    def clause(self, tokens: list[lark.Token]) -> Is:
        variable, *hedges, term = tokens
        return Is(_unquoted(variable), _unquoted(term), tuple(h.casefold() for h in hedges))

    def negation(self, parts: tuple[lark.Token, Condition]) -> Condition:
        return negated(parts[1])

    def both(self, parts: list[Condition]) -> Condition:
        return join("and", parts)

    def either(self, parts: list[Condition]) -> Condition:
        return join("or", parts)

    def conclusions(self, parts: list[Is]) -> tuple[Is, ...]:
        return tuple(parts)

    def rule(self, parts: tuple[Condition, tuple[Is, ...], lark.Token | None]) -> Rule:
        condition, conclusions, weight = parts
        try:
            return Rule(condition, conclusions, 1.0 if weight is None else float(weight))
        except ValueError:
            raise InputError(f"the weight must be a number, not {str(weight)!r}") from None


@functools.cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="rule", parser="lalr", lexer="basic", transformer=_Builder())


def parse_rule(text: str) -> Rule:
    """Read a sentence. Whether its names exist is for the rule base to check."""
    if not isinstance(text, str):
        raise InputError(f"a rule is a sentence in quotes, not {text!r:.80}")
    if len(text) > MAX_LENGTH:
        raise InputError(f"the rule is longer than the limit of {MAX_LENGTH} characters")
    depth = 0
    for bracket in re.findall(r"[()]", text):
        depth += 1 if bracket == "(" else -1
        if depth > MAX_DEPTH:
            raise InputError(f"brackets are nested deeper than the limit of {MAX_DEPTH}")
    try:
        rule: object = _parser().parse(text)
    except lark.UnexpectedToken as error:
        raise InputError(_syntax_message(text, error)) from None
    except lark.UnexpectedInput as error:
        raise InputError(f"the quote at character {error.column} is not closed") from None
    assert isinstance(rule, Rule)  # lark declares a tree, but the transformer has replaced it
    return rule


def _syntax_message(text: str, error: lark.UnexpectedToken) -> str:
    at_end = error.token.type == "$END"
    before = (text if at_end else text[: error.token.start_pos]).split()[-4:]
    if re.search(r"\bwith\s+\d+,\d", text, re.IGNORECASE):
        return "the weight has a decimal comma; use a point"
    # A misspelt keyword is first read as a name, so the parser stumbles a word or two later.
    for word in [error.token, *reversed(before[-2:])]:
        hint = unknown("word", str(word), KEYWORDS)
        is_keyword = word.casefold() in KEYWORDS
        if not is_keyword and any(sorted(word.casefold()) == sorted(key) for key in KEYWORDS):
            return hint
    names = {_TOKEN_NAMES.get(name, repr(name.strip("_").lower())) for name in error.accepts}
    expected = " or ".join(sorted(names - {"'$end'", "'semicolon'", "'comma'"})) or "the end"
    found = "the rule ends" if at_end else f"found {str(error.token)!r}"
    place = f"after {' '.join(before)!r}" if before else "at the start"
    return f"expected {expected} {place}, but {found} (a rule reads: if x is low then y is high)"
