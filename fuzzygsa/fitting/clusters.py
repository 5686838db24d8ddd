"""A first Sugeno system with a rule for each cluster of the rows, in place of a large grid."""

import numpy as np

from ..errors import InputError, check_choice, check_number, import_quietly
from ..fuzzy.model.language import Is, Rule, join
from ..fuzzy.model.membership import Term
from ..fuzzy.model.validation import MAX_TERMS
from ..fuzzy.rulebase import Operators, RuleBase, Variable
from .grid import Ranges, sugeno_output
from .models import Rows

LEAST_WIDTH = 0.2  # of the rows' range, so that some rule fires everywhere in it


def cluster_rules(
    rows: Rows, inputs: Ranges, outputs: Ranges, count: int, consequents: str = "linear"
) -> RuleBase:
    """Fuzzy c-means (Bezdek 1981) groups the rows by their standardised inputs and outputs. Each
    rule has a Gaussian for every input, with its cluster's mean and standard deviation."""
    check_choice("kind of consequents for clusters", consequents, ("linear", "constant"))
    check_number("the number of clusters", count, 1, MAX_TERMS, whole=True)
    table = np.hstack(rows)
    if count > (distinct := len(np.unique(table, axis=0))):
        raise InputError(f"{count} clusters need as many different rows, and there are {distinct}")
    points = (table - table.mean(axis=0)) / np.where(np.ptp(table, axis=0), table.std(axis=0), 1)
    fuzziness = 1 + 2 / (table.shape[1] + 2)  # with the usual 2, centres merge in many dimensions
    first = np.random.default_rng(0).dirichlet(np.full(count, 0.1), len(table)).T
    cmeans = import_quietly("skfuzzy").cmeans
    grades = cmeans(points.T, count, fuzziness, 1e-4 * len(table) ** 0.5, 200, init=first)[1]
    weights = grades**fuzziness / (grades**fuzziness).sum(axis=1, keepdims=True)
    weights = weights[np.argsort(weights @ rows.x[:, 0])]

    read = {}
    for x, (name, (low, high)) in zip(rows.x.T, inputs.items(), strict=True):
        centres = (weights @ x).clip(low, high)
        widths = np.sqrt((weights * (x - centres[:, None]) ** 2).sum(axis=1))
        pairs = zip(
            centres.tolist(),
            widths.clip(LEAST_WIDTH * (np.ptp(x) or high - low)).tolist(),
            strict=True,
        )
        read[name] = Variable(
            low, high, {f"c{n + 1}": Term("gaussian", p) for n, p in enumerate(pairs)}
        )
    sloped = [*inputs] if consequents == "linear" else []
    concluded = {name: sugeno_output(ends, count, sloped) for name, ends in outputs.items()}
    rules = {
        f"R{n}": Rule(
            join("and", [Is(name, f"c{n}") for name in inputs]),
            tuple(Is(name, f"y{n}") for name in outputs),
        )
        for n in range(1, count + 1)
    }
    return RuleBase(read, concluded, rules, "", Operators("product", "probor", "product"))
