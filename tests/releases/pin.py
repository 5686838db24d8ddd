"""Pin a release: `python tests/releases/pin.py`, once, with that release installed.

It fills a folder that is named after the version. Such a folder is never made again, since its
point is that an earlier fuzzygsa wrote it. Whatever the release refuses to write is named, with
its reason, on the screen and in `skipped.txt`.
"""

import contextlib
import hashlib
import json
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import surface
from stored import (
    ABLATION,
    BOX,
    DISCOVERY,
    HERE,
    ROWS,
    SETTINGS,
    STOP,
    TUNING,
    Counted,
    call,
    never,
    sphere,
)

import fuzzygsa as fg

STUDY = """format = 1
runs = 2
agents = 6
iterations = 4
dim = 2
problems = [
    "f1",
    { name = "f21", shift = 0.2, rotate = true },
    { name = "bbob:3", instance = [1, 2] },
    { name = "own", objective = "own.py:cost", bounds = [[0, 1], [2, 5]], maximize = true },
    { name = "limited", objective = "own.py:cost", bounds = [[0, 1], [2, 5]], constraints = "own.py:g" },
]

[arms.mine]
rules = "mine.toml"

[arms.fixed]
method = "gsa"
options = { kbest = 3, operators = ["opposition"] }
grid = { alpha = [20, 29] }

[arms.held]
controller = { alpha = 29 }

[arms.coded]
controller = "own.py:steer"
"""  # noqa: E501
OWN = """def cost(x):
    return x[0] - x[1]


def g(x):
    return x[0] + x[1] - 4


def steer(signals):
    return {"alpha": 20 + signals["progress"]}
"""
CLOUD = """import fuzzygsa as fg


class Cloud(fg.Algorithm):
    parameters = {"sigma": fg.Parameter("width", 1e-6, 1, default=0.1, per_agent=True, log=True)}

    def start(self, swarm):
        self.centre = swarm.positions.mean(axis=0)

    def move(self, swarm, parameters):
        self.centre = (self.centre + swarm.best_position) / 2
        noise = swarm.rng.standard_normal(swarm.positions.shape)
        return self.centre + parameters["sigma"] * swarm.box.width * noise
"""

CONSTRAINED = ["fgsa", "adaptive2", "rgsa", "ogsa", "pso", "clpso", "cmaes", "de", "lshade"]
CONSTRAINED += ["adaptive3", "slsqp", "fst-pso", "classic-de", "adaptive4"]
CASES = [*fg.list_methods(), *(f"{name}-constrained" for name in CONSTRAINED)]
skipped = []


@contextlib.contextmanager
def unless_refused(what):
    try:
        yield
    except fg.InputError as error:
        skipped.append(f"{what}: {' '.join(str(error).split())}\n")


def without_paths(data):
    """Rule bases and pycma name the folders that they came from."""
    for place in (Path(fg.__file__).parent.parent, Path(sys.prefix), Path.cwd()):
        data = data.replace(bytes(place), b"_" * len(bytes(place)))
    return data


def stores(folder):
    skipped.append("bgsa in the study: the study's problems are not binary\n")
    arms = "".join(f"\n[arms.{name}]\n" for name in fg.list_methods() if name != "bgsa")
    Path("study.toml").write_text(STUDY + arms)
    Path("own.py").write_text(OWN)
    rules = fg.load_rules("fgsa").without("R5", "R6").with_term("t", "low", z=[250, 450])
    sentence = "if SD is very high or not (t is high and ZM is low) then alpha is high with 0.5"
    rules.with_rule("R1", sentence).save("mine.toml")
    for name in ("study.toml", "own.py", "mine.toml"):
        shutil.copy(name, folder)
    for name, results in {
        "study": fg.run_study("study.toml", "study", report=False),
        "ablation": fg.ablate("mine.toml", "ablation", **ABLATION),
        "tuning": fg.tune("mine.toml", "tuning", **TUNING),
    }.items():
        (folder / name).mkdir()
        shutil.copy(f"{name}/store.sqlite", folder / name)
        results.runs.to_csv(folder / name / "runs.csv", index=False)


def rule_files(folder):
    """Each kind of rule base in each format, with its outputs at a few points."""
    fgsa, sugeno = fg.load_rules("fgsa"), fg.load_rules("fgsa-sugeno")
    kinds = {
        "mamdani": fg.load_rules("mine.toml"),
        "sugeno": sugeno,
        "linear": sugeno.with_term("alpha", "high", linear={"SD": 2.0}, constant=29),
        "type2": fg.load_rules("fgsa-type2"),
        "chained": fgsa.with_rule("R12", "if alpha is high then Kbest is high").without(
            *(f"R{n}" for n in range(7, 12))
        ),
        "options": fg.load_rules("adaptive2"),
        "adding": fg.load_rules("shi-eberhart"),
    }
    seen, rng = {}, np.random.default_rng(0)
    for kind, rules in kinds.items():
        for suffix in ("toml", "fis", "fll", "fcl"):
            name = f"{kind}.{suffix}"
            with unless_refused(f"the rule file {name}"):
                rules.save(name)
                inputs = {
                    k: rng.uniform(v.low, v.high, 4).tolist() for k, v in rules.inputs.items()
                }
                outputs, _ = fg.FuzzyController(name).evaluate_many(inputs)
                seen[name] = inputs, {k: own.tolist() for k, own in outputs.items()}
                shutil.copy(name, folder)
        (folder / f"{kind}.pickle").write_bytes(without_paths(pickle.dumps(rules)))
    (folder / "outputs.json").write_text(json.dumps(seen) + "\n")


def pickles(folder):
    def stopped(func, **settings):
        optimizer = fg.Optimizer(**settings)
        for _ in range(7):
            optimizer.tell([func(x) for x in optimizer.ask()])
        optimizer.ask()
        return optimizer

    runs = {}
    for case in CASES:
        with unless_refused(f"the pickled optimizer {case}"):
            runs[case] = stopped(**call(case))
    runs["constant"] = stopped(
        **call("gsa"), controller={"alpha": 29}, maximize=True, callback=never
    )
    runs["skfuzzy"] = stopped(**call("fgsa"), engine="skfuzzy")
    seen = {
        name: {"asked": np.array(run.ask()).tolist(), "best": run.result().history.best.tolist()}
        for name, run in runs.items()
    }
    result = fg.minimize(sphere, BOX, **SETTINGS)
    seen["result"] = {"fun": result.fun, "alpha": result.control.alpha.tolist()}
    for name, thing in {
        "optimizers": runs,
        "result": result,
        "rules": fg.load_rules("mine.toml"),
    }.items():
        (folder / f"{name}.pickle").write_bytes(without_paths(pickle.dumps(thing)))
    (folder / "pickled.json").write_text(json.dumps(seen) + "\n")


def searches(folder):
    """A user's algorithm with the folder of its discovery, and a fitted rule file."""
    (folder / "cloud.py").write_text(CLOUD)
    Path("cloud.py").write_text(CLOUD)
    found = fg.discover("cloud.py:Cloud", "discovery", **DISCOVERY)
    shutil.copytree("discovery", folder / "discovery", ignore=shutil.ignore_patterns(".*"))
    found.runs.to_csv(folder / "discovery" / "runs.csv", index=False)
    fitted = fg.fit(fg.grid_rules({"x": (0, 5)}, {"y": (0, 9)}, terms=2), ROWS, epochs=5)
    fitted.rules.save(folder / "fitted.toml")
    (folder / "fitted.json").write_text(json.dumps({"train_error": fitted.train_error}) + "\n")


def checkpoints(folder):
    """Each is of a run that was interrupted within an iteration."""
    seen = {}
    for case in (*CASES, "cloud", "cloud-constrained"):
        settings, path = call(case), Path(f"{case}.checkpoint")
        with unless_refused(f"the checkpoint {case}"):
            try:
                fg.minimize(**settings | {"func": Counted(settings["func"], STOP)}, checkpoint=path)
            except KeyboardInterrupt as error:
                seen[case] = error.partial_result.history.best.tolist()
            head, _, length, body = path.read_bytes().split(b"\n", 3)
            body = without_paths(body)
            digest = hashlib.sha256(body).hexdigest().encode()
            (folder / path).write_bytes(b"\n".join((head, digest, length, body)))
    (folder / "histories.json").write_text(json.dumps(seen) + "\n")


def a_line_each(sections):
    def lines(entries):
        return ",\n".join(f"  {json.dumps(key)}: {json.dumps(own)}" for key, own in entries.items())

    return (
        "{\n" + ",\n".join(f'"{k}": {{\n{lines(own)}\n}}' for k, own in sections.items()) + "\n}\n"
    )


if __name__ == "__main__":
    folder = HERE / fg.__version__
    if folder.exists():
        sys.exit(f"{fg.__version__} is pinned already")
    folder.mkdir()
    (folder / "surface.json").write_text(a_line_each(surface.surface()))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        stores(folder)
        pickles(folder)
        searches(folder)
        for part in (rule_files, checkpoints):
            (folder / part.__name__).mkdir()
            part(folder / part.__name__)
    (folder / "skipped.txt").write_text("".join(skipped))
    print("Skipped:\n", *skipped, sep="")
