"""Mamdani rule bases: their data, language, file formats, inference and checks."""
