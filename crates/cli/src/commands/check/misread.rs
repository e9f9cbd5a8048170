//! A text that a tool's lexer loses, such as `1..2` where `1.` is a number.

use forkline::conventions::TokenChoice;
use forkline::generate::{Generator, Sentence};
use forkline::{Parser, TerminalId};

/// The most tokens of the shortest sentences that are tried, before some that use every rule.
const TOKENS_TRIED: usize = 5_000;

pub(super) struct Misread {
    pub(super) text: String,
    pub(super) terminals: Vec<TerminalId>,
}

/// A text that `before` accepts and `after` rejects, although its table takes the terminals.
pub(super) fn find(before: &Parser, after: &Parser, steps: Option<u64>) -> Option<Misread> {
    if after.grammar().conventions().token_choice != TokenChoice::FirstInOrder {
        return None;
    }
    let misread = |sentence: &Sentence| {
        after.recognize_tokens(sentence.tokens()).ok()?;
        let is_lost = |text: &String| {
            after
                .recognize(text)
                .is_err_and(|error| error.rejection().is_some())
                && reads_as(before, text, sentence)
        };
        let text = [sentence.text().to_owned(), tight(sentence)]
            .into_iter()
            .find(is_lost)?;
        let terminals = sentence.terminals().collect();
        Some(Misread { text, terminals })
    };
    let generator = Generator::new(before).ok()?;
    let mut left = steps.map_or(TOKENS_TRIED, |steps| {
        steps.min(TOKENS_TRIED as u64) as usize
    });
    let mut shortest = generator
        .ordered()
        .map_while(Result::ok)
        .take_while(|sentence| {
            left = left.saturating_sub(sentence.tokens().len());
            left > 0
        });
    let found = shortest.find_map(|sentence| misread(&sentence));
    found.or_else(|| generator.cover().ok()?.sentences().iter().find_map(misread))
}

/// Whether one of the first readings of `text` has the sentence's terminals.
fn reads_as(parser: &Parser, text: &str, sentence: &Sentence) -> bool {
    const READINGS_TRIED: usize = 100;
    parser.parse(text).is_ok_and(|forest| {
        let mut readings = forest
            .derivations()
            .map_while(Result::ok)
            .take(READINGS_TRIED);
        readings.any(|one| {
            one.tokens()
                .iter()
                .map(|token| token.terminal())
                .eq(sentence.terminals())
        })
    })
}

/// The text without the gaps between its tokens, but for those that part two words.
fn tight(sentence: &Sentence) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (whole, mut text, mut end) = (sentence.text(), String::new(), 0);
    for token in sentence.tokens() {
        let span = token.span();
        if text.ends_with(is_word) && whole[span.range()].starts_with(is_word) {
            text += &whole[end..span.start()];
        }
        text += &whole[span.range()];
        end = span.end();
    }
    text
}
