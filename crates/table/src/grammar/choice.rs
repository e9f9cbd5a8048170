//! Tells a terminal with a few spellings, such as `"const" | "__const"`, from one like a name.

use regex_syntax::ast::parse::Parser;
use regex_syntax::ast::{Ast, RepetitionKind};

/// Whether `regex` only lists strings: it has `|` or `?`, and no class, loop or assertion.
pub(super) fn is_choice_of_strings(regex: &str) -> bool {
    // The syntax tree is used, since a later form would turn `a|b` into a class.
    let spellings = Parser::new().parse(regex).ok().and_then(|ast| of(&ast));
    spellings.is_some_and(|spellings| spellings != Spellings::One)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spellings {
    One,
    /// One string with parts that may be left out.
    Optional,
    Listed,
}

/// The regex parser bounds the depth.
fn of(ast: &Ast) -> Option<Spellings> {
    match ast {
        Ast::Empty(_) | Ast::Flags(_) | Ast::Literal(_) => Some(Spellings::One),
        Ast::Group(group) => of(&group.ast),
        Ast::Repetition(repetition) if repetition.op.kind == RepetitionKind::ZeroOrOne => {
            Some(of(&repetition.ast)?.max(Spellings::Optional))
        }
        Ast::Alternation(choice) => {
            let are_strings = choice.asts.iter().all(|branch| of(branch).is_some());
            are_strings.then_some(Spellings::Listed)
        }
        Ast::Concat(sequence) => {
            let mut parts = sequence.asts.iter();
            parts.try_fold(Spellings::One, |before, part| match (before, of(part)?) {
                // Choices in a row, as in `LETTER LETTER?`, describe a name.
                (Spellings::Listed, Spellings::Listed) => None,
                (_, part) => Some(before.max(part)),
            })
        }
        _ => None,
    }
}
