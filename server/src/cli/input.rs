//! Reads the files that a command is given, and their imports.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use lrr_core::resolve::{Findings, Source, Sources, Unit};
use lrr_engine::Loader;
use lrr_engine::internal::Files;
use lrr_syntax::{Code, Diagnostic, File, FileId, Format};

use super::report::Reporter;
use super::status::{Failure, Status, say};
use crate::files::read;

/// The disk, with the folders of `-I`.
#[derive(clap::Args, Clone)]
pub struct Disk {
    /// Look for imports in this folder too; may be repeated
    #[arg(short = 'I', value_name = "FOLDER", value_parser = folder)]
    import_folders: Vec<PathBuf>,
}

impl Disk {
    pub fn load(&self, path: &Path) -> Result<Arc<Unit>, Failure> {
        self.load_with_terms(path, None)
    }

    /// With a term file, that is the unit's root.
    pub fn load_with_terms(&self, path: &Path, terms: Option<&Path>) -> Result<Arc<Unit>, Failure> {
        let mut disk = self.clone();
        let mut files = Files::new(&mut disk);
        let source = files.source(path).map_err(|cause| unreadable(path, &cause))?;
        let Some(path) = terms else { return Ok(Unit::load(&source, &mut files, None)) };
        let terms =
            files.source_as(path, Format::Terms).map_err(|cause| match path.to_string_lossy().contains('(') {
                true => unreadable(path, &cause).with_hint("a term is given with -e"),
                false => unreadable(path, &cause),
            })?;
        if terms.id == source.id || source.tree.format() == Format::Terms {
            return Err(Failure::new(Status::Usage, "the module file comes first, and the term file second"));
        }
        let format = Source::format_of(path).filter(|&format| format != Format::Terms);
        if format.is_some_and(|format| File::parse(&terms.tree.text(), format).has_header()) {
            let message = format!("{} is a module, not a term file", path.display());
            return Err(
                Failure::new(Status::Usage, message).with_hint("name only the main one, which finds its imports")
            );
        }
        Ok(Unit::load_terms(&terms, &source, &mut files))
    }
}

impl Loader for Disk {
    fn read(&mut self, path: &Path) -> io::Result<String> {
        Ok(read(path)?.text)
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        let entries = fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
        entries.into_iter().flatten().flatten().map(|entry| folder.join(entry.file_name())).collect()
    }

    fn import_folders(&self) -> Vec<PathBuf> {
        self.import_folders.clone()
    }

    fn canonical(&mut self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

fn unreadable(path: &Path, cause: &io::Error) -> Failure {
    let failure = Failure::of_file("read", path, cause);
    let mut with_extensions = ["m", "lrr", "rec", "ari", "trs"].map(|it| path.with_added_extension(it)).into_iter();
    match with_extensions.find(|other| other.is_file()) {
        Some(meant) => failure.with_hint(&format!("did you mean {}?", meant.display())),
        None => failure,
    }
}

/// Shows `errors`, which come from [`Unit::errors`], and fails if there is one. Else it shows what may surprise.
pub fn refuse(unit: &Unit, errors: &[(FileId, Diagnostic)]) -> Result<(), Failure> {
    if errors.is_empty() {
        mention_surprises(unit);
        return Ok(());
    }
    let mut reporter = Reporter::new(unit);
    match fragment_notice(unit) {
        Some(notice) if errors.iter().all(|(_, error)| error.code == Code::UnknownName) => {
            reporter.say(unit.root().id, &notice);
            say("error: a fragment cannot be used alone; name the file that imports it");
        }
        _ => errors.iter().for_each(|(file, error)| reporter.say(*file, error)),
    }
    Err(Failure::silent(Status::Errors))
}

pub fn mention_surprises(unit: &Unit) {
    let mut reporter = Reporter::new(unit);
    unit.surprises().take(Findings::CAP).for_each(|(file, notice)| reporter.say(file, &notice));
}

/// A rule with a variable as its left side, or a new one on its right, is still a rule, though no engine can run it.
pub fn errors_that_hide_rules(unit: &Unit) -> Vec<(FileId, Diagnostic)> {
    let mut errors = unit.errors();
    errors.retain(|(_, error)| !matches!(error.code, Code::UnboundVariable | Code::VariableLeftSide));
    errors
}

/// What the editor shows in place of the unknown names of a REC file that leans on its importer.
fn fragment_notice(unit: &Unit) -> Option<Diagnostic> {
    let found = (unit.root().tree.format() == Format::Rec).then(|| unit.findings().diagnostics)?;
    let has_errors = found.iter().any(Diagnostic::is_error);
    found.into_iter().rfind(|notice| notice.code == Code::Notice && !has_errors)
}

/// The value of a `--timeout`.
pub fn seconds(word: &str) -> Result<Duration, &'static str> {
    let seconds = word.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or("expected a positive number of seconds")
}

fn folder(word: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(word)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}
