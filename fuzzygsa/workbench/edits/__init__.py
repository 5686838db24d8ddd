"""The edits that the page can ask for. Each returns a new rule base, or says why it cannot."""

from collections.abc import Callable

from ...fuzzy.rulebase import RuleBase
from .rules import add_rule, delete_rule, set_cell, set_enabled, set_sentence, set_weight
from .terms import add_term, delete_term, rename_term, set_numbers, set_shape
from .variables import set_binding, set_range

_ALL: list[Callable[..., RuleBase]] = [
    set_numbers, set_shape, add_term, rename_term, delete_term, set_range, set_binding,
    set_cell, set_sentence, set_weight, set_enabled, add_rule, delete_rule,
]  # fmt: skip
EDITS = {edit.__name__: edit for edit in _ALL}
