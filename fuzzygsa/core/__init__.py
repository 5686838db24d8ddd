"""The one GSA: its step, and the parts that the step is made of. Nothing here is fuzzy.

Arrays of points have shape (dimensions, agents) here, so that the kernels vectorize across agents.
"""
