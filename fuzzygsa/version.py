"""The version, apart from the package's names so that any layer can read it."""

__version__ = "0.4.0"
