import fuzzygsa as fg


class Cloud(fg.Algorithm):
    parameters = {"sigma": fg.Parameter("width", 1e-6, 1, default=0.1, per_agent=True, log=True)}

    def start(self, swarm):
        self.centre = swarm.positions.mean(axis=0)

    def move(self, swarm, parameters):
        self.centre = (self.centre + swarm.best_position) / 2
        noise = swarm.rng.standard_normal(swarm.positions.shape)
        return self.centre + parameters["sigma"] * swarm.box.width * noise
