"""A first guess of what Mamdani rules should conclude, from the rows that fire them."""

import numpy as np

from ..fuzzy.inference.sampling import centre, ordered_terms
from ..jit import Floats
from .models import Rows, evaluated
from .space import RuleSpace


def guessed(space: RuleSpace, rows: Rows) -> Floats:
    """The space's start, but each free rule concludes the term that is nearest to the mean output
    of the rows. A row weighs as the square of the strength with which it fires that rule."""
    rules, x = space.start, space.x0
    places = {c.name: n for n, c in enumerate(space._vector.coordinates) if c.is_whole}
    if not places:
        return x
    sums = sum(
        np.square(part.firing).T @ np.column_stack((part.y, np.ones(len(part.y))))
        for part in evaluated(space.controller(x), rules, rows)
    )
    for column, (name, output) in enumerate(rules.outputs.items()):
        if output.is_sugeno:
            continue
        centres = np.array([centre(output, term) for term in ordered_terms(output)])
        for label, own in zip(rules.rules, np.asarray(sums), strict=True):
            if own[-1] > 0 and (place := places.get(f"{label}.{name}")) is not None:
                x[place] = np.abs(centres - own[column] / own[-1]).argmin()
    return x
