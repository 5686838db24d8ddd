"""Members that release 0.1.0 had on a class whose job has since narrowed."""

from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class ReleasedResults:
    """The results of any study could be asked for the table of an ablation."""

    name: str
    is_ablation = False

    @property
    def ablation(self) -> "pd.DataFrame":
        raise InputError(f"{self.name} is not an ablation")
