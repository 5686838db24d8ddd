"""A study's runs in IOHprofiler's format, which IOHanalyzer and iohinspector read."""

import itertools
import json
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...files.ledger import publish
from ...files.writing import file_stems
from ...version import __version__
from ..analysis.frames import Frames
from ..plan.model import Record
from ..running.job import read_curve

HEADER = "evaluations raw_y"


def export_ioh(results: Frames) -> None:
    """Write a JSON file for each algorithm and function, and a data file for each dimension."""
    functions, folders = _functions(results), file_stems(results.finished_arms)
    numbers, stems, files = _numbers(functions), file_stems(functions), dict[str, str]()
    for arm, folder in folders.items():
        for name, problems in functions.items():
            stem, scenarios = f"f{numbers[name]}_{stems[name]}".replace(".", "_"), []
            for problem in problems:
                if not (runs := [*_runs(results, arm, problem)]):
                    continue
                dimension = len(runs[0][0]["best"]["x"])
                path = f"data_{stem}/IOHprofiler_f{numbers[name]}_DIM{dimension}.dat"
                files[f"ioh/{folder}/{path}"] = "".join(lines for _, lines in runs)
                scenarios.append(
                    {"dimension": dimension, "path": path, "runs": [r for r, _ in runs]}
                )
            case = results.problems[problems[0]]
            index = {
                "version": __version__,
                "suite": "fuzzygsa",
                "function_id": numbers[name],
                "function_name": name,
                "maximization": bool(case["maximize"]) and case["optima"][0] is None,
                "algorithm": {"name": arm, "info": results.arms[arm]["about"]},
                "attributes": HEADER.split(),
                "scenarios": scenarios,
            }
            if scenarios:
                files[f"ioh/{folder}/IOHprofiler_{stem}.json"] = json.dumps(index, indent=1)
    publish(results.folder, "ioh", files)


def _functions(results: Frames) -> dict[str, list[str]]:
    """Problems that differ only in their dimension are one function."""
    families = defaultdict(list)
    for problem, case in results.problems.items():
        families[case["family"]].append(problem)
    functions: dict[str, list[str]] = {}
    for family, problems in families.items():
        is_one = len({results._dimensions.get(name) for name in problems}) == len(problems) > 1
        is_one &= len({results.problems[name]["maximize"] for name in problems}) == 1
        functions |= {family: problems} if is_one else {name: [name] for name in problems}
    return functions


def _numbers(functions: dict[str, list[str]]) -> dict[str, int]:
    """Those of a suite, as in bbob:7, if they tell the functions apart."""
    ends = [name.rpartition(":")[2].removeprefix("f") for name in functions]
    numbers = [int(end) for end in ends if end.isascii() and end.isdigit() and len(end) < 5]
    are_distinct = len({*numbers}) == len(functions)
    return dict(zip(functions, numbers if are_distinct else itertools.count(1), strict=False))


def _runs(results: Frames, arm: str, problem: str) -> Iterator[tuple[Record, str]]:
    """Each run's entry and its lines. A value is the error if the optimum is known, and it is
    infinitely bad until the run is feasible."""
    sign, instances = results._sign(problem), len(results.problems[problem]["keys"])
    for run, optimum, curve, text in results._read(arm, problem, "curve", "details"):
        (counts, values), details = read_curve(curve), json.loads(text)
        if counts[0] > 1:
            counts, values = np.append(1, counts), np.append(details.get("first", math.nan), values)
        values = np.where(np.isfinite(values), values, sign * math.inf)
        values = values if optimum is None else sign * (values - optimum)
        lines = (
            f"{count:.0f} {value!r}\n" for count, value in zip(counts, values.tolist(), strict=True)
        )
        final = float(np.nan_to_num(values[-1]))  # JSON has no infinity
        best = {
            "evals": int(counts[(values == values[-1]).argmax()]),
            "y": final,
            "x": details["x"],
        }
        entry = {"instance": 1 + (run - 1) % instances, "evals": int(counts[-1]), "best": best}
        yield entry, f"{HEADER}\n{''.join(lines)}"
