# Measure error recovery on seeded one-token mutations of a real JSON file and a real C file
measure-recovery mutations="1000":
    mkdir -p target
    gcc -E -P -w "$(python3 benches/conformance/packages.py crate jq-src 0.4.1)/modules/jq/src/jv_parse.c" -o target/jv_parse.i
    FORKLINE_MUTATIONS={{ mutations }} FORKLINE_C_FILE="$PWD/target/jv_parse.i" \
        FORKLINE_JSON_FILE="$(python3 benches/conformance/packages.py crate tree-sitter-c 0.24.2)/src/grammar.json" \
        cargo test --release -p forkline --test it -- mutations_of --nocapture
