"""A program that was written against a release keeps working."""

import json

import pytest
from stored import HERE, RELEASES
from surface import surface

TODAY = surface()
SPELT_NONE = {("agents", "50"), ("maximize", "False")}  # now written None, with the same meaning


@pytest.fixture(params=RELEASES)
def pinned(request):
    return json.loads((HERE / request.param / "surface.json").read_text())


def positional(parameters):
    return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]


@pytest.mark.parametrize("part", ["names", "routes"])
def test_every_released_call_still_fits(pinned, part):
    for name, old in pinned[part].items():
        new = TODAY[part][name]
        defaults = {own: default for own, kind, default in new if "VAR" not in kind}
        assert positional(new)[: len(positional(old))] == positional(old), name
        for own, kind, default in old:
            if "VAR" in kind:
                assert kind in [k for _, k, _ in new], name
            else:
                assert own in defaults, f"{name} has lost {own}"
                assert default in (None, defaults[own]) or (own, default) in SPELT_NONE, (
                    f"{name}: {own}"
                )
        added = defaults.keys() - {own for own, _, _ in old}
        assert [own for own in added if defaults[own] is None] == [], name


def test_every_released_command_line_still_fits(pinned):
    for command, old in pinned["commands"].items():
        required = {own[0] for own in old if own[2] is None}  # which may have become optional
        new = [
            [*own[:2], None] if own[0] in required else own for own in TODAY["commands"][command]
        ]
        assert [own for own in old if own not in new] == [], command
        assert [own for own in new if own not in old and own[2] is None] == [], command
        arguments = [own for own in old if own[1] == "argument"]
        assert [own for own in new if own[1] == "argument"][: len(arguments)] == arguments


@pytest.mark.parametrize("kind", TODAY["catalogue"])
def test_no_name_has_left_the_catalogues(pinned, kind):
    assert set(pinned["catalogue"][kind]) <= set(TODAY["catalogue"][kind])
