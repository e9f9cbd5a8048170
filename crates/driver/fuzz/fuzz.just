# Fuzz the grammar readers and the parser, for so many seconds a target (see crates/driver/fuzz/README.md)
fuzz seconds="600" *targets:
    crates/driver/fuzz/run {{ seconds }} {{ targets }}
