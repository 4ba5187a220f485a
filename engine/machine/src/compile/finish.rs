//! From the builder's blocks to a procedure: shortcuts for jumps, block order, liveness and heap checks.

use std::collections::BTreeSet;

use crate::ir::{Block, Exit, Instruction, Label, Operand, Procedure, Register, Relation};

pub fn finish(mut blocks: Vec<Block>, parameters: usize, registers: usize, is_thunk: bool) -> Procedure {
    shorten_jumps(&mut blocks);
    let mut blocks = in_order(blocks);
    let mut live_in = vec![Live::new(); blocks.len()];
    for (index, block) in blocks.iter_mut().enumerate().rev() {
        let mut live = live_at_exit(&mut block.exit, &live_in);
        block.instructions = sweep(std::mem::take(&mut block.instructions), &mut live);
        live_in[index] = live;
    }
    let instructions = || blocks.iter().flat_map(|block| &block.instructions);
    let pushed = |instruction: &Instruction| match instruction {
        Instruction::Primitive { arguments, saved, .. } => saved.len() + arguments.len() + 1,
        Instruction::Call { saved, .. } | Instruction::Force { saved, .. } | Instruction::Reserve { saved, .. } => {
            saved.len()
        }
        _ => 0,
    };
    // A cycle of calls passes through a call, or through a thunk that forces another.
    let recurses = |instruction: &Instruction| {
        matches!(instruction, Instruction::Call { .. }) || is_thunk && matches!(instruction, Instruction::Force { .. })
    };
    Procedure {
        parameters,
        registers,
        frame_words: instructions().map(pushed).max().unwrap_or(0).max(parameters),
        takes_steps: instructions().any(|instruction| matches!(instruction, Instruction::Step)),
        deepens_stack: instructions().any(recurses),
        blocks,
    }
}

type Live = BTreeSet<Register>;

/// Skips empty blocks, and a test of a constant that was just set, so that a comparison branches directly.
fn shorten_jumps(blocks: &mut [Block]) {
    let destination = |blocks: &[Block], mut label: Label, set: Option<(Register, Operand)>| loop {
        let block = &blocks[label.index()];
        label = match (&block.exit, set) {
            _ if !block.instructions.is_empty() => return label,
            (Exit::Jump(next), _) => *next,
            (Exit::Switch { subject, constants, default, .. }, Some((register, Operand::Constant(value))))
                if *subject == register && !value.is_pointer() =>
            {
                constants.iter().find(|case| case.0 == value).map_or(*default, |case| case.1)
            }
            (
                &Exit::Compare {
                    relation: Relation::Equal,
                    operands: [Operand::Register(subject), Operand::Constant(other)],
                    yes,
                    no,
                    ..
                },
                Some((register, Operand::Constant(value))),
            ) if subject == register && !value.is_pointer() && !other.is_pointer() => {
                if value == other {
                    yes
                } else {
                    no
                }
            }
            _ => return label,
        };
    };
    for index in 0..blocks.len() {
        let set = match (blocks[index].instructions.last(), &blocks[index].exit) {
            (Some(&Instruction::Move { target, source }), Exit::Jump(_)) => Some((target, source)),
            _ => None,
        };
        let mut exit = blocks[index].exit.clone();
        exit.successors_mut().into_iter().for_each(|label| *label = destination(blocks, *label, set));
        blocks[index].exit = exit;
    }
}

/// The reachable blocks in reverse postorder, which puts each exit's first successor right after it where it can.
fn in_order(mut blocks: Vec<Block>) -> Vec<Block> {
    let (mut order, mut seen, mut pending) = (Vec::new(), vec![false; blocks.len()], vec![(Label(0), false)]);
    while let Some((label, finished)) = pending.pop() {
        if finished {
            order.push(label);
        } else if !std::mem::replace(&mut seen[label.index()], true) {
            pending.push((label, true));
            pending.extend(blocks[label.index()].exit.successors_mut().into_iter().map(|next| (*next, false)));
        }
    }
    order.reverse();
    let mut renamed = vec![Label(0); blocks.len()];
    (0..).zip(&order).for_each(|(number, label)| renamed[label.index()] = Label(number));
    let mut blocks: Vec<_> = blocks.into_iter().map(Some).collect();
    let mut blocks: Vec<_> = order.iter().filter_map(|label| blocks[label.index()].take()).collect();
    for label in blocks.iter_mut().flat_map(|block| block.exit.successors_mut()) {
        *label = renamed[label.index()];
    }
    blocks
}

fn live_at_exit(exit: &mut Exit, live_in: &[Live]) -> Live {
    let mut live: Live = exit.successors_mut().iter().flat_map(|label| &live_in[label.index()]).copied().collect();
    match exit {
        Exit::Jump(_) => {}
        Exit::Return(result) => read(&mut live, [&*result]),
        Exit::TailCall { arguments, .. } => read(&mut live, &*arguments),
        Exit::Switch { subject, .. } | Exit::IfNormal { subject, .. } => live.extend([*subject]),
        Exit::Compare { operands, .. } => read(&mut live, &*operands),
        Exit::Calculate { target, operands, .. } => {
            live.remove(target);
            read(&mut live, &*operands);
        }
    }
    live
}

/// Goes backwards through a block: drops what nothing uses, fills in what is saved, and checks the heap once for
/// each run of allocations. Leaves in `live` what is live at its start.
fn sweep(instructions: Vec<Instruction>, live: &mut Live) -> Vec<Instruction> {
    let (mut kept, mut words, mut reservation) = (Vec::new(), 0, None);
    for mut instruction in instructions.into_iter().rev() {
        if let Instruction::Move { target, .. }
        | Instruction::Field { target, .. }
        | Instruction::Capture { target, .. }
        | Instruction::Allocate { target, .. } = &instruction
            && !live.remove(target)
        {
            continue;
        }
        match &mut instruction {
            Instruction::Move { source, .. } => read(live, [&*source]),
            Instruction::Field { node: register, .. } | Instruction::Peek { register } => live.extend([*register]),
            Instruction::Capture { .. } | Instruction::Enter => live.extend([Register::THUNK]),
            Instruction::Update { result } => read(live, [&*result, &Operand::Register(Register::THUNK)]),
            Instruction::Allocate { header, fields, .. } => {
                read(live, &*fields);
                words += header.words();
                let saved = live.iter().copied().collect();
                reservation = Some((kept.len() + 1, Instruction::Reserve { words, saved }));
            }
            Instruction::Force { register, saved } => {
                live.remove(register);
                saved.extend(&*live);
                live.insert(*register);
            }
            Instruction::Call { target, arguments, saved, .. }
            | Instruction::Primitive { target, arguments, saved, .. } => {
                live.remove(target);
                saved.extend(&*live);
                read(live, &*arguments);
            }
            Instruction::Step | Instruction::Reserve { .. } => {}
        }
        if matches!(instruction, Instruction::Force { .. } | Instruction::Call { .. } | Instruction::Primitive { .. }) {
            reservation.take().into_iter().for_each(|(place, reserve)| kept.insert(place, reserve));
            words = 0;
        }
        kept.push(instruction);
    }
    reservation.into_iter().for_each(|(place, reserve)| kept.insert(place, reserve));
    kept.reverse();
    kept
}

fn read<'a>(live: &mut Live, operands: impl IntoIterator<Item = &'a Operand>) {
    for operand in operands {
        if let Operand::Register(register) = operand {
            live.insert(*register);
        }
    }
}
