"""The edits that the page can ask for. Each returns a new rule base, or says why it cannot."""

from collections.abc import Callable

from ...fuzzy.rulebase import RuleBase
from . import kinds, method, rules, tables, terms, variables

_ALL: list[Callable[..., RuleBase]] = [
    terms.set_numbers, terms.set_shape, terms.set_lower, terms.add_term, terms.even_terms,
    terms.rename_term, terms.delete_term,
    variables.add_variable, variables.rename_variable, variables.delete_variable,
    variables.set_range, variables.set_binding, variables.set_output, variables.set_delivery,
    rules.set_cell, rules.set_sentence, rules.set_weight, rules.set_enabled, rules.add_rule,
    rules.delete_rule, rules.rename_rule, rules.move_rule,
    tables.paste_rules, tables.fill_rules, kinds.set_operator, kinds.set_option, kinds.convert,
    method.set_method,
]  # fmt: skip
EDITS = {edit.__name__: edit for edit in _ALL}

# After these the page says which rules were touched.
SWEEPING = ("even_terms", "delete_term", "delete_variable", "paste_rules", "fill_rules")
