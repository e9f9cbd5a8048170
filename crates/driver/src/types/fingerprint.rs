//! Tells whether views fit a grammar.

use forkline_table::body::{Count, Expr};
use forkline_table::{Grammar, Shape, Symbol};

/// A hash of all that views rely on: the written rules' numbers, names and bodies.
pub(super) fn fingerprint(grammar: &Grammar) -> u64 {
    let grammar = grammar.as_written();
    let mut hash = Fnv(0xcbf2_9ce4_8422_2325);
    // Rule 0 is left out, so that a parse may start from any rule.
    for id in grammar.rules().skip(1) {
        let rule = grammar.rule(id);
        if grammar.nonterminal(rule.lhs()).shape() != Shape::Helper {
            hash.symbol(grammar, rule.lhs().into());
            hash.word(rule.alias().unwrap_or(""));
            hash.body(grammar, &grammar.body(id));
            hash.word(";");
        }
    }
    hash.0
}

/// FNV-1a. Generated files hold its values, and the hashers of other crates may change theirs.
struct Fnv(u64);

impl Fnv {
    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    fn number(&mut self, number: u64) {
        self.bytes(&number.to_le_bytes());
    }

    fn word(&mut self, word: &str) {
        self.number(word.len() as u64);
        self.bytes(word.as_bytes());
    }

    /// Two nonterminals can have one name, but not one first rule.
    fn symbol(&mut self, grammar: &Grammar, symbol: Symbol) {
        self.word(grammar.name(symbol));
        self.number(match symbol {
            Symbol::Terminal(_) => 0,
            Symbol::Nonterminal(id) => match grammar.nonterminal(id) {
                helper if helper.shape() == Shape::Helper => 1,
                written => written
                    .rules()
                    .first()
                    .map_or(1, |it| it.index() as u64 + 2),
            },
        });
    }

    /// Brackets that change nothing leave no trace.
    fn body(&mut self, grammar: &Grammar, expr: &Expr) {
        match (expr, expr.repetition()) {
            (Expr::Child(child), _) => self.symbol(grammar, child.symbol),
            (Expr::Any(_), _) => self.word("."),
            (Expr::Choice(branches), _) if branches.len() > 1 => {
                for branch in branches {
                    self.word("|");
                    self.body(grammar, branch);
                }
                self.word(")");
            }
            (_, Some((body, Count { min, max }))) => {
                self.word("(");
                self.body(grammar, body);
                self.word("*");
                self.number(min);
                self.number(max.unwrap_or(u64::MAX));
            }
            _ => expr.parts().iter().for_each(|it| self.body(grammar, it)),
        }
    }
}
