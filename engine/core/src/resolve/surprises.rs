//! What is no error, and yet makes a program do something else than it seems to say.

use lrr_syntax::{Code, Diagnostic, FileId, Format, ItemKind, Section, without_typography};

use super::findings::heading;
use super::{ItemId, Place, Unit};

impl Unit {
    /// The notices that a command shows before it uses the rules, each with its file, unless a comment there allows it.
    pub fn surprises(&self) -> impl Iterator<Item = (FileId, Diagnostic)> {
        let found = self.stray_rule().map(|notice| (self.root().id, notice)).into_iter().chain(self.lookalikes());
        found.filter(|(file, it)| self.source(*file).is_some_and(|source| !source.tree.allows(it.code, it.span.start)))
    }

    /// An error among the terms of an import does not stop its importer, even if it was meant as a rule.
    fn stray_rule(&self) -> Option<Diagnostic> {
        let mut imports = self.modules().filter(|(_, module)| module.source().id != self.root().id);
        imports.find_map(|(id, module)| {
            let source = module.source();
            let is_stray = |&entry: &usize| {
                let item = &source.tree.entries()[entry].item;
                item.kind == ItemKind::Broken
                    && item.section == Some(Section::Eval)
                    && !self.is_term(ItemId { module: id, entry })
            };
            let entry = module.entries().take_while(|_| !source.syntax_errors().is_empty()).find(is_stray)?;
            let message = format!("a rule stands among the terms of module `{}`, and is not in force", module.name());
            let notice = Diagnostic::new(Code::Notice, heading(&self.root().tree), message);
            Some(notice.with_related(Some(source.id), source.tree.entries()[entry].span(), "move it above `eval`"))
        })
    }

    /// The older TRS form declares a function by its use, so a `−` from a PDF is silently another one than `-`.
    fn lookalikes(&self) -> impl Iterator<Item = (FileId, Diagnostic)> {
        let definitions = self.definitions().take_while(|_| self.modules[0].source().tree.format() == Format::Trs);
        definitions.filter(|(_, definition)| !definition.name.is_ascii()).filter_map(|(_, definition)| {
            let (name, plain) = (&definition.name, without_typography(&definition.name)?);
            self.lookup(definition.module, &plain)?;
            let message = format!("`{name}` is the typographic form of `{plain}`, and here they are two names");
            let Place { file, span } = self.place_of(definition);
            Some((
                file,
                Diagnostic::new(Code::Notice, span, message).with_help("Word processors and PDF files put these in."),
            ))
        })
    }
}
