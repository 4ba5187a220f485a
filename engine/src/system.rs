//! A loaded file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use lrr_core::resolve::{Source, Sources, Unit};
use lrr_syntax::{File, FileId};

use crate::check::check_within;
use crate::lines::Lines;
use crate::loader::Files;
use crate::{Diagnostic, Error, Limits, Loader, Term};

/// A file with all that it imports. A clone is cheap, and threads can share one.
#[derive(Clone)]
pub struct System {
    pub(crate) unit: Arc<Unit>,
}

impl System {
    /// Reads the file at `path`, in the format of its extension, and its imports. A file with an unknown extension
    /// is read as a module.
    ///
    /// # Errors
    /// If the file cannot be read, or it or an import has an error of syntax or of names.
    pub fn load(path: impl AsRef<Path>, loader: &mut dyn Loader) -> Result<System, Error> {
        let mut files = Files::new(loader);
        let unit = Unit::load(&files.source(path.as_ref()).map_err(Error::Unreadable)?, &mut files, None);
        let (errors, mut lines) = (unit.errors(), Lines::default());
        if errors.is_empty() {
            return Ok(System { unit });
        }
        let errors = errors
            .iter()
            .filter_map(|(file, error)| Some(Diagnostic::new(error, unit.source(*file)?, &unit, &mut lines)));
        Err(Error::Invalid(errors.collect()))
    }

    /// Reads a term, or `term == expected`, with the names of the file's main module.
    ///
    /// # Errors
    /// If the text is no such term. The diagnostics have an empty path, and their places are in `text`.
    pub fn term(&self, text: &str) -> Result<Term, Error> {
        let module = self.unit.main_module();
        let query = self.unit.parse_query(module, text).map_err(|errors| {
            let tree = File::parse_term(text, self.unit.root().tree.format());
            let (source, mut lines) = (Source::new(FileId(u32::MAX), Path::new("").into(), tree), Lines::default());
            Error::Invalid(errors.iter().map(|error| Diagnostic::new(error, &source, &self.unit, &mut lines)).collect())
        })?;
        Ok(Term { unit: self.unit.clone(), module, query })
    }

    /// The file's own terms to evaluate, in their order.
    pub fn terms(&self) -> impl Iterator<Item = Term> + '_ {
        self.unit.queries().map(|(id, query)| Term { unit: self.unit.clone(), module: id.module, query: query.clone() })
    }

    /// What `lrr check` says of the file, by place; `None` if it was cancelled.
    ///
    /// Each expectation is evaluated within `limits`. The other analyses have budgets of their own.
    pub fn check(&self, limits: &Limits) -> Option<Vec<Diagnostic>> {
        let (found, mut lines) = (check_within(&self.unit, &limits.0).ok()?, Lines::default());
        Some(found.iter().map(|found| Diagnostic::new(found, self.unit.root(), &self.unit, &mut lines)).collect())
    }
}

impl fmt::Debug for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("System").field(&self.unit.root().path).finish()
    }
}
