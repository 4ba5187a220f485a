//! Follows imports from a root file to all the modules that it needs.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_syntax::{FileId, Format, ItemKind, Span, composed, decomposed};
use rustc_hash::FxHashMap;

use super::source::{Outline, cause};
use super::suggest::Suggester;
use super::{ModuleId, Problem, ProblemKind, Source, Sources};

/// A module with its imports found.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub source: Arc<Source>,
    /// Which module of its file this is.
    pub index: usize,
    pub imports: Vec<Import>,
    /// Each with its entry.
    pub problems: Vec<(usize, Problem)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Import {
    pub target: ModuleId,
    /// The entry and the name in it. A term file may get its module without naming it.
    pub written: Option<(usize, Span)>,
}

/// Every module of `root` and all that they import, each after its imports.
/// `module_file` is the module of a term file, whatever that says itself.
pub(super) fn link(root: &Arc<Source>, module_file: Option<Arc<Source>>, sources: &mut dyn Sources) -> Vec<Link> {
    let mut linker = Linker {
        sources,
        module_file,
        done: Vec::new(),
        states: FxHashMap::default(),
        path: Vec::new(),
        suggestions_left: 8,
        listings: FxHashMap::default(),
    };
    for index in 0..root.outlines().len() {
        if !linker.states.contains_key(&(root.id, index)) {
            linker.enter(root.clone(), index);
            linker.run();
        }
    }
    linker.done
}

impl Link {
    pub fn outline(&self) -> &Outline {
        &self.source.outlines()[self.index]
    }

    pub fn name(&self) -> String {
        self.outline().name.as_deref().map_or_else(|| self.source.name(), str::to_owned)
    }

    pub fn is_same(&self, other: &Link) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
            && (self.index, &self.imports, &self.problems) == (other.index, &other.imports, &other.problems)
    }
}

/// Of a longer cycle, a message names these and the last.
const NAMED_IN_CYCLE: usize = 8;

struct Linker<'a> {
    sources: &'a mut dyn Sources,
    module_file: Option<Arc<Source>>,
    done: Vec<Link>,
    states: FxHashMap<(FileId, usize), State>,
    /// The modules being linked, each imported by the one before, with the imports still to follow.
    path: Vec<(Link, Vec<Wanted>)>,
    /// Each costs a look through the folders.
    suggestions_left: usize,
    /// For REC's imports: the files of each folder that was listed, by their names in lower case.
    listings: FxHashMap<PathBuf, FxHashMap<String, PathBuf>>,
}

#[derive(Clone, Copy)]
enum State {
    /// With its place in the path.
    Open(usize),
    Done(ModuleId),
}

struct Wanted {
    source: Arc<Source>,
    index: usize,
    written: Option<(usize, Span)>,
}

impl Linker<'_> {
    fn run(&mut self) {
        while let Some((link, wanted)) = self.path.last_mut() {
            let Some(next) = wanted.last() else {
                self.states.insert((link.source.id, link.index), State::Done(ModuleId(self.done.len() as u32)));
                self.done.extend(self.path.pop().map(|(link, _)| link));
                continue;
            };
            let written = next.written;
            match self.states.get(&(next.source.id, next.index)).copied() {
                None => {
                    let (source, index) = (next.source.clone(), next.index);
                    self.enter(source, index);
                }
                Some(State::Done(target)) => {
                    link.imports.push(Import { target, written });
                    wanted.pop();
                }
                Some(State::Open(start)) => {
                    wanted.pop();
                    self.report_cycle(start, written);
                }
            }
        }
    }

    fn report_cycle(&mut self, start: usize, written: Option<(usize, Span)>) {
        let (cycle, name) = (&self.path[start..], |(link, _): &(Link, _)| format!("`{}`", link.name()));
        let mut names: Vec<_> = cycle.iter().take(NAMED_IN_CYCLE).map(name).collect();
        if let Some((last, between)) = cycle[names.len()..].split_last() {
            names.extend((!between.is_empty()).then(|| format!("… {} more …", between.len())));
            names.push(name(last));
        }
        names.push(name(&cycle[0]));
        if let (Some((entry, span)), Some((link, _))) = (written, self.path.last_mut()) {
            link.problems.push((entry, Problem { span, kind: ProblemKind::ImportCycle(names.join(" → ").into()) }));
        }
    }

    fn enter(&mut self, source: Arc<Source>, index: usize) {
        self.states.insert((source.id, index), State::Open(self.path.len()));
        let mut link = Link { source: source.clone(), index, imports: Vec::new(), problems: Vec::new() };
        link.problems.extend(duplicate_header(&source, index));
        let is_terms = source.tree.format() == Format::Terms;
        let mut wanted = Vec::new();
        let given = self.module_file.take();
        let imports: &[usize] = if given.is_some() { &[] } else { &source.outlines()[index].imports };
        for &entry in imports {
            let item = &source.tree.entries()[entry].item;
            let ItemKind::Declarations(names) = &item.kind else { continue };
            for span in names.iter().map(|declaration| declaration.name) {
                let found = match is_terms && entry != imports[0] {
                    true => Err(ProblemKind::SecondImport),
                    false => self.find(&source, index, item.name(span)),
                };
                match found {
                    Ok((source, index)) => wanted.push(Wanted { source, index, written: Some((entry, span)) }),
                    Err(kind) => link.problems.push((entry, Problem { span, kind })),
                }
            }
        }
        if is_terms && imports.is_empty() {
            let module = given.or_else(|| self.module_of_terms(&source));
            wanted.extend(module.map(|source| Wanted { index: source.main_module(), source, written: None }));
        }
        wanted.reverse();
        self.path.push((link, wanted));
    }

    fn find(&mut self, importer: &Arc<Source>, index: usize, name: &str) -> Result<(Arc<Source>, usize), ProblemKind> {
        let in_file = importer.module_named(name);
        if let Some(earlier) = in_file.filter(|&found| found < index) {
            return Ok((importer.clone(), earlier));
        }
        // A name is never a path: an import cannot reach outside the folders that are searched.
        if !name.contains(['/', '\\', ':']) {
            for folder in self.folders(importer) {
                match self.find_in(&folder, name, importer.tree.format())? {
                    Some(source) if source.id == importer.id && source.main_module() > index => break,
                    Some(source) => return Ok((source.clone(), source.main_module())),
                    None => {}
                }
            }
        }
        Err(if in_file.is_some_and(|found| found > index) {
            ProblemKind::LaterImport
        } else {
            ProblemKind::MissingImport(self.nearest(importer, index, name))
        })
    }

    fn nearest(&mut self, importer: &Source, index: usize, name: &str) -> Option<Arc<str>> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let format = if importer.tree.format() == Format::Rec { Format::Rec } else { Format::Module };
        let mut paths: Vec<_> = self.folders(importer).iter().flat_map(|folder| self.sources.list(folder)).collect();
        paths.retain(|path| Source::format_of(path) == Some(format) && *path != *importer.path);
        let stems = paths.iter().filter_map(|path| path.file_stem()?.to_str());
        let earlier = importer.outlines()[..index].iter().filter_map(|outline| outline.name.as_deref());
        let names: Vec<Arc<str>> = stems.chain(earlier).filter(|known| *known != name).map(Arc::from).collect();
        Suggester::new().nearest(0, name, names.iter().map(|known| (known, ())), |()| true)
    }

    fn folders(&self, importer: &Source) -> Vec<PathBuf> {
        std::iter::once(importer.folder().to_owned()).chain(self.sources.import_folders()).collect()
    }

    fn find_in(&mut self, folder: &Path, name: &str, format: Format) -> Result<Option<Arc<Source>>, ProblemKind> {
        if format != Format::Rec {
            // A file may be named in either Unicode form.
            let other_form = Some(decomposed(name)).filter(|other| other != name);
            let stems = std::iter::once(name).chain(other_form.as_deref());
            let mut files = stems.flat_map(|stem| [format!("{stem}.m"), format!("{stem}.lrr")]);
            return files.find_map(|file| self.open(&folder.join(file)).transpose()).transpose();
        }
        let file = format!("{name}.rec").to_lowercase();
        if let Some(source) = self.open(&folder.join(&file))? {
            return Ok(Some(source));
        }
        let listing = self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let mut paths = self.sources.list(folder);
            // Of names that differ only in case, the least stays.
            paths.sort_unstable_by(|a, b| b.cmp(a));
            let key = |path: &Path| Some(composed(&path.file_name()?.to_string_lossy()).to_lowercase());
            paths.into_iter().filter_map(|path| Some((key(&path)?, path))).collect()
        });
        listing.get(&file).cloned().map_or(Ok(None), |path| self.open(&path))
    }

    fn open(&mut self, path: &Path) -> Result<Option<Arc<Source>>, ProblemKind> {
        match self.sources.source(path) {
            Ok(source) => Ok(Some(source)),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            Err(error) => Err(ProblemKind::UnreadableImport(format!("{}: {}", path.display(), cause(&error)).into())),
        }
    }

    /// The module file of the same stem, else the only one in the folder.
    fn module_of_terms(&mut self, terms: &Source) -> Option<Arc<Source>> {
        let stem = terms.path.file_stem()?.to_string_lossy();
        if let Ok(Some(source)) = self.find_in(terms.folder(), &composed(&stem), Format::Module) {
            return Some(source);
        }
        let mut modules = self.sources.list(terms.folder());
        modules.retain(|path| Source::format_of(path) == Some(Format::Module));
        if let [only] = &modules[..] { self.sources.source(only).ok() } else { None }
    }
}

fn duplicate_header(source: &Source, index: usize) -> Option<(usize, Problem)> {
    let own = &source.outlines()[index];
    let first = source.module_named(own.name.as_deref()?).filter(|&first| first < index)?;
    let first = source.outlines()[first].header?;
    let ItemKind::ModuleStart { name } = source.tree.entries()[own.header?].item.kind else { return None };
    Some((own.header?, Problem { span: name?, kind: ProblemKind::DuplicateModule(first) }))
}
