//! The workspace at one moment.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::resolve::{Source, Sources, Unit};
use lrr_engine::internal::Answers;
use lrr_syntax::{FileId, Format};
use rustc_hash::FxHashSet;

use super::disk::{Disk, Keep, files_in};
use super::{Document, Settings, lock};
use crate::files::is_foreign;

/// The open texts and the settings; an open text hides its file. A clone is cheap.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub settings: Arc<Settings>,
    pub folders: Arc<[PathBuf]>,
    /// The last edited first.
    pub(super) open: Arc<Vec<Arc<Document>>>,
    pub(super) disk: Arc<Disk>,
}

impl Snapshot {
    /// The document with its imports, resolved.
    pub fn unit(&self, document: &Document) -> Arc<Unit> {
        // The lock is held throughout, so that requests that arrive together resolve once.
        let mut known = lock(&document.memory.unit);
        let mut imports = Imports { snapshot: self, folders: self.import_folders(document) };
        let unit = Unit::load(&document.source, &mut imports, known.as_ref());
        known.insert(unit).clone()
    }

    /// The results that are known for the document's terms.
    pub fn answers(&self, document: &Document) -> Arc<Answers> {
        let mut known = lock(&document.memory.answers);
        let Settings { automatic, choice, .. } = *self.settings;
        known.take_if(|old| (old.0, old.1) != (automatic, choice));
        known.get_or_insert_with(|| (automatic, choice, Arc::new(Answers::new(choice)))).2.clone()
    }

    pub fn opened(&self, file: FileId) -> Option<&Arc<Document>> {
        self.open.iter().find(|document| document.id() == file)
    }

    /// The open document that the editor calls `name`.
    pub fn named(&self, name: &str) -> Option<&Arc<Document>> {
        self.open.iter().find(|document| document.is_named(name))
    }

    pub fn document(&self, file: FileId) -> io::Result<Arc<Document>> {
        self.opened(file).cloned().map_or_else(|| self.disk.read(&self.disk.path(file), Keep::Always), Ok)
    }

    pub fn document_at(&self, path: &Path) -> io::Result<Arc<Document>> {
        self.find(path, Keep::Always)
    }

    /// The documents of the `wanted` formats in the whole workspace, and around the open ones.
    pub fn documents(&self, wanted: impl Fn(Format) -> bool) -> impl Iterator<Item = Arc<Document>> {
        let below_folders = self.folders.iter().flat_map(|folder| files_in(folder, usize::MAX));
        let nearby: FxHashSet<_> = self.open.iter().flat_map(|document| self.search_path(document)).collect();
        let paths = below_folders.chain(nearby.iter().flat_map(|folder| files_in(folder, 1)));
        let open = self.open.iter().filter(|document| wanted(document.format())).cloned().collect::<Vec<_>>();
        let paths: Vec<_> = paths.filter(|path| Source::format_of(path).is_some_and(&wanted)).collect();
        let mut seen = FxHashSet::default();
        open.into_iter()
            .chain(self.load(paths).filter(|document| !is_foreign(document.tree())))
            .filter(move |document| seen.insert(document.id()))
    }

    /// The files of `format` that `document` could import, in the order in which they are looked for.
    pub fn importable(&self, document: &Document, format: Format) -> Vec<PathBuf> {
        let paths = self.search_path(document).into_iter().flat_map(|folder| self.list(&folder));
        paths.filter(|path| Source::format_of(path) == Some(format) && path != document.path()).collect()
    }

    /// The import folders of every workspace folder.
    pub fn all_import_folders(&self) -> Vec<PathBuf> {
        self.folders
            .iter()
            .flat_map(|base| self.settings.import_folders.iter().map(|folder| base.join(folder)))
            .collect()
    }

    /// Those of `paths` that can be read.
    pub fn load(&self, paths: Vec<PathBuf>) -> impl Iterator<Item = Arc<Document>> {
        paths.into_iter().filter_map(|path| self.find(&path, Keep::IfRoom).ok())
    }

    fn find(&self, path: &Path, keep: Keep) -> io::Result<Arc<Document>> {
        let open = self.disk.known(path).and_then(|file| self.opened(file));
        open.cloned().map_or_else(|| self.disk.read(path, keep), Ok)
    }

    fn search_path(&self, document: &Document) -> Vec<PathBuf> {
        document.path().parent().map(Path::to_owned).into_iter().chain(self.import_folders(document)).collect()
    }

    fn import_folders(&self, document: &Document) -> Vec<PathBuf> {
        let holders = self.folders.iter().filter(|folder| document.path().starts_with(folder));
        let base = holders.max_by_key(|folder| folder.as_os_str().len()).or(self.folders.first());
        let base = base.map(PathBuf::as_path).or(document.path().parent()).unwrap_or(Path::new(""));
        self.settings.import_folders.iter().map(|folder| base.join(folder)).collect()
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let open = self.open.iter().map(|document| document.path()).filter(|path| path.parent() == Some(folder));
        let mut paths: Vec<_> = files_in(folder, 1).chain(open.map(Path::to_owned)).collect();
        paths.sort();
        paths.dedup();
        paths
    }
}

struct Imports<'a> {
    snapshot: &'a Snapshot,
    folders: Vec<PathBuf>,
}

impl Sources for Imports<'_> {
    fn source(&mut self, path: &Path) -> io::Result<Arc<Source>> {
        Ok(self.snapshot.document_at(path)?.source.clone())
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        self.snapshot.list(folder)
    }

    fn import_folders(&self) -> Vec<PathBuf> {
        self.folders.clone()
    }
}
