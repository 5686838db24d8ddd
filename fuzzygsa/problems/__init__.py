"""What is optimised: a problem, its variables and constraints, and the catalogues.

The catalogue is not imported here, so that a worker that only calls a user's function starts fast.
"""

from .problem import Problem

__all__ = ["Problem"]
