//! The library's errors as the package's exceptions, and its mistakes and diagnostics as records.

use forkline::render::{Message, Source};
use forkline::{Diagnostic, Error, ErrorKind, LimitError, Location, Mistake, Rejection, Repair};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use super::input::Input;
use super::options::{LIMITS, spelling};
use super::python_class;

/// An exception with these attributes.
fn exception(class: &str, message: &str, attributes: &Bound<'_, PyDict>) -> PyResult<PyErr> {
    let exception = python_class(attributes.py(), class)?.call1((message,))?;
    (exception.getattr("__dict__")?).call_method1("update", (attributes,))?;
    Ok(PyErr::from_value(exception))
}

fn place(
    py: Python<'_>,
    offset: Option<usize>,
    location: Option<Location>,
) -> PyResult<Bound<'_, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("offset", offset)?;
    fields.set_item("line", location.map(Location::line))?;
    fields.set_item("column", location.map(Location::column))?;
    Ok(fields)
}

fn limit_error(error: LimitError, message: &str, fields: &Bound<'_, PyDict>) -> PyResult<PyErr> {
    let option = spelling(LIMITS, error.limit());
    fields.set_item("limit", error.limit().to_string())?;
    fields.set_item("option", option)?;
    fields.set_item("allowed", error.allowed())?;
    fields.set_item("needed", error.needed())?;
    let advice = option.map(|it| format!("; raise it with {it}"));
    let message = format!("{message}{}", advice.unwrap_or_default());
    exception("LimitError", &message, fields)
}

/// For an error in reading the grammar of `file`, or in building its parser.
pub(super) fn grammar_error(py: Python<'_>, error: &Error, file: Option<&str>) -> PyErr {
    let convert = || {
        let all = error.grammar_error().map_or(&[][..], |it| it.diagnostics());
        let records = diagnostics(py, all, file)?;
        let lines = records.iter().map(|it| Ok(it.str()?.to_string()));
        let mut message = lines.collect::<PyResult<Vec<_>>>()?.join("\n");
        let fields = PyDict::new(py);
        match records.iter().next() {
            Some(first) => (["offset", "line", "column"].iter())
                .try_for_each(|name| fields.set_item(name, first.getattr(name)?))?,
            None => message = error.to_string(),
        }
        match error.limit() {
            Some(limit) => limit_error(limit, &message, &fields),
            None if error.kind() == ErrorKind::Limit => exception("LimitError", &message, &fields),
            None => {
                fields.set_item("diagnostics", records)?;
                exception("GrammarError", &message, &fields)
            }
        }
    };
    convert().unwrap_or_else(|failure| failure)
}

pub(super) fn diagnostics<'py>(
    py: Python<'py>,
    diagnostics: &[Diagnostic],
    file: Option<&str>,
) -> PyResult<Bound<'py, PyTuple>> {
    let record = |diagnostic: &Diagnostic| {
        let source = diagnostic.source_text().zip(diagnostic.span());
        let offset = source.map(|(text, span)| {
            let starts = text.char_indices().map(|(start, _)| start);
            starts.take_while(|&start| start < span.start()).count()
        });
        let fields = place(py, offset, diagnostic.location())?;
        fields.set_item("message", diagnostic.message())?;
        fields.set_item("help", diagnostic.help())?;
        fields.set_item("file", diagnostic.imported_file().or(file))?;
        python_class(py, "Diagnostic")?.call((), Some(&fields))
    };
    let records: PyResult<Vec<_>> = diagnostics.iter().map(record).collect();
    PyTuple::new(py, records?)
}

impl Input {
    fn source(&self) -> Source<'_> {
        Source::new("input", self.text.as_str())
    }

    /// For an error of a parse of this input, or of its forest.
    pub(super) fn error(&self, py: Python<'_>, error: &Error) -> PyErr {
        let convert = || {
            let message = error.to_string();
            if let Some(rejection) = error.rejection() {
                let report = self.source().rejection(self.grammar(), rejection);
                let fields = self.rejection_fields(py, rejection, &report)?;
                fields.set_item("word_index", self.word_index(rejection))?;
                return exception("ParseError", &message, &fields);
            }
            let fields = self.place(py, error.span().map(|span| span.start()))?;
            let class = match (error.kind(), error.limit()) {
                (_, Some(limit)) => return limit_error(limit, &message, &fields),
                (ErrorKind::Limit, _) => "LimitError",
                (ErrorKind::Ambiguous, _) => "AmbiguityError",
                (ErrorKind::Loop, _) => "LoopError",
                _ => "Error",
            };
            exception(class, &message, &fields)
        };
        convert().unwrap_or_else(|failure| failure)
    }

    /// For the count of a forest that has this loop.
    pub(super) fn infinite_count(&self, py: Python<'_>, cause: &forkline::Loop) -> PyErr {
        let start = cause.span().start();
        let message = format!(
            "{}: this {} derives itself, so the count is infinite; without_loops() leaves a finite forest",
            Location::of(self.text.as_str(), start),
            self.grammar().name(cause.nonterminals()[0]),
        );
        let fields = self.place(py, Some(start));
        let error = fields.and_then(|fields| exception("LoopError", &message, &fields));
        error.unwrap_or_else(|failure| failure)
    }

    fn place<'py>(&self, py: Python<'py>, byte: Option<usize>) -> PyResult<Bound<'py, PyDict>> {
        let location = byte.map(|byte| Location::of(self.text.as_str(), byte));
        place(py, byte.map(|byte| self.text.index(byte)), location)
    }

    fn word_index(&self, rejection: &Rejection) -> Option<usize> {
        let starts = self.word_starts.as_ref()?;
        Some(match rejection.terminal() {
            Some(forkline::TerminalId::END) => starts.len(),
            _ => starts.partition_point(|&start| start < rejection.span().start()),
        })
    }

    /// What a `ParseError` and a `Mistake` have in common.
    fn rejection_fields<'py>(
        &self,
        py: Python<'py>,
        rejection: &Rejection,
        report: &Message,
    ) -> PyResult<Bound<'py, PyDict>> {
        let span = rejection.span();
        let offset = self.text.index(span.start());
        let fields = place(py, Some(offset), rejection.location())?;
        match span.is_empty() {
            true => fields.set_item("found", rejection.found())?,
            false => fields.set_item("found", self.slice(py, span)?)?,
        }
        fields.set_item("expected", self.terminal_names(py, rejection.expected())?)?;
        fields.set_item("report", report.to_string())?;
        Ok(fields)
    }

    pub(super) fn mistake<'py>(
        &self,
        py: Python<'py>,
        mistake: &Mistake,
    ) -> PyResult<Bound<'py, PyAny>> {
        let report = self.source().mistake(self.grammar(), mistake);
        let fields = self.rejection_fields(py, mistake.rejection(), &report)?;
        let repairs = mistake.repairs().iter().map(|it| self.repair(py, *it));
        let repairs = repairs.collect::<PyResult<Vec<_>>>()?;
        fields.set_item("repairs", PyTuple::new(py, repairs)?)?;
        python_class(py, "Mistake")?.call((), Some(&fields))
    }

    fn repair<'py>(&self, py: Python<'py>, repair: Repair) -> PyResult<Bound<'py, PyAny>> {
        let (kind, span, text) = match repair {
            Repair::Insert(token) => {
                let name = self.grammar().name(token.terminal());
                ("insert", token.span(), name.into_pyobject(py)?.into_any())
            }
            Repair::Delete(span) => ("delete", span, self.slice(py, span)?),
            _ => {
                unreachable!("the library is built from the same sources, and has no other repair")
            }
        };
        let indices = self.indices(span);
        python_class(py, "Repair")?.call1((kind, text, indices.start, indices.end))
    }
}
