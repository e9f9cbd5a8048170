//! Whether the scanner reads a text as the tokens that were meant.

use forkline_table::TerminalId;

use crate::source::{Cursor, Offers, Skipping, Source};
use crate::{Error, Parser, Token};

/// Of a rival's matches that end this far past a token, one says as much as all. Nearer ones may be
/// reserved words, and so not count.
const HORIZON: usize = 64;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// It is read so wherever it can stand.
    Clean,
    /// It is read so unless a rival can stand there too.
    Rivalled,
    /// It is never read so.
    Broken,
}

/// A token that is not [`Fit::Clean`].
struct Doubt {
    index: usize,
    fit: Fit,
    /// What the scanner prefers to it, or to the ignored text before it; none if it is broken.
    rivals: Vec<Token>,
}

/// The stack of a lexer's modes, the current one last.
pub(super) type Modes = Vec<u32>;

/// The modes at the start of a text.
pub(super) const FIRST_MODES: &[u32] = &[0];

/// The fit of the token that fits worst, and the modes in which the last one is read.
pub(super) fn fit(
    parser: &Parser,
    modes: &[u32],
    text: &str,
    tokens: &[Token],
) -> Result<(Fit, Modes), Error> {
    let (doubts, modes) = doubts(parser, modes, text, tokens)?;
    let fits = doubts.iter().map(|doubt| doubt.fit);
    Ok((fits.fold(Fit::Clean, Fit::max), modes))
}

/// The fit of a text's only token, in the mode that suits it best.
pub(super) fn fit_alone(parser: &Parser, text: &str, token: Token) -> Result<Fit, Error> {
    let mut best = Fit::Broken;
    for modes in parser.scanner().modes() {
        if best != Fit::Clean {
            best = best.min(fit(parser, &modes, text, &[token])?.0);
        }
    }
    Ok(best)
}

fn doubts(
    parser: &Parser,
    modes: &[u32],
    text: &str,
    tokens: &[Token],
) -> Result<(Vec<Doubt>, Modes), Error> {
    parser.with_source(text, |source| {
        let (mut offers, mut doubts) = (Offers::default(), Vec::new());
        let [mut at, mut start] = [source.start_in(modes); 2];
        for (index, &token) in tokens.iter().enumerate() {
            source.set_horizon(token.end as usize + HORIZON);
            let (fit, rivals) = read(source, [&mut start, &mut at], token, &mut offers)?;
            doubts.extend((fit != Fit::Clean).then_some(Doubt { index, fit, rivals }));
        }
        Ok((doubts, source.modes_at(start)))
    })
}

/// Moves `start` to `token` and `at` past it, and gives its fit and its rivals.
fn read(
    source: &mut dyn Source,
    [start, at]: [&mut Cursor; 2],
    token: Token,
    offers: &mut Offers,
) -> Result<(Fit, Vec<Token>), Error> {
    let mut rivals = Vec::new();
    loop {
        *start = *at;
        source.offers(*at, None, offers)?;
        let offered = offers.lexemes.iter().map(|lexeme| lexeme.token);
        if let Some(place) = offered.clone().position(|other| other == token) {
            let group = offers.group_ends.iter().rfind(|&&end| end <= place);
            rivals.extend(offered.take(group.copied().unwrap_or(0)));
            *at = offers.lexemes[place].next;
            let fit = rivals.first().map_or(Fit::Clean, |_| Fit::Rivalled);
            return Ok((fit, rivals));
        }
        let Some(&skip) = offers.skips.iter().rfind(|skip| skip.offset <= token.start) else {
            at.offset = token.end;
            return Ok((Fit::Broken, Vec::new()));
        };
        *at = skip;
        rivals.extend(offered.filter(|_| offers.skipping != Skipping::Always));
    }
}

/// The pairs of neighbours to blame where the parser does not read `text` as `tokens`, which end
/// with `$end`. Only rivals cost a parse, so an ambiguous grammar is checked in linear time.
pub(super) fn faults(
    parser: &Parser,
    text: &str,
    tokens: &[Token],
) -> Result<Vec<(TerminalId, TerminalId)>, Error> {
    let blame = |doubt: &Doubt| {
        let token = tokens[doubt.index];
        let overruns = doubt.rivals.iter().all(|rival| rival.end > token.end);
        let second = (doubt.index + usize::from(overruns)).max(1);
        let second = second.min(tokens.len() - 1);
        let first = second.saturating_sub(1);
        (tokens[first].terminal, tokens[second].terminal)
    };
    let (doubts, _) = doubts(parser, FIRST_MODES, text, tokens)?;
    let broken = doubts.iter().filter(|doubt| doubt.fit == Fit::Broken);
    let mut faults: Vec<_> = broken.map(blame).collect();
    if doubts.is_empty() || !faults.is_empty() {
        return Ok(faults);
    }
    let (mut push, mut fed) = (parser.push(), 0);
    for doubt in &doubts {
        for &token in &tokens[std::mem::replace(&mut fed, doubt.index)..doubt.index] {
            push.feed(token)?;
        }
        let expected = push.expected()?;
        if (doubt.rivals.iter()).any(|rival| expected.contains(&rival.terminal)) {
            faults.push(blame(doubt));
        }
    }
    // A tie forks, and then a rival may continue the other branch.
    if faults.is_empty()
        && let Err(error) = parser.recognize(text)
    {
        let end = error.rejection().ok_or(error.clone())?.span().end();
        let before = doubts.partition_point(|doubt| tokens[doubt.index].start as usize <= end);
        faults.push(blame(&doubts[before.saturating_sub(1)]));
    }
    Ok(faults)
}
