"""Our algorithms other than the GSA, written as a user's are: on the public contract alone."""
