//! The fixes that take a look at the whole module or at the workspace, and so are worked out only when asked for:
//! declare, import or export a name, and correct an arity. The others come with their diagnostics.

use lrr_core::resolve::{Binding, ItemId, Module, ModuleId, ProblemKind, Unit};
use lrr_syntax::{Detail, Diagnostic, Edit, Fix, Format, Item, Node, Section, Span, Term};

use super::View;
use super::declare::Lists;
use super::describe::{MOST_PARAMETERS, sort_of};
use crate::words::count;

const MOST_IMPORTS: usize = 8;
/// For a REC declaration whose sorts the rule does not show.
const SOME_SORT: &str = "Sort";

pub fn quick_fixes(view: &View, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some(id) = view.item_at(diagnostic.span.start) else { return Vec::new() };
    let mut problems = view.unit.problems(id.module).filter(|(at, _)| *at == id);
    let Some((_, problem)) = problems.find(|(_, problem)| view.unit.place(id, problem.span).span == diagnostic.span)
    else {
        return Vec::new();
    };
    let fixer = Fixer { view, id, item: &view.entry(id).item, span: problem.span };
    match problem.kind {
        ProblemKind::UnknownName(arity) => {
            fixer.exports().into_iter().chain(fixer.imports()).chain(fixer.declarations(arity as usize)).collect()
        }
        ProblemKind::UnknownSort => fixer.declaration("sort", Section::Sorts, fixer.spelling()).into_iter().collect(),
        ProblemKind::Arity { binding, given } => {
            let in_call = fixer.fewer_arguments(binding).or_else(|| fixer.more_arguments(binding));
            fixer.redeclaration(binding, given).into_iter().chain(in_call).collect()
        }
        _ => Vec::new(),
    }
}

/// A name with a problem.
struct Fixer<'a> {
    view: &'a View,
    id: ItemId,
    item: &'a Item,
    span: Span,
}

impl Fixer<'_> {
    fn declarations(&self, arity: usize) -> Vec<Fix> {
        let (name, noun) = (self.spelling(), if arity == 0 { "constant" } else { "function" });
        let (variable, function) = match self.view.format() {
            Format::Rec => {
                let (arguments, result) = self.sorts();
                (format!("{name} : {result}"), format!("{name} :{arguments} -> {result}"))
            }
            Format::Ari => (name.to_owned(), format!("(fun {name} {arity})")),
            _ if arity == 0 => (name.to_owned(), name.to_owned()),
            _ => (name.to_owned(), format!("{name}({arity})")),
        };
        let may_be_variable =
            arity == 0 && self.node().is_some() && super::occurrence::head(self.item) != Some(self.span);
        let variable = may_be_variable.then(|| self.declaration("variable", Section::Var, &variable)).flatten();
        let is_rec = self.view.format() == Format::Rec;
        let constructor = is_rec.then(|| self.declaration("constructor", Section::Constructors, &function)).flatten();
        variable.into_iter().chain(self.declaration(noun, Section::Func, &function)).chain(constructor).collect()
    }

    fn declaration(&self, noun: &str, section: Section, member: &str) -> Option<Fix> {
        let edit = Lists::declaring_for(&self.view.unit, self.id.module)?.add(section, member)?;
        Some(Fix { title: format!("Declare `{}` as a {noun}", self.spelling()), edits: vec![edit] })
    }

    /// From the modules that are imported already.
    fn exports(&self) -> Vec<Fix> {
        let unit = &self.view.unit;
        let has_it = |&import: &ModuleId| self.declared_in(unit, import);
        let fixes = unit.module(self.importer()).imports().filter(has_it).filter_map(|import| {
            let (module, title) =
                (unit.module(import), format!("Export `{}` from `{}`", self.spelling(), unit.module(import).name()));
            Some(Fix { title, edits: vec![Lists::of(module).add(Section::Export, self.spelling())?] })
        });
        fixes.filter(|_| self.view.format().is_lrr()).collect()
    }

    /// From the modules earlier in the file, and the files that an import would find.
    fn imports(&self) -> Vec<Fix> {
        let (view, own) = (self.view, self.view.unit.module(self.importer()));
        let format = if view.format().is_lrr() { Format::Module } else { view.format() };
        let Some(document) =
            view.snapshot.document(own.source().id).ok().filter(|_| matches!(format, Format::Module | Format::Rec))
        else {
            return Vec::new();
        };
        let is_earlier =
            |module: &Module| module.source().id == own.source().id && module.entries().start < own.entries().start;
        let earlier = view.unit.modules().filter(|(_, module)| is_earlier(module));
        let mut fixes: Vec<_> =
            earlier.filter_map(|(id, module)| self.import(&view.unit, id, &module.name())).collect();
        let documents = view.snapshot.load(view.snapshot.importable(&document, format));
        let units = documents.take_while(|_| !view.cancel.is_cancelled()).map(|document| view.snapshot.unit(&document));
        // A file that imports this one cannot be imported by it.
        let fitting = units.filter(|unit| unit.source(own.source().id).is_none()).filter_map(|unit| {
            let (main, stem) = (unit.main_module(), unit.root().path.file_stem()?.to_string_lossy());
            let name =
                Some(unit.module(main).name()).filter(|name| format == Format::Rec && name.eq_ignore_ascii_case(&stem));
            self.import(&unit, main, name.as_deref().unwrap_or(&stem))
        });
        fixes.extend(fitting.take(MOST_IMPORTS));
        fixes
    }

    fn import(&self, unit: &Unit, id: ModuleId, name: &str) -> Option<Fix> {
        let (module, own, format) = (unit.module(id), self.view.unit.module(self.importer()), self.view.format());
        let is_it = |other: &Module| other.source().id == module.source().id && other.entries() == module.entries();
        if !self.declared_in(unit, id) || own.imports().any(|import| is_it(self.view.unit.module(import))) {
            return None;
        }
        let mut edits = vec![Lists::of(own).add(Section::Import, &format.spell(name)?)?];
        let is_exported = unit.exports(id).iter().any(|(exported, _)| **exported == *self.item.name(self.span));
        if is_exported || own.source().tree.format() != Format::Module {
            return Some(Fix { title: format!("Import `{name}`"), edits });
        }
        edits.push(Lists::of(module).add(Section::Export, self.spelling())?);
        Some(Fix { title: format!("Import `{name}`, and export `{}` from it", self.spelling()), edits })
    }

    /// The module whose imports count: for a term file that has one, that module.
    fn importer(&self) -> ModuleId {
        let of_terms = self.view.unit.module(self.id.module).imports().next();
        of_terms.filter(|_| self.view.format() == Format::Terms).unwrap_or(self.id.module)
    }

    /// Whether a module exports the name, or declares it as a function.
    fn declared_in(&self, unit: &Unit, module: ModuleId) -> bool {
        let name = self.item.name(self.span);
        let function = unit.lookup(module, name).filter(|binding| matches!(binding, Binding::Function(_)));
        function.and_then(|function| unit.definition(function)).is_some_and(|definition| definition.module == module)
            || unit.exports(module).iter().any(|(exported, _)| **exported == *name)
    }

    fn redeclaration(&self, function: Binding, given: u32) -> Option<Fix> {
        let (unit, definition) = (&self.view.unit, self.view.unit.definition(function)?);
        let (_, declaration) = unit.declaration_of(definition).filter(|_| matches!(function, Binding::Function(_)))?;
        let (span, text) = match &declaration.detail {
            Detail::Arity { span, .. } => (*span, given.to_string()),
            Detail::None => (Span::empty(declaration.name.end), format!("({given})")),
            Detail::Profile { result, .. } => {
                (Span::new(declaration.name.end, result.start), format!(" :{} -> ", self.sorts().0))
            }
            Detail::Unit(_) => return None,
        };
        let place = unit.place(unit.item_of(definition), span);
        let title = format!("Declare `{}` with {}", self.spelling(), count(given.into(), "argument"));
        Some(Fix { title, edits: vec![Edit { file: Some(place.file), span: place.span, text }] })
    }

    fn fewer_arguments(&self, binding: Binding) -> Option<Fix> {
        let ((term, index), arity) = (self.node()?, self.view.unit.arity(binding));
        let arguments: Vec<_> = term.arguments(index).map(|argument| term.nodes[argument].span).collect();
        let (last, extra) = (arguments.last()?, arguments.len().checked_sub(arity)?);
        let (span, text) = match arity {
            0 => (term.nodes[index].span, self.spelling()),
            _ => (Span::new(arguments[arity - 1].end, last.end), ""),
        };
        Some(self.in_call("Remove the last", extra, span, text))
    }

    /// Each new argument is `_`, for the user to replace.
    fn more_arguments(&self, binding: Binding) -> Option<Fix> {
        let (node, arity) = (self.node().map(|(term, index)| term.nodes[index])?, self.view.unit.arity(binding));
        let missing = arity.checked_sub(node.arity as usize).filter(|&missing| missing <= MOST_PARAMETERS)?;
        let (name, is_ari) = (self.spelling(), self.view.format() == Format::Ari);
        let blanks = if is_ari { " _" } else { ", _" }.repeat(missing);
        let (span, text) = match node.arity {
            0 if is_ari => (node.span, format!("({name}{blanks})")),
            0 => (node.span, format!("{name}({})", &blanks[", ".len()..])),
            _ => (Span::empty(node.span.end - ")".len() as u32), blanks),
        };
        Some(self.in_call("Add the missing", missing, span, &text))
    }

    fn in_call(&self, action: &str, arguments: usize, span: Span, text: &str) -> Fix {
        let what = if arguments == 1 { "argument".to_owned() } else { count(arguments as u64, "argument") };
        Fix {
            title: format!("{action} {what}"),
            edits: vec![Edit::new(span.shifted(self.view.entry(self.id).start), text)],
        }
    }

    /// The sorts of the arguments, each after a blank, and of the result, as far as the terms around tell them.
    fn sorts(&self) -> (String, &str) {
        let binding = |node: &Node| self.view.unit.lookup(self.id.module, self.item.name(node.head));
        let sort = |node: &Node| sort_of(self.view, binding(node)?);
        let Some((term, index)) = self.node() else { return (String::new(), SOME_SORT) };
        let arguments =
            term.arguments(index).flat_map(|at| [" ", sort(&term.nodes[at]).unwrap_or(SOME_SORT)]).collect();
        let from_parent = (0..index).rev().find_map(|parent| {
            let place = term.arguments(parent).position(|argument| argument == index)?;
            let (item, declaration) =
                self.view.unit.declaration_of(self.view.unit.definition(binding(&term.nodes[parent])?)?)?;
            let Detail::Profile { arguments, .. } = &declaration.detail else { return None };
            Some(item.slice(*arguments.get(place)?))
        });
        let from_other_side = || self.item.terms().take(2).find_map(|side| sort(side.root())).filter(|_| index == 0);
        (arguments, from_parent.or_else(from_other_side).unwrap_or(SOME_SORT))
    }

    fn node(&self) -> Option<(&Term, usize)> {
        self.item.terms().find_map(|term| Some((term, term.nodes.iter().position(|node| node.head == self.span)?)))
    }

    fn spelling(&self) -> &str {
        self.item.slice(self.span)
    }
}
