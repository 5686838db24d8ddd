"""One GSA step, transcribed from the equations with no thought for speed."""

import math

MASK = 2**64 - 1


class SplitMix:
    """Steele, Lea and Flood (2014), in Python's own integers."""

    def __init__(self, state):
        self.state = int(state)

    def word(self):
        z = self.state = (self.state + 0x9E3779B97F4A7C15) & MASK
        z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & MASK
        z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & MASK
        return z ^ (z >> 31)

    def uniform(self):
        return (self.word() >> 11) / 2**53

    def table(self, agents, dimensions):
        return {(i, d): self.uniform() for d in range(dimensions) for i in range(agents)}

    def force_table(self, agents, kbest, dimensions):
        """U[i, k, d], in the order in which the kernel draws them."""
        table = {}
        for first in range(0, kbest, 4):
            for d in range(dimensions):
                for i in range(agents):
                    word = self.word()
                    for n in range(4):
                        table[i, first + n, d] = (word >> 16 * n & 0xFFFF) / 2**16
        return table


def masses(fitness):
    best, worst = min(fitness), max(fitness)
    raw = [(f - worst) / (best - worst) if best < worst else 1 for f in fitness]
    return [mass / sum(raw) for mass in raw]


def accelerations(x, fitness, gravity, kbest, numbers, radius=math.inf):
    agents, dimensions, mass = len(x), len(x[0]), masses(fitness)
    heaviest = sorted(range(agents), key=lambda j: (-mass[j], j))[:kbest]
    u = numbers.force_table(agents, kbest, dimensions)
    a = [[0.0] * dimensions for _ in x]
    for i in range(agents):
        for k, j in enumerate(heaviest):
            for d in range(dimensions if j != i else 0):
                gap = x[j][d] - x[i][d]
                pull = u[i, k, d] * mass[j] * gap / (math.dist(x[i], x[j]) + 2**-52)
                a[i][d] += gravity * (pull if abs(gap) < radius else -pull)
    return a


def scaled(rows, numbers):
    """Each element times a random number of its own."""
    u = numbers.table(len(rows), len(rows[0]))
    return [[u[i, d] * value for d, value in enumerate(row)] for i, row in enumerate(rows)]
