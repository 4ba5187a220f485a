//! The four parsers, with what stands directly on them: decoding, formatting, resolving and printing.

use lrr_core::Printer;
use lrr_core::resolve::Unit;
use lrr_syntax::{File, Format, TokenKind, decode};

use crate::load::{assert_places_are_in, load};

pub fn lrr(bytes: &[u8]) {
    read(bytes, Format::Module);
    read(bytes, Format::Terms);
}

pub fn rec(bytes: &[u8]) {
    read(bytes, Format::Rec);
}

pub fn ari(bytes: &[u8]) {
    read(bytes, Format::Ari);
}

pub fn trs(bytes: &[u8]) {
    read(bytes, Format::Trs);
}

fn read(bytes: &[u8], format: Format) {
    let Ok(decoded) = decode(bytes) else { return };
    let text = &decoded.text;
    assert_eq!(decoded.encoding.encode(text), bytes, "saving would change the file");

    let file = File::parse(text, format);
    assert_eq!(&file.text(), text);
    assert_formatting_keeps_the_meaning(&file);

    let unit = load(file, None);
    assert_places_are_in(text, &unit.findings().diagnostics);
    assert_printed_terms_read_back(&unit);
    let last_line = text.lines().next_back().unwrap_or_default();
    if let Err(errors) = unit.parse_query(unit.main_module(), last_line) {
        assert_places_are_in(last_line, &errors);
    }
}

fn assert_formatting_keeps_the_meaning(file: &File) {
    let once = File::parse(&file.formatted(), file.format());
    assert_eq!(tokens(&once), tokens(file), "{:?} became {:?}", file.text(), once.text());
    let codes = |file: &File| file.diagnostics().iter().map(|found| found.code).collect::<Vec<_>>();
    // Another language is told by how its lines look.
    if [file, &once].iter().all(|file| file.other_language().is_none()) {
        assert_eq!(codes(&once), codes(file), "{:?} became {:?}", file.text(), once.text());
    }
    assert_eq!(once.formatted(), once.text(), "formatting {:?} twice changes it twice", file.text());
}

/// A comment may lose the blanks at its end.
fn tokens(file: &File) -> Vec<(TokenKind, &str)> {
    let tokens = file.entries().iter().flat_map(|entry| entry.item.tokens().map(|token| (&entry.item, token)));
    let trimmed = tokens.map(|(item, token)| match (token.kind, item.slice(token.span)) {
        (TokenKind::Comment, text) => (token.kind, text.trim_end_matches(|c: char| !c.is_ascii_graphic())),
        other => other,
    });
    trimmed.collect()
}

fn assert_printed_terms_read_back(unit: &Unit) {
    if !unit.errors().is_empty() {
        return;
    }
    for (id, query) in unit.queries() {
        let printed = Printer::new(unit.signature(), &query.variables).term(query.term.root());
        let again = unit.parse_query(id.module, &printed).unwrap_or_else(|errors| panic!("{printed}: {errors:?}"));
        assert_eq!(again.term, query.term, "{printed} reads back as another term");
    }
}
