//! Whatever the edits, what is kept between them gives what a fresh load gives.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use lrr_core::Cancel;
use lrr_core::resolve::{Findings, Source, Sources, Unit};
use lrr_engine::internal::{Files, check_within};
use lrr_syntax::{Diagnostic, FileId};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::*;

const GROUPS: &[&[(&str, &str)]] = &[
    &[
        (
            "lib.m",
            "module lib\r\nexport f, c, x ;\r\nvar x ;\r\nfunc f(1), c, d ;\r\nrule f(c) => d ; # 𝔹\r\n f(d) => c ;\r\nend module lib\r\n",
        ),
        (
            "main.m",
            "module near export g ; func g(2) ; end module near\rmodule main\rimport lib, near ;\rvar y ;\rfunc a, h(1) ;\rrule f(x) => a ;\r g(y, y) => h(\"é𝔹\") ;\r h(h(y)) => y ;\reval f(a) == a ;\r f(c) == c ;\rend module main",
        ),
        ("main.t", "h(h(a)) == a\nf(c)\n"),
    ],
    &[
        ("lib.rec", "REC-SPEC Lib\nOPNS\n f : S -> S\nVARS\n x : S\nRULES\n f(x) -> c\n f(d) -> d\nEND-SPEC\n"),
        (
            "main.rec",
            "REC-SPEC Main : Lib\nSORTS S\nCONS\n c : -> S\n d : -> S\nRULES\n f(c) -> d if c <> d\nEVAL\n f(c)\nEND-SPEC\n",
        ),
    ],
    &[
        ("a.ari", "(format TRS)\n(fun f 2)\n(fun c 0)\n(rule (f x c) x)\n(rule (f c y) (f y y)) ; 𝔹\n"),
        ("a.trs", "(VAR x y)\r\n(RULES\r\n f(x, c) -> x\r\n f(c, y) -> g(y)\r\n)\r\n"),
    ],
];

const PIECES: &[&str] = &[
    "",
    "",
    " ",
    "\n",
    "\r",
    "\r\n",
    "𝔹",
    ";",
    ",",
    "(",
    ")",
    "\"",
    "#",
    "rem ",
    "=>",
    "->",
    "a",
    "c",
    "f",
    "x",
    "2",
    "y, ",
    "d, ",
    "inc(1), ",
    "f(c) => c ;",
    "memo f ;",
    "ac g ;",
    "import main ;",
    "end module lib\n",
    "module lib\n",
    "(fun x 0)",
    "# lrr: allow(not-confluent)\n",
];

/// A replacement of some characters, which is taken back after the check if `is_undone`, to keep the text near sense.
#[derive(Clone, Debug)]
struct Step {
    file: Index,
    start: Index,
    length: usize,
    text: &'static str,
    is_undone: bool,
}

fn steps(count: usize) -> impl Strategy<Value = Vec<Step>> {
    let length = prop_oneof![4 => Just(0), 4 => 1..3_usize, 1 => 3..40_usize];
    let step = (any::<Index>(), any::<Index>(), length, select(PIECES), prop::bool::weighted(0.75));
    prop::collection::vec(
        step.prop_map(|(file, start, length, text, is_undone)| Step { file, start, length, text, is_undone }),
        count,
    )
}

/// An editor: plain strings beside the workspace that it keeps in step.
struct Editor {
    workspace: Workspace,
    texts: Vec<(PathBuf, String)>,
    encoding: Encoding,
    _folder: tempfile::TempDir,
}

impl Editor {
    fn new(files: &[(&str, &str)], encoding: Encoding) -> Editor {
        let (folder, mut workspace, mut settings) =
            (tempfile::tempdir().unwrap(), Workspace::default(), Settings::default());
        // Steps, unlike time, end an evaluation at the same place each time.
        (settings.automatic.steps, settings.automatic.time) = (500, Duration::from_secs(60));
        workspace.set_settings(settings);
        let texts: Vec<_> = files.iter().map(|(name, text)| (folder.path().join(name), (*text).to_owned())).collect();
        for (path, text) in &texts {
            let opened = Opened { name: path.to_string_lossy().into(), version: 0 };
            workspace.open(path, Source::format_of(path).unwrap(), opened, text);
        }
        Editor { workspace, texts, encoding, _folder: folder }
    }

    fn take(&mut self, step: &Step, mut after_edit: impl FnMut(&Editor)) {
        let (file, text) = (step.file.index(self.texts.len()), step.file.get(&self.texts).1.clone());
        // No position lies between CR and LF.
        let is_place =
            |&at: &usize| text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'));
        let places: Vec<_> = (0..=text.len()).filter(is_place).collect();
        let first = step.start.index(places.len());
        let (start, end) = (places[first], places[(first + step.length).min(places.len() - 1)]);
        let range = Some((self.position(&text[..start]), self.position(&text[..end])));
        self.change(
            file,
            TextChange { range, text: step.text.to_owned() },
            [&text[..start], step.text, &text[end..]].concat(),
        );
        after_edit(self);
        if step.is_undone {
            self.change(file, TextChange { range: None, text: text.clone() }, text);
            after_edit(self);
        }
    }

    fn change(&mut self, file: usize, change: TextChange, result: String) {
        self.workspace.edit(&self.texts[file].0.to_string_lossy(), 1, &[change], self.encoding);
        self.texts[file].1 = result;
    }

    fn position(&self, before: &str) -> LineColumn {
        let line = before.replace("\r\n", "\n").matches(['\n', '\r']).count() as u32;
        let last = before.rsplit(['\n', '\r']).next().unwrap();
        let column = [last.len(), last.encode_utf16().count(), last.chars().count()][self.encoding as usize];
        LineColumn { line, column: column as u32 }
    }

    /// `diagnose` gives the diagnostics of an open document.
    fn assert_fresh(&self, diagnose: impl Fn(&Snapshot, &Document) -> Vec<Diagnostic>) {
        let snapshot = self.workspace.snapshot();
        for (path, text) in &self.texts {
            let mut disk: HashMap<_, _> = self.texts.iter().cloned().collect();
            let mut files = Files::new(&mut disk);
            let fresh = Unit::load(&files.source(path).unwrap(), &mut files, None);
            let document = snapshot.document_at(path).unwrap();
            assert_eq!(document.text.slice(document.text.whole()), *text);
            assert_eq!(*document.tree(), fresh.root().tree);

            let unit = snapshot.unit(&document);
            let programs = |unit: &Unit| -> Vec<_> {
                unit.modules().map(|(id, _)| unit.rules(id).program.rules().to_vec()).collect()
            };
            assert_eq!((unit.signature(), programs(&unit)), (fresh.signature(), programs(&fresh)));

            let mut expected = check_within(&fresh, &snapshot.settings.automatic_limits(&Cancel::default())).unwrap();
            let our_id = |file: FileId| snapshot.document_at(&fresh.source(file).unwrap().path).unwrap().id();
            expected
                .iter_mut()
                .flat_map(|found| &mut found.related)
                .for_each(|related| related.file = related.file.map(our_id));
            assert_eq!(diagnose(&snapshot, &document), expected, "in {text:?}");
        }
    }
}

fn diagnose(snapshot: &Snapshot, document: &Document) -> Vec<Diagnostic> {
    let unit = snapshot.unit(document);
    let slow = Producer::ALL.map(|producer| producer.run(snapshot, document, &unit, &Cancel::default()).unwrap());
    Findings::merge(document.tree(), [&unit.findings()].into_iter().chain(&slow))
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 50, ..Config::default() }
}

fn encodings() -> impl Strategy<Value = Encoding> {
    select(&[Encoding::Utf8, Encoding::Utf16, Encoding::Utf32][..])
}

proptest! {
    #![proptest_config(seeded(30))]
    #[test]
    fn after_each_edit_trees_and_diagnostics_equal_a_fresh_load(files in select(GROUPS), encoding in encodings(), steps in steps(20)) {
        let mut editor = Editor::new(files, encoding);
        steps.iter().for_each(|step| editor.take(step, |editor| editor.assert_fresh(diagnose)));
    }
}

proptest! {
    #![proptest_config(seeded(6))]
    #[test]
    fn after_a_burst_of_edits_the_analyzer_settles_on_a_fresh_load(files in select(GROUPS), steps in steps(24)) {
        let (published, (idle, idles)) = (Arc::new(Mutex::new(HashMap::new())), mpsc::channel());
        let sink = published.clone();
        let analyzer = Analyzer::start(move |event| match event {
            Event::Diagnostics(_, document, found) => _ = lock(&sink).insert(document.id(), found.to_vec()),
            Event::Busy(false) => _ = idle.send(()),
            _ => {}
        });
        let mut editor = Editor::new(files, Encoding::Utf16);
        for burst in steps.chunks(6) {
            burst.iter().for_each(|step| editor.take(step, |editor| analyzer.analyze(editor.workspace.snapshot())));
            // One more round, which surely ends after every signal that is thrown away here.
            while idles.try_recv().is_ok() {}
            analyzer.analyze(editor.workspace.snapshot());
            idles.recv().unwrap();
            editor.assert_fresh(|_, document| lock(&published)[&document.id()].clone());
        }
    }
}

#[test]
fn an_edit_inside_a_rule_resolves_that_rule_alone_and_a_renamed_declaration_its_users() {
    let mut editor =
        Editor::new(&[("a.m", "module a func f, g, h ; rule f => 1 ; g => 2 ; h => g ; end module a")], Encoding::Utf8);
    let mut reused_after = |old: &str, new: &str| {
        let unit = |editor: &Editor| editor.workspace.snapshot().unit(&editor.workspace.snapshot().open[0]);
        let (before, text) = (unit(&editor), editor.texts[0].1.replace(old, new));
        editor.change(0, TextChange { range: None, text: text.clone() }, text);
        let after = unit(&editor);
        let pairs = before.items(before.main_module()).zip(after.items(after.main_module()));
        pairs.map(|((_, before), (_, after))| Arc::ptr_eq(before, after)).collect::<Vec<_>>()
    };
    assert_eq!(reused_after("2", "3"), [true, false, true]);
    assert_eq!(reused_after("f, g,", "f, gg,"), [true, false, false]);
}

#[test]
fn an_edit_of_the_axioms_reaches_the_rules_and_results_that_they_bear_on() {
    let text = "module a var x ; func f(2), k(2), g(1), a, b, e ; AXIOMS rule f(x, g(x)) => b ; f(a, b) => a ;
        f(b, a) => b ; k(x, e) => x ; a \\ b => a ; eval g(e) == b ; f(a, a, a) ; end module a";
    let mut editor = Editor::new(&[("a.m", text)], Encoding::Utf8);
    let mut edit = |text: String| {
        editor.change(0, TextChange { range: None, text: text.clone() }, text);
        editor.assert_fresh(diagnose);
    };
    let edits = ["", "comm f ;", "ac f ;", "ac f, k ; unit k(e) ;", "assoc f ; unit f(a) ;", "conj k ;", "ac k ;"];
    edits.iter().for_each(|axioms| edit(text.replace("AXIOMS", axioms)));
    // The first rule collapses to one for `g`, which does not lead to `f`.
    let text = text.replace("AXIOMS", "ac f ; unit f(e) ;");
    [text.clone(), text.replace("g(x)) => b", "g(x)) => a")].into_iter().for_each(edit);
}

#[test]
fn slow_diagnostics_move_with_an_edit_above_them_and_go_with_one_inside() {
    let text = "module a func f, g ; rule g => 0 ; f => 1 ; f => 2 ; end module a";
    let editor = Editor::new(&[("a.m", text)], Encoding::Utf8);
    let (snapshot, document) = (editor.workspace.snapshot(), editor.workspace.snapshot().open[0].clone());
    let findings = Producer::Overlaps.run(&snapshot, &document, &snapshot.unit(&document), &Cancel::default()).unwrap();
    let carried = |old: &str, new: &str| {
        let (mut findings, change) = (findings.clone(), TextChange { range: None, text: text.replace(old, new) });
        carry::carry(&mut findings, document.tree(), document.edited(2, &[change], Encoding::Utf8).tree());
        findings.diagnostics.iter().map(|found| (found.span.start, found.related[0].span.start)).collect::<Vec<_>>()
    };
    assert_eq!(carried("0", "000"), [(46, 37)]);
    assert_eq!(carried("1", "2"), []);
}
