//! Code for functions with axioms, and for the parts of patterns that have them.
//!
//! A call of an associative function normalizes its arguments and [combines](Primitive::Combine) them. Its rules
//! then take three parameters: the flat term, and two values that say where that is new.

use std::sync::Arc;

use lrr_core::axioms::theory_of;
use lrr_core::{Rule, SymbolId};
use smallvec::smallvec;

use super::builder::{Builder, Built, Path};
use super::expression::{Arguments, Expression, ExpressionId, Former};
use super::{Code, Purpose};
use crate::analysis::{Modulo, may_collapse};
use crate::heap::Value;
use crate::ir::{Exit, Instruction, MatchField, Operand, Operation, Primitive, ProcedureId, Register, Relation};
use crate::runtime::FRESH_AT_ONCE;

pub const FLAT_PARAMETERS: usize = 3;

pub struct Matcher {
    pub modulo: Modulo,
    /// For a rule of an associative function: the procedure of the thunks that stand for parts of its subject.
    pub part: Option<ProcedureId>,
}

/// A run of the matcher that a row needs.
pub struct Search {
    number: u32,
    /// The record of its result.
    pub record: ExpressionId,
    /// The arguments of the primitive after the first, each with whether it must be a normal form.
    inputs: Vec<(ExpressionId, bool)>,
}

impl Code {
    /// The number of the rule's matcher, if it needs one.
    fn matcher_of(&mut self, rule: &Arc<Rule>) -> Option<u32> {
        let key = Arc::as_ptr(rule).addr();
        if !self.has_axioms || self.matcher_numbers.contains_key(&key) {
            return self.matcher_numbers.get(&key).copied();
        }
        let function =
            rule.left.root().symbol().filter(|_| theory_of(self.signature(), rule.left.root()).is_associative());
        let modulo = Modulo::new(&self.program, rule, usize::from(function.is_none()))?;
        let part = function.map(|function| self.declare(Purpose::Part(function)));
        self.matchers.push(Matcher { modulo, part });
        self.matcher_numbers.insert(key, self.matchers.len() as u32 - 1);
        Some(self.matchers.len() as u32 - 1)
    }
}

impl Builder<'_> {
    /// Plans the search for the `subjects` of the rule's parts with axioms, and binds their variables to its result.
    pub fn plan_search(
        &mut self,
        rule: &Arc<Rule>,
        subjects: &[ExpressionId],
        call: &[ExpressionId],
        bindings: &mut [Option<ExpressionId>],
    ) -> Option<Search> {
        let number = self.code.matcher_of(rule)?;
        let Matcher { modulo, part } = self.code.matcher(number);
        let given = modulo.given.iter().filter_map(|variable| Some((bindings[variable.index()]?, true)));
        let collapses =
            |&position: &usize| position > 0 && may_collapse(self.code.signature(), rule.left.root().at(position));
        let subjects = subjects.iter().copied().zip(modulo.positions.iter().map(collapses));
        let place = call.iter().skip(1).filter(|_| part.is_some()).map(|&value| (value, false));
        let inputs: Vec<_> = given.chain(subjects).chain(place).collect();
        let record = Expression::Apply(Former::Match(number), inputs.iter().map(|input| input.0).collect());
        let record = self.code.expressions.intern(record);
        for (variable, binding) in (0..).zip(bindings) {
            binding.get_or_insert_with(|| self.match_field(record, MatchField::Bindings as u32 + variable));
        }
        Some(Search { number, record, inputs })
    }

    /// Runs the search on from `choices`. Goes on in `path` if there is a match, and returns the path for none.
    pub fn search(&mut self, path: &mut Path, search: &Search, choices: Operand) -> Built<Path> {
        for &(input, in_full) in &search.inputs {
            if in_full {
                self.normal_form(path, input)
            } else {
                self.evaluate(path, input)
            };
        }
        let inputs: Vec<_> = search.inputs.iter().map(|input| self.suspend(path, input.0)).collect();
        let record = self.primitive(path, Primitive::Match(search.number), [&[choices], &inputs[..]].concat());
        let found = self.expect(path, Operand::Register(record), Value::NONE);
        let none = self.fork(path)?;
        self.close(path.block, Exit::Jump(none.block));
        path.block = found;
        path.holds(search.record, record, true);
        Ok(none)
    }

    /// Ends the path with the result of a rule of an associative function, among the arguments that it left over.
    pub fn conclude_extended(
        &mut self,
        mut path: Path,
        function: SymbolId,
        record: ExpressionId,
        result: ExpressionId,
    ) -> Built {
        let [is_extended, before, after] = [MatchField::IsExtended, MatchField::Before, MatchField::After]
            .map(|field| self.match_field(record, field as u32));
        let is_extended = self.suspend(&mut path, is_extended);
        let whole = self.expect(&mut path, is_extended, Value::TRUE);
        let mut extended = self.fork(&path)?;
        self.close(path.block, Exit::Jump(extended.block));
        for part in [before, after] {
            self.at_hand(&mut extended, part);
        }
        let parts = self.code.expressions.construct(SymbolId::SET, smallvec![before, result, after]);
        let call = self.code.expressions.call(function, smallvec![parts]);
        self.conclude(extended, call)?;
        path.block = whole;
        self.conclude(path, result)
    }

    pub fn match_field(&mut self, record: ExpressionId, index: u32) -> ExpressionId {
        self.code.expressions.intern(Expression::Field(record, index))
    }

    pub fn associative_call(&mut self, mut path: Path, function: SymbolId, parts: ExpressionId) {
        let parts = self.normal_form(&mut path, parts);
        let node = self.primitive(&mut path, Primitive::Combine(function), vec![parts]);
        let mut flat = self.fields(&mut path, node, FLAT_PARAMETERS);
        if !self.code.program.is_defined(function) {
            self.give_back(path.block, flat.swap_remove(0));
        } else if self.code.signature()[function].theory.is_commutative() {
            self.tail_call(path, Purpose::Absorb(function), flat);
        } else {
            self.tail_call(path, Purpose::Rules(function), flat);
        }
    }

    /// Applies the rules to a bag, adds the next fresh arguments, and so on until all are in.
    pub fn absorb(&mut self, mut path: Path, function: SymbolId) -> Built {
        let flat: Vec<_> = (0..FLAT_PARAMETERS as u32).map(|number| Operand::Register(Register(number))).collect();
        let operands = [flat[2], Operand::Constant(Value::count(FRESH_AT_ONCE as u64))];
        let (last, more, done) = (self.fork(&path)?, self.label(), self.label());
        let (relation, yes) = (Relation::LessOrEqual, last.block);
        self.close(path.block, Exit::Compare { relation, operands, yes, no: more, fallback: yes });
        self.tail_call(last, Purpose::Rules(function), flat.clone());
        let target = self.register(&mut path);
        self.close(more, Exit::Calculate { operation: Operation::Subtract, target, operands, done, fallback: yes });
        path.block = done;
        let reduced = Operand::Register(self.call(&mut path, Purpose::Rules(function), flat.clone()));
        let base = Operand::Register(self.call(&mut path, Purpose::Normalize, vec![reduced]));
        let count = Operand::Register(target);
        let bag = self.primitive(&mut path, Primitive::Absorb(function), vec![base, flat[1], count]);
        self.tail_call(path, Purpose::Absorb(function), vec![Operand::Register(bag), flat[1], count]);
        Ok(())
    }

    /// The thunk for a part of a flat term that is being reduced.
    pub fn part(&mut self, mut path: Path, function: SymbolId) {
        let capture = |index| {
            let target = self.register(&mut path);
            self.emit(path.block, Instruction::Capture { target, index });
            Operand::Register(target)
        };
        let flat = (0..FLAT_PARAMETERS as u32).map(capture).collect();
        self.emit(path.block, Instruction::Enter);
        self.tail_call(path, Purpose::Rules(function), flat);
    }

    /// Normalizes the arguments of a commutative function, and goes on in `path` if they are in order.
    pub fn order_arguments(&mut self, path: &mut Path, function: SymbolId, parameters: &Arguments) -> Built {
        let operands = self.normal_forms(path, parameters);
        let descends = self.primitive(path, Primitive::Descends, operands.clone());
        let in_order = self.expect(path, Operand::Register(descends), Value::TRUE);
        let swapped = self.fork(path)?;
        self.close(path.block, Exit::Jump(swapped.block));
        self.tail_call(swapped, Purpose::Function(function), vec![operands[1], operands[0]]);
        path.block = in_order;
        Ok(())
    }
}
