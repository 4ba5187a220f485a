//! The loaded file, and what is added to it. An addition edits its text in memory, so it is checked as a file is.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::resolve::{ModuleId, Query, Rules, Sources, Unit, cause};
use lrr_engine::Loader;
use lrr_engine::internal::Files;
use lrr_syntax::{Code, Diagnostic, FileId, Format, ItemKind, Section, Span};

use super::console::Fault;
use crate::cli::input::{Disk, mention_surprises};
use crate::cli::report::{Reporter, takes_color};
use crate::cli::status::Status;
use crate::features::declare::Lists;

pub struct Program {
    pub unit: Arc<Unit>,
    /// `None` for the empty module that a session without a file starts with.
    pub file: Option<PathBuf>,
    texts: Texts,
}

/// Each file as it was first read, so that an addition changes nothing else.
#[derive(Clone)]
struct Texts {
    disk: Disk,
    read: HashMap<PathBuf, String>,
}

const UNNAMED: (&str, &str) = ("repl.m", "module repl\nend module repl\n");
const TYPED: &str = "input";

impl Program {
    pub fn load(disk: &Disk, file: Option<&Path>) -> Result<Program, Fault> {
        let unnamed = file.is_none().then(|| (UNNAMED.0.into(), UNNAMED.1.to_owned()));
        let mut texts = Texts { disk: disk.clone(), read: unnamed.into_iter().collect() };
        let unit = texts.resolve(file.unwrap_or(Path::new(UNNAMED.0)))?;
        let errors = unit.errors();
        if !errors.is_empty() {
            return Err(fault(Reporter::new(&unit), &errors));
        }
        mention_surprises(&unit);
        Ok(Program { unit, file: file.map(Path::to_owned), texts })
    }

    pub fn module(&self) -> ModuleId {
        self.unit.main_module()
    }

    pub fn rules(&self) -> &Rules {
        self.unit.rules(self.module())
    }

    pub fn query(&self, text: &str) -> Result<Arc<Query>, Fault> {
        self.unit.parse_query(self.module(), text).map_err(|errors| {
            let errors: Vec<_> = errors.into_iter().map(|error| (Reporter::LOOSE, error)).collect();
            fault(Reporter::with_text(Some(&self.unit), TYPED, text), &errors)
        })
    }

    /// With `text` at the end of a section of the main module.
    pub fn with(&self, section: Section, text: &str) -> Result<Program, Fault> {
        let (root, text) = (self.unit.root(), text.trim().trim_end_matches(';').trim_end());
        let (at, before, after) = self.place_for(section).ok_or("nothing of that kind can be added to this file")?;
        let mut whole = root.tree.text();
        whole.insert_str(at as usize, &format!("{before}{text}{after}"));
        let mut texts = self.texts.clone();
        texts.read.insert(root.path.to_path_buf(), whole);
        let unit = texts.resolve(&root.path)?;
        // The file had no error, so each is the fault of the text, wherever it shows.
        let start = at + before.len() as u32;
        let within = |offset: u32| offset.saturating_sub(start).min(text.len() as u32);
        let typed = start..start + text.len() as u32;
        let stray = unit.root().tree.entries().iter().find(|entry| {
            let is_member = matches!(
                entry.item.kind,
                ItemKind::Rule(_) | ItemKind::Declarations(_) | ItemKind::Broken | ItemKind::Trivia
            );
            typed.contains(&entry.span().start) && !is_member
        });
        let errors = match stray {
            Some(entry) => vec![Diagnostic::new(Code::Syntax, entry.span(), "a command adds to one section only")],
            None => unit.errors().into_iter().map(|(_, error)| error).collect(),
        };
        let errors = errors.into_iter().map(|error| {
            let span = Span::new(within(error.span.start), within(error.span.end));
            let mut moved = Diagnostic::new(error.code, span, error.message);
            moved.help = (error.code == Code::UnknownName)
                .then(|| "Declare it first, as in `:var x` or `:func f(2)`.".to_owned());
            (Reporter::LOOSE, moved)
        });
        match &errors.collect::<Vec<_>>()[..] {
            [] => Ok(Program { unit, file: self.file.clone(), texts }),
            errors => Err(fault(Reporter::with_text(None, TYPED, text), errors)),
        }
    }

    /// An offset, and what must stand before and after a member there.
    fn place_for(&self, section: Section) -> Option<(u32, String, String)> {
        const MEMBER: &str = "\0";
        let (module, tree) = (self.unit.module(self.module()), &self.unit.root().tree);
        let entries = &tree.entries()[module.entries()];
        let last_rule = entries.iter().rfind(|entry| matches!(entry.item.kind, ItemKind::Rule(_)));
        let has_rule_section = entries.iter().any(|entry| entry.item.kind == ItemKind::Section(Section::Rule));
        let (at, text) = match (tree.format(), section, last_rule) {
            (Format::Terms, ..) | (Format::Ari, Section::Var, _) | (Format::Trs, Section::Func, _) => return None,
            (format, ..) if !format.is_lrr() && section.rank() == Section::Memo.rank() => return None,
            (Format::Module, Section::Rule, Some(last)) => (last.span().end, format!("\n{MEMBER}\n;")),
            (_, Section::Rule, Some(last)) => (last.span().end, format!("\n{MEMBER}\n")),
            (Format::Trs, Section::Rule, None) if !has_rule_section => {
                (entries.last()?.end(), format!("\n(RULES {MEMBER})"))
            }
            _ => Lists::of(module).add(section, MEMBER).map(|edit| (edit.span.start, edit.text))?,
        };
        let (before, after) = text.split_once(MEMBER)?;
        // The member may end in a comment.
        Some((at, before.to_owned(), format!("\n{after}")))
    }
}

fn fault(mut reporter: Reporter<'_>, errors: &[(FileId, Diagnostic)]) -> Fault {
    let (mut lines, mut rendered) = (Vec::new(), String::new());
    for (file, error) in errors {
        lines.push(format!("{}: {}", reporter.place(*file, error.span.start), error.message));
        rendered += &reporter.render(*file, error, takes_color(&io::stderr()));
    }
    Fault { message: lines.join("\n"), rendered: Some(rendered.trim_end().to_owned()), status: Status::Errors }
}

impl Texts {
    fn resolve(&mut self, path: &Path) -> Result<Arc<Unit>, Fault> {
        let mut files = Files::new(self);
        let source =
            files.source(path).map_err(|error| format!("cannot read {}: {}", path.display(), cause(&error)))?;
        Ok(Unit::load(&source, &mut files, None))
    }
}

impl Loader for Texts {
    fn read(&mut self, path: &Path) -> io::Result<String> {
        if !self.read.contains_key(path) {
            self.read.insert(path.to_owned(), self.disk.read(path)?);
        }
        Ok(self.read[path].clone())
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        self.disk.list(folder)
    }

    fn import_folders(&self) -> Vec<PathBuf> {
        self.disk.import_folders()
    }

    fn canonical(&mut self, path: &Path) -> PathBuf {
        self.disk.canonical(path)
    }
}
