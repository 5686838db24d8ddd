"""The grey wolf optimiser (Mirjalili, Mirjalili and Lewis 2014), as an algorithm of your own."""

import fuzzygsa as fg


class GreyWolf(fg.Algorithm):
    """Each wolf moves to the mean of three points, one near each of the three best so far."""

    name = "grey wolf"
    agents = 30
    parameters = {
        "a": fg.Parameter(
            "how far from a leader a wolf may land",
            low=0,
            high=2,
            default=lambda progress: 2 * (1 - progress),
            per_agent=True,
        ),
    }

    def move(self, swarm, parameters):
        a, x = parameters["a"], swarm.positions
        leaders = swarm.leaders(3)[:, None]  # each leader against all wolves
        r1, r2 = swarm.rng.random((2, 3, *x.shape))
        A, C = 2 * a * r1 - a, 2 * r2
        return (leaders - A * abs(C * leaders - x)).mean(axis=0)
