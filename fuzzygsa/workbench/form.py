"""The form in which the page sets the options of the method that the rules steer."""

import contextlib
import sys

from ..errors import InputError
from ..fuzzy.rulebase import RuleBase
from ..methods import METHODS, Method
from ..methods.meanings import explain
from ..schedules import Constant
from .views import Data


def option_rows(rules: RuleBase, name: str, saved: RuleBase) -> list[Data]:
    """Each option of the method with the parts that the rules choose, and then any other option
    that the rules hold, so that it can be removed. `value` is None where the default holds, and
    `saved` is the value in the file."""
    method = plain = METHODS[name][0]
    for key in sorted(rules.options.keys() & vars(plain).keys()):
        with contextlib.suppress(InputError):  # the checks report it
            method = method.configured({key: rules.options[key]}, name)
    defaults = {
        option.name: option.value for option in explain(plain) if option.name in vars(plain)
    }
    rows: dict[str, Data] = {
        option.name: {
            "meaning": option.meaning,
            "choices": option.choices,
            "default": defaults.get(option.name, option.value),
            "isOverruled": _is_overruled(option.name, method, rules),
        }
        for option in explain(method)
    }
    stray = f"{name} has no such option with its present settings. Reset this option."
    for key in rules.options:
        rows.setdefault(key, {"meaning": stray, "choices": ()})
    return [
        {"name": key, "value": rules.options.get(key), "saved": saved.options.get(key), **row}
        for key, row in rows.items()
    ]


def _is_overruled(option: str, method: Method, rules: RuleBase) -> bool:
    """Whether the method refuses the option beside a controller with the rules' outputs."""
    bound = {output.binding for output in rules.outputs.values()}
    controller = Constant(
        {k: steered.low for k, steered in method.STEERED_BY.items() if k in bound}
    )

    def refusal(options: Data) -> str:
        try:
            method.check(controller, options, sys.maxsize)
        except InputError as error:
            return str(error)
        return ""

    return refusal({option: None}) != refusal({})
