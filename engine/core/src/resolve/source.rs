//! Parsed files, and where the resolver gets them.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lrr_syntax::{Diagnostic, File, FileId, Format, ItemKind, Section, composed};
use rustc_hash::FxHashMap;

/// Gives the resolver the files that it asks for. An unchanged file should be the same [`Arc`] each time.
pub trait Sources {
    /// Two paths of one file must give one [`FileId`].
    fn source(&mut self, path: &Path) -> io::Result<Arc<Source>>;

    /// The files in a folder.
    fn list(&mut self, folder: &Path) -> Vec<PathBuf>;

    /// Where to look for an import that is not beside its importer.
    fn import_folders(&self) -> Vec<PathBuf>;
}

/// Why a file cannot be read or written, without the system's number for it.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}

/// One version of one file.
#[derive(Debug)]
pub struct Source {
    pub id: FileId,
    pub path: Arc<Path>,
    pub tree: File,
    outlines: OnceLock<Vec<Outline>>,
    /// The first module of each name.
    by_name: OnceLock<FxHashMap<Box<str>, usize>>,
    syntax_errors: OnceLock<Vec<Diagnostic>>,
    is_in_other_language: OnceLock<bool>,
}

/// The entries of a module that matter to other items.
#[derive(Debug)]
pub(super) struct Outline {
    pub name: Option<Box<str>>,
    pub header: Option<usize>,
    pub entries: Range<usize>,
    pub imports: Vec<usize>,
    /// Every entry that declares something. In the older TRS form, where a function's first use declares it, rules too.
    pub declarations: Vec<usize>,
}

impl Source {
    pub fn new(id: FileId, path: Arc<Path>, tree: File) -> Arc<Source> {
        Arc::new(Source {
            id,
            path,
            tree,
            outlines: OnceLock::new(),
            by_name: OnceLock::new(),
            syntax_errors: OnceLock::new(),
            is_in_other_language: OnceLock::new(),
        })
    }

    /// The format that the extension of `path` stands for.
    pub fn format_of(path: &Path) -> Option<Format> {
        Format::from_extension(path.extension()?.to_str()?)
    }

    /// The file's name without its folder.
    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// By place.
    pub(super) fn syntax_errors(&self) -> &[Diagnostic] {
        self.syntax_errors.get_or_init(|| self.tree.diagnostics().into_iter().filter(Diagnostic::is_error).collect())
    }

    pub(super) fn is_in_other_language(&self) -> bool {
        *self.is_in_other_language.get_or_init(|| self.tree.other_language().is_some())
    }

    /// Never empty.
    pub(super) fn outlines(&self) -> &[Outline] {
        self.outlines.get_or_init(|| {
            let modules = self.tree.modules();
            if modules.is_empty() {
                return vec![self.outline_of(None, None, 0..self.tree.entries().len())];
            }
            modules.into_iter().map(|module| self.outline_of(module.name, module.header, module.entries)).collect()
        })
    }

    /// The module named as the file, else the last.
    pub(super) fn main_module(&self) -> usize {
        let stem = self.path.file_stem().and_then(|stem| stem.to_str());
        stem.and_then(|stem| self.module_named(&composed(stem))).unwrap_or(self.outlines().len() - 1)
    }

    /// The first, if there are several.
    pub(super) fn module_named(&self, name: &str) -> Option<usize> {
        let by_name = self.by_name.get_or_init(|| {
            let outlines = self.outlines().iter().enumerate().rev();
            outlines.filter_map(|(index, outline)| Some((outline.name.clone()?, index))).collect()
        });
        by_name.get(name).copied()
    }

    fn outline_of(&self, name: Option<&str>, header: Option<usize>, entries: Range<usize>) -> Outline {
        let (mut imports, mut declarations) = (Vec::new(), Vec::new());
        let rules_declare = self.tree.format() == Format::Trs;
        for (index, entry) in entries.clone().zip(&self.tree.entries()[entries.clone()]) {
            match entry.declares {
                Some(Section::Import) => imports.push(index),
                Some(_) => declarations.push(index),
                None if rules_declare && matches!(entry.item.kind, ItemKind::Rule(_)) => declarations.push(index),
                None => {}
            }
        }
        Outline { name: name.map(Box::from), header, entries, imports, declarations }
    }
}
