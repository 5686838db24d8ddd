"""Doing the runs: one job, and the workers that take them."""
