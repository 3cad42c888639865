"""Run the fuzzer on compiled code built with AddressSanitizer. It needs GCC on Linux.

    python -m tools.sanitize [the arguments of tools.fuzz]

The build goes to build/sanitize, and leaves the ordinary one alone.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "build" / "sanitize"
FLAGS = "-fsanitize=address -fno-omit-frame-pointer"


def build() -> None:
    ignored = shutil.ignore_patterns("*.so", "__pycache__")
    for folder in ("streamseg", "snapshots", "tools"):
        if (ROOT / folder).is_dir():
            shutil.copytree(ROOT / folder, COPY / folder, ignore=ignored, dirs_exist_ok=True)
    for file in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy2(ROOT / file, COPY / file)
    environment = os.environ | {"CFLAGS": FLAGS, "LDFLAGS": FLAGS}
    command = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(command, cwd=COPY, env=environment, check=True)


def main() -> None:
    build()
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    environment = os.environ | {
        "LD_PRELOAD": runtime,
        "PYTHONPATH": str(COPY),
        "PYTHONMALLOC": "malloc",  # Python's own pools would hide an overrun of a small object
        "ASAN_OPTIONS": "detect_leaks=0",  # the interpreter frees little as it exits
    }
    command = [sys.executable, "-m", "tools.fuzz", *sys.argv[1:]]
    sys.exit(subprocess.run(command, cwd=COPY, env=environment, check=False).returncode)


if __name__ == "__main__":
    main()
