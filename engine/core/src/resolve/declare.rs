//! Builds the signature and the scopes from the declarations.

use std::sync::Arc;

use lrr_syntax::{Declaration, Detail, Format, Item, ItemKind, NodeKind, Section, Span};

use super::link::Link;
use super::names::{Names, Scope};
use super::{Binding, Definition, ModuleId, Problem, ProblemKind, SortId, VariableId};
use crate::axioms::Theory;
use crate::{Symbol, SymbolId};

pub(super) fn declare(links: &[Link]) -> Names {
    let format = links[0].source.tree.format();
    let mut declarer = Declarer { names: Names::new(format), format };
    declarer.names.scopes.resize_with(links.len(), Scope::default);
    let modules = || (0..).map(ModuleId).zip(links);
    for (module, link) in modules() {
        declarer.import(module, link);
        declarations(module, link).for_each(|(at, declaration)| declarer.define(at, declaration));
        if format == Format::Trs {
            items(module, link).for_each(|at| declarer.define_by_use(at));
        }
        declarations(module, link).for_each(|(at, declaration)| declarer.give_axiom(at, declaration));
        declarations(module, link).for_each(|(at, declaration)| declarer.qualify(at, declaration));
    }
    // A REC file may use the sorts of a file that is read after it.
    if format == Format::Rec {
        for (at, declaration) in modules().flat_map(|(module, link)| declarations(module, link)) {
            declarer.use_sorts(at, declaration);
        }
    }
    declarer.names
}

struct Declarer {
    names: Names,
    format: Format,
}

/// An item that declares something.
#[derive(Clone, Copy)]
struct At<'a> {
    module: ModuleId,
    ordinal: usize,
    item: &'a Item,
}

fn items(module: ModuleId, link: &Link) -> impl Iterator<Item = At<'_>> {
    let entries = link.source.tree.entries();
    let declarations = link.outline().declarations.iter().enumerate();
    declarations.map(move |(ordinal, &entry)| At { module, ordinal, item: &entries[entry].item })
}

fn declarations(module: ModuleId, link: &Link) -> impl Iterator<Item = (At<'_>, &Declaration)> {
    items(module, link).flat_map(|at| {
        let list: &[Declaration] = if let ItemKind::Declarations(list) = &at.item.kind { list } else { &[] };
        list.iter().map(move |declaration| (at, declaration))
    })
}

impl Declarer {
    fn import(&mut self, module: ModuleId, link: &Link) {
        let (earlier, rest) = self.names.scopes.split_at_mut(module.index());
        let scope = &mut rest[0];
        for imported in link.imports.iter().map(|import| &earlier[import.target.index()]) {
            scope.has_conjunction |= imported.has_conjunction;
            if link.source.tree.format() == Format::Terms {
                (scope.names, scope.ambiguous) = (imported.names.clone(), imported.ambiguous.clone());
                continue;
            }
            for (name, binding) in &imported.exports {
                let first = *scope.names.entry(name.clone()).or_insert(*binding);
                if first != *binding && !matches!((first, binding), (Binding::Variable(_), Binding::Variable(_))) {
                    scope.ambiguous.insert(name.clone(), *binding);
                }
            }
        }
    }

    fn define(&mut self, at: At<'_>, declaration: &Declaration) {
        let (section, span) = (declaration.section, declaration.name);
        if !matches!(section, Section::Sorts | Section::Var | Section::Func | Section::Constructors) {
            return;
        }
        let (name, arity) = (at.item.name(span), declaration.arity() as usize);
        let earlier = match section {
            Section::Sorts => self.names.sort_names.get(name).copied(),
            _ => self.names.lookup(at.module, name),
        };
        if let Some(earlier) = earlier
            && let Some(definition) = self.names.definition(earlier)
        {
            let is_foreign = definition.module != at.module;
            let is_hidden = section == Section::Var || matches!(earlier, Binding::Variable(_));
            if is_foreign && !is_hidden && self.format == Format::Rec && self.names.arity(earlier) == arity {
                // REC files are pasted together, and may agree on a declaration.
                return;
            }
            if !(is_foreign && is_hidden) {
                return self.report(at, span, ProblemKind::Duplicate(earlier));
            }
        }
        self.add(at, span, section, arity);
    }

    fn define_by_use(&mut self, at: At<'_>) {
        for node in at.item.terms().flat_map(|term| &term.nodes).filter(|node| node.kind == NodeKind::Name) {
            if self.names.lookup(at.module, at.item.name(node.head)).is_none() {
                self.add(at, node.head, Section::Rule, node.arity as usize);
            }
        }
    }

    fn add(&mut self, at: At<'_>, span: Span, section: Section, arity: usize) {
        let names = &mut self.names;
        let name: Arc<str> = at.item.name(span).into();
        let scope = &mut names.scopes[at.module.index()];
        let (binding, definitions, table) = match section {
            Section::Sorts => {
                (Binding::Sort(SortId(names.sorts.len() as u32)), &mut names.sorts, &mut names.sort_names)
            }
            Section::Var => {
                (Binding::Variable(VariableId(names.variables.len() as u32)), &mut names.variables, &mut scope.names)
            }
            _ => {
                let symbol = Symbol::new(spelling(self.format, &name), arity);
                let symbol = Arc::make_mut(&mut names.signature).add(symbol);
                let table = if self.format == Format::Rec { &mut names.common } else { &mut scope.names };
                (Binding::Function(symbol), &mut names.functions, table)
            }
        };
        table.insert(name.clone(), binding);
        scope.ambiguous.remove(&name);
        definitions.push(Definition { name, module: at.module, section, ordinal: at.ordinal, span });
    }

    /// Exports, `memo` and units: what is said of a name that is declared elsewhere.
    fn qualify(&mut self, at: At<'_>, declaration: &Declaration) {
        let span = declaration.name;
        match declaration.section {
            Section::Export => {
                let binding = self.mention(at, span, 0).filter(|&binding| self.names.definition(binding).is_some());
                let export = binding.map(|binding| (at.item.name(span).into(), binding));
                self.names.scopes[at.module.index()].exports.extend(export);
            }
            Section::Memo => match self.mention_function(at, span, 1) {
                Some(symbol) if self.names.signature[symbol].theory.is_associative() => {
                    self.report(at, span, ProblemKind::IdleMemo);
                }
                Some(symbol) => Arc::make_mut(&mut self.names.signature)[symbol].memo = true,
                None => {}
            },
            Section::Unit => self.give_unit(at, declaration),
            _ => {}
        }
    }

    /// Axioms add up: `assoc` and `comm` make `ac`.
    fn give_axiom(&mut self, at: At<'_>, declaration: &Declaration) {
        let (section, span) = (declaration.section, declaration.name);
        if !matches!(section, Section::Ac | Section::Assoc | Section::Comm | Section::Conj) {
            return;
        }
        let Some(function) = self.mention_function(at, span, 2) else { return };
        let mut symbol = self.names.signature[function].clone();
        if symbol.arity != 2 {
            return self.report(at, span, ProblemKind::NotBinary);
        }
        symbol.conjunction |= section == Section::Conj;
        symbol.theory = match section {
            Section::Assoc if !symbol.theory.is_commutative() => Theory::Associative,
            Section::Comm if !symbol.theory.is_associative() => Theory::Commutative,
            _ => Theory::AssociativeCommutative,
        };
        self.change(at, span, function, symbol);
    }

    fn give_unit(&mut self, at: At<'_>, declaration: &Declaration) {
        let Detail::Unit(span) = declaration.detail else { return };
        let (function, constant) = (self.mention_function(at, declaration.name, 2), self.mention(at, span, 0));
        let (Some(function), Some(constant)) = (function, constant) else { return };
        let symbol = self.names.signature[function].clone();
        match (constant, symbol.unit) {
            _ if !symbol.theory.is_associative() => self.report(at, declaration.name, ProblemKind::UnitWithoutAxiom),
            (Binding::Function(unit), Some(first)) if unit != first => {
                self.report(at, span, ProblemKind::SecondUnit(function));
            }
            (Binding::Function(unit), _) if self.names.arity(constant) == 0 => {
                self.change(at, declaration.name, function, Symbol { unit: Some(unit), ..symbol });
            }
            _ => self.report(at, span, ProblemKind::UnitNotConstant),
        }
    }

    /// An importer may repeat an axiom. A new one would change the meaning of rules that were written without it.
    fn change(&mut self, at: At<'_>, span: Span, function: SymbolId, symbol: Symbol) {
        let names = &mut self.names;
        let is_own = names.definition(Binding::Function(function)).is_some_and(|it| it.module == at.module);
        if !is_own && names.signature[function] != symbol {
            return self.report(at, span, ProblemKind::ImportedFunction(function));
        }
        names.scopes[at.module.index()].has_conjunction |= symbol.conjunction;
        if let Some(unit) = symbol.unit {
            names.units.entry(unit).or_insert(function);
        }
        Arc::make_mut(&mut names.signature)[function] = symbol;
    }

    fn use_sorts(&mut self, at: At<'_>, declaration: &Declaration) {
        let Detail::Profile { arguments, result } = &declaration.detail else { return };
        for &span in arguments.iter().chain([result]) {
            match self.names.sort_names.get(at.item.name(span)) {
                Some(&sort) => self.names.scopes[at.module.index()].uses.push(sort),
                None => self.report(at, span, ProblemKind::UnknownSort),
            }
        }
    }

    fn mention(&mut self, at: At<'_>, span: Span, likely_arity: u32) -> Option<Binding> {
        let name = at.item.name(span);
        let binding = self.names.lookup(at.module, name);
        let scope = &mut self.names.scopes[at.module.index()];
        scope.uses.extend(binding);
        if scope.ambiguous.contains_key(name) {
            self.report(at, span, ProblemKind::Ambiguous);
        } else if binding.is_none() {
            self.report(at, span, ProblemKind::UnknownName(likely_arity));
        }
        binding
    }

    fn mention_function(&mut self, at: At<'_>, span: Span, likely_arity: u32) -> Option<SymbolId> {
        match self.mention(at, span, likely_arity)? {
            Binding::Function(symbol) if !symbol.is_predefined() => Some(symbol),
            _ => {
                self.report(at, span, ProblemKind::NotOwnFunction);
                None
            }
        }
    }

    fn report(&mut self, at: At<'_>, span: Span, kind: ProblemKind) {
        let problems = &mut self.names.scopes[at.module.index()].problems;
        let problem = (at.ordinal, Problem { span, kind });
        // The variables of REC's `X Y : Nat` share their sort.
        if problems.last() != Some(&problem) {
            problems.push(problem);
        }
    }
}

/// How a name is written so that it reads back.
pub(super) fn spelling(format: Format, name: &Arc<str>) -> Arc<str> {
    format.spell(name).filter(|spelled| spelled.len() != name.len()).map_or_else(|| name.clone(), Arc::from)
}
