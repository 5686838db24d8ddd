"""A whole fit of a fuzzy system: its procedure, its result and its report."""
