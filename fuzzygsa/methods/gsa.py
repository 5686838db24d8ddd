"""A GSA variant as a frozen composition of parts, and the options that change its parts."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

from .. import schedules
from ..core.gsa import Gravitation, Physics
from ..core.parameters import PARAMETERS
from ..core.parts.forces import (
    Attraction,  # noqa: F401 (resolves an inherited annotation)
    Hamming,
    Repulsion,
    Signs,
)
from ..core.parts.guidance import Hierarchy
from ..core.parts.motion import Motion  # noqa: F401 (resolves an inherited annotation)
from ..core.parts.operators import Revolving
from ..core.textbook import gravitation
from ..errors import InputError, check_number
from ..files import PathLike
from ..files.pickles import portable
from ..fuzzy.rulebase import RuleBase
from ..limits import MAX_AGENTS
from ..observer import SIGNALS, Controller, Signal
from ..population.algorithm import Algorithm
from ..population.operator import Operator  # noqa: F401 (resolves an inherited annotation)
from ..population.parameters import Parameters, Steerable, Value
from ..population.swarm import Swarm
from .choices import PARTS, part_for
from .control import (
    AnyController,
    RunningFunction,
    check_overruled_options,
    known_to_set,
)
from .options import Options, options_of, with_options
from .swarming import SwarmMethod

_USUAL = {"g0": 100.0, "alpha": 20.0, "kbest_share": 1.0}  # under a user's own schedules


@portable
@dataclass(frozen=True, kw_only=True)
class GSA(Physics, SwarmMethod):
    """A variant of the Gravitational Search Algorithm, composed of parts.

    Pass it to `minimize` as ``method``, or name it with `register_method`. The defaults give the
    original of Rashedi et al. (2009). G is the gravitational constant, Kbest the number of agents
    that attract, N the number of agents, and D the number of dimensions.

    Parameters
    ----------
    force : Attraction or str, default Attraction()
        The force law, or its name: "attraction", "repulsion", "hamming", "signs" or "two".
    motion : Motion, default Motion()
        The factors in the update of the velocities.
    operators : sequence of Operator or str, optional
        Further steps of an iteration, at most one of each class. The built-in ones have the names
        "revolving", "opposition", "retreat", "tides", "partial", "hierarchy", "replacement",
        "newton" and "model".
    boundary : {"redraw", "clip", "reflect", "absorb"}, default "redraw"
        A coordinate that leaves the bounds is drawn anew, put on the bound, mirrored in it, or put
        on it and stopped.
    attractors : {"positions", "memories"}, default "positions"
        Whether the agents attract from where they are, or from their own best points.
    masses : {"fitness", "rank", "in-turn"}, default "fitness"
        Whether masses follow the values, the ranks among the Kbest, or PSOGSA's scaling.
    softening : float, default 0
        This many times G is added to every distance.
    axes_rate : float, default 0
        Above 0, forces and random factors act along the swarm's principal axes, whose covariance is
        learnt at the rate axes_rate·N/D².
    units : {"problem", "box", "bits"}, default "problem"
        Whether G and distances are in the problem's units or in widths of the bounds. With "bits",
        each variable has two values, and flips between them.
    start_speed : float, default 0
        The standard deviation of the first velocities, which are normally distributed.
    axes_path : float, default 0
        Above 0, the axes also lengthen along the swarm's recent path, at the rate axes_path/D².
    axes_contrast : float, default 0
        Above 0, they lengthen towards better agents and shorten towards worse ones, at the rate
        axes_contrast·N/D².
    axes_limit : int, default 0
        Above 0, in more dimensions than this the axes stay those of the bounds, and only their
        lengths are learnt.
    gravity : callable or str, default ExponentialGravity()
        The schedule of G, or its name: "exponential", "linear", "rising", "power", "tanh",
        "chaotic" or "sigmoid".
    kbest : callable, str or int, default LinearKbest()
        The schedule of Kbest, a fixed number, or a name: "linear", "exponential", "tiered",
        "chaotic", "distance" or "all".
    rules : str, path or RuleBase, optional
        The variant's own fuzzy rules. The schedules hold wherever these, or the controller given to
        a run, set nothing.
    sizing : float, default 0
        Above 0, a run that is given no number of agents starts with sizing·√D·(evaluations ÷
        (1000·D))^0.1 of them, and at least 4.
    default_agents : int, default 0
        Above 0, and without `sizing`, such a run has this many agents.

    Raises
    ------
    InputError
        If a name is unknown, a number is out of range, or an operator is listed twice.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> from fuzzygsa.parts import GSA, Opposition, Repulsion
    >>> variant = GSA(force=Repulsion(), operators=[Opposition()], rules="fgsa")
    >>> fg.minimize(fg.get_problem("sphere", dim=2), method=variant, iterations=10, rng=1).nit
    10
    """

    STEERED_BY = PARAMETERS
    LACKS_SIGNALS = ()
    PLAIN = "gsa"
    RANKS_AGENTS = True  # so its runs depend on how infeasible points are ranked

    gravity: Controller = schedules.ExponentialGravity()
    kbest: Controller = schedules.LinearKbest()
    rules: PathLike | RuleBase | None = None
    sizing: float = 0.0
    default_agents: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("sizing", self.sizing, 0, 1000)
        check_number("default_agents", self.default_agents, 0, MAX_AGENTS, whole=True)
        for role in PARTS:
            object.__setattr__(self, role, part_for(role, getattr(self, role)))

    @property
    def parts(self) -> list[object]:
        """The two schedules, the force, the motion and the operators, in a list."""
        return [self.gravity, self.kbest, self.force, self.motion, *self.operators]

    def options(self) -> Mapping[str, object]:
        """List the options of the variant's parts.

        Returns
        -------
        dict
            Each option's value, by its name.
        """
        return {name: value for part in self.parts for name, value in options_of(part).items()}

    def steerable(self) -> Steerable:
        """List the parameters that a controller can set, given the variant's parts.

        Returns
        -------
        dict
            Each parameter's meaning and range, by its name.
        """
        idle = self._idle_parameters()
        return {name: p for name, p in PARAMETERS.items() if name not in idle}

    def configured(self, options: Options, name: str) -> Self:
        """Make a copy with other options: whole parts are swapped first, then their fields set.

        Parameters
        ----------
        options : dict
            The options, as in `minimize`.
        name : str
            The method's name, for messages.

        Returns
        -------
        GSA
            The changed copy.
        """
        whole = [field.name for field in fields(self) if field.name not in ("rules", "motion")]
        method = replace(self, **{key: options[key] for key in whole if key in options})
        rest = {key: value for key, value in options.items() if key not in whole}
        gravity, kbest, force, motion, *operators = with_options(
            method.parts, rest, name, also=whole
        )
        return replace(
            method,
            gravity=gravity,
            kbest=kbest,
            force=force,
            motion=motion,
            operators=(*operators,),
        )

    def check(self, controller: AnyController | None, options: Options, agents: int) -> None:
        """Refuse settings that make no sense together.

        Parameters
        ----------
        controller : callable or None
            The run's controller.
        options : dict
            The options that the user gave.
        agents : int
            The size of the first swarm.

        Raises
        ------
        InputError
            If the settings conflict, or one would have no effect.
        """
        count = getattr(self.kbest, "count", None) or 0
        if count > agents:
            raise InputError(f"kbest = {count} is more than the {agents} agents")
        controlled = known_to_set(controller, PARAMETERS)
        s = schedules
        direct = s.LinearGravity | s.RisingGravity | s.PowerGravity | s.SigmoidGravity
        _check_overruling(controlled, ["gravity"] if isinstance(self.gravity, direct) else [])
        check_overruled_options(options, controller, PARAMETERS)
        self._check_parts_of(controlled)
        revolves = any(isinstance(operator, Revolving) for operator in self.operators)
        if (self.axes_rate or self.axes_path or self.axes_contrast) and (
            any(isinstance(part, Revolving | Repulsion | Hierarchy) for part in self.parts)
        ):
            raise InputError(
                "axes_rate goes with neither repulsion nor revolving nor hierarchy, which use the "
                "box's axes"
            )
        if self.softening and isinstance(self.force, Hamming | Signs):
            raise InputError("softening would have no effect on this force")
        everyone = self.kbest == schedules.FixedKbest() and "kbest_share" not in controlled
        if everyone and revolves:
            raise InputError(
                "the revolving operator needs agents outside Kbest, but kbest is 'all'"
            )

    def _check_parts_of(self, controlled: Collection[str]) -> None:
        for name, missing in self._idle_parameters().items():
            if name in controlled:
                raise InputError(f"the controller sets {name}, which needs {missing}")

    def _idle_parameters(self) -> dict[str, str]:
        """Those whose part is not there, each with what would bring it in."""
        present = {operator.SWITCH for operator in self.operators}
        idle = {
            switch: f"the operator {name!r} in the option operators"
            for name, kind in PARTS["operators"].items()
            if (switch := getattr(kind, "SWITCH", "")) and switch not in present
        }
        if not (self.axes_path or self.axes_contrast):
            idle["axes_contrast"] = "the option axes_path above 0"
        return idle

    def usual_agents(self, dimensions: int, evaluations: float) -> int | None:
        """Choose the size of the first swarm, from `sizing` or `default_agents`.

        Parameters
        ----------
        dimensions : int
            The number of variables.
        evaluations : float
            The budget, which may be infinite.

        Returns
        -------
        int or None
            The number of agents, or None if the variant leaves that to the run.
        """
        if not self.sizing:
            return self.default_agents or None
        length = min(evaluations / (1000 * dimensions), 100) if evaluations < math.inf else 1
        return max(round(self.sizing * math.sqrt(dimensions) * length**0.1), 4)

    def numbers_held(self, agents: int, dimensions: int) -> int:
        """Estimate the memory that a run needs.

        Parameters
        ----------
        agents, dimensions : int
            The numbers of agents and of variables.

        Returns
        -------
        int
            Roughly how many numbers it keeps at once.
        """
        has_axes = bool(self.axes_rate or self.axes_path or self.axes_contrast)
        has_axes &= not 0 < self.axes_limit < dimensions
        return super().numbers_held(agents, dimensions) + 8 * dimensions**2 * has_axes

    def signals(self, users: Mapping[str, Signal]) -> dict[str, Signal]:
        """List the signals that a controller can read, among which are the parameters.

        Parameters
        ----------
        users : dict
            The user's own signals, by name.

        Returns
        -------
        dict
            Each signal's function, by its name.
        """
        signals = super().signals(users)
        is_users = "gravity" in users or "gravity" in SIGNALS
        return signals if is_users else signals | {"gravity": _present_gravity}

    def without_rules(self) -> Self:
        """Make a copy that no rules of its own steer.

        Returns
        -------
        GSA
            The changed copy.
        """
        return replace(self, rules=None)

    def _discoverable(self) -> list[str]:
        """G itself stands for all the other ways to scale the force."""
        others = "alpha", "g0", "gravity_rate", "gravity_offset", "force_scale"
        return [name for name in super()._discoverable() if name not in others]

    def _algorithm(self) -> Gravitation:
        return gravitation(self, getattr(self.gravity, "g0", _USUAL["g0"]))

    def _schedules(self, algorithm: Algorithm) -> tuple[Mapping[str, float], Sequence[Controller]]:
        return _USUAL | self.motion.parameters(), [_checked(self.gravity), _checked(self.kbest)]

    def _check_steering(self, controlled: Parameters, scheduled: Parameters) -> None:
        _check_overruling(controlled, scheduled)


def _present_gravity(swarm: Swarm) -> Value:
    return swarm.tracks.get("G", swarm.gravity)


def _checked(schedule: Controller) -> Controller:
    """Our own G and Kbest schedules check their numbers when they are built."""
    is_ours = type(schedule).__module__ in (schedules.gravity.__name__, schedules.kbest.__name__)
    return schedule if is_ours else RunningFunction(schedule, PARAMETERS)


def _check_overruling(controlled: Collection[str], scheduled: Collection[str]) -> None:
    """Refuse to steer a parameter that the G schedule would then ignore."""
    ignored = [name for name in ("alpha", "g0", "gravity_offset") if name in controlled]
    if ignored and "gravity" in scheduled and "gravity_rate" not in controlled:
        raise InputError(
            f"the controller sets {ignored[0]}, which this method's G schedule does not use; "
            "choose a method whose G falls exponentially"
        )
