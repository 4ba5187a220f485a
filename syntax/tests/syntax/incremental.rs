use std::sync::Arc;

use lrr_syntax::{File, Format, Span};
use proptest::prelude::*;

use crate::samples::{damage, sample, seeded};

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_edited_file_equals_a_fresh_parse((format, text) in sample(), edits in prop::collection::vec(damage(), 1..12)) {
        let (mut file, mut text) = (File::parse(text, format), text.to_owned());
        for edit in edits {
            let (before, span) = (file.clone(), edit.span(&text));
            let change = file.edit(span, &edit.text);
            text.replace_range(span.range(), &edit.text);
            prop_assert_eq!(&file.text(), &text);
            prop_assert!(file == File::parse(&text, format), "{text:?}");

            let (old, new) = (before.entries(), file.entries());
            let old = old[..change.removed.start].iter().chain(&old[change.removed.end..]);
            let new = new[..change.inserted.start].iter().chain(&new[change.inserted.end..]);
            prop_assert!(old.map(|entry| Arc::as_ptr(&entry.item)).eq(new.map(|entry| Arc::as_ptr(&entry.item))));
            assert_places_are_in(&file, &text);
            assert_places_are_in(&File::parse_term(&edit.text, format), &edit.text);
        }
    }
}

fn assert_places_are_in(file: &File, text: &str) {
    for diagnostic in file.diagnostics() {
        let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
        for span in edits.chain(diagnostic.related.iter().map(|related| related.span)).chain([diagnostic.span]) {
            assert!(text.get(span.range()).is_some(), "{diagnostic:?} in {text:?}");
        }
    }
    for (index, entry) in file.entries().iter().enumerate() {
        assert!(entry.item.tokens().all(|token| entry.item.text.get(token.span.range()).is_some()));
        assert!(file.comment(index).is_none_or(|comment| !comment.is_empty()));
    }
}

#[test]
fn an_edit_in_a_rule_or_a_list_changes_one_item() {
    let text =
        format!("module m func {} z ;\nrule\n{}end module m", "f(1),\n".repeat(500), "f(z) => z ;\n".repeat(500));
    let mut file = File::parse(&text, Format::Module);
    for at in [text.rfind("=> z").unwrap() + 3, text.find("f(1)").unwrap() + 600] {
        let change = file.edit(Span::from(at..at + 1), "quux");
        assert_eq!((change.removed.len(), change.inserted.len()), (1, 1));
    }
}
