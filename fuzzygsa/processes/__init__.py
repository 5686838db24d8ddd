"""Worker processes that may die or hang, for a study's runs and for a run's evaluations."""
