import http.client
import json
import shutil
import threading
import time

import pytest
from helpers import ROOT

import fuzzygsa as fg
from fuzzygsa.study.running.monitor import CancelledError
from fuzzygsa.workbench.api import Api
from fuzzygsa.workbench.document import ConflictError, Document


@pytest.mark.slow
def test_only_our_own_page_with_the_token_is_answered(serve):
    server = serve()
    query = server.url.partition("?")[2]

    def status(target, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", server.port)
        connection.request("POST" if body else "GET", target, body, headers)
        code = connection.getresponse().status
        connection.close()
        return code

    assert server.url.startswith("http://127.0.0.1:")
    assert [status(f"/?{query}"), status(f"/api/open?{query}", "{}")] == [200, 200]
    assert [status("/"), status("/?token=wrong"), status("/api/open", "{}")] == [403] * 3
    assert status(f"/?{query}", Host=f"other.invalid:{server.port}") == 403
    assert status(f"/api/open?{query}", "{}", Origin="http://other.invalid") == 403
    assert status(f"/api/_file?{query}", "{}") == 400
    assert status(f"/api/open?{query}", json.dumps({"path": "other.toml"})) == 400
    assert status(f"/api/view?{query}", "not json") == 400


@pytest.fixture
def api(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    api = Api(Document("fgsa"))
    yield api
    api.comparer.close()


def edited(api, state, kind, **fields):
    return api.view(state, {}, {"kind": kind, **fields})["state"]


def test_a_shipped_file_opens_as_a_copy_and_a_changed_one_is_not_overwritten(api, tmp_path):
    file = api.open()
    assert not list(tmp_path.iterdir())
    version = api.save(edited(api, file["state"], "delete_rule", label="R3"), "")["version"]
    assert "R3" not in fg.load_rules("my-fgsa.toml").rules
    version = api.save(file["state"], version)["version"]
    assert (tmp_path / "my-fgsa.toml").read_text() == (ROOT / "rules" / "fgsa.toml").read_text()
    (tmp_path / "my-fgsa.toml").write_text("# someone else's")
    with pytest.raises(ConflictError):
        api.save(file["state"], version)
    assert (tmp_path / "my-fgsa.toml").read_text() == "# someone else's"


@pytest.mark.parametrize("name", ["type2_mamdani_matlab.fis", "sugeno_tanksg.fcl"])
def test_a_kind_that_its_format_only_reads_opens_as_a_copy(corpus, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / name
    shutil.copyfile(next(corpus.glob(f"kinds/*/{name}")), path)
    api = Api(Document(name))
    file = api.open()
    api.save(file["state"], file["version"])
    assert fg.load_rules(f"my-{path.stem}.toml") == fg.load_rules(path)


def test_terms_are_added_renamed_reshaped_and_deleted(api):
    start, sd = api.open()["state"], {"side": "inputs", "name": "SD"}
    state = edited(
        api, edited(api, start, "add_term", **sd), "rename_term", **sd, term="low", to="calm"
    )
    for shape in api.open()["choices"]["shapes"]:
        state = edited(api, state, "set_shape", **sd, term="term3", shape=shape)
        assert api.document.rules(state).inputs["SD"].terms["term3"].shape == shape
    assert "SD is calm" in str(api.document.rules(state).rules["R2"])
    with pytest.raises(ValueError, match="calm is used by R2, R3"):
        edited(api, state, "delete_term", **sd, term="calm")
    state = edited(api, state, "delete_term", **sd, term="term3")
    assert edited(api, state, "rename_term", **sd, term="calm", to="low") == start


def test_a_newer_edit_cancels_a_comparison(api):
    state, endings = api.open()["state"], []

    def compare():
        try:
            api.compare(state, {"problem": "f9", "runs": 100, "iterations": 10_000})
        except CancelledError:
            endings.append("overtaken")

    thread = threading.Thread(target=compare)
    thread.start()
    while thread.is_alive():
        edited(api, state, "delete_rule", label="R1")
        time.sleep(0.05)
    assert endings == ["overtaken"]


@pytest.mark.slow
def test_every_download_is_made(api):
    file, trial = api.open(), {"problem": "f1", "runs": 2, "iterations": 20}
    for extension in file["choices"]["formats"]:
        assert api.export(file["state"], extension)["name"] == f"my-fgsa{extension}"
    for kind in ("membership", "table", "inference", "surface", "comparison"):
        assert api.figure(file["state"], kind, "pdf", {}, trial)["content"].startswith(
            "JVBER"
        )  # %PDF
    assert "Too few runs to judge" in api.compare(file["state"], trial)["answer"]
