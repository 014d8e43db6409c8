"""A workbench on a study in a scratch folder, and a user in front of it."""

import shutil
import threading

import pytest
from workbench.user import User

from silforge.formats.examples import FOLDER
from silforge.workbench.server import Workbench


@pytest.fixture
def study(tmp_path):
    """Copies an example to a folder of its own; without a name, gives the path of a study that does not exist."""

    def copied(name=None):
        folder = tmp_path / "study"
        shutil.copytree(FOLDER / "shared", folder / "shared", dirs_exist_ok=True)
        return shutil.copy(FOLDER / f"{name}.yaml", folder / "study.yaml") if name else folder / "study.yaml"

    return copied


@pytest.fixture
def serve():
    """Starts a workbench, on a free port unless one is given. Its `finish` stops it."""
    running = []

    def started(path, port=0):
        workbench = Workbench(path, port)
        thread = threading.Thread(target=workbench.run, daemon=True)
        thread.start()
        workbench.finish = lambda: (workbench.stop(), thread.join())
        running.append(workbench)
        return workbench

    yield started
    for workbench in running:
        workbench.finish()


@pytest.fixture
def visit(watched, serve):
    """Opens a study in the browser. The page must raise no error and fetch nothing from elsewhere."""
    watched.page.set_viewport_size({"width": 1366, "height": 768})
    yield lambda path=None: User(watched.page, serve(path))
    assert [error for error in watched.errors if "Failed to load resource" not in error] == []
    assert [url for url in watched.requests if not url.startswith(("http://127.0.0.1:", "data:", "blob:"))] == []


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty folder, in which a workbench without a study starts."""
    (empty := tmp_path / "folder").mkdir()
    monkeypatch.chdir(empty)
    return empty
