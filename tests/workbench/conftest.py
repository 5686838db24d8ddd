import pytest

from fuzzygsa.workbench.api import Api
from fuzzygsa.workbench.document import Document


class Bench:
    """The page's part of the talk: it holds the state, and sends edits."""

    def __init__(self, source, own=None, **stated):
        self.api = Api(Document(str(source)), own, **stated)
        self.file = self.api.open()
        self.state, self.version = self.file["state"], self.file["version"]

    def edit(self, kind, **fields):
        view = self.api.view(self.state, {}, {"kind": kind, **fields})
        self.state = view["state"]
        return view

    @property
    def rules(self):
        return self.api.document.rules(self.state)

    def save(self):
        saved = self.api.save(self.state, self.version)
        self.version = saved["version"]
        assert saved["notes"] == []
        return self.api.document.path.read_text()


@pytest.fixture(autouse=True)
def one_worker(monkeypatch):
    """Each takes seconds to start."""
    monkeypatch.setattr("fuzzygsa.workbench.comparer.MAX_WORKERS", 1)


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """Open a copy of FGSA, or a file with this text."""
    monkeypatch.chdir(tmp_path)
    opened = []

    def start(text=None, own=None, **stated):
        if text is not None:
            (tmp_path / "m.toml").write_text(text)
        opened.append(Bench("fgsa" if text is None else "m.toml", own, **stated))
        return opened[-1]

    yield start
    for own in opened:
        own.api.comparer.close()
