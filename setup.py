"""Compile every module that imports cython. All else is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

if sys.byteorder != "little":
    sys.exit("streamseg reads little-endian arrays in place and needs a little-endian machine")

# No -march, and no fused multiply-add: a wheel gives the same output on every CPU.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,  # kernels need no introspection, and compile a third faster without it
}

kernels = [
    Extension(".".join(path.with_suffix("").parts), [str(path)], extra_compile_args=FLAGS)
    for path in sorted(Path("streamseg").rglob("*.py"))
    if "\nimport cython\n" in path.read_text(encoding="utf-8")
]

setup(
    packages=[*find_packages(include=["streamseg*"]), "streamseg.snapshots"],
    package_dir={"streamseg.snapshots": "snapshots"},
    ext_modules=cythonize(kernels, build_dir="build/c", compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
