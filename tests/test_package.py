"""Installed outside the checkout, from a wheel or from a git URL, certify runs the main job."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ENV = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}


def call(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=ENV, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository with the sources as they are now."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("certify", "problems"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.org")
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Sources"]):
        call("git", *identity, *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    """Built by way of the source distribution, so that this is tested too."""
    call(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    [path] = source.glob("dist/*.whl")
    return path


def test_the_wheel_claims_one_import_name_and_lacks_no_file(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {name.split("/")[0] for name in names if ".dist-info/" not in name} == {"certify"}
    assert {"certify/_problems/claw.py", "certify/py.typed"} <= names
    own = [p for p in (ROOT / "certify").rglob("*.*") if "__pycache__" not in p.parts]
    assert {p.relative_to(ROOT).as_posix() for p in own} <= names


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installation_runs_the_main_job(route, source, wheel, tmp_path):
    home = tmp_path / "venv"
    venv.create(home, symlinks=True)
    python = home / "bin" / "python"
    # The dependencies are borrowed, but not the checkout: a folder added so has its .pth ignored.
    [site] = home.glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ("--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed")
    target = wheel if route == "wheel" else f"git+{source.as_uri()}"
    call(python, "-m", "pip", "install", *options, target, cwd=tmp_path)

    place = call(python, "-c", "import certify; print(certify.__file__)", cwd=tmp_path)
    assert Path(place).is_relative_to(home)
    certify = home / "bin" / "certify"
    assert call(certify, "--version", cwd=tmp_path).startswith("certify ")
    out = call(certify, "run", "claw", "problem21", "problem21_free", "--json", cwd=tmp_path)
    verdicts = [json.loads(line)["status"] for line in out.splitlines()]
    assert verdicts == ["proved", "proved", "refuted"]
    call(certify, "verify", "results", cwd=tmp_path)
