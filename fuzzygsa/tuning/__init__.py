"""Learning a better rule base, and judging it in a study beside rivals without feedback."""
