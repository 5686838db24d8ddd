"""What a run returns."""

from scipy.optimize import OptimizeResult

from ..files.pickles import portable


@portable
class Result(OptimizeResult):
    """`x`, `fun`, `nfev`, `nit`, `success` and `message` as in SciPy, and:

    history   a row an iteration: evaluations, best (so far), mean, G, kbest
    control   the same rows: the controller's inputs and outputs
    firing    the same rows: each rule's strength
    invalid   how many values were NaN or infinite
    unfired   per output, in how many iterations no rule gave it a value
    """

    def __repr__(self) -> str:
        return repr(OptimizeResult({k: v for k, v in self.items() if not hasattr(v, "columns")}))
