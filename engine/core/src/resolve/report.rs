//! The diagnostics of a unit: those of its syntax, of its names, and `unused`.

use std::collections::BTreeSet;
use std::sync::Arc;

use lrr_syntax::{Code, Diagnostic, File, FileId, Format, ItemKind, Section, Span, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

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
        if self.root().is_in_other_language() {
            return findings;
        }
        let first_broken = self.first_broken_modules();
        for (module, _) in self.own_modules() {
            let mut problems: Vec<_> = self.problems(module).collect();
            if let Some(summary) = self.summary_of_unknown_names(module, &problems) {
                problems.retain(|(_, problem)| problem.kind.code() != Code::UnknownName);
                findings.push(file, summary);
            }
            for (id, problem) in problems {
                let start = self.place(id, problem.span).span.start;
                findings.add(file, problem.kind.code(), start, || self.word(&mut wording, id, problem));
            }
            self.report_broken_imports(module, &first_broken, &mut wording, &mut findings);
        }
        self.report_unused(&mut findings);
        self.surprises().filter(|(id, _)| *id == self.root().id).for_each(|(_, notice)| findings.push(file, notice));
        findings
    }

    /// The errors that keep the unit from being run: the root's, and those of its imports outside their terms to
    /// evaluate. Each comes with its file, and a file gives at most [`Findings::CAP`] of each code.
    pub fn errors(&self) -> Vec<(FileId, Diagnostic)> {
        let (mut errors, mut wording) = (Vec::new(), Wording::new(self));
        let mut by_file: FxHashMap<FileId, Findings> = FxHashMap::default();
        for (id, module) in self.modules() {
            let source = module.source();
            let findings = by_file.entry(source.id).or_default();
            self.syntax_errors(id).for_each(|error| findings.push(&source.tree, error));
            for (id, problem) in self.name_errors(id) {
                findings.add(&source.tree, problem.kind.code(), 0, || self.word(&mut wording, id, problem));
            }
            findings.diagnostics.sort_by_key(|error| error.span.start);
            errors.extend(findings.diagnostics.drain(..).map(|error| (source.id, error)));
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

    /// Whether an item is a term to evaluate, be it broken, and not a rule that has strayed among those.
    pub(super) fn is_term(&self, id: ItemId) -> bool {
        let item = &self.entry(id).item;
        let has_arrow = || item.tokens().any(|token| token.kind == TokenKind::Arrow);
        matches!(item.kind, ItemKind::Eval(_)) || item.section == Some(Section::Eval) && !has_arrow()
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
        let (errors, entry_of) = (source.syntax_errors(), |error: &Diagnostic| source.tree.entry_at(error.span.start));
        let [start, end] = [start, end].map(|bound| errors.partition_point(|error| entry_of(error) < bound));
        errors[start..end]
            .iter()
            .filter(move |error| self.matters(ItemId { module: id, entry: entry_of(error) }))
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
        let file = &self.root().tree;
        if file.format() != Format::Rec {
            return false;
        }
        let id = self.main_module();
        let module = self.module(id);
        if !module.link.outline().imports.is_empty() || self.has_terms() {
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

    /// For each module, the first of other files that has an error, among its imports at any remove and itself.
    fn first_broken_modules(&self) -> Vec<Option<ModuleId>> {
        let mut first: Vec<Option<ModuleId>> = Vec::new();
        for (id, module) in self.modules() {
            let imported = module.imports().find_map(|import| first[import.index()]);
            first.push(imported.or_else(|| self.is_broken_import(id).then_some(id)));
        }
        first
    }

    fn is_broken_import(&self, id: ModuleId) -> bool {
        self.module(id).source().id != self.root().id
            && (self.syntax_errors(id).next().is_some() || self.name_errors(id).next().is_some())
    }

    /// Says at an import that not all its rules are in force. No broken module is named twice.
    fn report_broken_imports(
        &self,
        module: ModuleId,
        first_broken: &[Option<ModuleId>],
        wording: &mut Wording<'_>,
        findings: &mut Findings,
    ) {
        let (file, mut named) = (&self.root().tree, FxHashSet::default());
        for import in &self.module(module).link.imports {
            let Some(first) = first_broken[import.target.index()] else { continue };
            let mut suspects = [first, import.target].into_iter();
            let Some(id) = suspects.find(|&id| named.insert(id) && self.is_broken_import(id)) else { continue };
            let written = import.written.map(|(entry, span)| self.place(ItemId { module, entry }, span).span);
            let (span, broken) = (written.unwrap_or_else(|| heading(file)), self.module(id));
            findings.add(file, Code::Import, span.start, || {
                let of_names = || self.name_errors(id).next().map(|(id, problem)| self.word(wording, id, problem));
                let error = self.syntax_errors(id).next().or_else(of_names).expect("the module is broken");
                Diagnostic::new(
                    Code::Import,
                    span,
                    format!("module `{}` has an error: {}", broken.name(), error.message),
                )
                .with_related(Some(broken.source().id), error.span, "the error is here")
            });
        }
    }

    fn report_unused(&self, findings: &mut Findings) {
        let (file, mut used) = (&self.root().tree, BindingSet::default());
        let is_own = |module: ModuleId| self.module(module).source().id == self.root().id;
        // The files of a REC specification see each other. Elsewhere a name leaves its module by an export, a use.
        let is_rec = file.format() == Format::Rec;
        for (id, user) in self.modules().filter(|&(id, _)| is_rec || is_own(id)) {
            self.names.scopes[id.index()].uses.iter().copied().chain(user.uses()).for_each(|it| used.insert(it));
        }
        let is_library = is_rec && !self.has_terms();
        for (binding, definition) in self.definitions() {
            let kind = match binding {
                _ if used.contains(binding) || !is_own(definition.module) => continue,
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
