def cost(x):
    return x[0] - x[1]


def g(x):
    return x[0] + x[1] - 4


def steer(signals):
    return {"alpha": 20 + signals["progress"]}
