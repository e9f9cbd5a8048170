#!/usr/bin/env python3
"""Checks that the library crates keep the public items of the last release, with cargo-semver-checks."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import packages
import running
from compatibility import reexports, release

CRATES = ["forkline-table", "forkline"]
# It must read the JSON of the installed rustdoc, so a newer Rust may need a newer version.
CHECKER_VERSION = "0.51.0"
TOOLS = packages.ROOT / "target/tools"


def checker() -> str:
    if found := shutil.which("cargo-semver-checks", path=os.pathsep.join([str(TOOLS / "bin"), *os.get_exec_path()])):
        return found
    # Its own profile optimises 300 dependencies, which takes far longer than it saves.
    quickly = ["--debug", "--config", "profile.dev.debug=false", "--config", 'profile.dev.package."*".opt-level=0']
    command = ["cargo", "install", "cargo-semver-checks", "--version", CHECKER_VERSION, "--locked", *quickly]
    subprocess.run([*command, "--root", TOOLS], check=True)
    return str(TOOLS / "bin/cargo-semver-checks")


def describe(workspace: Path, crate: str, target: Path) -> Path:
    """Rustdoc's JSON for a crate. It is made in the crate's own workspace, so each side has its own forkline-table."""
    command = ["cargo", "rustdoc", "--quiet", "--locked", "--lib", "--package", crate, "--target-dir", str(target)]
    as_json = ["-Z", "unstable-options", "--output-format", "json"]
    # The checker needs private and hidden items to tell them from the promised ones.
    everything = ["--document-private-items", "--document-hidden-items", "--cap-lints", "allow"]
    # A stable rustdoc writes JSON only with this variable.
    environment = os.environ | {"RUSTC_BOOTSTRAP": "1"}
    if subprocess.run([*command, *as_json, "--", *everything], cwd=workspace, env=environment).returncode:
        sys.exit(f"rustdoc fails on {crate} in {workspace}")
    return target / "doc" / f"{crate.replace('-', '_')}.json"


def lint(crate: str, old: Path, new: Path) -> list[str]:
    # Left to the version numbers, the checker could take this for a major release, and allow everything.
    command = [checker(), "semver-checks", "--release-type", "minor", "--color", "never"]
    done = subprocess.run(
        [*command, "--baseline-rustdoc", old, "--current-rustdoc", new],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    print(done.stdout, end="", flush=True)
    if done.returncode:
        return [f"{crate} does not pass cargo-semver-checks"]
    return [] if re.search(r"\b[1-9]\d* checks", done.stdout) else [f"no lint ran on {crate}"]


def check(crate: str) -> list[str]:
    print(f"==> {crate}", flush=True)
    old = describe(release.source(), crate, release.TARGET)
    new = describe(packages.ROOT, crate, release.WORK / "api")
    before, after = (reexports.of(json.loads(path.read_bytes())) for path in (old, new))
    lost = [f"{path} is not a re-export of {item}" for path, item in before.items() if after.get(path) != item]
    faults = lint(crate, old, new)
    if before:
        print(f"{len(before) - len(lost)} of {len(before)} re-exports from other crates are kept", flush=True)
    return faults + lost


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    running.finish([fault for crate in CRATES for fault in check(crate)])
