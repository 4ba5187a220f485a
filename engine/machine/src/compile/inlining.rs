//! Which calls are replaced by their function's rules, and how a result that is not the procedure's comes back.

use lrr_core::axioms::{Theory, has_axioms};
use lrr_core::{Rule, SymbolId};

use super::builder::{Builder, Join, Path};
use super::expression::ExpressionId;
use crate::analysis::rules_in_order;
use crate::ir::{Instruction, Operand, Register};

/// Inlining pays for wrappers and small case distinctions, such as a user's own `if`.
const MOST_INLINED_RULES: usize = 4;
const MOST_INLINED_NODES: usize = 80;
const MOST_INLINED_LEVELS: usize = 6;
/// Less than the size of any rule.
pub const SELECTOR_COST: usize = 1;
const MOST_DEPTH_OF_INLINED_CALL: usize = 16;

impl Builder<'_> {
    /// What inlining the call takes from the budget, if it may be inlined.
    pub fn inlining_cost(&self, path: &Path, function: SymbolId, call: ExpressionId) -> Option<usize> {
        let program = &self.code.program;
        let symbol = &program.signature()[function];
        if function.is_predefined()
            || symbol.memo
            || symbol.theory != Theory::Free
            || program.rules_for(function).len() > MOST_INLINED_RULES
        {
            return None;
        }
        let rules = || program.rules_for(function).iter().map(|&id| &**program.rule(id));
        let size: usize = rules().flat_map(|rule| rule.body().chain([&rule.left])).map(|term| term.root().size()).sum();
        let searches = |rule: &Rule| rule.left.root().subterms().any(|part| has_axioms(program.signature(), part));
        if size > MOST_INLINED_NODES || self.inlining_budget == 0 || rules().any(searches) {
            return None;
        }
        // Picking an argument adds no code of its own. A chain of `if`s must be inlined whole to stay a loop.
        if rules().all(|rule| rule.right.root().variable().is_some() && rule.conditions.is_empty()) {
            return Some(SELECTOR_COST);
        }
        let is_deep =
            path.entered.len() >= MOST_INLINED_LEVELS || self.code.expressions.depth(call) > MOST_DEPTH_OF_INLINED_CALL;
        let would_unroll = path.entered.contains(&function) && !self.code.not_recursive.contains(&function);
        if size > self.inlining_budget || is_deep || would_unroll {
            return None;
        }
        // A copy of a loop's first round gains nothing, except in a thunk, where it is often the only round.
        (!self.calls_itself(function) || path.entered.is_empty() && self.join.is_none()).then_some(size)
    }

    pub fn calls_itself(&self, function: SymbolId) -> bool {
        let program = &self.code.program;
        let mut bodies = program.rules_for(function).iter().flat_map(|&id| program.rule(id).body());
        bodies.any(|term| term.root().symbols().any(|symbol| symbol == function))
    }

    /// Applies the function's one rule, if that matches every call. The path does not branch, so the
    /// conditions of neighbouring rules share what they test through it.
    pub fn evaluate_wrapper(
        &mut self,
        path: &mut Path,
        function: SymbolId,
        arguments: &[ExpressionId],
        cost: usize,
    ) -> Option<Operand> {
        let program = self.code.program.clone();
        let [id] = rules_in_order(&program, function)[..] else { return None };
        let rule = program.rule(id);
        let has_only_variables = rule.left.root().arguments().all(|pattern| pattern.variable().is_some());
        if !has_only_variables || !rule.is_left_linear() || !rule.conditions.is_empty() {
            return None;
        }
        self.inlining_budget -= cost;
        self.evaluate_needed(path, function, arguments);
        let of_the_caller = self.forget_all_but(path, arguments);
        self.emit(path.block, Instruction::Step);
        let result = self.code.expression(rule.right.root(), arguments);
        path.separate.extend(arguments);
        self.separate_shared(path, vec![result]);
        path.entered.push(function);
        let value = self.evaluate(path, result);
        path.entered.pop();
        self.forget_all_but(path, arguments);
        for (expression, known) in of_the_caller {
            path.learn(expression, known);
        }
        Some(value)
    }

    /// Evaluates a call by code that branches, and meets again in `path`. All that the call shares is at hand.
    pub fn evaluate_in_line(&mut self, path: &mut Path, call: ExpressionId) -> Register {
        let join = Join { target: self.register(path), block: self.label() };
        let outer = self.join.replace(join);
        let inner = path.clone();
        path.block = join.block;
        self.is_too_large |= self.conclude(inner, call).is_err();
        self.join = outer;
        join.target
    }
}
