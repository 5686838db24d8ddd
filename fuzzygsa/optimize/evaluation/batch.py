"""The points that a method has asked for, with the answers that are in so far."""

import math
from collections.abc import Sequence

import numpy as np

from ...jit import Floats
from ...problems.answers import FormError
from ...problems.calls import Answer


class Batch:
    """`points` has a column a point, in the user's terms. Answers come singly or `whole`. A point
    that failed has NaN for its value, and its error in `failures`. The budget may have `room` for
    only the first points."""

    __slots__ = ("answers", "failures", "points", "whole")

    def __init__(self, points: Floats, room: float = math.inf) -> None:
        self.points = points if points.shape[1] <= room else points[:, : int(room)].copy()
        self.answers: list[Answer] = []
        self.failures: dict[int, BaseException] = {}
        self.whole: Floats | None = None

    def table(self) -> Floats:
        """A value or a row for each answered point."""
        return stacked(self.answers) if self.whole is None else self.whole


def values_in(table: Floats) -> Floats:
    """A view of the objective's values, without the constraints' columns."""
    return table if table.ndim == 1 else table[:, 0]


def stacked(answers: Sequence[Answer]) -> Floats:
    """Among rows, a lone NaN stands for a whole row of them."""
    try:
        return np.array(answers, float)
    except ValueError:
        if len(shapes := {np.shape(own) for own in answers} - {()}) > 1:
            message = "a constraint must give the same number of values at every point"
            raise FormError(message) from None
        return np.array([np.broadcast_to(own, max(shapes)) for own in answers])
