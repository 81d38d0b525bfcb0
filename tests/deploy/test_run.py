"""deploy/run, on a checkout whose whole program is one small kernel."""

import shutil
import sysconfig
import venv
from concurrent.futures import ThreadPoolExecutor

import pytest

from deploy.environment import ROOT
from tests.deploy.commands import bandclock

KERNEL = """
cdef extern from "_answer.h":
    int ANSWER

def at(const unsigned char[:] cells, Py_ssize_t index):
    return ANSWER + cells[index]
"""
PROGRAM = """
from wdp_core._kernel import at
try:
    print(at(memoryview(bytes(4))[:2], 3))
except IndexError:
    print("out of bounds")
"""


@pytest.mark.installation
def test_it_builds_once_and_again_only_when_something_changes(tmp_path):
    root = tmp_path / "a checkout"
    files = {
        "README.md": "",
        "deploy/__init__.py": "",
        "deploy/__main__.py": PROGRAM,
        "deploy/requirements.txt": "",
        "wdp_core/__init__.py": "",
        "wdp_core/_kernel.pyx": KERNEL,
        "wdp_core/_answer.h": "#define ANSWER 1\n",
    }
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(content)
    for name in ("pyproject.toml", "deploy/run", "deploy/bootstrap.py", "deploy/kernels.py"):
        shutil.copy(ROOT / name, root / name)
    # Borrowing this environment's packages saves installing them.
    venv.create(root / ".venv", symlinks=True)
    (root / ".venv/stamps").mkdir()
    (next(root.glob(".venv/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def run(**variables):
        done = bandclock(program=[root / "deploy/run"], cwd=tmp_path, **variables)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), "Building" in done.stderr

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(lambda _: run(), range(2))) == [("1", False), ("1", True)]
    (root / "wdp_core/_kernel.pyx").touch()
    assert run() == ("1", False)
    (root / "wdp_core/_answer.h").write_text("#define ANSWER 2\n")
    assert run() == ("2", True)
    assert run(BANDCLOCK_CHECKED_KERNELS=1) == ("out of bounds", True)
