"""Which parts of a rule base matter: a study with arms, findings and figures of its own."""
