"""What is optimised: a problem, its variables and constraints, and the catalogues."""

from .catalogue import get_problem, register_problem
from .problem import Problem

__all__ = ["Problem", "get_problem", "register_problem"]
