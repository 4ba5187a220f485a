//! Demand analysis: the arguments of each function that a call will surely evaluate, so that they need no thunk.
//!
//! A call that no rule matches counts as needing all its arguments. In an orthogonal constructor system whatever
//! looks at such a call gets stuck too, so the call, arguments and all, ends up in the normal form.

use std::collections::VecDeque;
use std::mem::replace;
use std::sync::Arc;

use lrr_core::axioms::Theory;
use lrr_core::{Program, Rule, Signature, Subterm, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CallGraph, is_function, rules_in_order};

pub struct Demand {
    /// For the functions reached so far, whether each argument is needed.
    needs: FxHashMap<SymbolId, Vec<bool>>,
    /// The functions that patterns match as if they were constructors.
    in_patterns: FxHashSet<SymbolId>,
    signature: Arc<Signature>,
}

impl Demand {
    pub fn new(program: &Program) -> Self {
        let inner_symbols = program.rules().iter().flat_map(|rule| rule.left.root().symbols().skip(1));
        let in_patterns = inner_symbols.filter(|&symbol| is_function(program, symbol)).collect();
        Self { needs: FxHashMap::default(), in_patterns, signature: program.signature().clone() }
    }

    pub fn needs(&self, function: SymbolId, argument: usize) -> bool {
        match function.builtin() {
            Some(builtin) => argument == 0 || builtin.short_circuit().is_none(),
            None if function == SymbolId::SET || self.signature[function].theory != Theory::Free => true,
            None => self.needs.get(&function).is_some_and(|needs| needs[argument]),
        }
    }

    pub fn has_analyzed(&self, function: SymbolId) -> bool {
        self.needs.contains_key(&function)
    }

    /// The greatest fixed point: assumes that all is needed, and withdraws what the rules do not bear out.
    pub fn analyze(&mut self, program: &Program, calls: &CallGraph) {
        for &function in &calls.functions {
            self.needs.insert(function, vec![true; program.signature()[function].arity]);
        }
        let (mut pending, mut is_pending) = (VecDeque::from(calls.callees_first()), vec![true; calls.functions.len()]);
        while let Some(node) = pending.pop_front() {
            is_pending[node] = false;
            let function = calls.functions[node];
            let needs = self.needs_of(program, function);
            if self.needs.insert(function, needs.clone()) != Some(needs) {
                pending.extend(calls.callers[node].iter().filter(|&&caller| !replace(&mut is_pending[caller], true)));
            }
        }
    }

    fn needs_of(&self, program: &Program, function: SymbolId) -> Vec<bool> {
        let symbol = &program.signature()[function];
        let rules = rules_in_order(program, function);
        let mut needs = vec![symbol.memo || !rules.is_empty(); symbol.arity];
        if symbol.memo || symbol.theory != Theory::Free {
            return needs;
        }
        // What has been evaluated by the time that a rule which waits for the earlier ones gets its turn.
        let mut inherited = vec![false; symbol.arity];
        for (number, rule) in rules.iter().map(|&id| program.rule(id)).enumerate() {
            let tested: Vec<_> = rule.left.root().arguments().map(|pattern| pattern.variable().is_none()).collect();
            let tests = tested.iter().filter(|&&tested| tested).count();
            let waits = tests == 0 || rule.otherwise;
            let used = self.needed_arguments(rule, rule.body().map(|term| term.root()));
            for (index, need) in needs.iter_mut().enumerate() {
                let by_body = used[index] || waits && inherited[index];
                *need &= tested[index] || by_body && !self.in_patterns.contains(&function);
            }
            if number == 0 && tests == 1 {
                inherited = tested;
            } else if tests == 0 && rule.is_left_linear() {
                let by_guard = self.needed_arguments(rule, rule.conditions.first().map(|term| term.root()));
                inherited.iter_mut().zip(by_guard).for_each(|(known, more)| *known |= more);
            }
        }
        needs
    }

    /// Which arguments of the left side are variables that evaluating all of `terms` evaluates.
    fn needed_arguments<'a>(&self, rule: &Rule, terms: impl IntoIterator<Item = Subterm<'a>>) -> Vec<bool> {
        let mut needed = vec![false; rule.variables.len()];
        let mut pending: Vec<_> = terms.into_iter().collect();
        while let Some(term) = pending.pop() {
            if let Some(variable) = term.variable() {
                needed[variable.index()] = true;
            } else if let Some(function) = term.symbol() {
                let arguments = term.arguments().enumerate();
                pending
                    .extend(arguments.filter(|&(index, _)| self.needs(function, index)).map(|(_, argument)| argument));
            }
        }
        let is_needed = |pattern: Subterm<'_>| pattern.variable().is_some_and(|variable| needed[variable.index()]);
        rule.left.root().arguments().map(is_needed).collect()
    }
}
