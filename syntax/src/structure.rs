//! What no item can tell alone: where modules begin and end, and whether their sections are in order.

use std::ops::Range;

use crate::{Code, Diagnostic, Edit, Entry, File, Format, ItemKind, Section, Span};

/// The entries of one module. A file of any format but [`Format::Module`] is exactly one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module<'file> {
    pub name: Option<&'file str>,
    /// The index of its [`ItemKind::ModuleStart`].
    pub header: Option<usize>,
    pub entries: Range<usize>,
}

impl File {
    /// Whether the file begins or ends as a module does, which tells it from another language's with its extension.
    pub fn has_header(&self) -> bool {
        let first = &self.entries()[0].item;
        let is_in_lower_case = self.format() == Format::Rec && first.slice(first.span).starts_with("rec-spec");
        matches!(first.kind, ItemKind::ModuleStart { name: Some(name) } if first.slice(name) != "=")
            || is_in_lower_case
            || self.entries().iter().any(|entry| match entry.item.kind {
                ItemKind::ModuleEnd { name } => {
                    entry.item.diagnostics.is_empty() && (name.is_some() || !self.format().is_lrr())
                }
                _ => false,
            })
    }

    /// Sections outside any `module` make one without a header, and a module without an end runs up to the next.
    pub fn modules(&self) -> Vec<Module<'_>> {
        let count = self.entries.len();
        if self.format() != Format::Module {
            let header = self.notable().find(|(_, entry)| matches!(entry.item.kind, ItemKind::ModuleStart { .. }));
            let name = header.and_then(|(_, entry)| module_name(entry));
            return vec![Module { name, header: header.map(|(index, _)| index), entries: 0..count }];
        }
        let (mut modules, mut is_open) = (Vec::<Module>::new(), false);
        for (index, entry) in self.notable() {
            let is_header = matches!(entry.item.kind, ItemKind::ModuleStart { .. });
            let is_end = matches!(entry.item.kind, ItemKind::ModuleEnd { .. });
            if let Some(module) = modules.last_mut().filter(|_| is_open && (is_header || is_end)) {
                module.entries.end = index + usize::from(is_end);
                is_open = false;
            }
            if is_header || (!is_open && matches!(entry.item.kind, ItemKind::Section(_))) {
                modules.push(Module {
                    name: module_name(entry),
                    header: is_header.then_some(index),
                    entries: index..count,
                });
                is_open = true;
            }
        }
        modules
    }

    /// The items' diagnostics and those of their order, by place.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        if let Some(error) = self.other_language() {
            return vec![error];
        }
        let mut found = Vec::new();
        for (_, entry) in self.notable() {
            found.extend(entry.item.diagnostics.iter().map(|diagnostic| diagnostic.clone().shifted(entry.start)));
        }
        let mut check = Check { file: self, entries: &self.entries, newline: self.line_ending(), found };
        match self.format() {
            _ if self.entries[0].item.state.is_before_lone_term() => {}
            Format::Module => check.modules(),
            Format::Terms => check.term_file(),
            Format::Rec => check.single_module("REC-SPEC Name", Some("END-SPEC")),
            Format::Ari => check.single_module("(format TRS)", None),
            Format::Trs => {}
        }
        let mut found = check.found;
        found.retain(|diagnostic| !self.allows(diagnostic.code, diagnostic.span.start));
        found.sort_by_key(|diagnostic| diagnostic.span.start);
        found
    }
}

struct Check<'a> {
    file: &'a File,
    entries: &'a [Entry],
    /// For the lines that fixes add.
    newline: &'static str,
    found: Vec<Diagnostic>,
}

impl Check<'_> {
    fn modules(&mut self) {
        let modules = self.file.modules();
        for module in &modules {
            self.brackets(module);
            self.order(module);
        }
        for (index, entry) in
            self.file.notable().filter(|(_, entry)| matches!(entry.item.kind, ItemKind::ModuleEnd { .. }))
        {
            if modules.binary_search_by_key(&(index + 1), |module| module.entries.end).is_err() {
                self.found.push(error(entry.span(), "no module is open here").with_fix("Remove it", entry.span(), ""));
            }
        }
    }

    fn brackets(&mut self, module: &Module) {
        let (first, last) = (&self.entries[module.entries.start], &self.entries[module.entries.end - 1]);
        let newline = self.newline;
        let ItemKind::ModuleStart { name } = first.item.kind else {
            let name = written_name(last).unwrap_or("main");
            let mut edits = vec![Edit::new(Span::empty(first.span().start), format!("module {name}{newline}"))];
            if !matches!(last.item.kind, ItemKind::ModuleEnd { .. }) {
                edits.push(self.append(module.entries.end, &format!("end module {name}")));
            }
            let error = error(first.span(), "this section stands outside a module")
                .with_help("Sections stand between `module name` and `end module name`.");
            return self.found.push(error.with_edits("Put a module around it", edits));
        };
        let (Some(name), Some(written)) = (name, written_name(first)) else { return };
        let ending = format!("end module {written}");
        self.found.push(match last.item.kind {
            ItemKind::ModuleEnd { .. } if module_name(last) == module.name => return,
            ItemKind::ModuleEnd { name: None } if !last.item.diagnostics.is_empty() => return,
            ItemKind::ModuleEnd { .. } => error(last.span(), format!("this module must end with `{ending}`"))
                .with_related(None, name.shifted(first.start), "the module is named here")
                .with_fix(format!("Write `{ending}`"), last.span(), ending),
            _ => error(first.span(), format!("this module has no `{ending}`"))
                .with_edits(format!("Add `{ending}`"), vec![self.append(module.entries.end, &ending)]),
        });
    }

    fn order(&mut self, module: &Module) {
        let entries = &self.entries[module.entries.clone()];
        // The first section of each rank that was in order.
        let mut passed: Vec<(Section, &Entry)> = Vec::new();
        for (index, entry) in entries.iter().enumerate().filter(|(_, entry)| entry.is_notable) {
            let ItemKind::Section(section) = entry.item.kind else { continue };
            let Some(&(later, place)) = passed.iter().find(|(other, _)| other.rank() > section.rank()) else {
                if passed.last().is_none_or(|(last, _)| last.rank() < section.rank()) {
                    passed.push((section, entry));
                }
                continue;
            };
            let belongs = |next: &&Entry| {
                next.item.section == Some(section)
                    && !next.item.span.is_empty()
                    && !matches!(next.item.kind, ItemKind::Section(_))
            };
            let moved = &entries[index..=index + entries[index + 1..].iter().take_while(belongs).count()];
            let text: String = moved.iter().map(|entry| &*entry.item.text).collect();
            // The moved text may end in a comment, which must not swallow what follows on the line.
            let newline = if place.item.text.starts_with(['\n', '\r']) { "" } else { self.newline };
            let removal = Edit::new(Span::new(entry.start, entry.start + text.len() as u32), "");
            let (keyword, other) = (section.keyword(), later.keyword());
            let error = error(entry.span(), format!("`{keyword}` must come before `{other}`"))
                .with_help("The order is `import`, `export`, `var`, `func`, `memo` and the axioms, `rule`, `eval`.")
                .with_related(None, place.span(), format!("`{other}` begins here"));
            let edits = vec![Edit::new(Span::empty(place.start), text + newline), removal];
            self.found.push(error.with_edits(format!("Move it before `{other}`"), edits));
        }
    }

    fn term_file(&mut self) {
        for (index, entry) in self.file.notable() {
            self.found.push(match entry.item.kind {
                ItemKind::Section(Section::Import) if index > 0 => {
                    error(entry.span(), "`import` must be the first item of a term file")
                }
                ItemKind::Section(Section::Import | Section::Eval) => continue,
                ItemKind::Section(_) | ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. } => {
                    error(entry.span(), "a term file holds only terms to evaluate")
                        .with_help("Declarations and rules stand in a module file, which ends in `.m` or `.lrr`.")
                }
                _ => continue,
            });
        }
    }

    fn single_module(&mut self, header: &str, ending: Option<&str>) {
        let mut meaningful = self.entries.iter().filter(|entry| entry.item.kind != ItemKind::Trivia);
        let first = meaningful.next();
        if first.is_none_or(|first| !matches!(first.item.kind, ItemKind::ModuleStart { .. } | ItemKind::Broken)) {
            let span = first.map_or(Span::empty(0), Entry::span);
            let (place, line) = (Span::empty(span.start), format!("{header}{}", self.newline));
            let error = error(span, format!("the file must begin with `{header}`"));
            self.found.push(error.with_fix(format!("Add `{header}`"), place, line));
        }
        let Some(first) = first else { return };
        let headers = self.file.notable().filter(|(_, entry)| matches!(entry.item.kind, ItemKind::ModuleStart { .. }));
        self.found.extend(headers.skip(1).map(|(_, entry)| error(entry.span(), "a file holds only one system")));
        let Some(ending) = ending else { return };
        match self.file.notable().find(|(_, entry)| matches!(entry.item.kind, ItemKind::ModuleEnd { .. })) {
            Some((index, _)) if index + 2 == self.entries.len() => {}
            Some((index, _)) => {
                self.found.push(error(self.entries[index + 1].span(), format!("nothing may follow `{ending}`")))
            }
            None => {
                let error = error(first.span(), format!("this specification has no `{ending}`"));
                self.found
                    .push(error.with_edits(format!("Add `{ending}`"), vec![self.append(self.entries.len(), ending)]));
            }
        }
    }

    /// Adds a line after the last item before the index `end`.
    fn append(&self, end: usize, line: &str) -> Edit {
        let at = self.entries[end.min(self.entries.len() - 1)].start;
        Edit::new(Span::empty(at), format!("{}{line}", self.newline))
    }
}

/// The name in a module's first or last item, with its backquotes.
fn written_name(entry: &Entry) -> Option<&str> {
    name_span(entry).map(|span| entry.item.slice(span))
}

fn name_span(entry: &Entry) -> Option<Span> {
    match entry.item.kind {
        ItemKind::ModuleStart { name } | ItemKind::ModuleEnd { name } => name,
        _ => None,
    }
}

fn module_name(entry: &Entry) -> Option<&str> {
    name_span(entry).map(|span| entry.item.name(span))
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
}
