use lrr_syntax::{Code, File, Format, TokenKind};
use proptest::prelude::*;

use crate::samples::{self, damage, sample, seeded};
use crate::trees::outline;

fn format(text: &str, format: Format) -> String {
    File::parse(text, format).formatted()
}

#[test]
fn lays_out_every_format() {
    let untidy = "\n\n  module   m import;var x,\ny;\n\n\n\nfunc f ( 1 );\nrule\n# why\nf(x)=>f(\nx\n)\nif >(x,0);  \t\nend module m";
    let texts = [
        format(samples::MODULE, Format::Module),
        format(untidy, Format::Module),
        format(samples::TERMS, Format::Terms),
        format(samples::REC, Format::Rec),
        format(samples::ARI, Format::Ari),
        format(samples::TRS, Format::Trs),
    ];
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn leaves_a_broken_item_alone() {
    let text = "module m\nrule a=>b;\n  f( x,=>x  ;\nc=>d;\nend module m\n";
    assert_eq!(format(text, Format::Module), "module m\nrule a => b ;\n  f( x,=>x  ;\n     c => d ;\nend module m\n");
}

#[test]
fn keeps_the_line_ends() {
    for ending in ["\r\n", "\r"] {
        let text = samples::MODULE.replace('\n', ending);
        assert_eq!(format(&text, Format::Module), format(samples::MODULE, Format::Module).replace('\n', ending));
    }
}

/// All that a file says: its items, comments and errors, and what is silenced where.
fn meaning(file: &File) -> impl PartialEq + std::fmt::Debug {
    let entries = || file.entries().iter();
    let comments = entries().flat_map(|entry| {
        let comments = entry.item.tokens().filter(|token| token.kind == TokenKind::Comment);
        comments.map(|token| entry.item.slice(token.span).trim_end().to_owned())
    });
    (
        outline(file),
        comments.collect::<Vec<_>>(),
        file.diagnostics().into_iter().map(|found| found.message).collect::<Vec<_>>(),
        entries()
            .map(|entry| [Code::Unused, Code::Overlap].map(|code| file.allows(code, entry.start)))
            .collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn keeps_the_meaning_and_is_idempotent((format, text) in sample(), edits in prop::collection::vec(damage(), 0..6)) {
        let mut text = text.to_owned();
        for edit in edits {
            text.replace_range(edit.span(&text).range(), &edit.text);
        }
        let file = File::parse(&text, format);
        let formatted = File::parse(&file.formatted(), format);
        prop_assert_eq!(meaning(&formatted), meaning(&file), "{:?} became {:?}", text, formatted.text());
        prop_assert_eq!(formatted.formatted(), formatted.text(), "from {:?}", text);
    }
}
