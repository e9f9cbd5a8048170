//! One JSON object for each input, written as it is worked out.

use std::io::{self, Write};

use forkline::{ForestNode, Grammar, Loop, Mistake, Rejection, Repair, Stats, Token};
use serde_json::{Value, json};

use super::answer::Answer;
use super::args::Show;
use super::batch::Console;
use super::json_tree::TreeWriter;
use super::rule_numbers::RuleNumbers;
use super::session::Session;
use super::stretch::{Reading, Stretch, stretches};
use super::{lisp, long_listing, stats, tokens};
use crate::failure::Failure;
use crate::input::{Input, rejection_json};
use crate::output::Progress;
use crate::output::json::{Object, write_array, write_value};
use crate::output::values::{rules_json, span_json};
use crate::text::Insertions;

/// The line is whole JSON even if a limit cuts the listing short; that failure is handed back.
pub(super) fn write_answer(
    answer: &Answer,
    stats: Option<&Stats>,
    out: &mut dyn Console,
) -> Result<Option<Failure>, Failure> {
    let (session, input) = (answer.session, answer.input);
    let (args, grammar) = (session.args, session.parser.grammar());
    let chosen = (!args.results.count)
        .then(|| long_listing::choose(answer, out))
        .transpose()?;

    let mut object = Object::open(out)?;
    object.field("accepted", &answer.mistakes.is_empty())?;
    object.field("count", &answer.count.to_string())?;
    let (mut listed, mut truncated, mut failure) = (0, false, None);
    let (mut weights, mut log_weights) = (Vec::new(), Vec::new());
    if let Some(mut chosen) = chosen {
        let (out, mut numbers) = (
            object.key("derivations")?,
            RuleNumbers::new(grammar, args.results.order(), b','),
        );
        out.write_all(b"[")?;
        while let Ok(Some(next)) = chosen.advance().map_err(|error| failure = Some(error)) {
            if args.selection.is_ranked() {
                weights.push(next.derivation.weight());
                log_weights.push(next.derivation.log_weight());
            }
            numbers.update(next);
            out.write_all(if next.index == 0 { b"[" } else { b",[" })?;
            out.write_all(numbers.as_bytes())?;
            out.write_all(b"]")?;
        }
        out.write_all(b"]")?;
        (listed, truncated) = (chosen.listed(), chosen.is_truncated() || failure.is_some());
    }
    object.field("truncated", &truncated)?;
    let first = answer.mistakes.first();
    object.field(
        "error",
        &first.map(|mistake| rejection_json(grammar, mistake.rejection())),
    )?;
    if args.inputs.recover {
        write_array(object.key("errors")?, answer.mistakes, |out, each| {
            write_value(out, &mistake(grammar, input, each))
        })?;
    }
    if answer.count.is_infinite() {
        write_array(object.key("loops")?, answer.forest.loops(), |out, each| {
            write_value(out, &a_loop(grammar, &each))
        })?;
    }
    if args.selection.is_ranked() && !args.results.count {
        object.field("weights", &weights)?;
        object.field("log_weights", &log_weights)?;
    }
    match answer.show() {
        show @ (Show::Tree | Show::Lisp) if !args.results.count => {
            // Going through the same derivations again keeps only one in memory.
            let mut chosen = args.selection.choose(answer.listed, Some(listed))?;
            if listed > 1 && !session.is_terminal && !session.has_many_inputs() {
                chosen = chosen.showing(Progress::counter(Some(listed), "trees"));
            }
            let options = answer.tree_options();
            let next = || match answer.count == 1 {
                true => Some(answer.listed.tree_with(&options)),
                false => Some(chosen.advance().ok()??.derivation.tree_with(&options)),
            };
            let trees = std::iter::from_fn(next)
                .take(listed as usize)
                .map_while(|tree| tree.map_err(|error| failure = Some(error.into())).ok());
            if show == Show::Lisp {
                let insertions = Insertions::new(&answer.repairs());
                write_array(object.key("lisp")?, trees, |out, tree| {
                    write_value(out, &lisp::line(grammar, &tree, &insertions))
                })?;
            } else {
                let mut writer = TreeWriter::new(grammar, &answer.repairs());
                write_array(object.key("trees")?, trees, |out, tree| {
                    writer.write(&tree, out)
                })?;
            }
        }
        Show::Tokens if !args.results.count => {
            let read = tokens::of_answer(answer).map_err(|error| failure = Some(error));
            tokens::write_json(
                session,
                input,
                &read.unwrap_or_default(),
                object.key("tokens")?,
            )?;
        }
        Show::Ambiguities => write_array(
            object.key("ambiguities")?,
            stretches(answer),
            |out, each| write_value(out, &a_stretch(answer, &each)),
        )?,
        _ => {}
    }
    if let Some(stats) = stats {
        object.field("stats", &stats::to_json(stats))?;
    }
    if let Some(failure) = &failure {
        object.field("failure", failure.summary())?;
    }
    close(session, input.name(), input.line(), object)?;
    Ok(failure)
}

pub(super) fn write_rejection(
    session: &Session,
    input: &Input,
    rejection: &Rejection,
    read: Option<&[Token]>,
    out: &mut dyn Console,
) -> io::Result<()> {
    let args = session.args;
    let mut error = rejection_json(session.parser.grammar(), rejection);
    let tool_hint = args.options.tool_hint(session.parser, input, rejection);
    if let Some(hint) = &tool_hint {
        session.note_rejection(input.name(), input.line(), hint);
    }
    if let Some(hint) = args
        .options
        .hint(session.parser, input, rejection)
        .or(tool_hint)
    {
        error["hint"] = hint.into();
    }
    let mut object = Object::open(out)?;
    object.field("accepted", &false)?;
    object.field("count", "0")?;
    let nothing = json!([]);
    let lists = !args.results.count;
    if lists {
        object.field("derivations", &nothing)?;
    }
    object.field("truncated", &false)?;
    object.field("error", &error)?;
    if args.inputs.recover {
        error["repairs"] = nothing.clone();
        object.field("errors", &[error])?;
    }
    let show = args.results.show.or(args.results.raw.then_some(Show::Tree));
    let asked = [
        ("weights", lists && args.selection.is_ranked()),
        ("log_weights", lists && args.selection.is_ranked()),
        ("trees", lists && show == Some(Show::Tree)),
        ("lisp", lists && show == Some(Show::Lisp)),
        ("ambiguities", show == Some(Show::Ambiguities)),
    ];
    for (name, _) in asked.into_iter().filter(|&(_, is_asked)| is_asked) {
        object.field(name, &nothing)?;
    }
    if let Some(read) = read {
        tokens::write_json(session, input, read, object.key("tokens")?)?;
    }
    close(session, input.name(), input.line(), object)
}

/// For one of many inputs that could not be read, or reached a limit.
pub(super) fn write_failure<W: Write + ?Sized>(
    session: &Session,
    name: &str,
    line: Option<usize>,
    failure: &Failure,
    out: &mut W,
) -> io::Result<()> {
    let mut object = Object::open(out)?;
    object.field("accepted", &Value::Null)?;
    object.field("count", &Value::Null)?;
    object.field("failure", failure.summary())?;
    close(session, name, line, object)
}

fn close<W: Write + ?Sized>(
    session: &Session,
    name: &str,
    line: Option<usize>,
    mut object: Object<W>,
) -> io::Result<()> {
    if session.has_many_files() {
        object.field("file", name)?;
    }
    if let Some(line) = line {
        object.field("line", &line)?;
    }
    writeln!(object.close()?)
}

fn mistake(grammar: &Grammar, input: &Input, mistake: &Mistake) -> Value {
    let repair = |repair: &Repair| match *repair {
        Repair::Insert(token) => {
            json!({"insert": grammar.name(token.terminal()), "span": span_json(token.span())})
        }
        Repair::Delete(deleted) => {
            json!({"delete": input.text()[deleted.range()], "span": span_json(deleted)})
        }
        _ => json!({}),
    };
    let mut error = rejection_json(grammar, mistake.rejection());
    error["repairs"] = mistake.repairs().iter().map(repair).collect();
    error
}

fn a_stretch(answer: &Answer, stretch: &Stretch) -> Value {
    let grammar = answer.whole.grammar();
    let child = |node: &ForestNode| json!({"symbol": node.name(), "span": span_json(node.span())});
    let reading = |reading: &Reading| {
        let children: Vec<Value> = reading.children.iter().map(child).collect();
        json!({"rule": reading.rule.map(|rule| grammar.rule_number(rule)), "children": children})
    };
    let mut object = json!({
        "symbol": grammar.name(stretch.symbol),
        "span": span_json(stretch.span),
        "line": stretch.location.map(|at| at.line()),
        "column": stretch.location.map(|at| at.column()),
        "readings": stretch.readings.iter().map(reading).collect::<Vec<_>>(),
        "truncated": stretch.has_more,
    });
    if answer.taken.is_some() {
        object["taken"] = stretch.taken.into();
    }
    object
}

fn a_loop(grammar: &Grammar, each: &Loop) -> Value {
    json!({"rules": rules_json(grammar, each.rules()), "span": span_json(each.span())})
}
