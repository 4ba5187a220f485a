//! One version of one file, open or on the disk.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, Mutex};

use lrr_core::resolve::{Source, Unit};
use lrr_engine::internal::{Answers, Choice, OverlapCheck};
use lrr_syntax::{File, FileId, Format, Span};

use super::proved::Proved;
use super::settings::Budget;
use super::{Encoding, LineColumn, Text};

pub struct Document {
    pub source: Arc<Source>,
    pub text: Text,
    pub opened: Option<Opened>,
    pub(super) memory: Arc<Memory>,
}

/// What the editor says of a text that it has open.
#[derive(Clone, Debug)]
pub struct Opened {
    /// The editor's own name for it.
    pub name: Arc<str>,
    pub version: i32,
}

/// New text for a range, or for the whole document.
#[derive(Clone, Debug)]
pub struct TextChange {
    pub range: Option<(LineColumn, LineColumn)>,
    pub text: String,
}

/// What the versions of a document pass on to each other. It saves work, and changes no result.
#[derive(Default)]
pub(super) struct Memory {
    pub unit: Mutex<Option<Arc<Unit>>>,
    pub answers: Mutex<Option<(Budget, Choice, Arc<Answers>)>>,
    pub overlaps: Mutex<OverlapCheck>,
    pub proved: Proved,
}

impl Document {
    pub(super) fn new(file: FileId, path: &Path, format: Format, text: &str, opened: Option<Opened>) -> Document {
        let source = Source::new(file, path.into(), File::parse(text, format));
        Document { source, text: Text::new(text), opened, memory: Arc::default() }
    }

    pub fn id(&self) -> FileId {
        self.source.id
    }

    pub fn path(&self) -> &Path {
        &self.source.path
    }

    pub fn tree(&self) -> &File {
        &self.source.tree
    }

    pub fn format(&self) -> Format {
        self.tree().format()
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        self.opened.as_ref().is_some_and(|opened| *opened.name == *name)
    }

    pub(super) fn edited(&self, version: i32, changes: &[TextChange], encoding: Encoding) -> Document {
        let (mut text, mut tree) = (self.text.clone(), self.tree().clone());
        for change in changes {
            let (span, new) = match change.range {
                Some((start, end)) => {
                    let (start, end) = (text.offset(start, encoding), text.offset(end, encoding));
                    (Span::new(start.min(end), start.max(end)), &*change.text)
                }
                None => difference(&text.slice(text.whole()), &change.text),
            };
            text.replace(span, new);
            // The text must stay in step with the editor's, whatever happens to the tree.
            if catch_unwind(AssertUnwindSafe(|| tree.edit(span, new))).is_err() {
                tree = File::parse(&text.slice(text.whole()), self.format());
            }
        }
        let opened = self.opened.clone().map(|opened| Opened { version, ..opened });
        let source = Source::new(self.id(), self.source.path.clone(), tree);
        Document { source, text, opened, memory: self.memory.clone() }
    }
}

/// The one replacement that makes `new` of `old`, so that a client that sends whole texts gets the same reuse.
fn difference<'a>(old: &str, new: &'a str) -> (Span, &'a str) {
    let common = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
    };
    let start = common(&mut old.chars().zip(new.chars()));
    let end = common(&mut old[start..].chars().rev().zip(new[start..].chars().rev()));
    (Span::from(start..old.len() - end), &new[start..new.len() - end])
}
