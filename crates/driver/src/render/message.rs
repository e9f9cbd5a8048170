//! Errors, warnings and notes, laid out like a compiler's.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use forkline_table::Diagnostic;

use super::Excerpt;
use super::text::escape;
use crate::Error;

/// An error, a warning or a note. It displays without colours, and without a last line break.
///
/// All words are escaped when they are shown, so they may hold the user's text.
#[derive(Clone, Debug)]
#[must_use]
pub struct Message {
    level: Level<'static>,
    title: String,
    excerpt: Option<Excerpt>,
    footers: Vec<(Level<'static>, String)>,
}

impl Message {
    fn new(level: Level<'static>, title: impl Into<String>) -> Self {
        Self {
            level,
            title: title.into(),
            excerpt: None,
            footers: Vec::new(),
        }
    }

    /// One that starts with `error:`.
    pub fn error(title: impl Into<String>) -> Self {
        Self::new(Level::ERROR, title)
    }

    /// One that starts with `warning:`.
    pub fn warning(title: impl Into<String>) -> Self {
        Self::new(Level::WARNING, title)
    }

    /// One that starts with `note:`.
    pub fn note(title: impl Into<String>) -> Self {
        Self::new(Level::NOTE, title)
    }

    /// A result that points into the user's text, under a heading of its own such as "ambiguity".
    /// This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn finding(heading: &'static str, title: impl Into<String>) -> Self {
        Self::new(Level::WARNING.with_name(heading), title)
    }

    /// An error's own words, without a source line. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn of_error(error: &Error) -> Self {
        Self::of_lines(&error.to_string())
    }

    /// An error with the first line for its title, and each further one for a fact.
    pub(super) fn of_lines(words: &str) -> Self {
        let mut lines = words.lines().map(str::trim);
        let title = lines.next().unwrap_or_default().trim_end_matches(':');
        lines.fold(Self::error(title), Self::detail)
    }

    /// Shows this line of the text.
    pub fn at(mut self, excerpt: Excerpt) -> Self {
        self.excerpt = Some(excerpt);
        self
    }

    /// Takes the place and the help of a diagnostic about the grammar in `file`.
    pub fn about(mut self, diagnostic: &Diagnostic, file: &str) -> Self {
        if let (Some(text), Some(span), Some(at)) = (
            diagnostic.source_text(),
            diagnostic.span(),
            diagnostic.location(),
        ) {
            let file = diagnostic.imported_file().unwrap_or(file);
            self = self.at(Excerpt::new(file, text, span, at.line(), at.column()));
        }
        diagnostic.help().into_iter().fold(self, Self::help)
    }

    /// Adds what to do about it.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.footers.push((Level::HELP, help.into()));
        self
    }

    /// Adds a fact.
    pub fn detail(mut self, detail: impl Into<String>) -> Self {
        self.footers.push((Level::NOTE, detail.into()));
        self
    }

    /// Its first line, without the `error:`.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Its lines with ANSI colours, for a terminal.
    pub fn coloured(&self) -> String {
        self.render(true)
    }

    fn render(&self, coloured: bool) -> String {
        let mut group = Group::with_title(self.level.clone().primary_title(escape(&self.title)));
        if let Some(excerpt) = &self.excerpt {
            let mark = AnnotationKind::Primary
                .span(excerpt.marked.clone())
                .label(excerpt.label.as_deref());
            let snippet = Snippet::source(&excerpt.shown)
                .path(&excerpt.file)
                .line_start(excerpt.line)
                .annotation(mark);
            group = group.element(snippet);
        }
        let footers = self.footers.iter();
        group = group.elements(footers.map(|(level, words)| level.clone().message(escape(words))));
        let renderer = if coloured {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        // Excerpts are short already.
        let text = renderer.term_width(usize::from(u16::MAX)).render(&[group]);
        match (&self.excerpt, &text.splitn(3, '\n').collect::<Vec<_>>()[..]) {
            // The renderer counts the column in the line as shown, which may be cut or escaped.
            (Some(excerpt), [title, place, rest]) => {
                let place = place.trim_end_matches(|c: char| c.is_ascii_digit());
                format!("{title}\n{place}{}\n{rest}", excerpt.column)
            }
            _ => text,
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}
