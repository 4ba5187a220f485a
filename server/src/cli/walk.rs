//! The files that the paths of a command stand for.

use std::path::{Path, PathBuf};

use lrr_core::resolve::Source;
use lrr_syntax::{DecodeError, File, Format, ItemKind, Section};
use walkdir::{DirEntry, WalkDir};

use super::status::{Failure, Status};
use crate::files::{is_foreign, read};

/// Each file itself, and for each folder our files in it and below it, by name. Unreadable folders are reported.
pub fn files(paths: &[PathBuf]) -> (Vec<PathBuf>, Status) {
    let (mut found, mut status) = (Vec::new(), Status::Done);
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        // A folder's files come before its folders, and so stand together.
        let walk = WalkDir::new(path).sort_by_key(|entry| (entry.file_type().is_dir(), entry.file_name().to_owned()));
        let is_shown = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
        let mut below = Vec::new();
        for entry in walk.into_iter().filter_entry(is_shown) {
            match entry {
                Ok(entry) => below.extend(Some(entry.into_path()).filter(|path| path.is_file())),
                Err(error) => {
                    let cause = error.io_error().expect("no link is followed, so none leads in a circle");
                    status = Failure::of_file("read", error.path().unwrap_or(path), cause).report();
                }
            }
        }
        found.extend(below.chunk_by(|a, b| a.parent() == b.parent()).flat_map(|files| ours(files.to_vec())));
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
    let text = match read(path) {
        Ok(decoded) => decoded.text,
        Err(cause) => match cause.get_ref().and_then(|cause| cause.downcast_ref()) {
            Some(DecodeError::NotText) => return false,
            // Another language's file may be in an encoding that is not ours.
            Some(DecodeError::Damaged { .. }) if let Ok(bytes) = std::fs::read(path) => {
                bytes.into_iter().filter(|byte| (1..0x80).contains(byte)).map(char::from).collect()
            }
            _ => return true,
        },
    };
    is_ours(&File::parse(&text, format))
}
