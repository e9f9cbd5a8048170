//! Groups, flags and back-references.

use super::{Capture, Translator};
use crate::notation::lark::fragment::{Fragment, Width};
use crate::{Diagnostic, Limit};

impl<'a> Translator<'a> {
    /// Reads the `(?i)` groups that Python allows at the start of a regex only.
    pub(super) fn leading_flags(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.skip_comments()?;
            let (start, before) = (self.offset(), self.rest);
            if !self.eat("(?") {
                return Ok(());
            }
            let letters = self.take_while(|next| next.is_ascii_alphabetic());
            if letters.is_empty() || !self.eat(")") {
                self.rest = before;
                return Ok(());
            }
            self.set_flags(letters, true, start)?;
        }
    }

    pub(super) fn set_flags(
        &mut self,
        letters: &str,
        on: bool,
        start: usize,
    ) -> Result<(), Diagnostic> {
        for letter in letters.chars() {
            match letter {
                'a' => self.flags.ascii = on,
                'u' => self.flags.ascii = !on,
                'i' => self.flags.caseless = on,
                'm' => self.flags.multiline = on,
                's' => self.flags.dot_matches_all = on,
                'x' => self.flags.verbose = on,
                'l' | 'L' => return Err(self.unsupported(start, "the locale flag")),
                'R' => return Err(self.unsupported(start, "recursion")),
                _ => return Err(self.malformed(start, &format!("there is no flag `{letter}`"))),
            }
        }
        Ok(())
    }

    /// Reads what follows a `(`.
    pub(super) fn group(&mut self, start: usize) -> Result<Fragment, Diagnostic> {
        if !self.eat("?") {
            return self.capture(None, start);
        }
        for look in ["=", "!", "<=", "<!"] {
            if self.eat(look) {
                let mut inner = self.inner(start)?;
                if look.starts_with('<') && inner.width.min != inner.width.max {
                    return Err(self.malformed(start, "a look-behind must have a fixed width"));
                }
                inner.width = Width::exactly(0);
                return Ok(inner.grouped(&format!("(?{look}")));
            }
        }
        if self.eat(">") {
            Ok(self.inner(start)?.grouped("(?>"))
        } else if self.eat("P<") || self.eat("<") {
            let name = self.group_name(">", start)?;
            self.capture(Some(name), start)
        } else if self.eat("P=") {
            let name = Some(self.group_name(")", start)?);
            let index = self.captures.iter().rposition(|group| group.name == name);
            self.reference(index, start)
        } else if self.eat("(") {
            Err(self.unsupported(start, "a conditional group"))
        } else {
            self.flag_group(start)
        }
    }

    fn flag_group(&mut self, start: usize) -> Result<Fragment, Diagnostic> {
        let outer = self.flags;
        let on = self.take_while(|next| next.is_ascii_alphabetic());
        self.set_flags(on, true, start)?;
        if self.eat("-") {
            let off = self.take_while(|next| next.is_ascii_alphabetic());
            self.set_flags(off, false, start)?;
        }
        if self.eat(")") {
            return Err(self.malformed(start, "flags for the whole regex must come first"));
        }
        if !self.eat(":") {
            return Err(self.malformed(start, "there is no such kind of group"));
        }
        let inner = self.inner(start)?;
        let own = std::mem::replace(&mut self.flags, outer);
        Ok(match (outer.caseless, own.caseless) {
            (false, true) => inner.grouped("(?i:"),
            (true, false) => inner.grouped("(?-i:"),
            _ => inner,
        })
    }

    fn group_name(&mut self, closing: &str, start: usize) -> Result<&'a str, Diagnostic> {
        let name = self.take_while(|next| next.is_alphanumeric() || next == '_');
        if name.is_empty() || !self.eat(closing) {
            return Err(self.malformed(start, "expected the name of a group"));
        }
        Ok(name)
    }

    fn capture(&mut self, name: Option<&'a str>, start: usize) -> Result<Fragment, Diagnostic> {
        let index = self.captures.len();
        self.captures.push(Capture { name, width: None });
        let inner = self.inner(start)?;
        self.captures[index].width = Some(inner.width);
        Ok(if self.has_references {
            inner.grouped("(")
        } else {
            inner
        })
    }

    /// A back-reference counts backwards from itself, so it stays right when terminals are joined.
    pub(super) fn reference(
        &mut self,
        index: Option<usize>,
        start: usize,
    ) -> Result<Fragment, Diagnostic> {
        let width = index.and_then(|index| self.captures.get(index)?.width);
        let Some((index, width)) = index.zip(width) else {
            return Err(self.malformed(start, "no such group is closed before this reference"));
        };
        self.has_references = true;
        let distance = self.captures.len() - index;
        Ok(Fragment::atom(format!(r"\k<-{distance}>"), width))
    }

    fn inner(&mut self, start: usize) -> Result<Fragment, Diagnostic> {
        self.depth += 1;
        self.check(Limit::Nesting, self.depth, start)?;
        let inner = self.choice()?;
        self.depth -= 1;
        self.close(start)?;
        Ok(inner)
    }

    pub(super) fn close(&mut self, start: usize) -> Result<(), Diagnostic> {
        if self.eat(")") {
            Ok(())
        } else {
            Err(self.malformed(start, "this `(` is never closed"))
        }
    }
}
