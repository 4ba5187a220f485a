//! The blocks of a procedure under construction, and what is known along one path through them.

use lrr_core::SymbolId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Expression, ExpressionId, Former};
use super::{Code, Purpose};
use crate::heap::Value;
use crate::ir::{Block, Exit, Instruction, Label, Operand, Primitive, Register};

pub(super) struct Builder<'a> {
    pub code: &'a mut Code,
    pub purpose: Purpose,
    pub blocks: Vec<Block>,
    pub registers: u32,
    /// What may still be spent on rows and paths that branching copies. See [`TooLarge`].
    pub budget: usize,
    /// How many more nodes of other functions' rules may be inlined.
    pub inlining_budget: usize,
    /// Where a result goes while a call is evaluated in line.
    pub join: Option<Join>,
    /// Whether such a call ran out of budget, which leaves the blocks unfinished.
    pub is_too_large: bool,
}

#[derive(Clone, Copy)]
pub struct Join {
    pub target: Register,
    pub block: Label,
}

/// A decision tree can be exponentially larger than its rules. Those rules are then tried one after the other.
pub struct TooLarge;

pub type Built<T = ()> = Result<T, TooLarge>;

#[derive(Clone)]
pub struct Path {
    pub block: Label,
    next_register: u32,
    known: FxHashMap<ExpressionId, Known>,
    /// Expressions that get a thunk of their own, rather than being part of a larger one: those with several uses,
    /// so that they are evaluated once, and those that rules were given, so that thunk bodies cannot grow for ever.
    pub separate: FxHashSet<ExpressionId>,
    /// Expressions that were tested or calculated with, whose values are therefore cheap to keep.
    pub small: FxHashSet<ExpressionId>,
    /// The functions whose rules this path has entered.
    pub entered: Vec<SymbolId>,
}

#[derive(Clone, Copy)]
pub struct Known {
    pub operand: Operand,
    pub evaluated: bool,
    /// The symbol of the node, once a switch has found it.
    pub node: Option<SymbolId>,
}

impl Path {
    pub fn known(&self, expression: ExpressionId) -> Option<Known> {
        self.known.get(&expression).copied()
    }

    pub fn learn(&mut self, expression: ExpressionId, known: Known) -> Operand {
        self.known.insert(expression, known);
        known.operand
    }

    pub fn forget(&mut self, expression: ExpressionId) {
        self.known.remove(&expression);
    }

    pub fn holds(&mut self, expression: ExpressionId, register: Register, evaluated: bool) -> Operand {
        self.learn(expression, Known { operand: Operand::Register(register), evaluated, node: None })
    }
}

impl<'a> Builder<'a> {
    /// A builder, and the path at the entry, with the first `parameters` registers taken.
    pub fn new(code: &'a mut Code, purpose: Purpose, parameters: usize) -> (Self, Path) {
        let registers = parameters as u32;
        let mut builder = Self {
            code,
            purpose,
            blocks: Vec::new(),
            registers,
            budget: usize::MAX,
            inlining_budget: 0,
            join: None,
            is_too_large: false,
        };
        let (known, separate, small) = Default::default();
        let path =
            Path { block: builder.label(), next_register: registers, known, separate, small, entered: Vec::new() };
        (builder, path)
    }

    pub fn label(&mut self) -> Label {
        self.blocks.push(Block {
            instructions: Vec::new(),
            exit: Exit::Return(Operand::Constant(Value::NONE)),
            is_rare: false,
        });
        Label(self.blocks.len() as u32 - 1)
    }

    /// A copy of the path in a new block.
    pub fn fork(&mut self, path: &Path) -> Built<Path> {
        self.spend(1 + (path.known.len() + path.separate.len() + path.small.len()) / 8)?;
        Ok(Path { block: self.label(), ..path.clone() })
    }

    /// Takes from the path the values that may be large and are no part of `arguments`. Sharing one between a rule and
    /// another that is inlined in it would keep alive, say, a list that each of them could have read in passing.
    pub fn forget_all_but(&self, path: &mut Path, arguments: &[ExpressionId]) -> Vec<(ExpressionId, Known)> {
        let (expressions, mut parts, mut pending) = (&self.code.expressions, FxHashSet::default(), arguments.to_vec());
        while let Some(part) = pending.pop() {
            match &expressions[part] {
                _ if !parts.insert(part) => {}
                Expression::Field(parent, _) => pending.push(*parent),
                _ => pending.extend(expressions.arguments(part)),
            }
        }
        let is_large = |id: &ExpressionId, known: &mut Known| {
            let is_computed = match expressions[*id] {
                Expression::Apply(Former::Constructor(_), _) => known.node.is_none(),
                Expression::Apply(..) => matches!(known.operand, Operand::Register(_)),
                _ => false,
            };
            is_computed && !parts.contains(id) && !path.small.contains(id)
        };
        path.known.extract_if(is_large).collect()
    }

    pub fn spend(&mut self, work: usize) -> Built {
        self.budget = self.budget.checked_sub(work).ok_or(TooLarge)?;
        Ok(())
    }

    pub fn register(&mut self, path: &mut Path) -> Register {
        path.next_register += 1;
        self.registers = self.registers.max(path.next_register);
        Register(path.next_register - 1)
    }

    pub fn emit(&mut self, block: Label, instruction: Instruction) {
        self.blocks[block.index()].instructions.push(instruction);
    }

    pub fn close(&mut self, block: Label, exit: Exit) {
        self.blocks[block.index()].exit = exit;
    }

    /// Where the value of an expression is, if getting it takes no more than reading a field.
    pub fn at_hand(&mut self, path: &mut Path, expression: ExpressionId) -> Option<Known> {
        path.known(expression).or_else(|| match self.code.expressions[expression] {
            Expression::Constant(value) => {
                Some(Known { operand: Operand::Constant(value), evaluated: true, node: None })
            }
            Expression::Field(parent, index) => {
                let parent = path.known(parent).expect("a node that has been matched is known");
                let (node, target) = (self.in_register(path, parent.operand), self.register(path));
                self.emit(path.block, Instruction::Field { target, node, index });
                Some(Known { operand: path.holds(expression, target, false), evaluated: false, node: None })
            }
            Expression::Shared(thunk) => {
                let register = self.in_register(path, Operand::Constant(thunk));
                self.emit(path.block, Instruction::Peek { register });
                Some(Known { operand: path.holds(expression, register, false), evaluated: false, node: None })
            }
            _ => None,
        })
    }

    /// The first fields of a node.
    pub fn fields(&mut self, path: &mut Path, node: Register, count: usize) -> Vec<Operand> {
        let field = |index| {
            let target = self.register(path);
            self.emit(path.block, Instruction::Field { target, node, index });
            Operand::Register(target)
        };
        (0..count as u32).map(field).collect()
    }

    pub fn in_register(&mut self, path: &mut Path, operand: Operand) -> Register {
        let Operand::Register(register) = operand else {
            let target = self.register(path);
            self.emit(path.block, Instruction::Move { target, source: operand });
            return target;
        };
        register
    }

    pub fn call(&mut self, path: &mut Path, purpose: Purpose, arguments: Vec<Operand>) -> Register {
        let (target, procedure) = (self.register(path), self.code.declare(purpose));
        self.emit(path.block, Instruction::Call { target, procedure, arguments, saved: Vec::new() });
        target
    }

    pub fn primitive(&mut self, path: &mut Path, primitive: Primitive, arguments: Vec<Operand>) -> Register {
        let target = self.register(path);
        self.emit(path.block, Instruction::Primitive { target, primitive, arguments, saved: Vec::new() });
        target
    }

    /// Goes on in `path` if the value is this constant, and in the returned block if not.
    pub fn expect(&mut self, path: &mut Path, value: Operand, constant: Value) -> Label {
        let (subject, equal, default) = (self.in_register(path, value), self.label(), self.label());
        self.close(
            path.block,
            Exit::Switch { subject, constants: vec![(constant, equal)], nodes: Vec::new(), default },
        );
        path.block = equal;
        default
    }

    /// Returns `result` if the value is the boolean `equals`, and else goes on.
    pub fn return_if(&mut self, path: &mut Path, value: Operand, equals: bool, result: bool) {
        let other = self.expect(path, value, Value::bool(equals));
        self.give_back(path.block, Operand::Constant(Value::bool(result)));
        path.block = other;
    }

    pub fn give_back(&mut self, block: Label, result: Operand) {
        if let Some(join) = self.join {
            self.emit(block, Instruction::Move { target: join.target, source: result });
            return self.close(block, Exit::Jump(join.block));
        }
        if self.purpose.updates_thunk() {
            self.emit(block, Instruction::Update { result });
        }
        self.close(block, Exit::Return(result));
    }

    pub fn tail_call(&mut self, mut path: Path, purpose: Purpose, arguments: Vec<Operand>) {
        if self.purpose.updates_thunk() || self.join.is_some() {
            let result = self.call(&mut path, purpose, arguments);
            self.give_back(path.block, Operand::Register(result));
        } else {
            let procedure = self.code.declare(purpose);
            self.close(path.block, Exit::TailCall { procedure, arguments });
        }
    }
}
