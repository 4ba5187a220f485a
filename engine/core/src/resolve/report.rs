//! The diagnostics of a unit: those of its syntax, of its names, and `unused`.

use std::collections::BTreeSet;
use std::sync::Arc;

use lrr_syntax::{Code, Diagnostic, File, FileId, Format, ItemKind, Section, Span};

use super::findings::heading;
use super::item::resolve;
use super::message::Wording;
use super::names::BindingSet;
use super::{Binding, Findings, ItemId, Meaning, ModuleId, Problem, ProblemKind, Query, Unit};

impl Unit {
    /// What syntax and name resolution have to say about the root file.
    pub fn findings(&self) -> Findings {
        let (file, mut findings, mut wording) = (&self.root().tree, Findings::default(), Wording::new(self));
        file.diagnostics().into_iter().for_each(|diagnostic| findings.push(file, diagnostic));
        for (module, _) in self.own_modules().filter(|_| !self.root().is_in_other_language()) {
            let mut problems: Vec<_> = self.problems(module).collect();
            if let Some(summary) = self.summary_of_unknown_names(module, &problems) {
                problems.retain(|(_, problem)| problem.kind.code() != Code::UnknownName);
                findings.push(file, summary);
            }
            for (id, problem) in problems {
                let start = self.place(id, problem.span).span.start;
                findings.add(file, problem.kind.code(), start, || self.word(&mut wording, id, problem));
            }
            self.report_broken_imports(module, &mut wording, &mut findings);
            self.report_unused(module, &mut findings);
        }
        findings
    }

    /// The errors that keep the unit from being run: the root's, and those of its imports outside their terms to
    /// evaluate. Each comes with its file, and a module gives at most [`Findings::CAP`] of each of its kinds.
    pub fn errors(&self) -> Vec<(FileId, Diagnostic)> {
        let (mut errors, mut wording) = (Vec::new(), Wording::new(self));
        for (id, module) in self.modules() {
            let (source, mut findings) = (module.source(), Findings::default());
            self.syntax_errors(id).for_each(|error| findings.push(&source.tree, error));
            for (id, problem) in self.name_errors(id) {
                findings.add(&source.tree, problem.kind.code(), 0, || self.word(&mut wording, id, problem));
            }
            findings.diagnostics.sort_by_key(|error| error.span.start);
            errors.extend(findings.diagnostics.into_iter().map(|error| (source.id, error)));
        }
        errors
    }

    /// Reads `term` or `term == expected` in the scope of `module`. The errors' spans are places in `text`.
    pub fn parse_query(&self, module: ModuleId, text: &str) -> Result<Arc<Query>, Vec<Diagnostic>> {
        // A term file is read in the format of its module.
        let file = File::parse_term(text, self.modules[0].source().tree.format());
        let mut errors: Vec<_> = file.diagnostics().into_iter().filter(Diagnostic::is_error).collect();
        let entry = &file.entries()[0];
        if let Some(resolved) = resolve(&self.names, module, &entry.item) {
            let mut wording = Wording::new(self);
            let problems = resolved.problems.iter().take(Findings::CAP);
            errors.extend(problems.map(|problem| wording.diagnostic(module, &entry.item, entry.start, problem)));
            if let (Meaning::Query(query), true) = (resolved.meaning, errors.is_empty()) {
                return Ok(query);
            }
        }
        if errors.is_empty() {
            errors.push(Diagnostic::new(Code::Syntax, Span::from(0..text.len()), "expected a term"));
        }
        Err(errors)
    }

    fn word(&self, wording: &mut Wording<'_>, id: ItemId, problem: &Problem) -> Diagnostic {
        let (entry, own) = (self.entry(id), self.module(id.module).source().id);
        let mut diagnostic = wording.diagnostic(id.module, &entry.item, entry.start, problem);
        diagnostic.related.iter_mut().for_each(|related| related.file = related.file.filter(|&file| file != own));
        diagnostic
    }

    fn matters(&self, id: ItemId) -> bool {
        self.module(id.module).source().id == self.root().id || self.entry(id).item.section != Some(Section::Eval)
    }

    fn name_errors(&self, module: ModuleId) -> impl Iterator<Item = (ItemId, &Problem)> {
        self.problems(module).filter(|(id, problem)| problem.kind.is_error() && self.matters(*id))
    }

    pub(super) fn syntax_errors(&self, id: ModuleId) -> impl Iterator<Item = Diagnostic> {
        let module = self.module(id);
        let (source, entries) = (module.source(), module.entries());
        let outlines = source.outlines();
        // Text outside every module counts with the module before it, or with the first.
        let start = if module.link.index == 0 { 0 } else { entries.start };
        let end = outlines.get(module.link.index + 1).map_or(usize::MAX, |next| next.entries.start);
        source
            .syntax_errors()
            .iter()
            .filter(move |error| {
                let entry = source.tree.entry_at(error.span.start);
                (start..end).contains(&entry) && self.matters(ItemId { module: id, entry })
            })
            .cloned()
    }

    /// One diagnostic in place of every unknown name, where they all have one cause.
    fn summary_of_unknown_names(&self, module: ModuleId, problems: &[(ItemId, &Problem)]) -> Option<Diagnostic> {
        let file = &self.root().tree;
        let unknown = || problems.iter().filter(|(_, problem)| problem.kind.code() == Code::UnknownName);
        let (first, problem) = unknown().next()?;
        let link = &self.module(module).link;
        if file.format() == Format::Terms && link.imports.is_empty() && link.problems.is_empty() {
            let span = self.place(*first, problem.span).span;
            let help = "Name it in a first line `import name ;`, or give the two files the same stem.";
            return Some(Diagnostic::new(Code::Import, span, "this term file has no module").with_help(help));
        }
        if !self.is_fragment() {
            return None;
        }
        let names: BTreeSet<_> = unknown().map(|(id, problem)| self.entry(*id).item.name(problem.span)).collect();
        let mut listed: Vec<_> = names.iter().take(5).map(|name| format!("`{name}`")).collect();
        listed.extend((names.len() > 5).then(|| format!("and {} more", names.len() - 5)));
        let message = format!("this file is a fragment: it leaves {} to its importer", listed.join(", "));
        let help = "The rules that use these names are checked with the file that imports it.";
        Some(Diagnostic::new(Code::Notice, heading(file), message).with_help(help))
    }

    /// Whether the root is a REC file that leans on its importer. One without imports and terms that lacks sorts, or
    /// lacks names and says `# imports` in its header, is no program with misspellings but a part of one.
    pub fn is_fragment(&self) -> bool {
        let (file, id) = (&self.root().tree, self.main_module());
        let module = self.module(id);
        if file.format() != Format::Rec || !module.link.outline().imports.is_empty() || self.has_terms() {
            return false;
        }
        let says_so = module.header().and_then(|header| file.comment(header)).is_some_and(|it| it.contains("imports"));
        self.problems(id).any(|(_, problem)| match problem.kind {
            ProblemKind::UnknownName(_) => says_so,
            _ => problem.kind == ProblemKind::UnknownSort,
        })
    }

    fn has_terms(&self) -> bool {
        self.root().tree.entries().iter().rev().any(|entry| matches!(entry.item.kind, ItemKind::Eval(_)))
    }

    /// Says at an import that not all its rules are in force.
    fn report_broken_imports(&self, module: ModuleId, wording: &mut Wording<'_>, findings: &mut Findings) {
        let file = &self.root().tree;
        let mut seen = vec![false; self.modules.len()];
        self.own_modules().for_each(|(own, _)| seen[own.index()] = true);
        for import in &self.module(module).link.imports {
            let unseen = self.closure(import.target).into_iter();
            let unseen: Vec<_> = unseen.filter(|id| !std::mem::replace(&mut seen[id.index()], true)).collect();
            let first_error = unseen.into_iter().find_map(|id| {
                let of_names = || self.name_errors(id).next().map(|(id, problem)| self.word(wording, id, problem));
                Some((self.module(id), self.syntax_errors(id).next().or_else(of_names)?))
            });
            let Some((broken, error)) = first_error else { continue };
            let written = self.import_place(module, import.target).map(|place| place.span);
            let message = format!("module `{}` has an error: {}", broken.name(), error.message);
            let diagnostic = Diagnostic::new(Code::Import, written.unwrap_or_else(|| heading(file)), message);
            findings.push(file, diagnostic.with_related(Some(broken.source().id), error.span, "the error is here"));
        }
    }

    fn report_unused(&self, module: ModuleId, findings: &mut Findings) {
        let (file, mut used) = (&self.root().tree, BindingSet::default());
        // The files of a REC specification see each other, and each file all the functions of those it imports.
        let is_rec = file.format() == Format::Rec;
        for user in if is_rec { self.closure(module) } else { vec![module] } {
            self.names.scopes[user.index()].uses.iter().for_each(|&binding| used.insert(binding));
            self.module(user).uses().for_each(|binding| used.insert(binding));
        }
        let is_library = is_rec && !self.has_terms();
        for (binding, definition) in self.definitions() {
            let kind = match binding {
                _ if used.contains(binding) || definition.module != module => continue,
                Binding::Variable(_) => "variable",
                _ if is_library => continue,
                Binding::Sort(_) => "sort",
                Binding::Function(_) if self.arity(binding) == 0 => "constant",
                Binding::Function(_) => "function",
            };
            let span = self.place_of(definition).span;
            let word = || Diagnostic::new(Code::Unused, span, format!("{kind} `{}` is never used", definition.name));
            findings.add(file, Code::Unused, span.start, word);
        }
    }
}
