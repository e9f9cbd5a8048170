import 'crates/cli/tests/browser/browser.just'

# The manifests of the packages outside the workspace.
outside := "$(git ls-files 'benches/*Cargo.toml' 'crates/driver/*/Cargo.toml' crates/python/Cargo.toml)"

# List the recipes
default:
    @just --list --unsorted

# Build the binary, target/release/forkline
build:
    cargo build --release

# Run the tests
test:
    cargo test --workspace

# Run the properties on many more cases, from a seed of your choice
soak seed="1" cases="20000":
    FORKLINE_SEED={{ seed }} FORKLINE_CASES={{ cases }} cargo test --workspace --release

# Format all code
fmt: _fmt-python
    cargo fmt
    for manifest in {{ outside }}; do cargo fmt --manifest-path "$manifest"; done

# Check formatting, lints and the API's documentation
lint:
    cargo fmt --check
    cargo clippy --all-targets -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --workspace --no-deps

# Check formatting and lints of the packages outside the workspace
lint-outside:
    for manifest in {{ outside }}; do \
        cargo fmt --check --manifest-path "$manifest" && \
        cargo clippy --all-targets --manifest-path "$manifest" -- -D warnings || exit 1; \
    done

# Run the library's examples
examples:
    for example in crates/driver/examples/*.rs; do cargo run --quiet -p forkline --example "$(basename "$example" .rs)" </dev/null || exit 1; done

# Install and use Forkline from its packages and from git, as others would
packaging:
    crates/cli/tests/packaging/run

# Run all that CI runs
ci:
    .ci/run

import '.ci/python.just'
import 'crates/python/package.just'
import 'benches/bench.just'
import 'benches/conformance/bison.just'
import 'benches/conformance/compatibility.just'
import 'benches/conformance/counterexamples.just'
import 'benches/conformance/like.just'
import 'benches/conformance/notations.just'
import 'crates/driver/fuzz/fuzz.just'
import 'benches/conformance/recovery.just'
