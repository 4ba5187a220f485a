//! The texts that the editor has open, the files around them, and what is known about both.
//!
//! The [`Workspace`] takes edits and hands out [`Snapshot`]s, which never change and can go to any thread. The
//! [`Analyzer`] turns the newest snapshot into diagnostics. Nothing here knows the protocol.

mod analyzer;
mod carry;
mod disk;
mod document;
mod producer;
mod proved;
mod settings;
mod snapshot;
#[cfg(test)]
mod tests;
mod text;

pub use analyzer::{Analyzer, Event};
pub use document::{Document, Opened, TextChange};
pub use producer::Producer;
pub use settings::Settings;
pub use snapshot::Snapshot;
pub use text::{Encoding, LineColumn, Text};

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lrr_syntax::Format;

#[derive(Default)]
pub struct Workspace {
    current: Snapshot,
}

impl Workspace {
    pub fn snapshot(&self) -> Snapshot {
        self.current.clone()
    }

    pub fn open(&mut self, path: &Path, format: Format, opened: Opened, text: &str) {
        self.close(&opened.name);
        let mut file = self.current.disk.identify(path);
        // A file that is open under two names, through a link, has two texts.
        if self.current.opened(file).is_some() {
            file = self.current.disk.identify(Path::new(&*opened.name));
        }
        self.put(Document::new(file, path, format, text, Some(opened)));
    }

    /// Applies the changes, each to the text that the one before leaves.
    pub fn edit(&mut self, name: &str, version: i32, changes: &[TextChange], encoding: Encoding) {
        if let Some(document) = self.current.named(name) {
            self.put(document.edited(version, changes, encoding));
        }
    }

    pub fn close(&mut self, name: &str) {
        Arc::make_mut(&mut self.current.open).retain(|document| !document.is_named(name));
    }

    /// Takes note that a file or folder was created, changed or removed outside the editor.
    pub fn touch(&mut self, path: &Path) {
        self.current.disk.forget(path);
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.current.folders = folders.into();
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if *self.current.settings != settings {
            self.current.settings = Arc::new(settings);
        }
    }

    fn put(&mut self, document: Document) {
        let open = Arc::make_mut(&mut self.current.open);
        open.retain(|other| other.id() != document.id());
        open.insert(0, Arc::new(document));
    }
}

/// Locks data that stays whole if a holder panics, since a panic must cost one request only.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
