"""What is to be run: a study file, checked and resolved into arms and problems."""
