//! Grammars that bring their own `S' → S`, as handouts do.
//!
//! That rule takes the place of the added one, so it is [`RuleId::START`] whatever its number, and
//! no table or parser needs to know.

use super::{Draft, Grammar};
use crate::{Diagnostic, DiagnosticKind, NonterminalId, Notation, RuleId, Symbol, TerminalId};

/// What textbooks write for the end of input, as in `S' → S $`.
const END_MARKERS: &[&str] = &["$", "#", "⊥", "⊣", "┤", "eof", "EOF"];

/// The right side of a first rule that can serve as the added one.
struct StartRule {
    start: NonterminalId,
    end_marker: Option<TerminalId>,
}

impl Draft {
    /// The first written rule as `S' → S`, or why it is not that.
    fn start_rule(&self) -> Result<StartRule, String> {
        let (first, others) = self.rules[1..].split_first().ok_or("there is none")?;
        let name = &self.nonterminals[first.lhs.index()].name;
        let is_used = |symbol: Symbol| others.iter().any(|rule| rule.rhs.contains(&symbol));
        let is_marker =
            |id: TerminalId| END_MARKERS.contains(&self.terminals[id.index()].name.as_str());
        let (start, end_marker) = match first.rhs[..] {
            [Symbol::Nonterminal(start)] => (start, None),
            [Symbol::Nonterminal(start), Symbol::Terminal(end)] if is_marker(end) => {
                (start, Some(end))
            }
            _ => return Err("its right side is not one nonterminal".to_owned()),
        };
        if others.iter().any(|rule| rule.lhs == first.lhs) {
            Err(format!("`{name}` has other rules too"))
        } else if start == first.lhs || is_used(first.lhs.into()) {
            Err(format!("`{name}` stands on the right side of a rule"))
        } else if end_marker.is_some_and(|end| is_used(end.into())) {
            Err("another rule has its end marker too".to_owned())
        } else {
            Ok(StartRule { start, end_marker })
        }
    }

    /// Makes the first written rule the added one, and returns the start symbol that it names.
    /// `start` is the one that the reader found.
    pub(crate) fn take_start_rule(
        &mut self,
        start: NonterminalId,
    ) -> Result<NonterminalId, Diagnostic> {
        if !self.can_be_augmented() {
            let message = "only a textbook or Yacc grammar can be read as augmented";
            return Err(Diagnostic::new(DiagnosticKind::Unsupported, message, None));
        }
        let origin = self.rules.get(1).and_then(|rule| rule.origin.clone());
        let refusal = |reason: String| {
            let message = format!("the first rule cannot be the added start rule: {reason}");
            Diagnostic::new(DiagnosticKind::Syntax, message, origin.clone())
                .with_help("an augmented grammar starts with `S' -> S`, and has `S'` nowhere else")
        };
        let rule = self.start_rule().map_err(refusal)?;
        let added = self.rules[1].lhs;
        if start != added && start != rule.start {
            let name = &self.nonterminals[start.index()].name;
            return Err(refusal(format!("the start symbol is `{name}`")));
        }
        if let Some(number @ 2..) = self.written_first_number {
            let message = format!("the first rule is taken as number 1, not {number}");
            let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, origin);
            self.warnings
                .push(warning.with_help("rules are numbered from 0 or from 1"));
        }
        self.start_rule_number = Some(usize::from(self.written_first_number != Some(0)));
        self.rules.remove(0);
        self.rules[0].rhs.truncate(1);
        self.nonterminals[0] = self.nonterminals.remove(added.index());
        if let Some(end) = rule.end_marker {
            self.terminals.remove(end.index());
        }

        let nonterminal = |id: NonterminalId| match id == added {
            true => NonterminalId::ADDED_START,
            false => NonterminalId::new(id.index() - usize::from(id > added)),
        };
        let terminal = |id: TerminalId| {
            TerminalId::new(id.index() - usize::from(rule.end_marker.is_some_and(|end| id > end)))
        };
        let symbol = |symbol| match symbol {
            Symbol::Terminal(id) => Symbol::from(terminal(id)),
            Symbol::Nonterminal(id) => Symbol::from(nonterminal(id)),
        };
        for rule in &mut self.rules {
            rule.lhs = nonterminal(rule.lhs);
            rule.rhs.iter_mut().for_each(|it| *it = symbol(*it));
        }
        self.error_terminal = self.error_terminal.map(terminal);
        let is_kept = |&end: &Symbol| Some(end) != rule.end_marker.map(Symbol::from);
        self.end_token = self.end_token.filter(is_kept).map(symbol);
        Ok(nonterminal(rule.start))
    }

    /// The other notations keep their rules in a second form too, from which tools' readings are made.
    fn can_be_augmented(&self) -> bool {
        use Notation::{Compact, Textbook, Yacc};
        matches!(self.notation, Some(Textbook | Compact | Yacc))
    }

    /// The number of the rule at this index.
    pub(crate) fn rule_number(&self, index: usize) -> usize {
        index + self.start_rule_number.unwrap_or(0)
    }
}

impl Grammar {
    /// Whether its start rule `S' → S` was written, and not added: see
    /// [`Reader::augmented`](crate::Reader::augmented).
    #[inline]
    pub fn is_augmented(&self) -> bool {
        self.0.start_rule_number.is_some()
    }

    /// The number that a rule goes by. That is its index, or one more in an
    /// [augmented](Self::is_augmented) grammar that numbers `S' → S` as 1.
    #[inline]
    pub fn rule_number(&self, id: RuleId) -> usize {
        self.0.rule_number(id.index())
    }

    /// Whether the first rule seems meant as the added one, though it was not read so. This is outside
    /// the compatibility promise.
    #[doc(hidden)]
    pub fn looks_augmented(&self) -> bool {
        let draft = &self.0;
        if self.is_augmented() || !draft.can_be_augmented() {
            return false;
        }
        let Ok(rule) = draft.start_rule() else {
            return false;
        };
        let [added, start] = [draft.rules[1].lhs, rule.start];
        let [name, start] = [added, start].map(|id| self.name(id).trim_matches(['<', '>']));
        // `EOF` is as often a token of a real lexer.
        let is_sign = |end: TerminalId| !self.name(end).starts_with(char::is_alphabetic);
        // Many a grammar starts with a plain `S → E`, so that shape alone says nothing.
        added == self.start()
            && (name.ends_with('\'')
                || matches!(name.strip_prefix(start), Some("0" | "_0"))
                || draft.written_first_number == Some(0)
                || rule.end_marker.is_some_and(is_sign))
    }
}
