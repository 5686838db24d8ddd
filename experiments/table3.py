"""Table 3 of Yu et al. (2020): our medians of 25 runs beside the published ones.

python experiments/table3.py [FOLDER]
"""

import sys

import fuzzygsa as fg

if __name__ == "__main__":
    results = fg.run_study("fgsa", sys.argv[1] if sys.argv[1:] else "results/fgsa")
    medians = results.published.query("table == '3' and statistic == 'median'")
    table = medians.pivot(index="problem", columns="arm", values=["ours", "published", "factor"])
    table = table.swaplevel(axis=1)[["fgsa", "gsa"]].loc[[*results.problems]]
    print(table.to_string(float_format="{:.3g}".format))
