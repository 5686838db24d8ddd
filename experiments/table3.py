"""Table 3 of Yu et al. (2020): our medians of 25 runs beside the published ones.

python experiments/table3.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

import fuzzygsa as fg

table = pd.read_csv(Path(__file__).parent / "published" / "fgsa.csv", comment="#")
published = table.query("table == 3 and statistic == 'median'").set_index(["problem", "arm"]).value

print(f"{'':4}" + "".join(f"{method:>12}{'paper':>12}{'factor':>8}" for method in ("fgsa", "gsa")))
for name in (f"f{n}" for n in range(1, 16)):
    line = f"{name:4}"
    for method in ("fgsa", "gsa"):
        runs = [fg.minimize(fg.get_problem(name), method=method, rng=seed) for seed in range(25)]
        ours, theirs = np.median([run.fun for run in runs]), published[name, method]
        factor = 1 if ours == theirs else max(ours / theirs, theirs / ours)
        line += f"{ours:12.3g}{theirs:12.3g}{factor:8.2f}"
    print(line, flush=True)
