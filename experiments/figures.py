"""Draw everything in figures/ again.

    python experiments/figures.py [FOLDER]

Three figures need studies, which take an hour the first time. Their runs are kept
in FOLDER, by default results/.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import fuzzygsa as fg
from fuzzygsa import plots
from fuzzygsa.plots.landscape import save_film
from fuzzygsa.plots.rendering import render
from fuzzygsa.study.report import figures

if __name__ == "__main__":
    here, kept = Path(__file__).parent, Path(sys.argv[1] if sys.argv[1:] else "results")
    out = here.parent / "figures"
    out.mkdir(exist_ok=True)
    run = fg.minimize(fg.get_problem("f3"), rng=1)
    drawn = {
        "membership": plots.memberships("fgsa", run.control),
        "table": plots.rule_table("fgsa"),
        "surface": plots.surfaces("fgsa", "t", "SD", {"ZM": 0.1}),
        "inference": plots.inference("fgsa", {"SD": 0.394, "ZM": 0.656, "t": 499}),
        "timeline": plots.timeline(run),
        "ablation": figures.effects(fg.ablate("fgsa", kept / "ablation")),
    }
    audit = fg.run_study("published", kept / "published")
    shutil.copy(audit.folder / "figures" / "audit.png", out)
    found = fg.discover("classic-de", kept / "discovery", agents=20)
    shutil.copy(found.folder / "figures" / "ladder.png", out)
    for name, figure in drawn.items():
        (out / f"{name}.png").write_bytes(render(figure, "png", 130))
    problem = fg.get_problem("f9", 2, shift=0.4)
    save_film(plots.animate_swarm(problem, 30, agents=30, rng=1), out / "swarm.gif")
    subprocess.run([sys.executable, here / "workbench_speed.py", out / "workbench.png"], check=True)
