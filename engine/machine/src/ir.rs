//! The intermediate form that the interpreter runs and the native back end translates.
//!
//! A procedure takes its arguments in its first registers and returns a value that is not a thunk. Its blocks form
//! an acyclic graph; a loop is a tail call. An instruction that can collect garbage or run other code lists the
//! registers that are live after it as `saved`: they wait on the stack, and all others are lost.

use lrr_core::{Builtin, SymbolId};

use crate::heap::{Header, Value};

/// The most arguments that a procedure takes.
pub const MAX_PARAMETERS: usize = 256;

#[derive(Debug)]
pub struct Procedure {
    pub parameters: usize,
    pub registers: usize,
    /// Each comes after all that lead to it. The first is the entry.
    pub blocks: Vec<Block>,
    /// The most values that it has on the stack at once.
    pub frame_words: usize,
    /// Whether it applies rules, and so must look at the fuel on entry.
    pub takes_steps: bool,
    /// Whether it can be part of a recursion that deepens the stack, and so must look at its depth on entry.
    pub deepens_stack: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProcedureId(pub u32);

impl ProcedureId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(pub u32);

impl Register {
    /// In the procedure of a thunk: that thunk.
    pub const THUNK: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

impl Label {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    /// Immediate, or in the arena of the code.
    Constant(Value),
}

#[derive(Debug)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    /// Whether it is seldom run, and so is laid out aside.
    pub is_rare: bool,
}

impl Block {
    /// If the block ends by forcing the subject of its switch: the instructions before that, and the registers that
    /// the forcing saves. An executor can then try the cases first, and look for a thunk only when none fits.
    pub fn split_forced_subject(&self) -> (&[Instruction], Option<&[Register]>) {
        match (self.instructions.split_last(), &self.exit) {
            (Some((Instruction::Force { register, saved }, before)), Exit::Switch { subject, .. })
                if register == subject =>
            {
                (before, Some(saved))
            }
            _ => (&self.instructions, None),
        }
    }
}

#[derive(Debug)]
pub enum Instruction {
    Move {
        target: Register,
        source: Operand,
    },
    /// Reads an argument of a node.
    Field {
        target: Register,
        node: Register,
        index: u32,
    },
    /// Reads a value that this procedure's thunk captured.
    Capture {
        target: Register,
        index: u32,
    },
    /// Marks this procedure's thunk as under evaluation.
    Enter,
    /// Overwrites this procedure's thunk with its result, and comes just before the return of that result.
    Update {
        result: Operand,
    },
    /// Makes room for the allocations up to the next instruction that saves registers.
    Reserve {
        words: usize,
        saved: Vec<Register>,
    },
    Allocate {
        target: Register,
        header: Header,
        fields: Vec<Operand>,
    },
    /// Replaces a thunk that has been evaluated by its result, and evaluates nothing.
    Peek {
        register: Register,
    },
    /// Replaces a thunk by its result.
    Force {
        register: Register,
        saved: Vec<Register>,
    },
    Call {
        target: Register,
        procedure: ProcedureId,
        arguments: Vec<Operand>,
        saved: Vec<Register>,
    },
    Primitive {
        target: Register,
        primitive: Primitive,
        arguments: Vec<Operand>,
        saved: Vec<Register>,
    },
    /// Counts one rule application.
    Step,
}

#[derive(Clone, Debug)]
pub enum Exit {
    Jump(Label),
    Return(Operand),
    TailCall {
        procedure: ProcedureId,
        arguments: Vec<Operand>,
    },
    /// Branches on the head of an evaluated value.
    Switch {
        subject: Register,
        constants: Vec<(Value, Label)>,
        nodes: Vec<(SymbolId, Label)>,
        default: Label,
    },
    /// Arithmetic on small integers. For other operands, or a result that is not one, it goes to `fallback`.
    Calculate {
        operation: Operation,
        target: Register,
        operands: [Operand; 2],
        done: Label,
        fallback: Label,
    },
    /// Orders small integers, or equates immediate values. For other operands it goes to `fallback`.
    Compare {
        relation: Relation,
        operands: [Operand; 2],
        yes: Label,
        no: Label,
        fallback: Label,
    },
    /// Whether an evaluated value is known to be a normal form.
    IfNormal {
        subject: Register,
        yes: Label,
        no: Label,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less,
    LessOrEqual,
    Equal,
}

/// What compiled code leaves to the runtime. A primitive never runs compiled code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// The built-in's result, or [`Value::NONE`].
    Apply(Builtin),
    /// The set of the arguments of a normalized node.
    MakeSet,
    /// Whether two evaluated values have the same head.
    SameHead,
    /// Whether two normal forms are the same term.
    SameTerm,
    /// Starts to normalize a value, and gives a mark for [`Self::NextThunk`], or [`Value::NONE`] if no thunk is in it.
    BeginNormalizing,
    /// The next thunk that stands between the marked value and its normal form, or [`Value::NONE`].
    NextThunk,
    /// Puts the value on the tape of the result, and what follows it, up to a thunk. Gives that, whose value comes
    /// next, or [`Value::NONE`] at the end.
    Record,
    /// The call of this function on these normal forms, as a maximally shared node.
    MemoKey(SymbolId),
    /// The result stored under a key, or [`Value::NONE`].
    Recall,
    /// Stores a result under a key, and gives the result.
    Remember,
    /// An instance of the template with this number, unevaluated.
    Instantiate(u32),
    /// From a normalized node of arguments for this associative function: a record of the parameters of its rules.
    Combine(SymbolId),
    /// From a normal form and the last two of those parameters: the bag that also has the next fresh arguments.
    Absorb(SymbolId),
    /// Whether the first normal form comes after the second in the term order.
    Descends,
    /// The next match of the matcher with this number, as a record of [`MatchField`]s, or [`Value::NONE`]. It takes
    /// the choices of the last match or `NONE`, the matcher's inputs, and for a flat term where that is new.
    Match(u32),
    /// Marks the thunk of a constant as under evaluation.
    EnterConstant,
    /// Overwrites the thunk of a constant with its result, and gives the result.
    SettleConstant,
    /// Ends the run: a thunk needs its own value.
    Diverge,
}

#[derive(Clone, Copy)]
pub enum MatchField {
    Choices,
    IsExtended,
    /// The arguments that the match left over, or [`Value::NONE`].
    Before,
    After,
    /// The first of the variables.
    Bindings,
}

impl Exit {
    pub fn successors_mut(&mut self) -> Vec<&mut Label> {
        match self {
            Self::Return(_) | Self::TailCall { .. } => Vec::new(),
            Self::Jump(label) => vec![label],
            Self::Switch { constants, nodes, default, .. } => {
                let cases =
                    constants.iter_mut().map(|case| &mut case.1).chain(nodes.iter_mut().map(|case| &mut case.1));
                cases.chain([default]).collect()
            }
            Self::Calculate { done, fallback, .. } => vec![done, fallback],
            Self::Compare { yes, no, fallback, .. } => vec![yes, no, fallback],
            Self::IfNormal { yes, no, .. } => vec![yes, no],
        }
    }
}
