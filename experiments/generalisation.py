"""The share of targets that `adaptive` and FGSA reach in settings that tuning never saw.

python experiments/generalisation.py [FOLDER]
"""

import sys
from pathlib import Path

import fuzzygsa as fg

BBOB = {"problems": ["bbob"], "instance": [1, 2, 3, 4, 5], "dim": 10, "max_evals": 20_000}
SETTINGS = {
    "5 dimensions": BBOB | {"dim": 5},
    "30 dimensions": BBOB | {"dim": 30},
    "5,000 evaluations": BBOB | {"max_evals": 5_000},
    "80,000 evaluations": BBOB | {"max_evals": 80_000},
    "f1 to f13 shifted, 30 dimensions": {
        "problems": ["scalable"],
        "shift": 0.4,
        "max_evals": 50_000,
    },
    "f1 to f13 centred, 30 dimensions": {"problems": ["scalable"], "max_evals": 50_000},
}

if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else "results/generalisation")
    for n, (name, setting) in enumerate(SETTINGS.items()):
        study = setting | {"arms": ["adaptive", "fgsa"], "runs": 5}
        shares = fg.run_study(study, folder / str(n), report=False, quiet=True).targets
        behind = shares.index[shares.adaptive < shares.fgsa - 0.02]
        means = "  ".join(f"{arm} {share:.2f}" for arm, share in shares.mean().items())
        print(f"{name:34}{means}  behind on: {' '.join(behind) or 'none'}", flush=True)
