//! Groups, flags and back-references.

use super::{Capture, Flags, Translator};
use crate::Diagnostic;
use crate::notation::lark::fragment::{Fragment, Width};

#[derive(Clone, Copy)]
enum Kind {
    /// It only brackets, or sets flags.
    Plain,
    /// With its index among the captures.
    Capture(usize),
    /// With its opening: `(?=`, `(?<!` and so on.
    LookAround(&'static str),
    Atomic,
}

/// A group whose `)` is still to come.
pub(super) struct Group {
    kind: Kind,
    pub(super) start: usize,
    outer_flags: Flags,
    branches: Vec<Fragment>,
    /// The branch that is being read.
    pub(super) parts: Vec<Fragment>,
}

impl Group {
    fn new(kind: Kind, start: usize, outer_flags: Flags) -> Self {
        Self {
            kind,
            start,
            outer_flags,
            branches: Vec::new(),
            parts: Vec::new(),
        }
    }

    pub(super) fn outermost() -> Self {
        Self::new(Kind::Plain, 0, Flags::default())
    }

    pub(super) fn end_branch(&mut self) {
        let parts = std::mem::take(&mut self.parts);
        self.branches.push(Fragment::sequence(parts));
    }
}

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

    /// Reads what follows a `(`, up to the group's contents.
    pub(super) fn open_group(&mut self, start: usize) -> Result<Group, Diagnostic> {
        let outer_flags = self.flags;
        let mut openings = ["(?=", "(?!", "(?<=", "(?<!"].into_iter();
        let kind = if let Some(opening) = openings.find(|opening| self.eat(&opening[1..])) {
            Kind::LookAround(opening)
        } else if self.eat("?>") {
            Kind::Atomic
        } else if self.eat("?P<") || self.eat("?<") {
            let name = self.group_name(">", start)?;
            self.capture(Some(name))
        } else if self.eat("?(") {
            return Err(self.unsupported(start, "a conditional group"));
        } else if self.eat("?") {
            self.group_flags(start)?;
            Kind::Plain
        } else {
            self.capture(None)
        };
        Ok(Group::new(kind, start, outer_flags))
    }

    pub(super) fn close_group(&mut self, mut group: Group) -> Result<Fragment, Diagnostic> {
        group.end_branch();
        let mut inner = Fragment::first_of(group.branches);
        let own_flags = std::mem::replace(&mut self.flags, group.outer_flags);
        let opening = match group.kind {
            Kind::Plain if own_flags.caseless == self.flags.caseless => return Ok(inner),
            Kind::Plain if own_flags.caseless => "(?i:",
            Kind::Plain => "(?-i:",
            Kind::Atomic => "(?>",
            Kind::Capture(index) => {
                self.captures[index].width = Some(inner.width);
                if !self.has_references {
                    return Ok(inner);
                }
                "("
            }
            Kind::LookAround(opening) => {
                if opening.contains('<') && inner.width.min != inner.width.max {
                    let fault = "a look-behind must have a fixed width";
                    return Err(self.malformed(group.start, fault));
                }
                inner.width = Width::exactly(0);
                opening
            }
        };
        Ok(inner.grouped(opening))
    }

    fn group_flags(&mut self, start: usize) -> Result<(), Diagnostic> {
        let on = self.take_while(|next| next.is_ascii_alphabetic());
        self.set_flags(on, true, start)?;
        if self.eat("-") {
            let off = self.take_while(|next| next.is_ascii_alphabetic());
            self.set_flags(off, false, start)?;
        }
        match self.next_if(|_| true) {
            Some(':') => Ok(()),
            Some(')') => Err(self.malformed(start, "flags for the whole regex must come first")),
            _ => Err(self.malformed(start, "there is no such kind of group")),
        }
    }

    fn group_name(&mut self, closing: &str, start: usize) -> Result<&'a str, Diagnostic> {
        let name = self.take_while(|next| next.is_alphanumeric() || next == '_');
        if name.is_empty() || !self.eat(closing) {
            return Err(self.malformed(start, "expected the name of a group"));
        }
        Ok(name)
    }

    fn capture(&mut self, name: Option<&'a str>) -> Kind {
        self.captures.push(Capture { name, width: None });
        Kind::Capture(self.captures.len() - 1)
    }

    /// Reads what follows `(?P=`.
    pub(super) fn named_reference(&mut self, start: usize) -> Result<Fragment, Diagnostic> {
        let name = Some(self.group_name(")", start)?);
        let index = self.captures.iter().rposition(|group| group.name == name);
        self.reference(index, start)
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
}
