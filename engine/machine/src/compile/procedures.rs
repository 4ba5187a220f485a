//! The whole procedure for each [`Purpose`].

use lrr_core::axioms::Theory;
use lrr_core::{Builtin, Symbol, SymbolId};

use super::axioms::FLAT_PARAMETERS;
use super::builder::{Builder, Built, Path, TooLarge};
use super::expression::{Arguments, Expression, ExpressionId};
use super::finish::finish;
use super::matching::Call;
use super::{Code, Purpose};
use crate::analysis::is_variadic;
use crate::heap::Value;
use crate::ir::{Exit, Instruction, Operand, Primitive, Procedure, Register, Relation};

const INLINING_BUDGET: usize = 240;
/// What building a decision tree may cost, for a start and for each node of the left sides.
const TREE_BUDGET: (usize, usize) = (20_000, 100);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// One decision tree, with other functions inlined.
    Tree,
    /// Linear in the size of the rules, whatever they are.
    Plain,
}

pub(super) fn compile(code: &mut Code, purpose: Purpose) -> Procedure {
    let built = build(code, purpose, Style::Tree).or_else(|TooLarge| build(code, purpose, Style::Plain));
    built.unwrap_or_else(|TooLarge| unreachable!("the plain style has no budget"))
}

fn build(code: &mut Code, purpose: Purpose, style: Style) -> Built<Procedure> {
    let (count, pattern_nodes) = match purpose {
        Purpose::Function(function) if is_variadic(&code.program, function, 1) => (1, 0),
        Purpose::Function(function) | Purpose::Rules(function) | Purpose::Resume(function, _) => {
            let sizes = code.program.rules_for(function).iter().map(|&id| code.program.rule(id).left.root().size());
            let symbol = &code.signature()[function];
            let arity = if symbol.theory.is_associative() { FLAT_PARAMETERS } else { symbol.arity };
            (arity + usize::from(matches!(purpose, Purpose::Resume(..))), sizes.sum())
        }
        Purpose::Absorb(_) => (FLAT_PARAMETERS, 0),
        Purpose::Body(_, count) => (count, 0),
        Purpose::Thunk(_)
        | Purpose::Constant(_)
        | Purpose::Part(_)
        | Purpose::Normalize
        | Purpose::Record
        | Purpose::Diverge => (1, 0),
        Purpose::NormalizeRest | Purpose::Same => (2, 0),
    };
    let parameters = code.expressions.parameters(count);
    let (mut builder, mut path) = Builder::new(code, purpose, count);
    if style == Style::Tree {
        builder.budget = TREE_BUDGET.0 + TREE_BUDGET.1 * pattern_nodes;
        builder.inlining_budget = INLINING_BUDGET;
    }
    for (number, &parameter) in (0..).zip(&parameters) {
        path.holds(parameter, Register(number), false);
    }
    match purpose {
        Purpose::Function(SymbolId::SET) => builder.set(path, &parameters),
        Purpose::Function(function) => builder.function(path, function, &parameters, style)?,
        Purpose::Rules(function) => {
            builder.rules(path, Call { function, arguments: &parameters, resumed: None }, style)?
        }
        Purpose::Resume(function, rank) => {
            let (arguments, resumed) = (&parameters[..count - 1], Some((rank, parameters[count - 1])));
            builder.rules(path, Call { function, arguments, resumed }, style)?;
        }
        Purpose::Absorb(function) => builder.absorb(path, function)?,
        Purpose::Part(function) => builder.part(path, function),
        Purpose::Thunk(body) => builder.thunk(path, body)?,
        Purpose::Constant(constant) => builder.constant(path, constant),
        Purpose::Body(body, _) => builder.body(path, body)?,
        Purpose::Normalize => builder.normalize(path, parameters[0]),
        Purpose::NormalizeRest => builder.normalize_rest(path),
        Purpose::Record => builder.record(path),
        Purpose::Same => builder.same(path, &parameters),
        Purpose::Diverge => builder.conclude_with_primitive(path, Primitive::Diverge, Vec::new()),
    }
    if builder.is_too_large {
        return Err(TooLarge);
    }
    Ok(finish(builder.blocks, count, builder.registers as usize, purpose.updates_thunk()))
}

impl Builder<'_> {
    fn function(&mut self, mut path: Path, function: SymbolId, parameters: &Arguments, style: Style) -> Built {
        let Symbol { theory, memo, .. } = self.code.signature()[function];
        if let Some(builtin) = function.builtin() {
            self.try_builtin(&mut path, builtin, parameters);
        } else if theory == Theory::Commutative {
            self.order_arguments(&mut path, function, parameters)?;
        }
        if theory.is_associative() {
            self.associative_call(path, function, parameters[0]);
        } else if memo {
            self.memoized(path, function, parameters);
        } else {
            self.rules(path, Call { function, arguments: parameters, resumed: None }, style)?;
        }
        Ok(())
    }

    fn rules(&mut self, mut path: Path, call: Call<'_>, style: Style) -> Built {
        path.entered.push(call.function);
        match style {
            Style::Tree => self.apply_rules(path, call),
            Style::Plain => self.try_rules_in_turn(path, call),
        }
    }

    /// Goes on in `path` if the built-in does not apply.
    fn try_builtin(&mut self, path: &mut Path, builtin: Builtin, parameters: &[ExpressionId]) {
        if let Some(decisive) = builtin.short_circuit() {
            let first = self.evaluate(path, parameters[0]);
            self.return_if(path, first, decisive, decisive);
        }
        let operands = if builtin.needs_normal_forms() {
            self.normal_forms(path, parameters)
        } else {
            parameters.iter().map(|&parameter| self.evaluate(path, parameter)).collect()
        };
        self.return_unless_none(path, Primitive::Apply(builtin), operands);
    }

    fn memoized(&mut self, mut path: Path, function: SymbolId, parameters: &[ExpressionId]) {
        let operands = self.normal_forms(&mut path, parameters);
        let key = self.primitive(&mut path, Primitive::MemoKey(function), operands);
        self.return_unless_none(&mut path, Primitive::Recall, vec![Operand::Register(key)]);
        let shared_arguments = self.fields(&mut path, key, parameters.len());
        let result = self.call(&mut path, Purpose::Rules(function), shared_arguments);
        self.conclude_with_primitive(path, Primitive::Remember, [key, result].map(Operand::Register).into());
    }

    fn set(&mut self, mut path: Path, parameters: &[ExpressionId]) {
        let elements = self.normal_forms(&mut path, parameters);
        self.conclude_with_primitive(path, Primitive::MakeSet, elements);
    }

    fn thunk(&mut self, mut path: Path, body: ExpressionId) -> Built {
        let (mut pending, mut captures) = (vec![body], Arguments::new());
        while let Some(expression) = pending.pop() {
            pending.extend(self.code.expressions.arguments(expression));
            if let Expression::Parameter(index) = self.code.expressions[expression]
                && !captures.contains(&expression)
            {
                captures.push(expression);
                let target = self.register(&mut path);
                self.emit(path.block, Instruction::Capture { target, index });
                path.holds(expression, target, false);
            }
        }
        self.emit(path.block, Instruction::Enter);
        self.body(path, body)
    }

    fn constant(&mut self, mut path: Path, constant: SymbolId) {
        let thunk = Operand::Register(Register::THUNK);
        self.primitive(&mut path, Primitive::EnterConstant, vec![thunk]);
        let result = self.call(&mut path, Purpose::Function(constant), Vec::new());
        self.conclude_with_primitive(path, Primitive::SettleConstant, vec![thunk, Operand::Register(result)]);
    }

    fn body(&mut self, mut path: Path, body: ExpressionId) -> Built {
        self.separate_shared(&mut path, vec![body]);
        self.conclude(path, body)
    }

    fn normalize(&mut self, mut path: Path, term: ExpressionId) {
        let term = self.evaluate(&mut path, term);
        let mark = Operand::Register(self.primitive(&mut path, Primitive::BeginNormalizing, vec![term]));
        let has_thunks = self.expect(&mut path, mark, Value::NONE);
        self.give_back(std::mem::replace(&mut path.block, has_thunks), term);
        self.tail_call(path, Purpose::NormalizeRest, vec![term, mark]);
    }

    fn normalize_rest(&mut self, mut path: Path) {
        let [term, mark] = [0, 1].map(|number| Operand::Register(Register(number)));
        let thunk = self.primitive(&mut path, Primitive::NextThunk, vec![mark]);
        self.return_unless_pointer(&mut path, Operand::Register(thunk), term);
        self.emit(path.block, Instruction::Force { register: thunk, saved: Vec::new() });
        self.tail_call(path, Purpose::NormalizeRest, vec![term, mark]);
    }

    fn record(&mut self, mut path: Path) {
        let thunk = self.primitive(&mut path, Primitive::Record, vec![Operand::Register(Register(0))]);
        self.return_unless_pointer(&mut path, Operand::Register(thunk), Operand::Constant(Value::NONE));
        self.emit(path.block, Instruction::Force { register: thunk, saved: Vec::new() });
        self.tail_call(path, Purpose::Record, vec![Operand::Register(thunk)]);
    }

    /// Terms with different heads are told apart without normalizing them.
    fn same(&mut self, mut path: Path, parameters: &[ExpressionId]) {
        let operands = [0, 1].map(|index| self.evaluate(&mut path, parameters[index]));
        let (yes, no, fallback) = (self.label(), self.label(), self.label());
        self.close(path.block, Exit::Compare { relation: Relation::Equal, operands, yes, no, fallback });
        self.give_back(yes, Operand::Constant(Value::TRUE));
        self.give_back(no, Operand::Constant(Value::FALSE));
        path.block = fallback;
        let same_head = self.primitive(&mut path, Primitive::SameHead, operands.into());
        self.return_if(&mut path, Operand::Register(same_head), false, false);
        let normal_forms = self.normal_forms(&mut path, parameters);
        self.conclude_with_primitive(path, Primitive::SameTerm, normal_forms);
    }

    pub fn normal_forms(&mut self, path: &mut Path, expressions: &[ExpressionId]) -> Vec<Operand> {
        expressions.iter().map(|&expression| self.normal_form(path, expression)).collect()
    }

    pub fn normal_form(&mut self, path: &mut Path, expression: ExpressionId) -> Operand {
        let operand = self.evaluate(path, expression);
        if let Operand::Register(subject) = operand {
            let (yes, no) = (self.label(), self.label());
            self.close(std::mem::replace(&mut path.block, no), Exit::IfNormal { subject, yes, no });
            self.call(path, Purpose::Normalize, vec![operand]);
            self.close(std::mem::replace(&mut path.block, yes), Exit::Jump(yes));
        }
        operand
    }

    fn return_unless_pointer(&mut self, path: &mut Path, value: Operand, result: Operand) {
        let (immediate, pointer) = (self.label(), self.label());
        let (relation, operands) = (Relation::Equal, [value, Operand::Constant(Value::NONE)]);
        self.close(path.block, Exit::Compare { relation, operands, yes: immediate, no: immediate, fallback: pointer });
        self.give_back(immediate, result);
        path.block = pointer;
    }

    fn return_unless_none(&mut self, path: &mut Path, primitive: Primitive, arguments: Vec<Operand>) {
        let result = Operand::Register(self.primitive(path, primitive, arguments));
        let found = self.expect(path, result, Value::NONE);
        self.give_back(found, result);
    }

    fn conclude_with_primitive(&mut self, mut path: Path, primitive: Primitive, arguments: Vec<Operand>) {
        let result = self.primitive(&mut path, primitive, arguments);
        self.give_back(path.block, Operand::Register(result));
    }
}
