//! The files that the paths of a command stand for.

use std::fs;
use std::path::{Path, PathBuf};

use lrr_core::resolve::Source;
use lrr_syntax::{File, Format, ItemKind, Section};

use super::status::{Failure, Status};
use crate::files::{is_foreign, read};

/// Each file itself, and for each folder our files in it and below it, by name. Unreadable folders are reported.
pub fn files(paths: &[PathBuf]) -> (Vec<PathBuf>, Status) {
    let (mut found, mut status) = (Vec::new(), Status::Done);
    let mut pending: Vec<_> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        if !path.is_dir() {
            found.push(path);
            continue;
        }
        match fs::read_dir(&path).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
            Ok(mut entries) => {
                entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
                entries.sort_by_key(fs::DirEntry::file_name);
                // A link to a folder is not followed: it could lead in a circle.
                let (folders, files): (Vec<_>, _) =
                    entries.iter().partition(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
                found.extend(ours(files.into_iter().map(fs::DirEntry::path).filter(|path| path.is_file()).collect()));
                pending.extend(folders.into_iter().rev().map(fs::DirEntry::path));
            }
            Err(cause) => status = Failure::of_file("read", &path, &cause).report(),
        }
    }
    (found, status)
}

/// Of one folder's files. A `.t` must also name its module, or stand beside one.
fn ours(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    files.retain(|path| match Source::format_of(path) {
        Some(Format::Module) if path.extension().is_some_and(|extension| extension == "lrr") => true,
        Some(format @ (Format::Module | Format::Rec)) => reads_as(path, format, |file| !is_foreign(file)),
        format => format.is_some(),
    });
    let has_module = files.iter().any(|path| Source::format_of(path) == Some(Format::Module));
    let is_ours = |file: &File| {
        let first = &file.entries()[0].item;
        first.kind == ItemKind::Section(Section::Import) || (has_module && !is_foreign(file))
    };
    files.retain(|path| Source::format_of(path) != Some(Format::Terms) || reads_as(path, Format::Terms, is_ours));
    files
}

/// A file that cannot be opened counts, so that the command reports it.
fn reads_as(path: &Path, format: Format, is_ours: impl Fn(&File) -> bool) -> bool {
    match read(path) {
        Ok(decoded) => is_ours(&File::parse(&decoded.text, format)),
        Err(cause) => cause.get_ref().and_then(|cause| cause.downcast_ref()) != Some(&lrr_syntax::DecodeError::NotText),
    }
}
