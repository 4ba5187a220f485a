//! How the engine gets at files without doing any I/O itself.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::resolve::{Source, Sources};
use lrr_syntax::{File, FileId, Format, MAX_FILE_BYTES};

/// Gives the engine the files that it asks for: from a disk, an archive or memory.
pub trait Loader {
    /// The text of a file. [`io::ErrorKind::NotFound`] makes the engine look further for an import.
    fn read(&mut self, path: &Path) -> io::Result<String>;

    /// The files in a folder, each as `folder` joined with its name. Only needed for a term file that does not name its
    /// module, for a REC import whose file name is not in lower case, and to suggest a name for a missing import.
    fn list(&mut self, _folder: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Where to look for an import that is not beside its importer.
    fn import_folders(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The one name of a file that has several, so that it is loaded once.
    fn canonical(&mut self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// Files in memory, by path.
impl Loader for HashMap<PathBuf, String> {
    fn read(&mut self, path: &Path) -> io::Result<String> {
        self.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        self.keys().filter(|path| path.parent() == Some(folder)).cloned().collect()
    }
}

/// Reads and parses each file of a [`Loader`] once.
pub struct Files<'a> {
    loader: &'a mut dyn Loader,
    parsed: HashMap<PathBuf, Arc<Source>>,
}

impl<'a> Files<'a> {
    pub fn new(loader: &'a mut dyn Loader) -> Self {
        Self { loader, parsed: HashMap::new() }
    }

    /// A file in the given format, whatever its extension.
    pub fn source_as(&mut self, path: &Path, format: Format) -> io::Result<Arc<Source>> {
        let key = self.loader.canonical(path);
        if let Some(source) = self.parsed.get(&key) {
            return Ok(source.clone());
        }
        let text = self.loader.read(path)?;
        if text.len() > MAX_FILE_BYTES {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, lrr_syntax::DecodeError::TooLarge));
        }
        let source = Source::new(FileId(self.parsed.len() as u32), path.into(), File::parse(&text, format));
        self.parsed.insert(key, source.clone());
        Ok(source)
    }
}

impl Sources for Files<'_> {
    /// A file with an unknown extension is read as a module.
    fn source(&mut self, path: &Path) -> io::Result<Arc<Source>> {
        self.source_as(path, Source::format_of(path).unwrap_or(Format::Module))
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        self.loader.list(folder)
    }

    fn import_folders(&self) -> Vec<PathBuf> {
        self.loader.import_folders()
    }
}
