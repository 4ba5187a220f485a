use lrr_syntax::{Condition, File, Format, Item, ItemKind, Literal, Term};
use proptest::prelude::*;

use crate::samples;

/// What each item means, a line each, without any trace of its layout.
pub fn outline(file: &File) -> Vec<String> {
    file.entries().iter().filter_map(|entry| describe(&entry.item)).collect()
}

fn describe(item: &Item) -> Option<String> {
    let terms = item.terms().map(|term| preorder(item, term)).collect::<Vec<_>>().join(" ‖ ");
    Some(match &item.kind {
        ItemKind::ModuleStart { name } => format!("module {}", name.map_or("", |name| item.name(name))),
        ItemKind::ModuleEnd { name } => format!("end {}", name.map_or("", |name| item.name(name))),
        ItemKind::Section(section) => format!("{section:?}:"),
        ItemKind::Declarations(list) => {
            list.iter().map(|one| format!("  {:?} {}/{}", one.section, item.name(one.name), one.arity())).collect()
        }
        ItemKind::Rule(rule) => {
            let context = if rule.context.is_some() { " context" } else { "" };
            let otherwise = if rule.otherwise.is_some() { " otherwise" } else { "" };
            let signs = rule.conditions.iter().map(|condition| match condition {
                Condition::Holds(_) => " if",
                Condition::Equal(..) => " =",
                Condition::Differ(..) => " <>",
            });
            format!("  rule{context}{}{otherwise}: {terms}", signs.collect::<String>())
        }
        ItemKind::Eval(_) => format!("  eval: {terms}"),
        ItemKind::Broken => format!("  broken: {}", item.slice(item.span)),
        ItemKind::Trivia => return None,
    })
}

fn preorder(item: &Item, term: &Term) -> String {
    let nodes = term.nodes.iter().map(|node| match node.arity {
        0 => item.name(node.head).to_owned(),
        arity => format!("{}/{arity}", item.name(node.head)),
    });
    nodes.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_format_gives_the_same_kind_of_tree() {
    let samples = [
        (Format::Module, samples::MODULE),
        (Format::Terms, samples::TERMS),
        (Format::Rec, samples::REC),
        (Format::Ari, samples::ARI),
        (Format::Trs, samples::TRS),
    ];
    let outlines = samples.map(|(format, text)| {
        let file = File::parse(text, format);
        assert!(file.diagnostics().iter().all(|found| !found.is_error()), "{:#?}", file.diagnostics());
        for ending in ["\r\n", "\r"] {
            assert_eq!(outline(&File::parse(&text.replace('\n', ending), format)), outline(&file));
        }
        outline(&file).join("\n")
    });
    insta::assert_snapshot!(outlines.join("\n\n"));
}

#[test]
fn nodes_know_their_places_and_arguments() {
    let file = File::parse_term(" f(g(a), {}, b) ", Format::Module);
    let item = &file.entries()[0].item;
    let term = item.terms().next().unwrap();
    let text = |index: usize| item.slice(term.nodes[index].span);
    assert_eq!(term.arguments(0).map(text).collect::<Vec<_>>(), ["g(a)", "{}", "b"]);
    assert_eq!(term.path_to(5).map(text).collect::<Vec<_>>(), ["f(g(a), {}, b)", "g(a)", "a"]);
}

#[test]
fn literals_have_their_values() {
    let file = File::parse_term(r#"f(-50, 1.0e300, 2e-3, true, '\'', "\u{e9}\n\\")"#, Format::Module);
    let item = &file.entries()[0].item;
    let values: Vec<_> = item.terms().flat_map(|term| &term.nodes[1..]).map(|node| item.literal(node.head)).collect();
    use Literal::*;
    assert_eq!(values, [Integer("-50"), Float(1e300), Float(0.002), Bool(true), Char('\''), String("é\n\\".into())]);
}

#[test]
fn a_lone_ari_term_has_two_spellings() {
    for text in ["(f |0| (g x))", "f(0,g(x))"] {
        assert_eq!(outline(&File::parse_term(text, Format::Ari)), ["  eval: f/2 0 g/1 x"]);
    }
}

#[test]
fn guards_stand_in_either_order() {
    for guards in ["if p, q otherwise", "otherwise if p, q"] {
        let file = File::parse(&format!("module m rule a => b {guards} ; end module m"), Format::Module);
        assert_eq!(outline(&file)[2], "  rule if if otherwise: a ‖ b ‖ p ‖ q");
    }
}

#[test]
fn a_deep_term_needs_no_stack() {
    let depth = 200_000;
    for (format, open) in [(Format::Module, "s("), (Format::Ari, "(s ")] {
        let file = File::parse_term(&format!("{}z{}", open.repeat(depth), ")".repeat(depth)), format);
        assert_eq!(file.entries()[0].item.terms().next().unwrap().root().size as usize, depth + 1);
    }
}

#[test]
fn a_file_may_hold_several_modules() {
    let file = File::parse("module a end module a module `b` var x ; end module b", Format::Module);
    let modules: Vec<_> = file.modules().into_iter().map(|module| (module.name, module.entries)).collect();
    assert_eq!(modules, [(Some("a"), 0..2), (Some("b"), 2..6)]);
    assert_eq!(file.diagnostics(), []);
}

proptest! {
    #![proptest_config(samples::seeded())]

    #[test]
    fn a_spelled_name_reads_back(name in "[a0_'\"`|=>:;,( #.\\\\é-]{1,3}|end|true|if|eval|META|:cost") {
        for format in [Format::Module, Format::Rec, Format::Ari, Format::Trs] {
            let Some(spelled) = format.spell(&name) else { continue };
            let file = File::parse_term(&format!("{spelled}({spelled},{spelled})"), format);
            prop_assert_eq!(outline(&file), [format!("  eval: {name}/2 {name} {name}")]);
        }
    }
}
