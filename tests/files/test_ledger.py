import pytest

import fuzzygsa as fg
from fuzzygsa.files.ledger import publish


def test_only_our_own_unedited_files_are_replaced_or_removed(tmp_path):
    (tmp_path / "a.csv").write_text("yours")
    publish(tmp_path, "group", dict.fromkeys(["a.csv", "b.csv", "c.csv"], "first"))
    (tmp_path / "c.csv").write_text("edited")
    publish(tmp_path, "group", {"a.csv": "second"})
    found = {path.name: path.read_text() for path in tmp_path.glob("*.csv")}
    assert found == {"a.csv": "second", "a.yours-1.csv": "yours", "c.csv": "edited"}


@pytest.mark.parametrize("command, name", [(fg.tune, "tuned.toml"), (fg.ablate, "rules/full.toml")])
def test_a_command_does_not_replace_its_own_input(tmp_path, command, name):
    fg.load_rules("fgsa").save(tmp_path / name)
    with pytest.raises(ValueError, match="choose another folder"):
        command(tmp_path / name, tmp_path)
