"""The methods, all behind one protocol: the registry, the GSA's variants, and their rivals."""

from .protocol import Method
from .registry import METHODS, list_methods, register_method
from .setup import Setup, find_method, set_up

__all__ = ["METHODS", "Method", "Setup", "find_method", "list_methods", "register_method", "set_up"]
