//! Rules, and the set of them that is in force.

use std::sync::{Arc, OnceLock};

use crate::priority::defies_unification;
use crate::{Signature, SymbolId, Term, TermIndex};

/// A signature and the rules over it, in the order of their priority.
#[derive(Clone, Debug)]
pub struct Program {
    signature: Arc<Signature>,
    rules: Vec<Arc<Rule>>,
    /// Rule ids grouped by root symbol; group `n` is `by_root[starts[n]..starts[n + 1]]`.
    by_root: Vec<RuleId>,
    starts: Vec<u32>,
    /// By the place of a group's first rule in `by_root`.
    traits: Vec<OnceLock<Traits>>,
    left_sides: OnceLock<TermIndex<RuleId>>,
    has_context_rules: bool,
}

/// What holds for some rule of a function. Analyses ask at each use of it, and it may have thousands of rules.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// It has a condition or `otherwise`.
    pub is_guarded: bool,
    /// Its left side has axioms or a set.
    pub defies_unification: bool,
}

/// `context \ left => right if conditions`.
///
/// Variables are numbered by their first occurrence, reading left side, context, right side, conditions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub left: Term,
    pub right: Term,
    /// What must be conjoined with the left side, or with one of its ancestors.
    pub context: Option<Term>,
    /// Each holds when it normalizes to `true`. REC's `a = b` and `a <> b` are the built-ins `=` and `!=`.
    pub conditions: Vec<Term>,
    pub otherwise: bool,
    /// The spelling of each variable, by its number.
    pub variables: Vec<Arc<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub u32);

impl RuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Program {
    /// Engines pass over a rule that is not [executable](Rule::is_executable); a prover may still be asked about it.
    pub fn new(signature: Arc<Signature>, rules: Vec<Arc<Rule>>) -> Self {
        let roots = rules.iter().zip(0..).filter_map(|(rule, id)| Some((rule.left.root().symbol()?, RuleId(id))));
        let mut roots: Vec<_> = roots.collect();
        roots.sort_by_key(|&(root, _)| root);
        let mut starts = vec![0; signature.ids().len() + 1];
        for (root, _) in &roots {
            starts[root.index() + 1] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let traits = vec![OnceLock::new(); roots.len()];
        Self {
            has_context_rules: rules.iter().any(|rule| rule.context.is_some()),
            signature,
            rules,
            by_root: roots.into_iter().map(|(_, id)| id).collect(),
            starts,
            traits,
            left_sides: OnceLock::new(),
        }
    }

    pub fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    /// Indexed by [`RuleId`].
    pub fn rules(&self) -> &[Arc<Rule>] {
        &self.rules
    }

    pub fn rule(&self, id: RuleId) -> &Arc<Rule> {
        &self.rules[id.index()]
    }

    /// The rules whose left side has `symbol` at its root, as written.
    pub fn rules_for(&self, symbol: SymbolId) -> &[RuleId] {
        &self.by_root[self.starts[symbol.index()] as usize..self.starts[symbol.index() + 1] as usize]
    }

    /// The rules by their left sides. The first call builds it.
    pub(crate) fn left_sides(&self) -> &TermIndex<RuleId> {
        self.left_sides.get_or_init(|| {
            let mut index = TermIndex::default();
            self.by_root.iter().for_each(|&id| index.insert(self.rule(id).left.root(), id));
            index
        })
    }

    pub fn traits(&self, symbol: SymbolId) -> Traits {
        if !self.is_defined(symbol) {
            return Traits::default();
        }
        let rules = || self.rules_for(symbol).iter().map(|&id| self.rule(id));
        *self.traits[self.starts[symbol.index()] as usize].get_or_init(|| Traits {
            is_guarded: rules().any(|rule| rule.otherwise || !rule.conditions.is_empty()),
            defies_unification: rules().any(|rule| defies_unification(self, rule.left.root())),
        })
    }

    pub fn has_context_rules(&self) -> bool {
        self.has_context_rules
    }

    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        !self.rules_for(symbol).is_empty()
    }
}

impl Rule {
    /// The right side, then the conditions.
    pub fn body(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.right).chain(&self.conditions)
    }

    /// Whether the left side starts with a function and binds, with the context, every variable.
    pub fn is_executable(&self) -> bool {
        let in_context = self.context.iter().flat_map(|context| context.root().variables());
        let bound = in_context.map(|variable| variable.index() + 1).fold(self.bound_variables(), usize::max);
        self.left.root().symbol().is_some()
            && self.body().flat_map(|term| term.root().variables()).all(|variable| variable.index() < bound)
    }

    pub fn is_left_linear(&self) -> bool {
        self.left.root().variables().count() == self.bound_variables()
    }

    fn bound_variables(&self) -> usize {
        self.left.root().variables().map(|variable| variable.index() + 1).max().unwrap_or(0)
    }
}
