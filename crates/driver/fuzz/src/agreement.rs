//! Every way to run a grammar on an input tells the same story.

use forkline::trace::{End, Tracer};
use forkline::{Driver, Error, ErrorKind, Grammar, Parser, Rejection, Repair, Tool};

use crate::Case;
use crate::forest::{Summary, check_forest};

type Answer = Result<Summary, Rejection>;

/// Runs the case through every entry of the library that takes text.
pub fn check_parse(case: &Case) {
    let Some(grammar) = &case.grammar else { return };
    let builder = || case.builder(grammar);
    let Ok(parser) = builder().build() else {
        return;
    };
    let mut peers = vec![("general path", builder().fast_path(false).build())];
    if parser.table().conflicts().next().is_none() {
        peers.push(("LR driver", builder().driver(Driver::Lr).build()));
    }
    let is_plain = |parser: &Parser| !parser.table().uses_precedence();
    // With precedence and several tokenisations, the reference may list derivations in another order.
    if is_plain(&parser) {
        peers.push(("reference", builder().driver(Driver::Reference).build()));
    }
    let other = builder().kind(case.other_kind()).build();
    if is_plain(&parser) && other.as_ref().is_ok_and(is_plain) {
        peers.push(("other kind", other));
    }
    for text in &case.inputs {
        let Some(expected) = answer(&parser, text) else {
            continue;
        };
        for (name, peer) in &peers {
            if let Some(found) = peer.as_ref().ok().and_then(|peer| answer(peer, text)) {
                assert_eq!(found, expected, "{name} on {text:?}");
            }
        }
        if let Some(found) = verdict(parser.recognize(text)) {
            assert_eq!(found.as_ref().err(), expected.as_ref().err(), "{text:?}");
        }
        check_views(&parser, text, &expected);
        check_completion(&parser, text, &expected);
        check_recovery(&parser, text, &expected);
    }
    [Tool::Lark, Tool::LarkLalr, Tool::Bison]
        .into_iter()
        .for_each(|tool| check_like(case, grammar, tool));
}

/// A tool gives one derivation or none, the same on every path, and only where there is a reading.
fn check_like(case: &Case, grammar: &Grammar, tool: Tool) {
    let builder = || case.builder(grammar).like(tool);
    let Ok(parser) = builder().build() else {
        return;
    };
    let whole = case.builder(&parser.grammar().before_choices());
    let (whole, general) = (
        whole.kind(parser.table().kind()).build(),
        builder().fast_path(false).build(),
    );
    let only = |parser: &Parser, text: &str| {
        let forest = verdict(parser.parse(text))?;
        Some(forest.map(|it| {
            it.raw_tree()
                .ok()
                .map(|tree| format!("{tree}"))
                .ok_or(it.is_ambiguous())
        }))
    };
    for text in &case.inputs {
        let Some(expected) = only(&parser, text) else {
            continue;
        };
        assert_ne!(expected, Ok(Err(true)), "{tool} on {text:?}");
        if let Some(found) = general.as_ref().ok().and_then(|peer| only(peer, text)) {
            assert_eq!(found, expected, "{tool} on {text:?}");
        }
        let readings = whole
            .as_ref()
            .ok()
            .and_then(|it| verdict(it.recognize(text)));
        let is_lost = readings.is_some_and(|verdict| verdict.is_err());
        assert!(!(is_lost && expected.is_ok()), "{tool} on {text:?}");
        if let Some(Ok(recovery)) = verdict(parser.recover(text)) {
            assert!(!recovery.forest().is_ambiguous(), "{tool} on {text:?}");
        }
        verdict(parser.complete(text));
    }
}

/// `None` if a limit is reached, or if the plain LR driver meets a choice of tokens.
fn verdict<T>(outcome: Result<T, Error>) -> Option<Result<T, Rejection>> {
    match outcome {
        Ok(value) => Some(Ok(value)),
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Conflicts) => None,
        Err(error) => match error.rejection() {
            Some(rejection) => Some(Err(rejection.clone())),
            None => panic!("neither a rejection nor a limit: {error:?}"),
        },
    }
}

fn answer(parser: &Parser, text: &str) -> Option<Answer> {
    Some(match verdict(parser.parse(text))? {
        Ok(forest) => Ok(Summary::of(&forest)?),
        Err(rejection) => {
            assert!(text.get(rejection.span().range()).is_some(), "{text:?}");
            Err(rejection)
        }
    })
}

/// A trace is made from `observe`'s stack graph, so this covers both.
fn check_views(parser: &Parser, text: &str, answer: &Answer) {
    let Some(trace) = verdict(Tracer::new(parser).max_steps(300).trace(text)) else {
        return;
    };
    let trace = trace.expect("a rejected input has a trace too");
    assert_eq!(trace.rejection(), answer.as_ref().err(), "{text:?}");
    let accepting = trace.branches().filter(|one| one.end() == End::Accept);
    let mut traced: Vec<_> = accepting.map(|branch| branch.rules()).collect();
    match answer {
        Ok(summary) if summary.is_whole() && !trace.is_truncated() => {
            let mut listed: Vec<_> = summary.listing.iter().map(|one| &one.rules[..]).collect();
            listed.sort();
            traced.sort();
            assert_eq!(traced, listed, "trace of {text:?}");
        }
        Ok(_) => {}
        Err(_) => assert!(traced.is_empty(), "trace of {text:?}"),
    }
}

fn check_completion(parser: &Parser, text: &str, answer: &Answer) {
    if let Some(completion) = verdict(parser.complete(text)) {
        let is_complete = completion.is_ok_and(|completion| completion.is_complete());
        assert_eq!(is_complete, answer.is_ok(), "completion of {text:?}");
    }
}

fn check_recovery(parser: &Parser, text: &str, answer: &Answer) {
    let recovery = match verdict(parser.recover(text)) {
        Some(Ok(recovery)) => recovery,
        Some(Err(rejection)) => {
            let (table, grammar) = (parser.table(), parser.grammar());
            // Recovery does not make up `error`, which a grammar may be unable to do without.
            let may_fail = table.uses_precedence()
                || grammar.error_terminal().is_some()
                || !table.analysis().is_productive(grammar.start());
            return assert!(may_fail, "no recovery of {text:?}: {rejection:?}");
        }
        None => return,
    };
    let first = recovery.mistakes().first().map(|first| first.rejection());
    assert_eq!(first, answer.as_ref().err(), "recovery of {text:?}");
    for repair in recovery.mistakes().iter().flat_map(|one| one.repairs()) {
        let span = match *repair {
            Repair::Insert(token) => token.span(),
            Repair::Delete(span) => span,
            _ => continue,
        };
        assert!(text.get(span.range()).is_some(), "{repair:?} in {text:?}");
    }
    // For a valid input this is the forest of the plain parse.
    check_forest(recovery.forest());
}
