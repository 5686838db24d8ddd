"""The parameters through which a controller steers the core."""

from typing import NamedTuple

MAX_GRAVITY = 1e100


class Parameter(NamedTuple):
    meaning: str
    low: float
    high: float


PARAMETERS = {
    "alpha": Parameter("G = g0·exp(−alpha·progress)", -200, 700),
    "kbest_share": Parameter("Kbest ÷ agents", 0, 1),
    "g0": Parameter("G at the start", 0, MAX_GRAVITY),
    "gravity_rate": Parameter("change of log G in this iteration, in place of alpha", -50, 50),
    "gravity": Parameter("G itself, in place of g0 and alpha", 0, MAX_GRAVITY),
    "gravity_offset": Parameter("added to g0·exp(−alpha·progress)", 0, MAX_GRAVITY),
    "force_scale": Parameter("factor on the acceleration", 0, 100),
    "inertia": Parameter("factor on the old velocity", 0, 2),
    "best_pull": Parameter("factor on a random pull to the swarm's best point", 0, 4),
    "memory_pull": Parameter("factor on a random pull to the agent's own best point", 0, 4),
    "sharpness": Parameter("exponent on the masses; above 1 the best agents weigh more", 0, 20),
    "restart": Parameter("above 0.5 the swarm is scattered afresh, and G returns to g0", 0, 1),
}
