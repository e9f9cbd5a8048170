//! What a tool's choices lose, and which ambiguities priorities leave, against brute force.

use forkline::ambiguity::{Loss, Outcome, Proof, Search};
use forkline::generate::Generator;
use forkline::{Grammar, Parser, TerminalId, Tool};

use crate::support::oracle::{Oracle, replay};
use crate::support::random::{RandomGrammar, words};
use crate::support::{check, numbers, skipped, tested, tokens};

const LONGEST: usize = 4;
const STEPS: u64 = 20_000;

fn short_words(grammar: &Grammar) -> Vec<Vec<TerminalId>> {
    words(&Vec::from_iter(grammar.terminals().skip(1)), LONGEST)
}

/// The parsers before and after a tool's choices.
fn parsers(grammar: &Grammar, tool: Tool) -> Option<[Parser; 2]> {
    let grammar = grammar.like(tool).ok()?;
    let after = Parser::new(&grammar).ok()?;
    Some([Parser::new(&grammar.before_choices()).unwrap(), after])
}

/// The same rules in Lark's notation, with priorities from 0 to 2.
fn in_lark(random: &RandomGrammar, seed: usize) -> Option<Grammar> {
    let text = random
        .text()
        .replace('\'', "\"")
        .replace('ε', "")
        .to_lowercase();
    let mut rules = std::collections::BTreeMap::<_, Vec<_>>::new();
    for (left, right) in text.lines().filter_map(|line| line.split_once(" ->")) {
        rules.entry(left).or_default().push(right);
    }
    let rule = |(index, (left, rights)): (usize, (&str, Vec<&str>))| {
        format!(
            "{left}.{}:{}\n",
            (seed >> (2 * index)) % 3,
            rights.join(" |")
        )
    };
    let rules: String = rules.into_iter().enumerate().map(rule).collect();
    Grammar::read(&format!("start: s\n{rules}")).ok()
}

fn check_losses([before, after]: &[Parser; 2]) {
    let grammar = before.grammar();
    let is_lost = |word: &[TerminalId]| {
        Oracle::new(grammar, word).accepts() && after.recognize_tokens(&tokens(word)).is_err()
    };
    let (settlements, _) = Search::new(before)
        .max_steps(STEPS)
        .settlements(after)
        .unwrap();
    // No sentence is lost below this length, if all that is claimed is true.
    let mut claimed = usize::MAX;
    for one in &settlements {
        claimed = claimed.min(match &one.loss {
            Loss::Sentence {
                terminals,
                is_shortest,
                ..
            } => {
                assert!(is_lost(terminals), "{terminals:?}");
                if *is_shortest { terminals.len() } else { 0 }
            }
            Loss::Nothing => usize::MAX,
            Loss::NoneFound(searched) => searched.map_or(0, |length| length + 1),
        });
    }
    if let Some(shortest) = short_words(grammar).into_iter().find(|word| is_lost(word)) {
        assert!(claimed <= shortest.len(), "{shortest:?} is lost");
        let is_found = |loss: &Loss| matches!(loss, Loss::Sentence { .. });
        assert!(
            settlements.iter().any(|one| is_found(&one.loss)),
            "{shortest:?} is missed"
        );
    }
    if settlements.is_empty() {
        skipped()
    } else {
        tested()
    }
}

#[test]
fn lost_sentences_are_those_of_brute_force() {
    fn property(random: RandomGrammar, seed: usize) {
        check_losses(&parsers(&random.grammar(), Tool::Bison).unwrap());
        let lark = in_lark(&random, seed).and_then(|it| parsers(&it, Tool::LarkLalr));
        lark.iter().for_each(check_losses);
    }
    check(60, property as fn(_, _));
}

#[test]
fn ties_are_those_of_brute_force() {
    fn property(random: RandomGrammar, seed: usize) {
        let Some(grammar) = in_lark(&random, seed) else {
            return skipped();
        };
        let priorities = Vec::from_iter(grammar.rules().map(|id| grammar.rule(id).priority()));
        let sum = |rules: &Vec<usize>| rules.iter().map(|&rule| priorities[rule]).sum::<i32>();
        let best = |word: &[TerminalId]| {
            let mut all = Oracle::new(&grammar, word).derivations(0)?;
            let highest = all.iter().map(sum).max();
            all.retain(|one| Some(sum(one)) == highest);
            Some(all)
        };
        let mut shortest = None;
        for word in short_words(&grammar) {
            match best(&word) {
                None => return skipped(),
                Some(all) if all.len() > 1 => {
                    shortest = Some(word.len());
                    break;
                }
                Some(_) => {}
            }
        }
        let parser = Parser::new(&grammar).unwrap();
        let search = Search::new(&parser).priorities(true).max_length(LONGEST);
        match search.max_steps(2 * STEPS).shortest().unwrap() {
            Outcome::Ambiguous(found) => {
                assert_eq!(Some(found.terminals().len()), shortest);
                let [one, other] = found.derivations().clone().map(numbers);
                assert_ne!(one, other);
                assert_eq!(replay(&grammar, &one).as_deref(), Some(found.terminals()));
                let best = best(found.terminals());
                assert!(best.is_none_or(|best| best.contains(&one) && best.contains(&other)));
            }
            Outcome::NoneFound(Some(LONGEST)) => assert_eq!(shortest, None),
            Outcome::NoneFound(searched) => {
                assert!(shortest.is_none() || shortest > searched);
                return skipped();
            }
            _ => assert_eq!(shortest, None),
        }
        tested();
    }
    check(60, property as fn(_, _));
}

#[test]
fn a_tool_accepts_what_is_generated_for_it() {
    fn property(random: RandomGrammar, seed: usize) {
        let Some(grammar) = in_lark(&random, seed) else {
            return skipped();
        };
        for tool in [Tool::Lark, Tool::LarkLalr, Tool::Bison] {
            let Ok(parser) = Parser::builder(&grammar).like(tool).build() else {
                continue;
            };
            let Ok(generator) = Generator::new(&parser) else {
                continue;
            };
            let accepted = short_words(parser.grammar()).into_iter();
            let accepted = accepted.filter(|word| parser.recognize_tokens(&tokens(word)).is_ok());
            let sentences = generator
                .ordered()
                .map(|it| Vec::from_iter(it.unwrap().terminals()));
            assert!(
                sentences.take_while(|it| it.len() <= LONGEST).eq(accepted),
                "{tool}"
            );
            tested();
        }
    }
    check(60, property as fn(_, _));
}

#[test]
fn a_harmless_choice_is_not_blamed_for_the_loss_of_another() {
    let text = "%%\ns: 'i' s | 'i' s 'e' s | a 'x' 'y' | b 'x' 'z'; a: 'n'; b: 'n';";
    let [before, after] = parsers(&Grammar::read(text).unwrap(), Tool::Bison).unwrap();
    let (settlements, _) = Search::new(&before)
        .max_steps(10 * STEPS)
        .settlements(&after)
        .unwrap();
    let [by_order, by_shift] = &settlements[..] else {
        panic!("{settlements:?}")
    };
    assert!(
        matches!(&by_order.loss, Loss::Sentence { text: Some(text), at: 1, .. } if text == "n x z")
    );
    assert!(!matches!(by_shift.loss, Loss::Sentence { .. }));
    assert!(by_shift.readings.is_some());
}

#[test]
fn a_search_heeds_the_tool_of_its_parser() {
    let parser = |text, tool| {
        Parser::builder(&Grammar::read(text).unwrap())
            .like(tool)
            .build()
            .unwrap()
    };
    let lark = parser("start: start start | \"x\"", Tool::Lark);
    assert!(matches!(
        Search::new(&lark).shortest(),
        Ok(Outcome::Unambiguous(Proof::Choice))
    ));
    assert!(Search::new(&lark).each_cause().unwrap().is_empty());

    // `x` is settled. The same conflict leaves a tie between the last two rules.
    let text =
        "%glr-parser\n%%\ns: a %dprec 2 | b %dprec 1 | a 'y' 'z' | b 'y' 'z'; a: 'x'; b: 'x';";
    let bison = parser(text, Tool::Bison);
    let Ok(Outcome::Ambiguous(found)) = Search::new(&bison).shortest() else {
        panic!()
    };
    assert_eq!((found.terminals().len(), found.is_shortest()), (3, true));
}
