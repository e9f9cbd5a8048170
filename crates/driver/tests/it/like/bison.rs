//! Bison's choices, as its manual describes them.

use forkline::{Action, Grammar, Parser, StateId, Table, TableKind, TerminalId, Tool};

use super::like;
use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, counted, numbers, tokens};

/// The reductions of a plain LR parser that takes each cell's first action: the shift, or else the
/// earliest rule. `None` if it goes round for ever.
fn first_actions(table: &Table, input: &[TerminalId]) -> Option<Result<Vec<usize>, usize>> {
    let (mut stack, mut reduced, mut at) = (vec![StateId::START], Vec::new(), 0);
    for _ in 0..2_000 {
        let next = input.get(at).copied().unwrap_or(TerminalId::END);
        match table.actions(stack[stack.len() - 1], next).next() {
            Some(Action::Shift(state)) => {
                stack.push(state);
                at += 1;
            }
            Some(Action::Reduce(id)) => {
                let rule = table.grammar().rule(id);
                stack.truncate(stack.len() - rule.rhs().len());
                stack.extend(table.goto(stack[stack.len() - 1], rule.lhs()));
                reduced.insert(0, id.index());
            }
            Some(_) => return Some(Ok(reduced)),
            None => return Some(Err(at)),
        }
    }
    None
}

#[test]
fn it_shifts_and_otherwise_reduces_by_the_earlier_rule() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let table = Table::new(&grammar, TableKind::Lalr).unwrap();
        let builder = builder(&grammar).kind(TableKind::Lr0);
        let parser = builder.like(Tool::Bison).build().unwrap();
        for input in random.inputs(&grammar) {
            let found = parser.parse_tokens(&tokens(&input)).map_err(|error| {
                // Token n is byte 2n + 1, and the end is at twice the length.
                error.rejection().unwrap().span().start() / 2
            });
            let found = found.map(|it| Vec::from_iter(it.derivations().flatten().map(numbers)));
            match counted(first_actions(&table, &input)) {
                Some(wanted) => assert_eq!(found, wanted.map(|only| vec![only]), "{input:?}"),
                None => assert!(found.is_err(), "{input:?}"),
            }
        }
    }
    check_each_setting(240, property as fn(_));
}

#[test]
fn nonassoc_overrides_every_reduction_in_its_cell() {
    // After `e < e`, the cell of `<` has a shift and three reductions.
    let rules = "%nonassoc '<'\n%%\ns: e | a '<' 'a' | b '<' 'b';\n\
        e: e '<' e | 'n';\na: e '<' e %prec 'n';\nb: e '<' e %prec 'n';";
    let every_reading = Parser::new(&Grammar::read(rules).unwrap()).unwrap();
    assert!(every_reading.recognize("n < n < a").is_ok());
    assert!(like(Tool::Bison, rules).recognize("n < n < a").is_err());
}

#[test]
fn lr_type_chooses_the_table() {
    // LALR(1) merges the two states after `e`, and the earlier rule then takes both lookaheads.
    let rules = "%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd';\nx: 'e';\ny: 'e';";
    assert!(like(Tool::Bison, rules).recognize("a e d").is_err());
    for kind in ["ielr", "canonical-lr"] {
        let parser = like(Tool::Bison, &format!("%define lr.type {kind}\n{rules}"));
        assert!(parser.recognize("a e d").is_ok(), "{kind}");
    }
}

#[test]
fn its_glr_parser_goes_by_dprec_and_rejects_what_is_left() {
    let rules = "%glr-parser\n%%\nl: s | l s;\n\
        s: a %dprec 1 | b %dprec 2 | c | d | e 'x' 'y' | f 'x' 'z';\n\
        a: 'p'; b: 'p'; c: 'q'; d: 'q'; e: 'r'; f: 'r';";
    let parser = like(Tool::Bison, rules);
    let tree = parser.parse("p r x z").unwrap().tree().unwrap();
    assert_eq!(tree.to_string(), "(l (l (s (b p))) (s (f r) x z))");
    for error in [parser.parse("p q p").err(), parser.recognize("p q p").err()] {
        let error = error.unwrap();
        let ambiguous = error.rejection().unwrap().ambiguous();
        assert_eq!(ambiguous, parser.grammar().nonterminal_named("s"));
        assert_eq!(
            error.to_string(),
            "line 1, column 3: this s has more than one reading"
        );
    }
}

#[test]
fn the_end_token_is_shifted_where_the_input_ends_and_nowhere_else() {
    let tree = |rules: &str, text| {
        let parser = like(Tool::Bison, &format!("%token END 0\n{rules}"));
        assert!(parser.grammar().warnings().is_empty());
        let tree = parser.parse(text).ok()?.tree().unwrap();
        Some(Vec::from_iter(
            tree.root()
                .descendants()
                .filter_map(|it| Some(it.rule()?.index())),
        ))
    };
    assert_eq!(tree("%%\ns: 'a' | 'a' END;", "a"), Some(vec![2]));
    assert_eq!(
        tree("%%\ns: 'a' t; t: %empty | END;", "a"),
        Some(vec![1, 3])
    );
    for directive in ["", "%glr-parser"] {
        let lines = format!("{directive}\n%%\ns: %empty | s l; l: 'a' ';' | 'a' END;");
        assert_eq!(tree(&lines, "a ; a"), Some(vec![2, 2, 1, 3, 4]));
        assert_eq!(tree(&lines, "a a"), None);
    }
}

#[test]
fn a_text_that_can_be_cut_in_two_ways_has_one_derivation() {
    let parser = like(Tool::Bison, "start: a | b\na: /x/\nb: /[xy]/");
    assert_eq!(
        parser.parse("x").unwrap().tree().unwrap().to_string(),
        "(start (a x))"
    );
}
