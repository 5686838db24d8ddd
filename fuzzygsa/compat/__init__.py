"""What exists only for earlier releases: their import paths, their pickles and their run keys."""
