//! Which parts of a grammar spell one word, number or string out of characters.
//!
//! A token that is too small only lets blanks in where they do not belong, and one that is too large
//! rejects good input. So parts are joined only where the grammar shows that they belong together.

use std::ops::Range;

use regex_syntax::hir::ClassUnicode;

use super::automaton::Automaton;
use super::lexer::is_word;
use super::regex;
use super::regular::Regular;
use super::syntax::{Form, Node, ProductionId};
use crate::notation::ebnf::Budget;
use crate::{LimitError, Span};

/// Every usual way to write a number, and not `1..2` or `1+2`.
const NUMERAL: &str = r"[+-]?\.?[0-9](?:\.?(?:[0-9A-Za-z_#]|[eEdDpP][+-]))*\.?";
const QUOTES: &str = "\"'`";
/// Signs that belong to the word after them, as in `$name`.
const SIGILS: &str = r"$@#%?\";

/// What a part of a rule is to its neighbours.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Letters or digits, one at a time.
    Letters,
    /// Characters that may be letters or blanks, as in a string or a comment.
    Text,
    /// A whole word, number or string.
    Token,
    Keyword,
    Punctuation,
    /// Several tokens.
    Phrase,
}

pub(super) struct Spelling<'a> {
    pub(super) regular: Regular,
    budget: &'a mut Budget,
    numeral: Automaton,
    roles: Vec<Role>,
    /// For each production, whether it is [varied](Self::is_varied).
    varied: Vec<bool>,
    /// For each production, whether it has only such characters as numbers have.
    numeric: Vec<bool>,
}

impl<'a> Spelling<'a> {
    pub(super) fn new(
        mut regular: Regular,
        count: usize,
        budget: &'a mut Budget,
    ) -> Result<Self, LimitError> {
        let numeral = regex::parsed(NUMERAL, Span::new(0, 0)).expect("the regex is plain");
        let mut spelling = Self {
            numeral: regular.automaton(&numeral, budget)?,
            regular,
            budget,
            roles: vec![Role::Phrase; count],
            varied: vec![false; count],
            numeric: vec![false; count],
        };
        for id in spelling.regular.order().to_vec() {
            let body = spelling.body(id).expect("the order lists regular rules");
            spelling.varied[id] = spelling.is_varied(&body);
            spelling.numeric[id] = spelling.is_numeric(&body);
            spelling.roles[id] = match spelling.role(&body)? {
                Role::Letters | Role::Text => Role::Token,
                role => role,
            };
        }
        Ok(spelling)
    }

    pub(super) fn body(&self, id: ProductionId) -> Option<Node> {
        self.regular.body(id).cloned()
    }

    /// Whether `node` puts a token together, and does not merely name one or choose among such names.
    pub(super) fn spells_token(&mut self, node: &Node) -> Result<bool, LimitError> {
        Ok(self.is_one_token(node)? && self.is_varied(node) && !self.names_token(node))
    }

    pub(super) fn is_one_token(&mut self, node: &Node) -> Result<bool, LimitError> {
        let role = self.role(node)?;
        Ok(matches!(role, Role::Letters | Role::Text | Role::Token))
    }

    fn names_token(&self, node: &Node) -> bool {
        match &node.form {
            Form::Name(_) => true,
            Form::Choice(branches) if self.regular.set(node).is_none() => {
                branches.iter().any(|it| self.names_token(it))
            }
            Form::Repeat(body, count) if count.max == Some(1) => self.names_token(body),
            _ => false,
        }
    }

    /// Whether it has a choice of letters, digits or blanks somewhere. `"a" "b"` is two tokens.
    pub(super) fn is_varied(&self, node: &Node) -> bool {
        match (self.regular.set(node), &node.form) {
            (Some(set), _) => {
                let counts = |&c: &char| is_word(c) || c.is_whitespace();
                characters(&set).filter(counts).nth(1).is_some()
            }
            (None, Form::Name(id)) => self.varied[*id],
            (None, _) => node.children().iter().any(|it| self.is_varied(it)),
        }
    }

    pub(super) fn role(&mut self, node: &Node) -> Result<Role, LimitError> {
        self.budget.spend(1)?;
        if let Some(set) = self.regular.set(node) {
            let has = |wanted: char| {
                set.iter()
                    .any(|it| it.start() <= wanted && wanted <= it.end())
            };
            return Ok(match characters(&set).any(is_word) {
                // The characters of a URL leave the blank out, but not much else.
                true if has(' ') || has('/') && has('~') => Role::Text,
                true => Role::Letters,
                false => Role::Punctuation,
            });
        }
        Ok(match &node.form {
            Form::Text(text) if text.starts_with(char::is_alphabetic) => Role::Keyword,
            Form::Text(text) if text.starts_with(['0', '\\']) && text.ends_with(is_word) => {
                Role::Letters
            }
            Form::Text(text) if text.contains(char::is_alphanumeric) => Role::Keyword,
            Form::Text(_) | Form::Set(_) => Role::Punctuation,
            Form::Name(id) => self.roles[*id],
            Form::Except(sides) if self.regular.holds(node) => self.role(&sides[0])?,
            Form::Except(_) => Role::Phrase,
            Form::Repeat(body, count) => match self.role(body)? {
                role @ (Role::Letters | Role::Text) => role,
                role if count.max == Some(1) => role,
                _ => Role::Phrase,
            },
            Form::Choice(branches) => role_of_choice(&self.roles_of(branches)?),
            Form::Sequence(parts) if parts.is_empty() => Role::Punctuation,
            Form::Sequence(parts) => {
                let roles = self.roles_of(parts)?;
                if self.runs_by(parts, &roles)?.len() > 1 {
                    Role::Phrase
                } else if roles.iter().all(|&role| role == Role::Letters) {
                    Role::Letters
                } else {
                    Role::Token
                }
            }
        })
    }

    fn roles_of(&mut self, nodes: &[Node]) -> Result<Vec<Role>, LimitError> {
        // A plain loop, since `collect` would put a dozen more frames on the stack for each bracket.
        let mut roles = Vec::new();
        for node in nodes {
            roles.push(self.role(node)?);
        }
        Ok(roles)
    }

    /// Cuts a sequence into the runs of parts between which no blank may stand.
    pub(super) fn runs(&mut self, parts: &[Node]) -> Result<Vec<Range<usize>>, LimitError> {
        let roles = self.roles_of(parts)?;
        self.runs_by(parts, &roles)
    }

    fn runs_by(&mut self, parts: &[Node], roles: &[Role]) -> Result<Vec<Range<usize>>, LimitError> {
        use Role::{Keyword, Letters, Phrase, Text, Token};

        let is_number = self.is_number(parts, roles)?;
        let signs = Vec::from_iter(parts.iter().map(|part| self.sign(part)));
        let mut runs: Vec<Range<usize>> = Vec::new();
        let mut place = 0;
        while place < parts.len() {
            let end = self.closing_quote(parts, &signs, place).unwrap_or(place) + 1;
            let is_joined = place > 0
                && match (roles[place - 1], roles[place]) {
                    _ if is_number => true,
                    (Phrase, _) | (_, Phrase) => false,
                    (Keyword, _) | (_, Keyword) => false,
                    (Text, _) | (_, Text) | (Letters, Letters) => true,
                    // In `"F" number` the letter is a keyword.
                    (Letters, Token) => !is_strings(&parts[place - 1]),
                    (Token, Letters) => !is_strings(&parts[place]),
                    // A prefix, as in `b"bytes"`.
                    (Letters, _) => end > place + 1,
                    (_, Letters) => place == 1 && signs[0].is_some_and(|it| SIGILS.contains(it)),
                    _ => false,
                };
            match runs.last_mut().filter(|_| is_joined) {
                Some(run) => run.end = end,
                None => runs.push(place..end),
            }
            place = end;
        }
        Ok(runs)
    }

    /// The one character that `node` is or repeats, as `"""` repeats a quote.
    fn sign(&self, node: &Node) -> Option<char> {
        let mut signs = match (&node.form, self.regular.set(node)) {
            (_, Some(set)) => Vec::from_iter(characters(&set).take(2)),
            (Form::Text(text), _) => text.chars().collect(),
            _ => return None,
        };
        signs.dedup();
        <[char; 1]>::try_from(signs).ok().map(|[only]| only)
    }

    fn closing_quote(&self, parts: &[Node], signs: &[Option<char>], open: usize) -> Option<usize> {
        signs[open].filter(|&sign| QUOTES.contains(sign))?;
        let close = (open + 1..parts.len()).find(|&place| signs[place] == signs[open])?;
        (parts[open..close].iter().all(|it| self.regular.holds(it))).then_some(close)
    }

    fn is_number(&mut self, parts: &[Node], roles: &[Role]) -> Result<bool, LimitError> {
        if parts.len() < 2
            || roles.contains(&Role::Keyword)
            || !parts.iter().all(|part| self.is_numeric(part))
        {
            return Ok(false);
        }
        // In `"-" number` the sign may as well be an operator.
        if let [sign, number] = parts
            && matches!(number.form, Form::Name(_))
        {
            let sign = self.regular.automaton(sign, self.budget)?;
            if ['+', '-'].iter().any(|&c| sign.step(0, c).is_some()) {
                return Ok(false);
            }
        }
        // `number number` and `number name` would read as one number too.
        for (pair, second) in roles.windows(2).zip(&parts[1..]) {
            if matches!(
                pair,
                [Role::Token | Role::Phrase, Role::Token | Role::Phrase]
            ) {
                let second = self.regular.automaton(second, self.budget)?;
                if ['1', 'a', 'A'].iter().any(|&c| second.step(0, c).is_some()) {
                    return Ok(false);
                }
            }
        }
        let whole = Node::sequence(parts.to_vec(), parts[0].span);
        let whole = self.regular.automaton(&whole, self.budget)?;
        Ok(whole.without(&self.numeral, self.budget)?.matches_nothing())
    }

    /// A quick test that spares most rules an automaton.
    fn is_numeric(&self, node: &Node) -> bool {
        let fits = |c: char| c.is_ascii_alphanumeric() || "_#.+-".contains(c);
        match &node.form {
            Form::Text(text) => text.chars().all(fits),
            Form::Set(set) => characters(set).all(fits),
            Form::Name(id) => self.numeric[*id],
            _ => node.children().iter().all(|it| self.is_numeric(it)),
        }
    }
}

fn role_of_choice(roles: &[Role]) -> Role {
    use Role::{Keyword, Letters, Phrase, Punctuation, Text, Token};

    let all_among = |allowed: &[Role]| roles.iter().all(|role| allowed.contains(role));
    if all_among(&[Punctuation]) {
        Punctuation
    } else if all_among(&[Keyword, Punctuation]) {
        Keyword
    } else if roles.contains(&Phrase) {
        Phrase
    } else if roles.contains(&Text) {
        Text
    } else if all_among(&[Letters, Punctuation]) {
        Letters
    } else if all_among(&[Letters, Token]) {
        Token
    } else {
        Keyword
    }
}

/// Whether it has no name or class.
fn is_strings(node: &Node) -> bool {
    !matches!(node.form, Form::Name(_) | Form::Set(_)) && node.children().iter().all(is_strings)
}

fn characters(set: &ClassUnicode) -> impl Iterator<Item = char> {
    set.iter().flat_map(|range| range.start()..=range.end())
}
