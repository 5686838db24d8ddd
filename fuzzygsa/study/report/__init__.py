"""The files of a results folder: tables, figures, and one page with it all."""
