//! Recovery tries one terminal of each class, and finds the repairs that it would find by trying all.

use forkline::{EngineOptions, ErrorKind, Grammar, Mistake, Parser};
use rand_core::{RngCore, SeedableRng};

use crate::support::random::RandomGrammar;
use crate::support::{check, tested};

/// With classes and without.
fn parsers(grammar: &Grammar) -> [Parser; 2] {
    [0, usize::MAX].map(|classed_terminals| {
        let options = EngineOptions {
            classed_terminals,
            ..EngineOptions::TUNED
        };
        let builder = Parser::builder(grammar).engine_options(options);
        builder.build().unwrap()
    })
}

/// Gives the number of mistakes.
fn compare(parsers: &[Parser; 2], text: &str) -> usize {
    let mistakes = |parser: &Parser| Some(parser.recover(text).ok()?.mistakes().to_vec());
    let [classed, each]: [Option<Vec<Mistake>>; 2] = parsers.each_ref().map(mistakes);
    assert_eq!(classed, each, "{text}");
    each.map_or(0, |mistakes| mistakes.len())
}

/// A language in which most keywords are also names, and some begin constructs of their own.
fn queries(keywords: usize, precedence: &str) -> Grammar {
    let keywords = Vec::from_iter((0..keywords).map(|number| format!("k{number}")));
    let (declared, choices) = (keywords.join(" "), keywords.join(" | "));
    Grammar::read(&format!(
        "%token get from id {declared}\n{precedence}\n%%
        script: %empty | script query ';';
        query: get items from name | get items | k0 name '=' sum;
        items: item | items ',' item;
        item: sum | sum label;
        sum: sum '+' sum | sum '=' sum | '(' sum ')' | name | k1 '(' sum ')' | sum k2 sum;
        name: id | keyword;
        label: id | k3 | k4;
        keyword: {choices};"
    ))
    .unwrap()
}

const QUERY: &str = "get id + ( k5 ) k3 , k1 ( id = id ) from id ; k0 id = k2 k2 k6 ; ";

#[test]
fn classes_change_no_repair_among_keywords() {
    let mut dice = rand_pcg::Pcg64::seed_from_u64(1);
    for precedence in ["", "%nonassoc '='\n%left '+' k2"] {
        let parsers = parsers(&queries(12, precedence));
        // Past 200 mistakes, the budget is so small that it decides many repairs.
        let easy = format!("{} ? ", QUERY.repeat(3)).repeat(200);
        for (start, slips) in [("", 12), (&easy, 150)] {
            let queries = QUERY.repeat(slips);
            let mut words = Vec::from_iter(queries.split(' '));
            for _ in 0..slips {
                let [place, other] = [(); 2].map(|()| dice.next_u32() as usize % words.len());
                words[place] = words[other];
            }
            let text = format!("{start}{}", words.join(" "));
            assert!(compare(&parsers, &text) > start.matches('?').count() + slips / 3);
        }
    }
}

#[test]
fn classes_change_no_repair_under_random_grammars() {
    fn property(random: RandomGrammar, uses_precedence: bool) {
        let rules = match uses_precedence {
            true => random.text_with_precedence(),
            false => random.text(),
        };
        // Three more terminals for `A`, and one of them for `S` too.
        let grammar = Grammar::read(&format!("{rules}A -> 'x' | 'y' | 'z'\nS -> 'z' 'z'")).unwrap();
        let (parsers, plain) = (parsers(&grammar), random.grammar());
        for input in random.inputs(&plain).iter().rev().take(8) {
            let text = String::from_iter(input.iter().map(|&terminal| plain.name(terminal)));
            compare(&parsers, &format!("{text}x{text}"));
            tested();
        }
    }
    check(40, property as fn(_, _));
}

#[test]
fn hundreds_of_keywords_cost_little_more_than_a_few() {
    let text = format!("{0}get id , ) from id ; {0}", QUERY.repeat(4));
    let parsers = parsers(&queries(400, "%nonassoc '='\n%left '+' k2"));
    let [classed, each] = parsers.each_ref().map(|it| it.run().give_up_after(30_000));
    // Trying each uses up the budget of 40,000 levels, most of which visit several edges.
    assert_eq!(
        each.recover(&text).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert_eq!(classed.recover(&text).unwrap().mistakes().len(), 1);
}
