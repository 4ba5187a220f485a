//! The leftmost-innermost order of the cells of a rule's body, as straight code over its registers.

use lrr_core::Builtin;

use crate::arena::{Cell, Kind, Rules, Template};

pub enum Instruction {
    /// Fills a register with a constant, or with a constructor of normal forms.
    Construct {
        target: u32,
        cell: Cell,
    },
    /// Fills a register with the normal form of a call. Nothing follows a call that `is_last` but returning its result.
    Call {
        target: u32,
        cell: Cell,
        is_last: bool,
    },
    /// Normalizes an input that may be a part of the arguments of an associative redex.
    Reduce {
        target: u32,
    },
    /// If the first operand of `and` or `or` decides, it is the result, and the code goes on at `end`.
    ShortCircuit {
        target: u32,
        operand: u32,
        builtin: Builtin,
        end: u32,
    },
    /// Goes on at `end` if a second operand of `and` or `or` has filled the register.
    SkipIfFilled {
        target: u32,
        end: u32,
    },
    /// Gives up the match unless the register holds `true`.
    Require(u32),
    /// The conditions hold.
    Commit,
    Return(u32),
}

/// The term that an instruction works on.
#[derive(Clone, Copy)]
pub struct Origin {
    /// `None` is the term to evaluate.
    pub rule: Option<u32>,
    pub root: u32,
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// By instruction.
    pub origins: Vec<Origin>,
    /// By rule, its first instruction.
    pub entries: Vec<u32>,
    /// The first instruction of the term to evaluate, which comes last.
    pub query: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Filled {
    No,
    /// In an operand that may have been skipped.
    Perhaps,
    Yes,
}

enum Task {
    Need(u32),
    /// The first operand of this register's `and` or `or` is there.
    Branch(u32, Builtin),
    Fill(u32),
    /// The instruction that jumps here, and how many registers were sure to be filled there, if it skips an operand.
    Land(usize, Option<usize>),
}

impl Code {
    pub fn new(rules: &Rules) -> Self {
        let mut code = Self::default();
        for (rule, index) in rules.all.iter().zip(0..) {
            let mut filled = vec![Filled::Yes; rule.body.inputs as usize];
            if matches!(rule.body.cells.last(), Some(Cell::Extend(..))) {
                let parts = rule.part(0).arguments().filter_map(|argument| argument.variable());
                parts.for_each(|variable| filled[variable.index()] = Filled::No);
            }
            code.entries.push(code.instructions.len() as u32);
            code.add(rules, (Some(index), &rule.body), filled);
        }
        code.query = code.instructions.len() as u32;
        code
    }

    pub fn set_query(&mut self, rules: &Rules, query: &Template) {
        self.instructions.truncate(self.query as usize);
        self.origins.truncate(self.query as usize);
        self.add(rules, (None, query), Vec::new());
    }

    fn add(&mut self, rules: &Rules, (rule, body): (Option<u32>, &Template), mut filled: Vec<Filled>) {
        filled.resize(body.size(), Filled::No);
        for (index, &root) in body.roots.iter().enumerate() {
            let is_result = index + 1 == body.roots.len();
            if is_result && index > 0 {
                self.instructions.push(Instruction::Commit);
            }
            let start = self.instructions.len();
            self.add_term(rules, body, root, &mut filled);
            if let (true, Some(Instruction::Call { is_last, .. })) = (is_result, self.instructions[start..].last_mut())
            {
                *is_last = true;
            }
            self.instructions.push(if is_result { Instruction::Return(root) } else { Instruction::Require(root) });
            self.origins.resize(self.instructions.len(), Origin { rule, root: index as u32 });
        }
    }

    fn add_term(&mut self, rules: &Rules, body: &Template, root: u32, filled: &mut [Filled]) {
        let kind = |cell: &Cell| match cell {
            Cell::Constant(_) => Kind::Constructor,
            Cell::Apply(letter, _) => rules.alphabet()[*letter].kind,
            Cell::Variadic(..) | Cell::Extend(..) => Kind::Variadic,
        };
        let (mut tasks, mut sure) = (vec![Task::Need(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            let here = self.instructions.len();
            match task {
                Task::Need(target) if filled[target as usize] == Filled::Yes => {}
                Task::Need(target) => {
                    let Some(cell) = body.cell(target) else {
                        tasks.push(Task::Fill(target));
                        continue;
                    };
                    if filled[target as usize] == Filled::Perhaps {
                        self.instructions.push(Instruction::SkipIfFilled { target, end: 0 });
                        tasks.push(Task::Land(here, None));
                    }
                    match kind(cell) {
                        Kind::Builtin(builtin) if builtin.short_circuit().is_some() => {
                            tasks.extend([Task::Branch(target, builtin), Task::Need(cell.operands()[0])]);
                        }
                        _ => {
                            tasks.push(Task::Fill(target));
                            tasks.extend(cell.operands().iter().rev().copied().map(Task::Need));
                        }
                    }
                }
                Task::Branch(target, builtin) => {
                    let operands = body.cell(target).map_or(&[][..], Cell::operands);
                    self.instructions.push(Instruction::ShortCircuit { target, operand: operands[0], builtin, end: 0 });
                    tasks.extend([Task::Land(here, Some(sure.len())), Task::Fill(target), Task::Need(operands[1])]);
                }
                Task::Fill(target) => {
                    self.instructions.push(match body.cell(target).cloned() {
                        None => Instruction::Reduce { target },
                        Some(cell) if kind(&cell) == Kind::Constructor => Instruction::Construct { target, cell },
                        Some(cell) => Instruction::Call { target, cell, is_last: false },
                    });
                    filled[target as usize] = Filled::Yes;
                    sure.push(target);
                }
                Task::Land(jump, sure_before) => {
                    if let Instruction::ShortCircuit { end, .. } | Instruction::SkipIfFilled { end, .. } =
                        &mut self.instructions[jump]
                    {
                        *end = here as u32;
                    }
                    // The last of them is the `and` or `or` itself, which is filled either way.
                    for register in sure.drain(sure_before.map_or(0..0, |start| start..sure.len() - 1)) {
                        filled[register as usize] = Filled::Perhaps;
                    }
                }
            }
        }
    }
}

impl Instruction {
    /// The register that a call fills.
    #[inline]
    pub fn target(&self) -> usize {
        match *self {
            Self::Call { target, .. } | Self::Reduce { target } | Self::ShortCircuit { target, .. } => target as usize,
            _ => unreachable!("no other instruction waits for a result"),
        }
    }

    #[inline]
    pub fn is_last_call(&self) -> bool {
        matches!(self, Self::Call { is_last: true, .. })
    }
}
