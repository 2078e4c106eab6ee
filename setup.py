"""Maps the source folders to their import names and builds the extension."""

from glob import glob

from pybind11.setup_helpers import Pybind11Extension
from setuptools import find_packages, setup

FOLDERS = {"bnner": "bnner", "bnner_pipelines": "pipelines", "bnner_models": "models"}

core = Pybind11Extension(
    "bnner.native.core",
    ["bnner/native/core.cpp"],
    depends=sorted(glob("bnner/native/*/*.h")),
    cxx_std=17,
    # No -march=native: workers differ from the build machine. No fused multiply-add, so that they all round alike.
    extra_compile_args=["-O3", "-ffp-contract=off"],
    optional=True,  # Without GCC or Clang, tagging takes the plain path.
)

setup(
    package_dir=FOLDERS,
    packages=[
        *FOLDERS,
        *(f"{name}.{package}" for name, folder in FOLDERS.items() for package in find_packages(folder)),
    ],
    package_data={
        "": ["py.typed", "*.pyi", "*.html", "*.css", "*.js"],
        "bnner.languages": ["*.toml", "*/*.toml"],
        "bnner_models": ["*.bnner", "*.md"],
    },
    include_package_data=False,
    ext_modules=[core],
)
