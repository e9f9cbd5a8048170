//! Character classes.

use super::Translator;
use crate::Diagnostic;
use crate::notation::lark::fragment::{Fragment, Width, escaped};

/// One member of a class.
pub(super) enum Item {
    /// A code point, which may be a surrogate: Python's strings have those, and no input here does.
    Code(u32),
    /// A regex for one character of a set.
    Set(String),
}

impl Translator<'_> {
    /// Reads what follows a `[`.
    pub(super) fn class(&mut self, start: usize) -> Result<Fragment, Diagnostic> {
        let negated = self.eat("^");
        let mut members = String::new();
        loop {
            let item_start = self.offset();
            let first = self.item(start)?;
            let is_range = !self.rest.starts_with("-]") && self.eat("-");
            let last = is_range.then(|| self.item(start)).transpose()?;
            members += &match (first, last) {
                (Item::Set(set), None) => set,
                (Item::Code(code), None) => range(code, code),
                (Item::Code(first), Some(Item::Code(last))) if first <= last => range(first, last),
                _ => {
                    let fault = "a range must run from one character up to another";
                    return Err(self.malformed(item_start, fault));
                }
            };
            if self.eat("]") {
                return Ok(class_of(&members, negated));
            }
        }
    }

    fn item(&mut self, class_start: usize) -> Result<Item, Diagnostic> {
        let start = self.offset();
        match self.next_if(|_| true) {
            Some('\\') => self.escaped_item(start),
            Some('[')
                if self.is_for_regex_package
                    && self.rest.starts_with(':')
                    && self.rest.contains(":]") =>
            {
                Err(self.unsupported(start, "a POSIX class"))
            }
            Some(character) => Ok(Item::Code(character.into())),
            None => Err(self.malformed(class_start, "this `[` is never closed")),
        }
    }
}

pub(super) fn class_of(members: &str, negated: bool) -> Fragment {
    if members.is_empty() {
        return class_of(r"\s\S", !negated);
    }
    let sign = if negated { "^" } else { "" };
    Fragment::atom(format!("[{sign}{members}]"), Width::exactly(1))
}

/// The characters of a range, without the surrogates at its ends.
fn range(first: u32, last: u32) -> String {
    let first = char::from_u32(first).unwrap_or('\u{E000}');
    let last = char::from_u32(last).unwrap_or('\u{D7FF}');
    match first.cmp(&last) {
        std::cmp::Ordering::Less => format!("{}-{}", escaped(first), escaped(last)),
        std::cmp::Ordering::Equal => escaped(first),
        std::cmp::Ordering::Greater => String::new(),
    }
}
