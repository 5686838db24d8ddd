"""Experiments: a study is specified, run into a store, and reported from there."""
