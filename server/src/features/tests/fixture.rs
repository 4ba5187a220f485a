//! Several files in one string, with a cursor and expected ranges drawn in.

use std::fs;
use std::sync::Arc;

use lrr_core::Cancel;
use lrr_core::resolve::{Place, Source};
use lrr_syntax::{Edit, Span};

use crate::features::View;
use crate::workspace::{Document, Opened, Settings, Workspace};

/// ```text
/// //- a.m             starts a file; without it there is one, main.m
/// rule f$0(x) => x ;  `$0` is the cursor, and `$1` the end of a selection
/// //   ^ label        a range of the line above
/// ```
/// The files are on the disk. Only the one with the cursor is open, or else the last.
pub struct Fixture {
    pub workspace: Workspace,
    pub selection: Span,
    folder: tempfile::TempDir,
    current: String,
    marks: Vec<(String, Span, String)>,
}

impl Fixture {
    pub fn new(drawing: &str) -> Fixture {
        let (mut files, mut marks, mut cursor) = (Vec::<(String, String)>::new(), Vec::new(), None);
        let (drawing, mut line_start) = (dedent(drawing), 0);
        let header = (!drawing.starts_with("//- ")).then_some("//- main.m\n");
        for line in header.into_iter().chain(drawing.split_inclusive('\n')) {
            if let Some(name) = line.strip_prefix("//- ") {
                files.push((name.trim().to_owned(), String::new()));
                continue;
            }
            let (name, text) = files.last_mut().unwrap();
            if line.trim_start().starts_with("//") {
                marks.extend(carets(line).map(|(span, label)| (name.clone(), span.shifted(line_start), label)));
                continue;
            }
            line_start = text.len() as u32;
            *text += line;
            if let Some(start) = text.find("$0") {
                text.replace_range(start..start + 2, "");
                let end = text.find("$1").inspect(|&end| text.replace_range(end..end + 2, "")).unwrap_or(start);
                cursor = Some((name.clone(), Span::from(start..end)));
            }
        }
        let (current, selection) = cursor.unwrap_or_else(|| (files.last().unwrap().0.clone(), Span::default()));
        let (folder, mut workspace) = (tempfile::tempdir().unwrap(), Workspace::default());
        workspace.set_folders(vec![folder.path().to_owned()]);
        for (name, text) in &files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, text).unwrap();
            if *name == current {
                let opened = Opened { name: name.as_str().into(), version: 1 };
                workspace.open(&path, Source::format_of(&path).unwrap(), opened, text);
            }
        }
        Fixture { workspace, selection, folder, current, marks }
    }

    /// With time to spare, so that a slow machine proves as much as a fast one.
    pub fn unhurried(drawing: &str) -> Fixture {
        let (mut fixture, mut settings) = (Fixture::new(drawing), Settings::default());
        settings.automatic.time = std::time::Duration::from_secs(60);
        fixture.workspace.set_settings(settings);
        fixture
    }

    pub fn document(&self) -> Arc<Document> {
        self.workspace.snapshot().named(&self.current).unwrap().clone()
    }

    pub fn view(&self) -> View {
        View::new(&self.workspace.snapshot(), &self.document(), &Cancel::default())
    }

    pub fn offset(&self) -> u32 {
        self.selection.start
    }

    /// A span of the open file.
    pub fn here(&self, span: Span) -> Place {
        Place { file: self.document().id(), span }
    }

    /// Compares with the ranges and labels that are drawn, in any order.
    #[track_caller]
    pub fn assert_marks(&self, found: impl IntoIterator<Item = (Place, String)>) {
        let snapshot = self.workspace.snapshot();
        let show = |document: Arc<Document>, span: Span, label: &str| {
            let (line, text) = (document.text.line(span.start) + 1, document.text.slice(span));
            format!("{} line {line} at {}: {text:?} {label}", self.name(&document), span.start)
        };
        let drawn = |name| snapshot.document_at(&self.folder.path().join(name)).unwrap();
        let mut expected: Vec<_> =
            self.marks.iter().map(|(name, span, label)| show(drawn(name), *span, label)).collect();
        let found =
            found.into_iter().map(|(place, label)| show(snapshot.document(place.file).unwrap(), place.span, &label));
        let mut found: Vec<_> = found.collect();
        expected.sort();
        found.sort();
        assert!(found == expected, "found:\n{}\nexpected:\n{}", found.join("\n"), expected.join("\n"));
    }

    /// The files that `edits` change, drawn as in a fixture. A lone main.m has no header.
    pub fn apply(&self, edits: &[Edit]) -> String {
        let (snapshot, own) = (self.workspace.snapshot(), self.document().id());
        let mut edits: Vec<_> =
            edits.iter().map(|edit| (snapshot.document(edit.file.unwrap_or(own)).unwrap(), edit)).collect();
        edits.sort_by_key(|(document, edit)| (self.name(document), edit.span));
        let files = edits.chunk_by(|(a, _), (b, _)| a.id() == b.id()).map(|edits| {
            let mut text = edits[0].0.tree().text();
            edits.iter().rev().for_each(|(_, edit)| text.replace_range(edit.span.range(), &edit.text));
            format!("//- {}\n{text}", self.name(&edits[0].0))
        });
        let drawing: String = files.collect();
        let alone = drawing.strip_prefix("//- main.m\n").filter(|rest| !rest.contains("//- "));
        alone.unwrap_or(&drawing).to_owned()
    }

    fn name(&self, document: &Document) -> String {
        document.path().strip_prefix(self.folder.path()).unwrap().to_string_lossy().replace('\\', "/")
    }
}

/// Without the first line's indentation in each line, and with one line end at the end.
pub fn dedent(text: &str) -> String {
    let text = text.trim_start_matches('\n');
    let indentation = &text[..text.len() - text.trim_start_matches(' ').len()];
    let lines = text.split_inclusive('\n').map(|line| line.strip_prefix(indentation).unwrap_or(line));
    let text: String = lines.collect();
    if text.ends_with('\n') { text } else { text + "\n" }
}

/// Each run of carets, with the line's label. `//^` reaches back to the start of the line.
fn carets(line: &str) -> impl Iterator<Item = (Span, String)> {
    let line = if line.starts_with("//^") { line.replacen("//", "^^", 1) } else { line.to_owned() };
    let label = line.rsplit('^').next().unwrap().trim().to_owned();
    let columns: Vec<_> = line.match_indices('^').map(|(column, _)| column).collect();
    let runs = columns.chunk_by(|a, b| a + 1 == *b).map(|run| (Span::from(run[0]..run[0] + run.len()), label.clone()));
    runs.collect::<Vec<_>>().into_iter()
}
