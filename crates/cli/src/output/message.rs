//! Errors, warnings and notes, laid out like a compiler's.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use forkline::Diagnostic;

use super::{Excerpt, Progress, style};
use crate::text::escape;

/// All words are escaped when they are shown, so they may hold the user's text.
#[derive(Clone, Debug)]
pub(crate) struct Message {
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

    pub(crate) fn error(title: impl Into<String>) -> Self {
        Self::new(Level::ERROR, title)
    }

    pub(crate) fn warning(title: impl Into<String>) -> Self {
        Self::new(Level::WARNING, title)
    }

    pub(crate) fn note(title: impl Into<String>) -> Self {
        Self::new(Level::NOTE, title)
    }

    /// A result that points into the user's text, under a heading of its own such as "ambiguity".
    pub(crate) fn finding(heading: &'static str, title: impl Into<String>) -> Self {
        Self::new(Level::WARNING.with_name(heading), title)
    }

    pub(crate) fn at(mut self, excerpt: Excerpt) -> Self {
        self.excerpt = Some(excerpt);
        self
    }

    /// Takes the place and the help of a diagnostic about the grammar in `file`.
    pub(crate) fn about(mut self, diagnostic: &Diagnostic, file: &str) -> Self {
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
    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.footers.push((Level::HELP, help.into()));
        self
    }

    /// Adds a fact.
    pub(crate) fn detail(mut self, detail: impl Into<String>) -> Self {
        self.footers.push((Level::NOTE, detail.into()));
        self
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    /// Writes it to standard error. If that fails, there is nobody left to tell.
    pub(crate) fn print(&self) {
        let mut stderr = anstream::stderr();
        let coloured = stderr.current_choice() != anstream::ColorChoice::Never;
        let text = self.render(coloured) + "\n";
        let _ = Progress::suspend(|| stderr.write_all(text.as_bytes()));
    }

    /// Its lines, for a place among the results.
    pub(crate) fn as_result(&self) -> String {
        self.render(style::results_are_coloured())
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
