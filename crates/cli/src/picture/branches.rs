//! The branches of a trace, as a tree of stacks.

use anstream::adapter::strip_str;
use forkline::Action;
use forkline::trace::{Branch, End, Step, Trace};

use super::graph::{Graph, Node, Role, Row, Stroke, Subject, TooLarge, check_size};
use crate::text::{StepSpelling, clip};

/// The columns of a rule or a derivation that are shown.
const RULE_COLUMNS: usize = 40;

pub(crate) fn branches(
    trace: &Trace,
    steps: StepSpelling,
    max_nodes: usize,
) -> Result<Graph, TooLarge> {
    let mut graph = Graph::new(Subject::Branches, "Branches");
    graph.key = &[
        (Role::Plain, "stack, then the input left"),
        (Role::Fork, "several actions"),
    ];
    if trace.is_truncated() {
        graph.remark = "cut short by --max-steps";
    }
    // For each step of the latest branch, its node and its token. Branches come depth first, so each
    // forks from one of these.
    let mut path = Vec::new();
    for branch in trace.branches() {
        let mut last = None;
        for step in branch.steps() {
            let is_fork = last.is_none() && branch.parent().is_some();
            if is_fork {
                path.truncate(step.number());
            } else {
                let node = Node {
                    aside: steps.input(step),
                    ..Node::new(Role::Plain, strip_str(&steps.stack(step)).to_string())
                };
                path.push((add(&mut graph, last, node), step.token()));
            }
            let (place, first_token) = path[step.number() - 1];
            let mut label = step.action().map(|action| label(steps, action));
            if is_fork {
                graph.nodes[place].role = Role::Fork;
                if let (Some(label), Some(token)) = (&mut label, step.token())
                    && step.token() != first_token
                {
                    *label += &format!(" on {}", steps.lookahead(token));
                }
            }
            last = Some((place, label.unwrap_or_default()));
        }
        if let (Some(last), Some(step)) = (last, branch.steps().next_back()) {
            mark_end(&mut graph, steps, branch, step, last);
        }
        check_size(graph.nodes.len(), graph.edges.len(), max_nodes)?;
    }
    Ok(graph)
}

fn label(steps: StepSpelling, action: Action) -> String {
    let name = steps.action(action);
    match action {
        Action::Reduce(rule) => format!(
            "{name}: {}",
            clip(&steps.spelling.plain_rule(rule), RULE_COLUMNS)
        ),
        _ => name,
    }
}

/// Adds a node at the end of an arrow, if it is given one's start and label.
fn add(graph: &mut Graph, arrow: Option<(usize, String)>, node: Node) -> usize {
    let Some((from, entry)) = arrow else {
        return graph.add(node);
    };
    let rank = graph.nodes[from].rank + 1;
    let to = graph.add(Node {
        entry,
        rank,
        ..node
    });
    graph.join(from, to, Stroke::Plain);
    to
}

/// `last` is the node of the branch's last step, and the label of its action.
fn mark_end(
    graph: &mut Graph,
    steps: StepSpelling,
    branch: Branch<'_>,
    step: Step<'_>,
    last: (usize, String),
) {
    let (role, verdict, aside) = match branch.end() {
        End::Accept => {
            let rules = steps.spelling.numbers(&branch.rules());
            (
                Role::Accept,
                "accepted",
                clip(&rules, RULE_COLUMNS).into_owned(),
            )
        }
        End::Stuck => (Role::Dead, "stuck", String::new()),
        End::Loop { .. } => (Role::Loop, "looping", "derives itself".to_owned()),
        End::Growth { .. } => (Role::Loop, "looping", "stack grows".to_owned()),
        _ => (Role::Empty, "…", String::new()),
    };
    if step.action().is_some() {
        add(
            graph,
            Some(last),
            Node {
                aside,
                ..Node::new(role, verdict)
            },
        );
    } else {
        let node = &mut graph.nodes[last.0];
        node.role = role;
        node.rows.push(Row {
            text: verdict.to_owned(),
            aside,
            is_minor: false,
        });
    }
}
