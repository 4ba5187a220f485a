//! Code for an expression in each of its three roles: the result, a value needed now, or one that may be needed later.

use lrr_core::{Builtin, SymbolId};
use rustc_hash::FxHashSet;

use super::Purpose;
use super::builder::{Builder, Built, Known, Path};
use super::expression::{Arguments, Expression, ExpressionId, Former};
use super::inlining::SELECTOR_COST;
use super::matching::Call;
use crate::analysis::is_variadic;
use crate::heap::{Header, Value};
use crate::ir::{Exit, Instruction, MAX_PARAMETERS, Operand, Primitive};

/// Each waits on the stack while the later ones are evaluated, so a long list of elements gets thunks instead.
const MOST_EAGER_ELEMENTS: usize = 8;
const CONNECTIVE_COST: usize = 6;

impl Builder<'_> {
    /// Ends the path with the expression as the procedure's result.
    pub fn conclude(&mut self, mut path: Path, expression: ExpressionId) -> Built {
        if path.known(expression).is_none()
            && let Expression::Apply(Former::Function(function), arguments) = self.code.expressions[expression].clone()
            && !self.is_arithmetic(expression)
        {
            if let Some(builtin) = function.builtin().filter(|&builtin| is_connective(builtin)) {
                return self.conclude_connective(path, builtin, &arguments);
            }
            if let Some(size) = self.inlining_cost(&path, function, expression) {
                self.inlining_budget = self.inlining_budget.saturating_sub(size);
                self.forget_all_but(&mut path, &arguments);
                path.entered.extend((size > SELECTOR_COST).then_some(function));
                return self.apply_rules(path, Call { function, arguments: &arguments, resumed: None });
            }
            let operands = self.operands(&mut path, function, &arguments);
            self.tail_call(path, Purpose::Function(function), operands);
        } else {
            let result = self.evaluate(&mut path, expression);
            self.give_back(path.block, result);
        }
        Ok(())
    }

    /// The expression, evaluated to its head.
    pub fn evaluate(&mut self, path: &mut Path, expression: ExpressionId) -> Operand {
        if path.known(expression).is_none()
            && let Expression::Apply(Former::Function(function), arguments) = self.code.expressions[expression].clone()
        {
            let operand = self.evaluate_call(path, expression, function, &arguments);
            return path.learn(expression, Known { operand, evaluated: true, node: None });
        }
        let operand = self.suspend(path, expression);
        if let (Some(known @ Known { evaluated: false, .. }), Operand::Register(register)) =
            (path.known(expression), operand)
        {
            self.emit(path.block, Instruction::Force { register, saved: Vec::new() });
            path.learn(expression, Known { evaluated: true, ..known });
        }
        operand
    }

    fn evaluate_call(
        &mut self,
        path: &mut Path,
        call: ExpressionId,
        function: SymbolId,
        arguments: &[ExpressionId],
    ) -> Operand {
        if self.is_arithmetic(call) {
            return Operand::Register(self.evaluate_arithmetic(path, function, arguments));
        }
        let cost = self.inlining_cost(path, function, call).filter(|_| !self.calls_itself(function));
        if let Some(value) = cost.and_then(|cost| self.evaluate_wrapper(path, function, arguments, cost)) {
            return value;
        }
        let is_connective = function.builtin().is_some_and(is_connective);
        if cost.is_some() || is_connective && self.inlining_budget >= CONNECTIVE_COST {
            self.inlining_budget -= if is_connective { CONNECTIVE_COST } else { 0 };
            // What is computed on one branch is forgotten where they meet, so all that is shared comes first.
            self.evaluate_needed(path, function, arguments);
            self.close_over(path, call);
            return Operand::Register(self.evaluate_in_line(path, call));
        }
        if self.spares_thunks_in_tail_position(path, function, call)
            && let (body, captures) = self.close_over(path, call)
            && captures.len() <= MAX_PARAMETERS
        {
            return Operand::Register(self.call(path, Purpose::Body(body, captures.len()), captures));
        }
        let used_once =
            |argument: &ExpressionId| self.is_pending_call(path, *argument) && !path.separate.contains(argument);
        let used_once: Arguments = arguments.iter().copied().filter(used_once).collect();
        let operands = self.operands(path, function, arguments);
        // A rule that is inlined later must not find them, and so keep them alive.
        used_once.into_iter().for_each(|argument| path.forget(argument));
        Operand::Register(self.call(path, Purpose::Function(function), operands))
    }

    /// The expression, or a thunk for it. No rule is applied.
    pub fn suspend(&mut self, path: &mut Path, expression: ExpressionId) -> Operand {
        if let Some(known) = self.at_hand(path, expression) {
            return known.operand;
        }
        let Expression::Apply(former, arguments) = self.code.expressions[expression].clone() else {
            unreachable!("parameters, fields and constants are at hand")
        };
        let register = match former {
            Former::Constructor(symbol) => {
                let node = self.node(path, symbol, &arguments);
                return path.learn(expression, Known { operand: node, evaluated: true, node: None });
            }
            Former::Template(number) => {
                let bindings = arguments.iter().map(|&argument| self.suspend(path, argument)).collect();
                self.primitive(path, Primitive::Instantiate(number), bindings)
            }
            Former::Match(_) => unreachable!("a match is run before its fields are read"),
            Former::Function(_) => {
                let (body, fields) = self.close_over(path, expression);
                let header = Header::thunk(self.code.declare(Purpose::Thunk(body)).0, fields.len());
                let target = self.register(path);
                let thunk = Instruction::Allocate { target, header, fields: fields.clone() };
                if self.is_cheap(body) {
                    self.speculate(path, body, &fields, target, thunk);
                } else {
                    self.emit(path.block, thunk);
                }
                target
            }
        };
        path.holds(expression, register, false)
    }

    /// A node with this head, be it a constructor or a function that no rule reduces.
    pub fn node(&mut self, path: &mut Path, symbol: SymbolId, arguments: &[ExpressionId]) -> Operand {
        if arguments.is_empty() {
            return Operand::Constant(Value::symbol(symbol));
        }
        let fields = arguments.iter().map(|&argument| self.suspend(path, argument)).collect();
        let (target, header) = (self.register(path), Header::node(symbol, arguments.len()));
        self.emit(path.block, Instruction::Allocate { target, header, fields });
        Operand::Register(target)
    }

    /// Notes the subexpressions that `roots` use more than once.
    pub fn separate_shared(&mut self, path: &mut Path, mut roots: Vec<ExpressionId>) {
        let mut seen = FxHashSet::default();
        while let Some(expression) = roots.pop() {
            if path.known(expression).is_none() && matches!(self.code.expressions[expression], Expression::Apply(..)) {
                if seen.insert(expression) {
                    roots.extend(self.code.expressions.arguments(expression));
                } else {
                    path.separate.insert(expression);
                }
            }
        }
    }

    fn operands(&mut self, path: &mut Path, function: SymbolId, arguments: &[ExpressionId]) -> Vec<Operand> {
        self.evaluate_needed(path, function, arguments);
        arguments.iter().map(|&argument| self.suspend(path, argument)).collect()
    }

    /// Needed arguments are evaluated before the call. One that is already a value or a thunk is left to the callee.
    pub fn evaluate_needed(&mut self, path: &mut Path, function: SymbolId, arguments: &[ExpressionId]) {
        let mut needed = Arguments::from_slice(arguments);
        if is_variadic(&self.code.program, function, 1) && path.known(arguments[0]).is_none() {
            needed = self.code.expressions.arguments(arguments[0]).iter().copied().take(MOST_EAGER_ELEMENTS).collect();
        }
        for (index, argument) in needed.into_iter().enumerate() {
            if self.code.demand.needs(function, index) && self.is_pending_call(path, argument) {
                self.evaluate(path, argument);
            }
        }
    }

    /// Splits an expression into a body that can run elsewhere, and the values of that body's parameters.
    fn close_over(&mut self, path: &mut Path, root: ExpressionId) -> (ExpressionId, Vec<Operand>) {
        let mut captured = Vec::new();
        let body = self.abstract_arguments(path, root, &mut captured);
        (body, captured.into_iter().map(|expression| self.suspend(path, expression)).collect())
    }

    fn abstract_arguments(
        &mut self,
        path: &Path,
        root: ExpressionId,
        captured: &mut Vec<ExpressionId>,
    ) -> ExpressionId {
        let Expression::Apply(former, mut arguments) = self.code.expressions[root].clone() else { return root };
        for argument in &mut arguments {
            let is_inner = match self.code.expressions[*argument] {
                Expression::Apply(..) => path.known(*argument).is_none(),
                Expression::Constant(value) => !value.is_pointer(),
                Expression::Parameter(_) | Expression::Field(..) | Expression::Shared(_) => false,
            };
            *argument = if is_inner && !path.separate.contains(argument) {
                self.abstract_arguments(path, *argument, captured)
            } else {
                let number = captured.iter().position(|other| other == argument).unwrap_or_else(|| {
                    captured.push(*argument);
                    captured.len() - 1
                });
                self.code.expressions.intern(Expression::Parameter(number as u32))
            };
        }
        self.code.expressions.intern(Expression::Apply(former, arguments))
    }

    /// Booleans are decided on the spot. Anything else is left to the built-in's procedure.
    fn conclude_connective(&mut self, mut path: Path, builtin: Builtin, arguments: &[ExpressionId]) -> Built {
        let first = self.evaluate(&mut path, arguments[0]);
        let (mut operands, mut last, mut not_boolean) = (vec![first], first, None);
        if let Some(decisive) = builtin.short_circuit() {
            self.return_if(&mut path, first, decisive, decisive);
            last = self.evaluate(&mut path, arguments[1]);
            operands.push(last);
            not_boolean = Some(self.expect(&mut path, first, Value::bool(!decisive)));
        }
        let fallback = self.fork(&path)?;
        for value in [true, false] {
            self.return_if(&mut path, last, value, value != (builtin == Builtin::Not));
        }
        for block in not_boolean.into_iter().chain([path.block]) {
            self.close(block, Exit::Jump(fallback.block));
        }
        self.blocks[fallback.block.index()].is_rare = true;
        self.tail_call(fallback, Purpose::Function(builtin.symbol()), operands);
        Ok(())
    }

    fn spares_thunks_in_tail_position(&self, path: &Path, function: SymbolId, call: ExpressionId) -> bool {
        let is_lazy_call = |(index, &argument): (usize, &ExpressionId)| {
            !self.code.demand.needs(function, index)
                && self.is_pending_call(path, argument)
                && !path.separate.contains(&argument)
        };
        function.builtin().is_some_and(is_connective)
            || self.code.expressions.arguments(call).iter().enumerate().any(is_lazy_call)
                && self.inlining_cost(path, function, call).is_some()
    }

    fn is_pending_call(&self, path: &Path, expression: ExpressionId) -> bool {
        path.known(expression).is_none()
            && matches!(self.code.expressions[expression], Expression::Apply(Former::Function(_), _))
    }
}

fn is_connective(builtin: Builtin) -> bool {
    matches!(builtin, Builtin::And | Builtin::Or | Builtin::Not)
}
