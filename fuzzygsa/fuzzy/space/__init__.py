"""The rule space: the one map between a rule base and a vector that a search can move."""
