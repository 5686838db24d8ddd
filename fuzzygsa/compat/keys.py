"""The prefixes with which release 0.1.0 spelt our classes and functions in a run's key.

They were module names then. Now they are only part of the spelling, which stays so that stored
runs are found; a name that is not listed has the prefix "fuzzygsa".
"""

_RELEASED = {
    "core.forces": "Attraction Motion Repulsion",
    "core.libraries": "CMAES DifferentialEvolution",
    "core.operators": "Operator Opposition Revolving",
    "core.particles": "CLPSO PSO RandomSearch",
    "core.swarm": "Swarm",
    "errors": "InputError",
    "controller": "FuzzyController",
    "fuzzy.formats": "load_rules",
    "fuzzy.language": "Is Join Not Rule",
    "fuzzy.rulebase": "Operators RuleBase Variable",
    "fuzzy.shapes": "Term",
    "methods.gsa": "GSA",
    "optimize": "Optimizer Result minimize",
    "problems": "get_problem",
    "problems.bbob": "Bbob",
    "problems.functions": """ackley branin butterfly drop_wave foxholes goldstein_price griewank
        hartmann kowalik penalized_1 penalized_2 quartic rastrigin rosenbrock schaffer_2
        schwefel_1_2 schwefel_2_21 schwefel_2_22 schwefel_2_26 shekel shubert six_hump_camel sphere
        step step_without_floor three_hump_camel""",
    "problems.problem": "Moved Problem",
    "schedules": """ChaoticGravity Constant ExponentialGravity ExponentialKbest FixedKbest
        LinearGravity LinearKbest PowerGravity Replay RisingGravity TanhGravity TieredKbest""",
}
_PREFIXES = {name: f"fuzzygsa.{key}" for key, own in _RELEASED.items() for name in own.split()}


def key_prefix(name: str) -> str:
    return _PREFIXES.get(name.partition(".")[0], "fuzzygsa")
