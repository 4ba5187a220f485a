//! A file on its own, with one small library in each format for it to import.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::resolve::{Source, Unit};
use lrr_engine::internal::Files;
use lrr_syntax::{Diagnostic, File, FileId, Format};

const LIBRARIES: [(&str, &str); 2] = [
    ("fib.m", include_str!("../../examples/paper/fib.m")),
    ("peano.rec", include_str!("../../examples/formats/peano.rec")),
];

pub fn load(file: File, previous: Option<&Arc<Unit>>) -> Arc<Unit> {
    let mut libraries = HashMap::from(LIBRARIES.map(|(path, text)| (PathBuf::from(path), text.to_owned())));
    let root = Source::new(FileId(u32::MAX), Path::new("input").into(), file);
    Unit::load(&root, &mut Files::new(&mut libraries), previous)
}

pub fn load_module(text: &str) -> Arc<Unit> {
    load(File::parse(text, Format::Module), None)
}

/// An editor can show each place, and apply each fix.
pub fn assert_places_are_in(text: &str, diagnostics: &[Diagnostic]) {
    for found in diagnostics {
        let related = found.related.iter().filter(|related| related.file.is_none());
        let mut places: Vec<_> = related.map(|related| related.span).chain([found.span]).collect();
        for fix in &found.fixes {
            let mut edited: Vec<_> = fix.edits.iter().filter(|it| it.file.is_none()).map(|it| it.span).collect();
            edited.sort();
            assert!(edited.is_sorted_by(|first, next| first.end <= next.start), "the edits of {fix:?} overlap");
            places.extend(edited);
        }
        assert!(places.iter().all(|span| text.get(span.range()).is_some()), "{found:?} is not in {text:?}");
    }
}
