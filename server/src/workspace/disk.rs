//! The files on the disk: their ids, and their parsed texts for as long as they stay unchanged.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;
use std::{fs, io};

use lrr_core::resolve::Source;
use lrr_syntax::{FileId, Format};
use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::{Document, lock};

#[derive(Default)]
pub(super) struct Disk {
    ids: Mutex<Ids>,
    cache: Mutex<FxHashMap<FileId, (Stamp, Arc<Document>)>>,
}

#[derive(Default)]
struct Ids {
    by_canonical_path: FxHashMap<PathBuf, FileId>,
    /// As they were first named.
    paths: Vec<PathBuf>,
}

/// A file is read again when this changes, so an import is current even if the editor watches no files.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
}

/// How long a file that was read is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Always,
    /// For the files of a search through the workspace, which may be of any size.
    IfRoom,
}

const ROOM_BYTES: u64 = 8 << 20;
/// A search gives up after this many directory entries, so that a home folder as workspace does no harm.
const MOST_ENTRIES: usize = 200_000;

impl Disk {
    /// The same id for every path of a file, whether it exists or not.
    pub fn identify(&self, path: &Path) -> FileId {
        let key = canonical(path);
        let Ids { by_canonical_path, paths } = &mut *lock(&self.ids);
        *by_canonical_path.entry(key).or_insert_with(|| {
            paths.push(path.to_owned());
            FileId(paths.len() as u32 - 1)
        })
    }

    /// The id of a file that was identified before.
    pub fn known(&self, path: &Path) -> Option<FileId> {
        let key = canonical(path);
        lock(&self.ids).by_canonical_path.get(&key).copied()
    }

    pub fn path(&self, file: FileId) -> PathBuf {
        lock(&self.ids).paths[file.0 as usize].clone()
    }

    pub fn read(&self, path: &Path, keep: Keep) -> io::Result<Arc<Document>> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }

        let (file, stamp) = (self.identify(path), Stamp { bytes: metadata.len(), modified: metadata.modified().ok() });
        if let Some((_, document)) = lock(&self.cache).get(&file).filter(|(known, _)| *known == stamp) {
            return Ok(document.clone());
        }
        let text = crate::files::read(path)?.text;
        let format = Source::format_of(path).unwrap_or(Format::Module);
        let document = Arc::new(Document::new(file, path, format, &text, None));
        let mut cache = lock(&self.cache);
        if keep == Keep::Always || cache.values().map(|(kept, _)| kept.bytes).sum::<u64>() + stamp.bytes <= ROOM_BYTES {
            cache.insert(file, (stamp, document.clone()));
        }
        Ok(document)
    }

    pub fn forget(&self, path: &Path) {
        let file = self.known(path);
        lock(&self.cache).retain(|id, (_, document)| Some(*id) != file && !document.path().starts_with(path));
    }
}

/// The files of LRR's formats in `folder`, down to `depth`, without those in hidden folders and build products.
pub(super) fn files_in(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> {
    let is_passed_over = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_built = || name == "node_modules" || entry.path().join("CACHEDIR.TAG").exists();
        entry.depth() > 0 && (name.starts_with('.') || (entry.file_type().is_dir() && is_built()))
    };
    let walk = WalkDir::new(folder).min_depth(1).max_depth(depth).sort_by_file_name().into_iter();
    let entries = walk.filter_entry(move |entry| !is_passed_over(entry)).take(MOST_ENTRIES).flatten();
    let files = entries.filter(|entry| !entry.file_type().is_dir()).map(walkdir::DirEntry::into_path);
    files.filter(|path| Source::format_of(path).is_some())
}

fn canonical(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| path.to_owned())
}
