//! The work that a parse took.

use std::io::{self, Write};

use forkline::Stats;
use serde_json::{Value, json};

use crate::output::{Style, paint};
use crate::text::{bytes, grouped, percent, plural};

pub(super) fn write(stats: &Stats, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    let steps = grouped(stats.fast_steps() + stats.general_steps());
    let stack = [
        plural(stats.stack_nodes(), "node"),
        plural(stats.stack_edges(), "edge"),
        plural(stats.edge_visits(), "edge visit"),
    ];
    let forest = [
        plural(stats.forest_nodes(), "node"),
        plural(stats.forest_alternatives(), "packed alternative"),
        bytes(stats.forest_bytes()),
    ];
    let rows = [
        ("tokens", grouped(stats.tokens())),
        (
            "steps",
            format!("{steps}, {} on the fast path", percent(stats.fast_share())),
        ),
        ("stack graph", stack.join(", ")),
        ("forest", forest.join(", ")),
    ];
    writeln!(out)?;
    for (name, value) in rows {
        writeln!(out, "{:<11}  {value}", paint(Style::Heading, name))?;
    }
    Ok(())
}

pub(super) fn to_json(stats: &Stats) -> Value {
    json!({
        "tokens": stats.tokens(),
        "fast_steps": stats.fast_steps(),
        "general_steps": stats.general_steps(),
        "stack_nodes": stats.stack_nodes(),
        "stack_edges": stats.stack_edges(),
        "edge_visits": stats.edge_visits(),
        "forest_nodes": stats.forest_nodes(),
        "forest_alternatives": stats.forest_alternatives(),
        "forest_bytes": stats.forest_bytes(),
    })
}
