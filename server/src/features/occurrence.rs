//! The names in an item, and what each stands for.

use lrr_core::resolve::{Binding, ItemId, ModuleId, Place, Unit};
use lrr_syntax::{Detail, Format, Item, ItemKind, NodeKind, Section, Span, TokenKind};

use super::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// Counted from the start of the item.
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declared,
    /// The root of a left side.
    Defined,
    /// In a term, or in a list such as `export`.
    Used,
    DeclaredSort,
    UsedSort,
    /// After `module` or `end module`.
    ModuleName,
    Imported,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Name(Binding),
    /// A variable of ARI, which has no declaration.
    Undeclared,
    Module(ModuleId),
}

/// The name under a cursor.
pub struct Named<'a> {
    pub item: ItemId,
    pub name: &'a str,
    /// In the file.
    pub span: Span,
    pub role: Role,
    pub target: Target,
}

impl Named<'_> {
    /// Whether it is a variable in a rule or term, and so a matter of that item alone.
    pub fn is_local(&self) -> bool {
        self.target == Target::Undeclared
            || (matches!(self.target, Target::Name(Binding::Variable(_))) && self.role != Role::Declared)
    }
}

pub fn name_at(view: &View, offset: u32) -> Option<Named<'_>> {
    let id = view.item_at(offset)?;
    let entry = view.entry(id);
    let touched =
        occurrences(&entry.item).into_iter().rfind(|found| found.span.shifted(entry.start).touches(offset))?;
    let (name, span) = (entry.item.name(touched.span), touched.span.shifted(entry.start));
    Some(Named { item: id, name, span, role: touched.role, target: target(&view.unit, id, touched)? })
}

/// In the order of the text.
pub fn occurrences(item: &Item) -> Vec<Occurrence> {
    let mut found = Vec::new();
    let mut add = |span, role| found.push(Occurrence { span, role });
    match &item.kind {
        ItemKind::ModuleStart { name } | ItemKind::ModuleEnd { name } => {
            name.iter().for_each(|&name| add(name, Role::ModuleName));
        }
        ItemKind::Declarations(list) => {
            list.iter().for_each(|declaration| add(declaration.name, role_in(declaration.section)));
            // The names of one item share what follows them.
            match list.last().map(|declaration| &declaration.detail) {
                Some(Detail::Unit(constant)) => add(*constant, Role::Used),
                Some(Detail::Profile { arguments, result }) => {
                    arguments.iter().chain([result]).for_each(|&sort| add(sort, Role::UsedSort));
                }
                _ => {}
            }
        }
        ItemKind::Rule(_) | ItemKind::Eval(_) => {
            let head = head(item);
            for node in item.terms().flat_map(|term| &term.nodes).filter(|node| node.kind == NodeKind::Name) {
                add(node.head, if Some(node.head) == head { Role::Defined } else { Role::Used });
            }
        }
        ItemKind::Broken => {
            // The first name of an ARI item is its keyword.
            let names = item.tokens().filter(|token| token.kind == TokenKind::Name);
            names.skip(usize::from(item.format() == Format::Ari)).for_each(|token| add(token.span, Role::Used));
        }
        ItemKind::Section(_) | ItemKind::Trivia => {}
    }
    found
}

/// The name at the root of a rule's left side.
pub fn head(item: &Item) -> Option<Span> {
    let ItemKind::Rule(rule) = &item.kind else { return None };
    Some(rule.left.root()).filter(|root| root.kind == NodeKind::Name).map(|root| root.head)
}

pub fn target(unit: &Unit, id: ItemId, occurrence: Occurrence) -> Option<Target> {
    let item = &unit.entry(id).item;
    let name = item.name(occurrence.span);
    match occurrence.role {
        Role::ModuleName => Some(Target::Module(id.module)),
        Role::Imported => unit.module(id.module).import_at(id.entry).map(Target::Module),
        Role::DeclaredSort | Role::UsedSort => unit.lookup_sort(name).map(Target::Name),
        Role::Declared | Role::Defined | Role::Used => {
            let undeclared = (item.format() == Format::Ari).then_some(Target::Undeclared);
            unit.lookup(id.module, name).map(Target::Name).or(undeclared)
        }
    }
}

/// Where `name`, meaning `wanted`, stands in an item.
pub fn places(unit: &Unit, id: ItemId, name: &str, wanted: Target) -> impl Iterator<Item = (Place, Role)> {
    let item = &unit.entry(id).item;
    let is_module = matches!(wanted, Target::Module(_));
    let may_hold = match (wanted, unit.resolved(id)) {
        (Target::Name(binding), Some(resolved)) => resolved.uses.contains(&binding),
        (Target::Module(_), Some(_)) => false,
        _ => true,
    };
    let found = if may_hold { occurrences(item) } else { Vec::new() };
    // A module is imported by the name of its file, which need not be its own.
    let found = found.into_iter().filter(move |found| is_module || item.name(found.span) == name);
    let found = found.filter(move |&found| target(unit, id, found) == Some(wanted));
    found.map(move |found| (unit.place(id, found.span), found.role))
}

fn role_in(section: Section) -> Role {
    match section {
        Section::Import => Role::Imported,
        Section::Sorts => Role::DeclaredSort,
        Section::Var | Section::Func | Section::Constructors => Role::Declared,
        _ => Role::Used,
    }
}
