//! Arithmetic and comparison of small integers in line. Every other case goes to the built-in's procedure.

use lrr_core::{Builtin, SymbolId};

use super::Purpose;
use super::builder::{Builder, Path};
use super::expression::{Expression, ExpressionId, Former};
use crate::heap::Value;
use crate::ir::{Exit, Instruction, Label, Operand, Operation, Register, Relation};

#[derive(Clone, Copy)]
enum Arithmetic {
    Calculate(Operation),
    Compare { relation: Relation, swapped: bool, negated: bool },
}

impl Arithmetic {
    fn of(function: SymbolId) -> Option<Self> {
        let compare = |relation, swapped, negated| Self::Compare { relation, swapped, negated };
        Some(match function.builtin()? {
            Builtin::Add | Builtin::Increment => Self::Calculate(Operation::Add),
            Builtin::Subtract | Builtin::Decrement => Self::Calculate(Operation::Subtract),
            Builtin::Multiply => Self::Calculate(Operation::Multiply),
            Builtin::Divide => Self::Calculate(Operation::Divide),
            Builtin::Remainder => Self::Calculate(Operation::Remainder),
            Builtin::Less => compare(Relation::Less, false, false),
            Builtin::Greater => compare(Relation::Less, true, false),
            Builtin::LessOrEqual => compare(Relation::LessOrEqual, false, false),
            Builtin::GreaterOrEqual => compare(Relation::LessOrEqual, true, false),
            Builtin::Equal => compare(Relation::Equal, false, false),
            Builtin::NotEqual => compare(Relation::Equal, false, true),
            _ => return None,
        })
    }
}

impl Builder<'_> {
    pub fn is_arithmetic(&self, expression: ExpressionId) -> bool {
        self.arithmetic(expression).is_some()
    }

    pub fn evaluate_arithmetic(&mut self, path: &mut Path, function: SymbolId, arguments: &[ExpressionId]) -> Register {
        let operands: Vec<_> = arguments.iter().map(|&argument| self.evaluate(path, argument)).collect();
        path.small.extend(arguments);
        let (target, fallback) = (self.register(path), self.label());
        self.operate(path, Arithmetic::of(function).expect("it is arithmetic"), &operands, target, fallback);
        let procedure = self.code.declare(Purpose::Function(function));
        self.emit(fallback, Instruction::Call { target, procedure, arguments: operands, saved: Vec::new() });
        self.close(fallback, Exit::Jump(path.block));
        target
    }

    /// Whether a thunk's body is nothing but arithmetic, which is cheaper to do than to put off.
    pub fn is_cheap(&self, body: ExpressionId) -> bool {
        match &self.code.expressions[body] {
            Expression::Apply(_, arguments) => {
                self.is_arithmetic(body) && arguments.iter().all(|&argument| self.is_cheap(argument))
            }
            _ => true,
        }
    }

    /// Computes a cheap body into `target` if its operands happen to be small integers, and else runs `allocation`.
    pub fn speculate(
        &mut self,
        path: &mut Path,
        body: ExpressionId,
        captures: &[Operand],
        target: Register,
        allocation: Instruction,
    ) {
        for &capture in captures {
            if let Operand::Register(register) = capture {
                self.emit(path.block, Instruction::Peek { register });
            }
        }
        let fallback = self.label();
        self.attempt(path, body, captures, Some(target), fallback);
        self.emit(fallback, allocation);
        self.close(fallback, Exit::Jump(path.block));
    }

    fn attempt(
        &mut self,
        path: &mut Path,
        body: ExpressionId,
        captures: &[Operand],
        target: Option<Register>,
        fallback: Label,
    ) -> Operand {
        match (self.code.expressions[body].clone(), self.arithmetic(body)) {
            (Expression::Parameter(number), _) => captures[number as usize],
            (Expression::Constant(value), _) => Operand::Constant(value),
            (Expression::Apply(_, arguments), Some(arithmetic)) => {
                let operands = arguments.iter().map(|&argument| self.attempt(path, argument, captures, None, fallback));
                let operands: Vec<_> = operands.collect();
                let target = target.unwrap_or_else(|| self.register(path));
                self.operate(path, arithmetic, &operands, target, fallback);
                Operand::Register(target)
            }
            _ => unreachable!("the body is cheap"),
        }
    }

    /// Leaves the path in a new block, where `target` holds the result.
    fn operate(
        &mut self,
        path: &mut Path,
        arithmetic: Arithmetic,
        given: &[Operand],
        target: Register,
        fallback: Label,
    ) {
        let one = Operand::Constant(Value::int(1).expect("it is small"));
        let (mut operands, done) = ([given[0], given.get(1).copied().unwrap_or(one)], self.label());
        let exit = match arithmetic {
            Arithmetic::Calculate(operation) => Exit::Calculate { operation, target, operands, done, fallback },
            Arithmetic::Compare { relation, swapped, negated } => {
                let [yes, no] = [!negated, negated].map(|result| {
                    let block = self.label();
                    self.emit(block, Instruction::Move { target, source: Operand::Constant(Value::bool(result)) });
                    self.close(block, Exit::Jump(done));
                    block
                });
                if swapped {
                    operands.reverse();
                }
                Exit::Compare { relation, operands, yes, no, fallback }
            }
        };
        self.close(path.block, exit);
        path.block = done;
    }

    fn arithmetic(&self, expression: ExpressionId) -> Option<Arithmetic> {
        let Expression::Apply(Former::Function(function), _) = self.code.expressions[expression] else { return None };
        Arithmetic::of(function)
    }
}
