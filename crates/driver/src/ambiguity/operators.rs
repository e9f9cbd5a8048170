//! The precedence that operators have by convention, in mathematics, logic and most languages.

use forkline_table::{Associativity, Grammar, TerminalId};

use Associativity::{Left, Right};

/// From the loosest to the tightest. A word is also the usual name of a token.
const LEVELS: &[(Associativity, &str)] = &[
    (Left, "; semicolon semi"),
    (Left, ", comma"),
    (Right, "= := += -= *= /= ← assign"),
    (Right, "? :"),
    (Left, "<-> <=> ↔ ⇔ iff"),
    (Right, "-> => → ⇒ implies"),
    (Left, "|| ∨ or"),
    (Left, "⊕ xor"),
    (Left, "&& ∧ and"),
    (Left, "| ∪"),
    (Left, "bitwise^"),
    (Left, "& ∩"),
    (Left, "== != <> ≠ eq ne neq"),
    (Left, "< > <= >= ≤ ≥ lt gt le ge"),
    (Left, "<< >> >>> shl shr"),
    (Left, "+ - − – plus minus add sub"),
    (
        Left,
        "* / % × ÷ · ∗ // times star mul mult multiply divide div slash mod",
    ),
    (Right, "^ ** ↑ pow power"),
    (Left, ". ( [ ! ++ -- dot lparen lbracket"),
];

/// A level of [`LEVELS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(usize);

impl Rank {
    pub(super) const LOOSEST: Self = Self(0);
    /// What follows an operand, and binds tighter than any prefix operator.
    pub(super) const POSTFIX: Self = Self(LEVELS.len() - 1);
    pub(super) const POWER: Self = Self(LEVELS.len() - 2);

    /// `None` for a terminal that is no usual operator.
    pub(super) fn of(grammar: &Grammar, id: TerminalId) -> Option<Self> {
        let has = |text: &str| {
            grammar
                .terminals()
                .any(|id| spellings(grammar, id).any(|it| it == text))
        };
        spellings(grammar, id).find_map(|spelling| {
            let spelling = match &*spelling.to_lowercase() {
                "^" if has("&") && has("|") => "bitwise^".to_owned(),
                // Beside `<`, and with no other sign for it, this is equality.
                "=" if has("<") && !has("==") => "==".to_owned(),
                other => other.to_owned(),
            };
            let lists = |level: &(_, &str)| level.1.split(' ').any(|it| it == spelling);
            LEVELS.iter().position(lists).map(Self)
        })
    }

    pub(super) fn associativity(self) -> Associativity {
        LEVELS[self.0].0
    }
}

fn spellings(grammar: &Grammar, id: TerminalId) -> impl Iterator<Item = &str> {
    let terminal = grammar.terminal(id);
    terminal
        .alias()
        .into_iter()
        .chain(terminal.literal())
        .chain([terminal.name()])
}
