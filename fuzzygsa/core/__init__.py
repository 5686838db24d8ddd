"""The one GSA, and the other searches that share its ask/tell protocol. Nothing here is fuzzy.

Arrays of points have shape (dimensions, agents) here, so that the kernels vectorize across agents.
"""
