//! Writes a picture in Graphviz's DOT language, which has no limit on size.

use std::fmt::{self, Display, Formatter, Write};

use super::graph::{Graph, Node, Role, Stroke, Subject};

/// Displays a picture as DOT.
pub(crate) struct Dot<'a>(pub(crate) &'a Graph);

/// Text inside a quoted string. Graphviz reads both backslash escapes and entities there.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            '&' => f.write_str("&amp;"),
            _ => f.write_char(character),
        })
    }
}

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let graph = self.0;
        writeln!(f, "digraph \"{}\" {{", Escaped(&graph.title))?;
        let flow = if graph.subject.flows_down() {
            "ordering=out"
        } else {
            // Graphviz's older ranking stumbles over many edges between clusters.
            "rankdir=LR, newrank=true"
        };
        writeln!(f, "  graph [{flow}, fontname=monospace];")?;
        writeln!(
            f,
            "  node [shape=box, style=\"rounded,filled\", fontname=monospace, width=0.3, height=0.3];"
        )?;
        if !graph.remark.is_empty() {
            writeln!(f, "  label=\"{}\";", graph.remark)?;
        }
        let arrows = match graph.subject {
            Subject::Automaton | Subject::Branches => "forward",
            Subject::Stack => "back",
            Subject::Forest | Subject::Tree => "none",
        };
        writeln!(f, "  edge [fontname=monospace, dir={arrows}];")?;

        let mut members = vec![Vec::new(); graph.columns.len()];
        for (index, node) in graph.nodes.iter().enumerate() {
            write_node(f, index, node)?;
            let column = graph
                .columns
                .partition_point(|column| column.ranks.end <= node.rank);
            if let Some(members) = members.get_mut(column) {
                members.push(index);
            }
        }
        for (index, (column, members)) in graph.columns.iter().zip(members).enumerate() {
            write!(
                f,
                "  subgraph cluster_{index} {{ label=\"{}\"; color=gray;",
                Escaped(&column.heading)
            )?;
            members.iter().try_for_each(|node| write!(f, " n{node};"))?;
            writeln!(f, " }}")?;
        }
        for edge in &graph.edges {
            write!(
                f,
                "  n{} -> n{} [color=\"{}\"",
                edge.from,
                edge.to,
                edge.stroke.paint().1
            )?;
            let label = &graph.nodes[edge.to].entry;
            if !label.is_empty() {
                write!(f, ", label=\"{}\"", Escaped(label))?;
            }
            if edge.stroke == Stroke::Loop {
                f.write_str(", style=dashed, dir=forward, constraint=false")?;
            }
            writeln!(f, "];")?;
        }
        writeln!(f, "}}")
    }
}

fn write_node(f: &mut Formatter<'_>, index: usize, node: &Node) -> fmt::Result {
    let line_end = if node.rows.is_empty() { "" } else { "\\l" };
    let rows = node.rows.iter().map(|row| (&row.text, &row.aside));
    write!(f, "  n{index} [label=\"")?;
    for (text, aside) in std::iter::once((&node.heading, &node.aside)).chain(rows) {
        let gap = if aside.is_empty() { "" } else { "  " };
        write!(f, "{}{gap}{}{line_end}", Escaped(text), Escaped(aside))?;
    }
    let paint = node.role.paint();
    let more = match node.role {
        Role::Fork | Role::Loop => ", penwidth=2.4",
        Role::Dead => ", fontcolor=gray50",
        Role::Token => ", style=filled",
        _ => "",
    };
    writeln!(
        f,
        "\", fillcolor=\"{}\", color=\"{}\"{more}];",
        paint.fill, paint.stroke
    )
}
