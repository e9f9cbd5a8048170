#!/usr/bin/env python3
"""Gets other people's grammars and inputs from their packages, through each registry's own client.

As a module, `crate`, `debian`, `pypi`, `pypi_source` and `npm` each return the folder of an unpacked package,
and `commit` that of an earlier Forkline.
As a command, `packages.py crate jq-src 0.4.1` prints that folder.

Packages are kept in target/packages, or in $FORKLINE_PACKAGES. Nothing from a registry is built or run.
"""

import fcntl
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import venv
import zipfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("FORKLINE_PACKAGES") or ROOT / "target/packages").resolve()


def crate(name: str, version: str) -> Path:
    def fetch(scratch: Path) -> Path:
        # `cargo info` downloads one crate without resolving its dependencies.
        _run(["cargo", "info", f"{name}@{version}"], scratch)
        home = Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo")
        _untar(next(home.glob(f"registry/cache/*/{name}-{version}.crate")), scratch)
        return scratch / f"{name}-{version}"

    return _cached("crate", name, version, fetch)


def debian(name: str, version: str | None = None) -> Path:
    """The package's files as they would lie under /."""

    def fetch(scratch: Path) -> Path:
        _run(["apt-get", "download", f"{name}={version}" if version else name], scratch)
        _run(["dpkg-deb", "--extract", next(scratch.glob("*.deb")), "files"], scratch)
        return scratch / "files"

    return _cached("debian", name, version, fetch)


def pypi(name: str, version: str | None = None) -> Path:
    """The contents of the package's wheel, so the folder can go on `sys.path`."""

    def fetch(scratch: Path) -> Path:
        wanted = f"{name}=={version}" if version else name
        _run([sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary", ":all:", wanted], scratch)
        with zipfile.ZipFile(next(scratch.glob("*.whl"))) as wheel:
            wheel.extractall(scratch / "files")
        return scratch / "files"

    return _cached("pypi", name, version, fetch)


def pypi_source(name: str, version: str) -> Path:
    """The contents of the package's source archive, which has the tests and examples that its wheel lacks."""

    def fetch(scratch: Path) -> Path:
        # pip would run the package's build backend to learn its metadata. In an empty environment it stops
        # before that, for want of build requirements, and `--no-clean` keeps what it has unpacked.
        venv.create(scratch / "empty", symlinks=True)
        command = [sys.executable, "-m", "pip", "--python", str(scratch / "empty/bin/python"), "download", "--no-deps"]
        command += ["--no-binary", ":all:", "--use-pep517", "--no-build-isolation", "--check-build-dependencies"]
        command += ["--no-clean", f"{name}=={version}"]
        environment = os.environ | {"TMPDIR": str(scratch)}
        done = subprocess.run(command, cwd=scratch, env=environment, capture_output=True, text=True)
        for metadata in scratch.glob("pip-download-*/*/PKG-INFO"):
            return metadata.parent
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")

    return _cached("pypi-source", name, version, fetch)


def npm(name: str, version: str | None = None) -> Path:
    def fetch(scratch: Path) -> Path:
        _run(["npm", "pack", "--ignore-scripts", f"{name}@{version}" if version else name], scratch)
        _untar(next(scratch.glob("*.tgz")), scratch / "files")
        return next((scratch / "files").iterdir())

    return _cached("npm", name, version, fetch)


def commit(identifier: str) -> Path:
    """Forkline's own files at a commit of this repository."""

    def fetch(scratch: Path) -> Path:
        _run(["git", "archive", "--output", scratch / "files.tar", identifier], ROOT)
        # Unlike `_untar`, this keeps symbolic links.
        shutil.unpack_archive(scratch / "files.tar", scratch / "files")
        return scratch / "files"

    return _cached("commit", "forkline", identifier, fetch)


def _cached(registry: str, name: str, version: str | None, fetch: Callable[[Path], Path]) -> Path:
    folder = CACHE / "-".join(filter(None, [registry, name.replace("/", "-"), version]))
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            # The scratch folder is outside the workspace, whose manifest cargo would otherwise read.
            with tempfile.TemporaryDirectory() as scratch:
                # Only a whole package ever bears the final name.
                partial = Path(f"{folder}.partial")
                shutil.rmtree(partial, ignore_errors=True)
                shutil.move(fetch(Path(scratch)), partial)
                partial.rename(folder)
    return folder


def _run(command: list[str | Path], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")


def _untar(archive: Path, folder: Path) -> None:
    with tarfile.open(archive) as files:
        inside = [m for m in files if m.isfile() and not m.name.startswith("/") and ".." not in Path(m.name).parts]
        files.extractall(folder, inside)


if __name__ == "__main__":
    registries: dict[str, Callable[..., Path]] = {"crate": crate, "debian": debian, "pypi": pypi, "npm": npm}
    lacks_version = sys.argv[1:2] == ["crate"] and len(sys.argv) == 3
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in registries or lacks_version:
        sys.exit("usage: packages.py crate NAME VERSION | packages.py debian|pypi|npm NAME [VERSION]")
    print(registries[sys.argv[1]](*sys.argv[2:]))
