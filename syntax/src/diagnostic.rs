//! What is wrong at a place, and the edits that mend it.

use crate::{Code, Severity, Span};

/// Something to tell the user about a place in a file: on the terminal, as JSON or in the editor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    /// Plain text, with names and terms in backquotes.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    pub related: Vec<Related>,
    /// Alternatives, the likeliest first.
    pub fixes: Vec<Fix>,
}

/// A file's number, given by whoever loads the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// Another place that has a part in a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Related {
    /// `None` is the diagnostic's own file.
    pub file: Option<FileId>,
    pub span: Span,
    pub message: String,
}

/// Edits that together mend a diagnostic. They do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    /// `None` is the diagnostic's own file.
    pub file: Option<FileId>,
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { file: None, span, text: text.into() }
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, span, message: message.into(), help: None, related: Vec::new(), fixes: Vec::new() }
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn with_related(mut self, file: Option<FileId>, span: Span, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { file, span, message: message.into() });
        self
    }

    /// Adds a fix that writes `text` in place of `span`.
    pub fn with_fix(self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Diagnostic {
        self.with_edits(title, vec![Edit::new(span, text)])
    }

    pub fn with_edits(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), edits });
        self
    }

    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }

    /// Moves every place in the diagnostic's own file: an item's diagnostic becomes its file's.
    pub fn shifted(mut self, by: u32) -> Diagnostic {
        let related = self.related.iter_mut().map(|related| (related.file, &mut related.span));
        let edits = self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| (edit.file, &mut edit.span));
        for (file, span) in related.chain(edits).chain([(None, &mut self.span)]) {
            if file.is_none() {
                *span = span.shifted(by);
            }
        }
        self
    }
}
