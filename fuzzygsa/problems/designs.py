"""Six engineering designs. Each function takes shape (dimensions, candidates).

Papers use several variants of these under one name, so each says which it is. A constraint is
written as a share of its limit, as Deb (2000) advises, so that none outweighs the others.
"""

import math

import numpy as np

from .functions import Floats
from .problem import Problem
from .variables import Real

ROOT_2 = math.sqrt(2)


def vessel_cost(x: Floats) -> Floats:
    shell, head, radius, length = x
    plates = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    return plates + shell**2 * (3.1661 * length + 19.84 * radius)


def vessel_limits(x: Floats) -> list[Floats]:
    shell, head, radius, length = x
    volume = np.pi * radius**2 * (length + 4 / 3 * radius)
    thin = [0.0193 * radius / shell - 1, 0.00954 * radius / head - 1]
    return [*thin, 1 - volume / 1_296_000, length / 240 - 1]


def beam_cost(x: Floats) -> Floats:
    weld, seam, height, breadth = x
    return 1.10471 * weld**2 * seam + 0.04811 * height * breadth * (14 + seam)


def beam_limits(x: Floats) -> list[Floats]:
    weld, seam, height, breadth = x
    load, span, young, shear = 6000, 14, 30e6, 12e6
    arm = ((weld + height) / 2) ** 2
    reach = np.sqrt(seam**2 / 4 + arm)
    direct = load / (ROOT_2 * weld * seam)
    twist = load * (span + seam / 2) * reach / (2 * ROOT_2 * weld * seam * (seam**2 / 12 + arm))
    stress = np.sqrt(direct**2 + direct * twist * seam / reach + twist**2)
    buckling = 4.013 * young * height * breadth**3 / (6 * span**2)
    buckling *= 1 - height / (2 * span) * math.sqrt(young / (4 * shear))
    return [
        stress / 13_600 - 1,
        6 * load * span / (breadth * height**2) / 30_000 - 1,
        weld / breadth - 1,
        (0.10471 * weld**2 + 0.04811 * height * breadth * (14 + seam)) / 5 - 1,
        1 - weld / 0.125,
        4 * load * span**3 / (young * height**3 * breadth) / 0.25 - 1,
        1 - buckling / load,
    ]


def spring_weight(x: Floats) -> Floats:
    wire, coil, turns = x
    return (turns + 2) * coil * wire**2


def spring_limits(x: Floats) -> list[Floats]:
    wire, coil, turns = x
    with np.errstate(divide="ignore"):  # where the coil is no wider than its wire
        stress = (4 * coil**2 - wire * coil) / (12_566 * wire**3 * (coil - wire))
    return [
        1 - coil**3 * turns / (71_785 * wire**4),
        stress + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]


def reducer_weight(x: Floats) -> Floats:
    face, module, teeth, length1, length2, shaft1, shaft2 = x
    gears = 0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
    hubs = 7.4777 * (shaft1**3 + shaft2**3) - 1.508 * face * (shaft1**2 + shaft2**2)
    return gears + hubs + 0.7854 * (length1 * shaft1**2 + length2 * shaft2**2)


def reducer_limits(x: Floats) -> list[Floats]:
    face, module, teeth, length1, length2, shaft1, shaft2 = x
    pitch = module * teeth
    return [
        27 / (face * module * pitch) - 1,
        397.5 / (face * pitch**2) - 1,
        1.93 * length1**3 / (pitch * shaft1**4) - 1,
        1.93 * length2**3 / (pitch * shaft2**4) - 1,
        np.sqrt((745 * length1 / pitch) ** 2 + 16.9e6) / (110 * shaft1**3) - 1,
        np.sqrt((745 * length2 / pitch) ** 2 + 157.5e6) / (85 * shaft2**3) - 1,
        pitch / 40 - 1,
        5 * module / face - 1,
        face / (12 * module) - 1,
        (1.5 * shaft1 + 1.9) / length1 - 1,
        (1.1 * shaft2 + 1.9) / length2 - 1,
    ]


def truss_volume(x: Floats) -> Floats:
    return 100 * (2 * ROOT_2 * x[0] + x[1])


def truss_limits(x: Floats) -> list[Floats]:
    """The load and the stress allowed are both 2, and cancel. Without a bar, stress is infinite."""
    outer, middle = x
    section = ROOT_2 * outer**2 + 2 * outer * middle
    with np.errstate(divide="ignore", invalid="ignore"):
        stresses = (
            (ROOT_2 * outer + middle) / section,
            middle / section,
            1 / (outer + ROOT_2 * middle),
        )
    return [np.where(np.isnan(stress), np.inf, stress) - 1 for stress in stresses]


def gear_error(x: Floats) -> Floats:
    return (1 / 6.931 - x[0] * x[1] / (x[2] * x[3])) ** 2


_PLATE = Real(0.0625, 6.1875, step=0.0625)

# Each with its variant and source; the optimum is the best value known.
# fmt: off
DESIGNS = {
    "pressure-vessel": (
        "plates in multiples of 0.0625, length up to 200 (Sandgren 1990)",
        Problem(vessel_cost, [_PLATE, _PLATE, (10, 200), (10, 200)],
                constraints=vessel_limits, optimum=6059.714335)),
    "welded-beam": (
        "with seven constraints (Coello 2000)",
        Problem(beam_cost, [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)],
                constraints=beam_limits, optimum=1.7248523)),
    "spring": (
        "tension spring, with a real number of turns (Arora 1989)",
        Problem(spring_weight, [(0.05, 2), (0.25, 1.3), (2, 15)],
                constraints=spring_limits, optimum=0.012665232788)),
    "speed-reducer": (
        "whole teeth, second shaft from 7.3 long (Golinski 1973)",
        Problem(reducer_weight,
                [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
                constraints=reducer_limits, integrality=(0, 0, 1, 0, 0, 0, 0),
                optimum=2994.471066)),
    "three-bar-truss": (
        "areas up to 1, load 2, length 100 (Ray and Saini 2001)",
        Problem(truss_volume, [(0, 1), (0, 1)], constraints=truss_limits, optimum=263.8958434)),
    "gear-train": (
        "whole teeth from 12 to 60, ratio x1·x2 ÷ x3·x4 (Sandgren 1990)",
        Problem(gear_error, [(12, 60)] * 4, integrality=True, optimum=2.7008571e-12)),
}
# fmt: on
