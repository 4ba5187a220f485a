//! The stack of right sides and conditions that wait for the normal form of a call.

use lrr_core::axioms::Search;
use lrr_core::{Evaluation, Graph, Limit, Outcome};

use super::automaton::{Automaton, StateId};
use super::code::{Code, Instruction};
use crate::arena::{Cell, Heap, Letter, Memo, Node, Pool, Rules, Template};
use crate::export::export;
use crate::ledger::Ledger;
use crate::watch::{Cause, Statistics};

/// A body that is being normalized.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Its next instruction. The one before has asked for a normal form.
    pub next: u32,
    /// Where its registers start.
    pub base: usize,
}

pub struct Caller {
    pub frame: Frame,
    /// The call that it waits for, as long as that is on trial or is to be remembered.
    pub call: Node,
}

/// A match whose conditions are being normalized.
pub struct Trial {
    /// The state that accepted it.
    pub state: StateId,
    pub rule: u32,
    pub search: Option<Box<Search>>,
}

/// The normalization of one term.
pub struct Run<'a> {
    pub rules: &'a Rules,
    pub code: &'a Code,
    pub query: &'a Template,
    pub automaton: &'a mut Automaton,
    pub ledger: Ledger<'a>,
    pub heap: Heap,
    pub pool: Pool,
    pub memo: Memo,
    pub frame: Frame,
    pub callers: Vec<Caller>,
    pub trials: Vec<Trial>,
    pub registers: Vec<Node>,
    /// What the automaton has inspected of the latest call.
    pub slots: Vec<Node>,
}

impl<'a> Run<'a> {
    pub fn new(
        (rules, code, query): (&'a Rules, &'a Code, &'a Template),
        automaton: &'a mut Automaton,
        (heap, pool): (Heap, Pool),
        ledger: Ledger<'a>,
    ) -> Self {
        Self {
            rules,
            code,
            query,
            automaton,
            ledger,
            heap,
            pool,
            memo: Memo::default(),
            frame: Frame { next: code.query, base: 0 },
            callers: Vec::new(),
            trials: Vec::new(),
            registers: vec![Node::NONE; query.size()],
            slots: Vec::new(),
        }
    }

    pub fn normalize(mut self) -> (Evaluation, Statistics) {
        let result = self.normal_form();
        let bytes = self.heap.bytes() + self.other_bytes();
        self.ledger.close(result.map_or_else(Outcome::Limit, Outcome::Normal), bytes)
    }

    fn normal_form(&mut self) -> Result<Graph, Limit> {
        loop {
            let (instruction, base) = (&self.code.instructions[self.frame.next as usize], self.frame.base);
            self.frame.next += 1;
            match *instruction {
                Instruction::Construct { target, ref cell } => {
                    let mut node = cell.build(&mut self.heap, &self.registers[base..]);
                    if !matches!(cell, Cell::Constant(_)) {
                        node = self.pool.intern_new(&mut self.heap, node);
                    }
                    self.registers[base + target as usize] = node;
                }
                Instruction::Call { target, ref cell, .. } => {
                    self.pass_checkpoint()?;
                    let call = cell.build(&mut self.heap, &self.registers[base..]);
                    // A match with extension may have left nothing over.
                    if self.heap.is_normal(call) {
                        self.registers[base + target as usize] = call;
                    } else {
                        self.call(call)?;
                    }
                }
                Instruction::Reduce { target } => {
                    self.pass_checkpoint()?;
                    let part = self.registers[base + target as usize];
                    if !self.heap.is_normal(part) {
                        let call = self.heap.copy(part);
                        self.call(call)?;
                    }
                }
                Instruction::ShortCircuit { target, operand, builtin, end } => {
                    let first = self.registers[base + operand as usize];
                    if builtin.short_circuit().map(Node::truth) == Some(first) {
                        if self.ledger.announce(Cause::Builtin(builtin), &mut self.heap)? {
                            self.report_short_circuit(builtin, first)?;
                        }
                        self.registers[base + target as usize] = first;
                        self.frame.next = end;
                    }
                }
                Instruction::SkipIfFilled { target, end } => {
                    if self.registers[base + target as usize] != Node::NONE {
                        self.frame.next = end;
                    }
                }
                Instruction::Require(condition) => {
                    if self.heap.letter(self.registers[base + condition as usize]) != Letter::TRUE {
                        self.pass_checkpoint()?;
                        self.fail_trial()?;
                    }
                }
                Instruction::Commit => self.win_trial()?,
                Instruction::Return(result) => {
                    let result = self.registers[base + result as usize];
                    let Some(Caller { frame, call }) = self.callers.pop() else {
                        (self.callers, self.registers, self.pool) = Default::default();
                        return export(&self.heap, result, self.heap.bytes(), &self.ledger.meter);
                    };
                    if call != Node::NONE {
                        self.memo.remember(&mut self.heap, call, result);
                    }
                    self.registers.truncate(base);
                    self.frame = frame;
                    self.deliver(result);
                    self.pass_checkpoint()?;
                }
            }
        }
    }

    /// The instruction that has asked for a normal form.
    #[inline]
    pub fn asking(&self, frame: Frame) -> &'a Instruction {
        &self.code.instructions[frame.next as usize - 1]
    }

    #[inline]
    pub fn deliver(&mut self, result: Node) {
        let register = self.frame.base + self.asking(self.frame).target();
        self.registers[register] = result;
    }

    /// Nodes may move, so none may be held but in the registers and by the callers.
    #[inline(always)]
    fn pass_checkpoint(&mut self) -> Result<(), Limit> {
        if self.heap.is_at_checkpoint() { self.checkpoint() } else { Ok(()) }
    }

    #[cold]
    fn checkpoint(&mut self) -> Result<(), Limit> {
        let other_bytes = self.other_bytes();
        let has_collected = self.heap.checkpoint(&mut self.ledger, other_bytes, |collector| {
            let calls = self.callers.iter_mut().map(|caller| &mut caller.call);
            calls.chain(&mut self.registers).for_each(|node| collector.keep(node));
            self.memo.keep(collector);
        })?;
        if has_collected {
            self.pool.fill(&self.heap);
        }
        Ok(())
    }

    fn other_bytes(&self) -> usize {
        let stacks = size_of_val(&self.callers[..]) + size_of_val(&self.trials[..]) + size_of_val(&self.registers[..]);
        stacks + self.memo.bytes() + self.pool.bytes() + self.automaton.bytes()
    }
}
