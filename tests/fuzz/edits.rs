//! A file that is parsed and resolved again after each edit, against a fresh load.
//!
//! The input is a text and then its edits, each after the byte 0xFF, which UTF-8 lacks. An edit is two bytes for its
//! place, one for the length that it removes, and the text that it inserts.

use lrr_core::resolve::Unit;
use lrr_syntax::{File, Format, Span};

use crate::load::load;

const MOST_EDITS: usize = 8;

pub fn edits(bytes: &[u8]) {
    let mut parts = bytes.split(|&byte| byte == 0xff);
    let mut text = String::from_utf8_lossy(parts.next().unwrap_or_default()).into_owned();
    let format = likely_format(&text);
    let mut file = File::parse(&text, format);
    let mut unit = load(file.clone(), None);
    for edit in parts.take(MOST_EDITS) {
        let &[high, low, removed, ref inserted @ ..] = edit else { continue };
        let start = text.floor_char_boundary(usize::from(u16::from_be_bytes([high, low])) % (text.len() + 1));
        let end = text.floor_char_boundary(start + usize::from(removed % 32));
        let inserted = String::from_utf8_lossy(inserted);
        file.edit(Span::from(start..end), &inserted);
        text.replace_range(start..end, &inserted);

        let fresh = File::parse(&text, format);
        assert!(file == fresh, "the trees of {text:?} differ");
        unit = load(file.clone(), Some(&unit));
        assert_same(&unit, &load(fresh, None), &text);
    }
}

/// So that any ordinary file is a good seed.
fn likely_format(text: &str) -> Format {
    let signs = [("module", Format::Module), ("SPEC", Format::Rec), ("(format", Format::Ari), ("(RULES", Format::Trs)];
    signs.into_iter().find(|(sign, _)| text.contains(sign)).map_or(Format::Terms, |(_, format)| format)
}

fn assert_same(edited: &Unit, fresh: &Unit, text: &str) {
    assert_eq!(edited.findings(), fresh.findings(), "in {text:?}");
    let items = |unit| Unit::modules(unit).flat_map(move |(module, _)| Unit::items(unit, module));
    assert!(items(edited).eq(items(fresh)), "the rules and terms of {text:?} differ");
}
