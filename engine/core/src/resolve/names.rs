//! What the names of a unit stand for.

use std::sync::Arc;

use lrr_syntax::{Format, Section, Span};
use rustc_hash::FxHashMap;

use super::{ModuleId, Problem};
use crate::axioms::Theory;
use crate::{Builtin, Signature, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Binding {
    /// A function or a constant, declared or built in.
    Function(SymbolId),
    Variable(VariableId),
    /// One of REC's sorts, whose names are apart from the others.
    Sort(SortId),
}

/// A declared variable. [`VarId`](crate::VarId) numbers its uses within one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortId(pub(super) u32);

/// A declared name.
#[derive(Debug)]
pub struct Definition {
    /// Without quotes.
    pub name: Arc<str>,
    pub module: ModuleId,
    pub section: Section,
    /// The place among its module's declarations, which edits to rules do not change.
    pub(super) ordinal: usize,
    /// The name, counted from the start of the item.
    pub(super) span: Span,
}

/// All that the declarations of a unit say. It outlives the edits that touch none of them.
#[derive(Debug, Default)]
pub(super) struct Names {
    /// Whether the rules are in a format without literals, whatever that of a term file.
    pub lacks_literals: bool,
    pub signature: Arc<Signature>,
    pub functions: Vec<Definition>,
    pub variables: Vec<Definition>,
    pub sorts: Vec<Definition>,
    /// Each unit, with a function that has it.
    pub units: FxHashMap<SymbolId, SymbolId>,
    /// By module.
    pub scopes: Vec<Scope>,
    /// What every module sees unless it hides it: the built-ins, or in REC all functions of all files.
    pub common: FxHashMap<Arc<str>, Binding>,
    pub sort_names: FxHashMap<Arc<str>, Binding>,
}

#[derive(Debug, Default)]
pub(super) struct Scope {
    /// Declared and imported names.
    pub names: FxHashMap<Arc<str>, Binding>,
    /// The rival of each name that two imports export.
    pub ambiguous: FxHashMap<Arc<str>, Binding>,
    pub exports: Vec<(Arc<str>, Binding)>,
    /// What the declarations themselves mention: exports, axioms, sorts.
    pub uses: Vec<Binding>,
    /// Whether this module has a `conj`, or one that it imports at any remove.
    pub has_conjunction: bool,
    /// Each with the ordinal of its declaration.
    pub problems: Vec<(usize, Problem)>,
}

impl Names {
    pub fn new(format: Format) -> Names {
        let mut names = Names { lacks_literals: !format.is_lrr(), ..Names::default() };
        if format.is_lrr() {
            let builtins = Builtin::ALL.iter().map(|builtin| builtin.symbol());
            for symbol in builtins.chain([SymbolId::NIL, SymbolId::CONS]) {
                names.common.insert(names.signature[symbol].spelling.clone(), Binding::Function(symbol));
            }
        }
        names
    }

    pub fn lookup(&self, module: ModuleId, name: &str) -> Option<Binding> {
        self.scopes[module.index()].names.get(name).or_else(|| self.common.get(name)).copied()
    }

    /// Every name that a term in `module` can use, in no order.
    pub fn visible(&self, module: ModuleId) -> impl Iterator<Item = (&Arc<str>, Binding)> {
        let own = &self.scopes[module.index()].names;
        let common = self.common.iter().filter(|(name, _)| !own.contains_key(*name));
        own.iter().chain(common).map(|(name, &binding)| (name, binding))
    }

    /// `None` for a built-in.
    pub fn definition(&self, binding: Binding) -> Option<&Definition> {
        match binding {
            Binding::Function(symbol) => self.functions.get(symbol.index().checked_sub(FIRST_DECLARED)?),
            Binding::Variable(variable) => self.variables.get(variable.0 as usize),
            Binding::Sort(sort) => self.sorts.get(sort.0 as usize),
        }
    }

    pub fn definitions(&self) -> impl Iterator<Item = (Binding, &Definition)> {
        let functions = (FIRST_DECLARED..).map(|index| Binding::Function(SymbolId::from_index(index)));
        let variables = (0..).map(|index| Binding::Variable(VariableId(index)));
        let sorts = (0..).map(|index| Binding::Sort(SortId(index)));
        sorts.zip(&self.sorts).chain(variables.zip(&self.variables)).chain(functions.zip(&self.functions))
    }

    pub fn arity(&self, binding: Binding) -> usize {
        if let Binding::Function(symbol) = binding { self.signature[symbol].arity } else { 0 }
    }

    pub fn is_associative(&self, binding: Binding) -> bool {
        matches!(binding, Binding::Function(symbol) if self.signature[symbol].theory.is_associative())
    }

    /// All that the axioms say of a name, to tell whether an edit has changed it.
    pub fn axioms(&self, binding: Binding) -> Option<(Theory, Option<SymbolId>, bool, bool)> {
        let Binding::Function(id) = binding else { return None };
        let symbol = &self.signature[id];
        Some((symbol.theory, symbol.unit, symbol.conjunction, self.units.contains_key(&id)))
    }
}

const FIRST_DECLARED: usize = SymbolId::SET.index() + 1;

/// A set of bindings, as cheap to ask as an array.
#[derive(Debug, Default)]
pub(super) struct BindingSet(Vec<bool>);

impl BindingSet {
    pub fn insert(&mut self, binding: Binding) {
        let slot = Self::slot(binding);
        if self.0.len() <= slot {
            self.0.resize(slot + 1, false);
        }
        self.0[slot] = true;
    }

    pub fn contains(&self, binding: Binding) -> bool {
        self.0.get(Self::slot(binding)) == Some(&true)
    }

    fn slot(binding: Binding) -> usize {
        match binding {
            Binding::Function(symbol) => 3 * symbol.index(),
            Binding::Variable(variable) => 3 * variable.0 as usize + 1,
            Binding::Sort(sort) => 3 * sort.0 as usize + 2,
        }
    }
}
