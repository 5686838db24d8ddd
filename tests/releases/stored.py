"""The settings behind the pinned stores and pickles, so that tests can ask for the same again."""

BOX = [(-5, 5)] * 3
SETTINGS = {"agents": 12, "iterations": 20, "rng": 1}

_SMALL = {"dim": 2, "agents": 6, "iterations": 4, "runs": 2, "report": False, "jobs": 1}
ABLATION = {"problems": ["f1"], "shuffles": 1, **_SMALL}
TUNING = {"train": ["f1"], "test": ["f2"], "generations": 2, "population": 4, **_SMALL}


def sphere(x):
    return x @ x


def never(intermediate_result):
    return False
