"""`Fitted`: the result of a fit."""

from __future__ import annotations

from pathlib import Path

from ..files import PathLike, markup
from ..files.pickles import portable
from .outcome import Outcome


@portable
class Fitted(Outcome):
    """A fitted rule base, and the evidence on how good it is, as `fit` returns them.

    On rows, an error is the root mean square of the differences between the predicted and the
    actual values of all outputs. On a cost, it is the value of that cost.

    Attributes
    ----------
    rules, start : RuleBase
        The rule base after and before the fit.
    train_error : float
        The error of `rules` on the training rows, or their cost.
    validation_error, test_error : float or None
        Their error on the rows that chose the epoch, and on the test rows.
    history : pandas.DataFrame
        A row for each epoch or iteration, counted from 1, with the ``train_error`` and, where there
        are such rows, the ``validation_error`` and ``test_error``. A search adds ``evaluations``.
    epoch : int
        The row of `history` that `rules` come from.
    errors : pandas.DataFrame
        The same errors for "fitted", for "start", and on rows for a "linear model".
    sizes : pandas.DataFrame or None
        If several rule bases were tried, the ``rules``, ``epoch`` and ``validation_error`` of each.
    predictions : pandas.DataFrame or None
        A row for each row of data and output, with its ``part``, its ``row`` in that part, the
        ``output``, the ``actual`` value, the ``predicted`` one, that of the ``linear`` model, and
        whether the row lies ``outside`` the ranges or is ``unfired``, so that no rule fires.
    search : Result or None
        The run of the optimiser, unless the method was "anfis".
    conclusion : list of str
        The verdict, followed by every caution.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> rules = fg.grid_rules({"x": (0, 9)}, {"y": (0, 81)}, terms=2)
    >>> fitted = fg.fit(rules, {"x": range(10), "y": [x * x for x in range(10)]}, epochs=5)
    >>> list(fitted.errors.index), len(fitted.history)
    (['fitted', 'start', 'linear model'], 5)
    """

    def report(self, folder: PathLike, figures: str = "png") -> Path:
        """Write fitted.toml, the tables and figures, and report.html, which shows them all.

        Parameters
        ----------
        folder : str or path
            Where to write. A file of yours that is in the way is kept under another name.
        figures : {"png", "pdf", "svg"}, default "png"
            The file format of the figures.

        Returns
        -------
        pathlib.Path
            The path of report.html.

        Examples
        --------
        >>> import fuzzygsa as fg
        >>> rules = fg.grid_rules({"x": (0, 9)}, {"y": (0, 81)}, terms=2)
        >>> fitted = fg.fit(rules, {"x": range(10), "y": [x * x for x in range(10)]}, epochs=5)
        >>> fitted.report("fit").name
        'report.html'
        """
        from .report import write_report

        return write_report(self, Path(folder), figures)

    def __repr__(self) -> str:
        table = self.errors.to_string(float_format="{:.4g}".format, na_rep="")
        return "\n".join((table, "", *self.conclusion))

    def _repr_html_(self) -> str:
        table = markup.table(["", *self.errors], [*self.errors.itertuples()])
        return markup.card("Fitted rules", table, *map(markup.paragraph, self.conclusion))
