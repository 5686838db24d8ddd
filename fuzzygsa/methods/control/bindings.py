"""Whether a rule base's variables are tied to signals and parameters that a method has."""

from collections.abc import Collection, Iterator

from ...errors import Fault, nearest, unknown
from ...files.text import listed
from ...files.userfile import names_code
from ...fuzzy.model.chains import links, with_dependencies
from ...fuzzy.model.language import clauses
from ...fuzzy.rulebase import RuleBase, Variable
from ...observer import OF_EACH_AGENT
from ...population.parameters import Parameter, Steerable


def binding_faults(
    rules: RuleBase, signals: Collection[str], parameters: Steerable, method: str
) -> Iterator[Fault]:
    """Signals that do not exist, and parameters that the method lacks or that clash."""
    for name, own in rules.inputs.items():
        if own.binding is not None and not (own.binding in signals or names_code(own.binding)):
            message = f"{name}: {unknown('signal', own.binding, signals)}"
            yield Fault(message, ("inputs", name, "signal"))
    taken: dict[str, str] = {}
    for name, own in rules.outputs.items():
        key = "outputs", name, "parameter"
        if own.binding and own.binding in parameters:
            target = parameters[own.binding].decides or own.binding
            if target in taken:
                yield Fault(f"{taken[target]} and {name} both set {target}", key)
            taken[target] = name
            yield from _limit_faults(name, own, parameters[own.binding])
        elif own.binding is not None:
            yield Fault(no_parameter(f"the output {name}", own.binding, parameters, method), key)
    for name, source in per_agent_outputs(rules).items():
        parameter = str(rules.outputs[name].binding)
        if parameter in parameters and not parameters[parameter].per_agent:
            message = whole_swarm_only(f"the output {name}, which depends on {source},", parameter)
            yield Fault(message, ("outputs", name, "parameter"))


def _limit_faults(name: str, output: Variable, parameter: Parameter) -> Iterator[Fault]:
    low, high = output.limits or (parameter.low, parameter.high)
    if low < parameter.low or high > parameter.high:
        ends = f"{parameter.low:g} to {parameter.high:g}"
        message = f"the limits of {name} must lie within those of {output.binding}, {ends}"
        yield Fault(message, ("outputs", name, "limits"))


def whole_swarm_only(subject: str, parameter: str) -> str:
    name = "kbest_share (Kbest)" if parameter == "kbest_share" else parameter
    return f"{subject} gives each agent its own {name}, but the whole swarm has only one"


def per_agent_outputs(rules: RuleBase) -> dict[str, str]:
    """The outputs that differ between agents, each with a signal that makes it so. A signal of the
    user's own shows this only in a run."""
    apart, found = {signal.__name__ for signal in OF_EACH_AGENT}, dict[str, str]()
    if not any(variable.binding in apart for variable in rules.inputs.values()):
        return found
    read = {name: _signals_behind(name, rules) for name in rules.outputs}
    for _ in rules.outputs:  # a parameter that differs can in turn be read by other rules
        for name, output in rules.outputs.items():
            if output.sharing != "mean" and (sources := read[name] & apart):
                found.setdefault(name, min(sources))
                apart.add(str(output.binding))
    return found


def _signals_behind(output: str, rules: RuleBase) -> set[str]:
    live = {label: rule for label, rule in rules.rules.items() if rule.enabled}
    chain = with_dependencies(live, rules.inputs, [output])
    names = {name for own in chain for name in rules.outputs[own].slope_inputs}
    for rule in live.values():
        if any(conclusion.variable in chain for conclusion in rule.conclusions):
            names |= {clause.variable for clause in clauses(rule.condition)}
    return {own.binding for name, own in rules.inputs.items() if name in names and own.binding}


def no_parameter(subject: str, name: object, parameters: Steerable, method: str) -> str:
    """The message for a slip of the pen, or for another algorithm's parameter."""
    if nearest(str(name), parameters):
        return f"{subject}: {unknown('parameter', name, parameters)}"
    return f"{subject} sets {name}, which {method} does not have; it has {listed(parameters)}"


def steered_parameters(rules: RuleBase) -> set[str]:
    """Those that the rules set. Rules that are not bound to a run are refused."""
    faults = []
    for name in (name for name, variable in rules.inputs.items() if not variable.binding):
        hint = f'give it one, as with signal = "progress" or --bind "{name}=progress"'
        faults.append(Fault(f"the input {name} has no signal; {hint}", ("inputs", name)))
    if not (bound := {own.binding for own in rules.outputs.values() if own.binding}):
        hint = 'give one a parameter, as with parameter = "alpha" or --bind "NAME=alpha:10:30"'
        faults.append(Fault(f"no output steers anything; {hint}", ("outputs",)))
    if faults:
        raise rules.located(faults)
    return bound


def unbound_outputs(rules: RuleBase) -> Fault | None:
    """Names the outputs that neither set a parameter nor feed other rules, if some do set one."""
    live = (rule for rule in rules.rules.values() if rule.enabled)
    read = {link.variable for rule in live for link in links(rule, rules.inputs)}
    names = [name for name, own in rules.outputs.items() if not own.binding and name not in read]
    if not names or not rules.steering_outputs():
        return None
    subject = "outputs {} steer" if names[1:] else "output {} steers"
    message = (
        f"the {subject.format(', '.join(names))} nothing; to use an output, give it a parameter, "
        f'as with parameter = "alpha" or --bind "{names[0]}=alpha:10:30"'
    )
    return Fault(message, ("outputs", names[0]))
