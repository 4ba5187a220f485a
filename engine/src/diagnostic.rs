//! The public face of diagnostics, with lines and columns in place of offsets.

use std::path::PathBuf;
use std::{fmt, io};

use lrr_core::resolve::{Source, Unit};
use lrr_syntax::Span;

use crate::lines::Lines;

/// Something to tell the user about a place in a file. It is displayed as `a.m:4:6: error[arity]: …`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// One of the codes that `lrr explain` lists. Codes stay, but messages may change.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// Where it starts.
    pub location: Location,
    /// Plain text, with names and terms in backquotes.
    pub message: String,
    /// The other places that have a part in it, each with a few words.
    pub related: Vec<(Location, String)>,
}

/// How much a diagnostic matters, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The file is wrong, or an expectation failed.
    Error,
    /// Results may not be what the author means.
    Warning,
    /// Worth knowing.
    Information,
    /// Harmless.
    Hint,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// As the [`Loader`](crate::Loader) was asked for it.
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

/// Why a file or a term could not be read.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// What the [`Loader`](crate::Loader) said.
    Unreadable(io::Error),
    /// Its errors; never none.
    Invalid(Vec<Diagnostic>),
}

impl Diagnostic {
    pub(crate) fn new(inner: &lrr_syntax::Diagnostic, source: &Source, unit: &Unit, lines: &mut Lines) -> Diagnostic {
        let mut locate = |source: &Source, span: Span| {
            let (line, column) = lines.locate(source, span.start);
            Location { path: source.path.to_path_buf(), line, column }
        };
        let location = locate(source, inner.span);
        let related = inner.related.iter().map(|related| {
            let other = related.file.and_then(|file| unit.source(file)).map_or(source, |other| other);
            (locate(other, related.span), related.message.clone())
        });
        let severity = match inner.severity() {
            lrr_syntax::Severity::Error => Severity::Error,
            lrr_syntax::Severity::Warning => Severity::Warning,
            lrr_syntax::Severity::Information => Severity::Information,
            lrr_syntax::Severity::Hint => Severity::Hint,
        };
        Diagnostic {
            code: inner.code.name(),
            severity,
            location,
            message: inner.message.clone(),
            related: related.collect(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Location { path, line, column }, severity) = (&self.location, format!("{:?}", self.severity));
        write!(out, "{}:{line}:{column}: {}[{}]: {}", path.display(), severity.to_lowercase(), self.code, self.message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Unreadable(cause) => write!(out, "the file cannot be read: {cause}"),
            Error::Invalid(errors) => {
                out.write_str(&errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
            }
        }
    }
}

impl std::error::Error for Error {}
