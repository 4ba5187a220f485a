//! Long answers as temporary files, for a client that drops the answers of commands.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;

use tempfile::TempPath;
use tower_lsp::lsp_types::{ShowDocumentParams, Url};

use super::session::Session;
use crate::workspace::lock;

/// The newest first.
#[derive(Default)]
pub struct Outbox(Mutex<Vec<TempPath>>);

const FILES_KEPT: usize = 16;

/// Has the client open `text` in a file. What it gives goes on a message, to say where that is if the client cannot.
pub fn open_as_file(session: &Session, kind: &str, text: &str) -> String {
    match session.outbox.write(kind, text) {
        Ok(path) if let (true, Ok(uri)) = (session.support.show_document, Url::from_file_path(&path)) => {
            let client = session.client.clone();
            let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
            tokio::spawn(async move { client.show_document(params).await });
            String::new()
        }
        Ok(path) => format!(". The {kind} is written out in {}", path.display()),
        Err(cause) => format!(". The {kind} could not be written to a file: {cause}"),
    }
}

impl Outbox {
    pub fn remove_files(&self) {
        lock(&self.0).clear();
    }

    fn write(&self, kind: &str, text: &str) -> io::Result<PathBuf> {
        let mut file = tempfile::Builder::new().prefix(&format!("lrr-{kind}-")).suffix(".txt").tempfile()?;
        file.write_all(text.as_bytes())?;
        let (path, mut files) = (file.path().to_owned(), lock(&self.0));
        files.insert(0, file.into_temp_path());
        files.truncate(FILES_KEPT);
        Ok(path)
    }
}
