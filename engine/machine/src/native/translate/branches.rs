//! The exits that choose a block: switches, arithmetic and comparisons.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_frontend::Switch;
use lrr_core::SymbolId;

use super::{Translator, word_offset};
use crate::heap::{Header, Value};
use crate::ir::{Label, Operand, Operation, Register, Relation};

/// Up to this many cases, a chain of comparisons is predicted better than a jump through a table.
const MOST_CHAINED_CASES: usize = 6;

type Cases<'a> = (&'a [(Value, Label)], &'a [(SymbolId, Label)]);

impl Translator<'_, '_, '_> {
    /// `forced` has the registers to save if the subject may still be a thunk.
    pub(super) fn switch(&mut self, subject: Register, cases: Cases<'_>, default: Label, forced: Option<&[Register]>) {
        let (is_rare, default) = (self.procedure.blocks[default.index()].is_rare, self.blocks[default.index()]);
        // Where all cases are expected to fit, a thunk is looked for only after them.
        let Some(saved) = forced.filter(|_| is_rare && cases.0.len() + cases.1.len() <= MOST_CHAINED_CASES) else {
            if forced.is_some() {
                self.look_behind_thunk(subject, forced);
            }
            return self.try_cases(subject, cases, default);
        };
        let (again, unmatched, thunk) =
            (self.emitter.builder.create_block(), self.emitter.cold_block(), self.emitter.cold_block());
        self.emitter.jump(again);
        self.emitter.builder.switch_to_block(again);
        self.try_cases(subject, cases, unmatched);
        self.emitter.continue_in(unmatched);
        let value = self.get(subject);
        let is_thunk = self.emitter.has_bits(value, Value::THUNK_TAG);
        self.emitter.branch(is_thunk, thunk, default);
        self.emitter.continue_in(thunk);
        self.open_thunk(subject, Some(saved));
        self.emitter.jump(again);
        self.emitter.builder.seal_block(again);
    }

    pub(super) fn branch_if_normal(&mut self, subject: Register, labels: [Label; 2]) {
        let ([yes, no], subject) = (labels.map(|label| self.blocks[label.index()]), self.get(subject));
        let (is_node, node) = (self.emitter.has_bits(subject, Value::NODE_TAG), self.emitter.builder.create_block());
        self.emitter.branch(is_node, node, yes);
        self.emitter.continue_in(node);
        let header = self.emitter.load(subject, word_offset(Value::NODE_TAG, 0));
        let is_normal = self.emitter.has_bits(header, Header::NORMAL_BIT);
        self.emitter.branch(is_normal, yes, no);
    }

    fn try_cases(&mut self, subject: Register, (constants, nodes): Cases<'_>, default: clif::Block) {
        let subject = self.get(subject);
        if !nodes.is_empty() {
            let node = self.emitter.builder.create_block();
            let other = if constants.is_empty() { default } else { self.emitter.builder.create_block() };
            let is_other = self.emitter.lacks_bits(subject, Value::NODE_TAG);
            self.emitter.branch(is_other, other, node);
            self.emitter.continue_in(node);
            let id = self.header_id(subject, Value::NODE_TAG);
            self.dispatch(id, nodes.iter().map(|&(symbol, label)| (symbol.index() as u64, label)), default);
            if constants.is_empty() {
                return;
            }
            self.emitter.continue_in(other);
        }
        // With the tag turned to the top, consecutive integers or symbols are consecutive numbers.
        let turn = if constants.len() > MOST_CHAINED_CASES { Value::TAG_BITS } else { 0 };
        let key = if turn > 0 { self.emitter.builder.ins().rotr_imm_u(subject, i64::from(turn)) } else { subject };
        self.dispatch(key, constants.iter().map(|&(value, label)| (value.bits().rotate_right(turn), label)), default);
    }

    fn dispatch(&mut self, key: clif::Value, cases: impl ExactSizeIterator<Item = (u64, Label)>, default: clif::Block) {
        let mut remaining = cases.len();
        if remaining > MOST_CHAINED_CASES {
            let mut switch = Switch::new();
            cases.for_each(|(case, label)| switch.set_entry(case.into(), self.blocks[label.index()]));
            return switch.emit(&mut self.emitter.builder, key, default);
        }
        for (case, label) in cases {
            let block = self.blocks[label.index()];
            remaining -= 1;
            if remaining == 0 {
                let differs = self.emitter.compare(IntCC::NotEqual, key, case);
                self.emitter.branch(differs, default, block);
            } else {
                let equal = self.emitter.compare(IntCC::Equal, key, case);
                self.emitter.leave_if(equal, block);
            }
        }
    }

    /// Tagged integers are multiples of eight, so most operations need no untagging, and overflow as a word does.
    pub(super) fn calculate(
        &mut self,
        operation: Operation,
        target: Register,
        operands: [Operand; 2],
        labels: [Label; 2],
    ) {
        let [done, fallback] = labels.map(|label| self.blocks[label.index()]);
        let [a, b] = self.without_tags(operands, Value::TAG_MASK, fallback);
        let (result, overflow) = match operation {
            Operation::Add => self.emitter.builder.ins().sadd_overflow(a, b),
            Operation::Subtract => self.emitter.builder.ins().ssub_overflow(a, b),
            Operation::Multiply => {
                let a = self.emitter.builder.ins().sshr_imm_u(a, i64::from(Value::TAG_BITS));
                self.emitter.builder.ins().smul_overflow(a, b)
            }
            Operation::Divide | Operation::Remainder
                if let Operand::Constant(divisor) = operands[1]
                    && divisor.as_int().is_some_and(|divisor| divisor > 0) =>
            {
                let quotient = self.quotient_by_constant(a, divisor.bits());
                let builder = &mut self.emitter.builder;
                let result = if operation == Operation::Remainder {
                    let whole = builder.ins().imul(quotient, b);
                    builder.ins().isub(a, whole)
                } else {
                    builder.ins().ishl_imm_u(quotient, i64::from(Value::TAG_BITS))
                };
                self.set(target, result);
                return self.emitter.jump(done);
            }
            Operation::Divide | Operation::Remainder => {
                let by_zero = self.emitter.compare(IntCC::Equal, b, 0);
                self.emitter.leave_if(by_zero, fallback);
                if operation == Operation::Remainder {
                    let remainder = self.emitter.builder.ins().srem(a, b);
                    self.set(target, remainder);
                    return self.emitter.jump(done);
                }
                let (quotient, unit) =
                    (self.emitter.builder.ins().sdiv(a, b), self.emitter.constant(1 << Value::TAG_BITS));
                self.emitter.builder.ins().smul_overflow(quotient, unit)
            }
        };
        self.set(target, result);
        self.emitter.branch(overflow, fallback, done);
    }

    /// Rounds toward zero, by multiplying with the reciprocal of a divisor of 2 or more (Granlund and Montgomery).
    fn quotient_by_constant(&mut self, dividend: clif::Value, divisor: u64) -> clif::Value {
        let shift = (divisor - 1).ilog2();
        // It lies between 2^63 and 2^64. As a signed word it is 2^64 less, which adding the dividend makes up for.
        let reciprocal = self.emitter.constant(((1u128 << (64 + shift)) / u128::from(divisor) + 1) as u64);
        let builder = &mut self.emitter.builder;
        let high = builder.ins().smulhi(dividend, reciprocal);
        let high = builder.ins().iadd(high, dividend);
        let (floor, sign) = (builder.ins().sshr_imm_u(high, i64::from(shift)), builder.ins().sshr_imm_u(dividend, 63));
        builder.ins().isub(floor, sign)
    }

    pub(super) fn relate(&mut self, relation: Relation, operands: [Operand; 2], labels: [Label; 3]) {
        let [yes, no, fallback] = labels.map(|label| self.blocks[label.index()]);
        let (forbidden, relation) = match relation {
            Relation::Less => (Value::TAG_MASK, IntCC::SignedLessThan),
            Relation::LessOrEqual => (Value::TAG_MASK, IntCC::SignedLessThanOrEqual),
            Relation::Equal => (Value::NODE_TAG | Value::THUNK_TAG, IntCC::Equal),
        };
        let [a, b] = self.without_tags(operands, forbidden, fallback);
        let holds = self.emitter.builder.ins().icmp(relation, a, b);
        self.emitter.branch(holds, yes, no);
    }

    /// The operands, after leaving for `fallback` if either has one of the forbidden bits.
    fn without_tags(&mut self, operands: [Operand; 2], forbidden: u64, fallback: clif::Block) -> [clif::Value; 2] {
        self.emitter.builder.set_cold_block(fallback);
        let is_unsure =
            |operand: &&Operand| !matches!(operand, Operand::Constant(value) if value.bits() & forbidden == 0);
        let unsure: Vec<_> = operands.iter().filter(is_unsure).map(|&operand| self.operand(operand)).collect();
        if let Some(bits) = unsure.into_iter().reduce(|a, b| self.emitter.builder.ins().bor(a, b)) {
            let is_tagged = self.emitter.has_bits(bits, forbidden);
            self.emitter.leave_if(is_tagged, fallback);
        }
        operands.map(|operand| self.operand(operand))
    }
}
