//! Allocating objects, and entering and updating thunks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::{Translator, word_offset};
use crate::heap::{Header, Value, WORD};
use crate::ir::{Operand, Register};
use crate::native::session::Request;

impl Translator<'_, '_, '_> {
    pub(super) fn field(&mut self, object: Register, tag: u64, index: u32) -> clif::Value {
        let object = self.get(object);
        self.emitter.load(object, word_offset(tag, 1 + index))
    }

    /// The id in an object's header, as 32 bits.
    pub(super) fn header_id(&mut self, object: clif::Value, tag: u64) -> clif::Value {
        self.emitter.builder.ins().load(I32, MemFlagsData::trusted(), object, word_offset(tag, 0))
    }

    pub(super) fn reserve(&mut self, words: usize, saved: &[Register]) {
        let (collect, done) = (self.emitter.cold_block(), self.emitter.builder.create_block());
        let (top, last_fit) =
            (self.emitter.builder.ins().get_pinned_reg(I64), self.target.layout.nursery_end - words * WORD);
        let full = self.emitter.compare(IntCC::UnsignedGreaterThan, top, last_fit as u64);
        self.emitter.branch(full, collect, done);
        self.emitter.continue_in(collect);
        let words = self.emitter.constant(words as u64);
        self.saving(saved, |this| this.request(Request::Collect, words));
        self.emitter.jump(done);
        self.emitter.continue_in(done);
    }

    pub(super) fn allocate(&mut self, header: Header, fields: &[Operand]) -> clif::Value {
        let address = self.emitter.builder.ins().get_pinned_reg(I64);
        let header_word = self.emitter.constant(header.bits());
        self.emitter.store(address, 0, header_word);
        for (word, &field) in (1..).zip(fields) {
            let field = self.operand(field);
            self.emitter.store(address, word_offset(0, word), field);
        }
        let top = self.emitter.offset(address, (header.words() * WORD) as i64);
        self.emitter.builder.ins().set_pinned_reg(top);
        self.emitter.offset(address, header.tag() as i64)
    }

    /// Replaces a thunk by its result. One that is yet to be evaluated is run if `saved` is given, and else left.
    pub(super) fn look_behind_thunk(&mut self, register: Register, saved: Option<&[Register]>) {
        let (value, thunk, done) = (self.get(register), self.emitter.cold_block(), self.emitter.builder.create_block());
        let is_thunk = self.emitter.has_bits(value, Value::THUNK_TAG);
        self.emitter.branch(is_thunk, thunk, done);
        self.emitter.continue_in(thunk);
        self.open_thunk(register, saved);
        self.emitter.jump(done);
        self.emitter.continue_in(done);
    }

    /// The same for a value that is known to be a thunk.
    pub(super) fn open_thunk(&mut self, register: Register, saved: Option<&[Register]>) {
        let (value, evaluated, done) = (self.get(register), self.emitter.cold_block(), self.emitter.cold_block());
        let pending = if saved.is_some() { self.emitter.cold_block() } else { done };
        let id = self.header_id(value, Value::THUNK_TAG);
        let is_evaluated = self.emitter.compare(IntCC::Equal, id, Header::INDIRECTION_ID.into());
        self.emitter.branch(is_evaluated, evaluated, pending);
        if let Some(saved) = saved {
            self.emitter.continue_in(pending);
            let id = self.emitter.builder.ins().uextend(I64, id);
            let offset = self.emitter.builder.ins().ishl_imm_u(id, i64::from(WORD.ilog2()));
            let slot = self.emitter.offset(offset, self.target.layout.table as i64);
            let entry = self.emitter.load(slot, 0);
            let thunk = self.emitter.copy(value);
            let result = self.saving(saved, |this| this.call_entry(entry, &[thunk]));
            let result = self.emitter.copy(result);
            self.set(register, result);
            self.emitter.jump(done);
        }
        self.emitter.continue_in(evaluated);
        let result = self.field(register, Value::THUNK_TAG, 0);
        self.set(register, result);
        self.emitter.jump(done);
        self.emitter.continue_in(done);
    }

    pub(super) fn set_thunk_header(&mut self, header: Header) {
        let (thunk, header) = (self.get(Register::THUNK), self.emitter.constant(header.bits()));
        self.emitter.store(thunk, word_offset(Value::THUNK_TAG, 0), header);
    }

    /// An old thunk returns by way of the runtime, which answers with the result.
    pub(super) fn update(&mut self, result: Operand) {
        self.set_thunk_header(Header::INDIRECTION);
        let (thunk, value) = (self.get(Register::THUNK), self.operand(result));
        self.emitter.store(thunk, word_offset(Value::THUNK_TAG, 1), value);
        if matches!(result, Operand::Constant(_)) {
            return;
        }
        let (old, young) = (self.emitter.cold_block(), self.emitter.builder.create_block());
        let is_old =
            self.emitter.compare(IntCC::UnsignedGreaterThanOrEqual, thunk, self.target.layout.young_end as u64);
        self.emitter.branch(is_old, old, young);
        self.emitter.continue_in(old);
        let thunk = self.emitter.copy(thunk);
        self.tail_request(Request::RememberUpdate, thunk);
        self.emitter.continue_in(young);
    }
}
