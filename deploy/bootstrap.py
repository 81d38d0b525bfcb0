"""Brings a checkout's .venv up to date for deploy/run. It may use nothing but the standard library."""

import fcntl
import shutil
import subprocess
import sys
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_VENV = _ROOT / ".venv"
_PYTHON = _VENV / "bin" / "python"
_STAMPS = _VENV / "stamps"
_STEPS = {
    "packages": ("Installing packages", ["-r", "deploy/requirements.txt"]),
    "test-packages": (
        "Installing the test tools",
        ["-r", "deploy/requirements.txt", "-r", "deploy/requirements-test.txt"],
    ),
    "kernels": ("Building the kernels (this needs a C compiler)", ["--no-deps", "--no-build-isolation", "-e", "."]),
}


def _run(doing: str, command: list[str]) -> None:
    print(f"{doing}...", flush=True)
    done = subprocess.run(command, cwd=_ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        print(done.stdout[-8000:], f"{doing} failed. Mend the cause above and run the command again.", sep="\n")
        sys.exit(2)


def _update(wanted: dict[str, str]) -> None:
    _VENV.mkdir(exist_ok=True)
    with (_VENV / "lock").open("w") as lock:
        # A second run waits here, and then finds the work done.
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (_PYTHON.exists() and _STAMPS.exists()):
            for leftover in (_STAMPS, _VENV / "bin"):
                shutil.rmtree(leftover, ignore_errors=True)
            _run("Making .venv", [sys.executable, "-m", "venv", str(_VENV)])
            _STAMPS.mkdir()
        for name, checksum in wanted.items():
            stamp = _STAMPS / name
            if not stamp.exists() or stamp.read_text() != checksum:
                stamp.unlink(missing_ok=True)
                doing, arguments = _STEPS[name]
                _run(doing, [str(_PYTHON), "-m", "pip", "install", *arguments])
                stamp.write_text(checksum)


if __name__ == "__main__":
    try:
        _update(dict(word.split("=") for word in sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
