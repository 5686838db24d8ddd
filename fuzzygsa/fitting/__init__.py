"""Fitting a fuzzy system: by hybrid learning on rows of data, or by any method on a cost."""
