"""Many runs and their comparison, as data flows: plan → running → store → analysis → report."""
