"""The methods, all behind one protocol: the registry, the GSA's variants, and their rivals."""

from .protocol import Method
from .registry import METHODS, list_methods, register_method
from .setup import Setup, set_up

__all__ = ["METHODS", "Method", "Setup", "list_methods", "register_method", "set_up"]
