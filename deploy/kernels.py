"""Builds every Cython kernel in wdp_core. pyproject.toml hands these commands to setuptools.

With BANDCLOCK_CHECKED_KERNELS=1 the kernels check each index, which is slower and meant for tests.
"""

import os
from pathlib import Path
from typing import Any

from Cython.Build import cythonize
from setuptools import Extension
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext
from setuptools.command.editable_wheel import editable_wheel

_CHECKED = os.environ.get("BANDCLOCK_CHECKED_KERNELS") == "1"
_DIRECTIVES = {
    "language_level": 3,
    "boundscheck": _CHECKED,
    "initializedcheck": _CHECKED,
    "wraparound": False,
    "cdivision": True,
}
_FLAGS = ["-O1", "-UNDEBUG", "-D_GLIBCXX_ASSERTIONS"] if _CHECKED else ["-O3", "-g0"]


class _WithKernels:
    """pyproject.toml cannot list extensions by pattern, so each command that builds declares them."""

    def __init__(self, distribution: Any, **options: Any) -> None:
        distribution.ext_modules = distribution.ext_modules or [
            Extension(
                ".".join(source.with_suffix("").parts),
                [source.as_posix()],
                include_dirs=[source.parent.as_posix()],
                extra_compile_args=_FLAGS,
            )
            for source in sorted(Path("wdp_core").rglob("*.pyx"))
        ]
        super().__init__(distribution, **options)  # type: ignore[call-arg]


class Wheel(_WithKernels, bdist_wheel):  # type: ignore[misc]
    pass


class EditableWheel(_WithKernels, editable_wheel):  # type: ignore[misc]
    pass


class BuildKernels(_WithKernels, build_ext):  # type: ignore[misc]
    def run(self) -> None:
        self.force, self.parallel = True, os.cpu_count()
        translated = cythonize(  # type: ignore[no-untyped-call]
            self.extensions, compiler_directives=_DIRECTIVES, build_dir=self.build_temp, force=True
        )
        # Setuptools has already noted the first objects, so they take the generated sources.
        for extension, generated in zip(self.extensions, translated, strict=True):
            vars(extension).update(vars(generated))
        super().run()
