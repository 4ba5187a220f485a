//! The conditions and the right side of a rule, stored bottom-up.

use lrr_core::{Builtin, Head, Subterm};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Rules, Sharing};
use crate::classic::postorder;
use crate::classic::terms::Code;

pub struct Template {
    pub conditions: Vec<Condition>,
    pub parts: Vec<Part>,
    pub root: Root,
    /// By position in the right side, the slot of its instance.
    pub slots: Vec<u32>,
    /// Those of its variables, from the left.
    pub variable_slots: Vec<u32>,
    /// Slots whose terms may be left over, and are then recycled.
    pub temporaries: Vec<u32>,
    /// The first slot that it does not use.
    pub end: u32,
}

pub struct Condition {
    pub parts: Vec<Part>,
    pub result: u32,
    /// The slots that are wanted once the condition has been normalized.
    pub kept: Vec<u32>,
}

pub enum Root {
    /// A new head for the redex.
    New(Part),
    Slot(u32),
}

pub struct Part {
    pub make: Make,
    pub code: Code,
    pub operands: Box<[u32]>,
    pub slot: u32,
}

pub enum Make {
    Leaf,
    Boxed(Box<Head>),
    Application {
        inert: bool,
    },
    Builtin(Builtin),
    /// Of its one operand.
    Copy,
}

impl Make {
    pub fn of(rules: &Rules, term: Subterm<'_>) -> Self {
        let code = Code::of(term.head());
        match term.symbol().map(|_| rules.function(code)) {
            None if code == Code::BOXED => Self::Boxed(Box::new(term.head().clone())),
            None => Self::Leaf,
            Some(function) => match function.builtin {
                Some(builtin) => Self::Builtin(builtin),
                None if term.arity() == 0 && !function.is_active => Self::Leaf,
                None => Self::Application { inert: !function.is_active },
            },
        }
    }
}

impl Template {
    /// With `new_bindings`, the matcher may build the values of variables.
    pub fn new(rules: &Rules, rule: &lrr_core::Rule, variables: &[u32], first: u32, new_bindings: bool) -> Self {
        let mut writer = Writer { rules, variables, known: FxHashMap::default(), end: first };
        let mut conditions = Vec::new();
        for condition in &rule.conditions {
            let (parts, slots) = writer.write(condition.root(), vec![true; variables.len()]);
            conditions.push(Condition { parts, result: slots[0], kept: Vec::new() });
        }
        let first_of_right = writer.end;
        let (mut parts, mut slots) = writer.write(rule.right.root(), vec![false; variables.len()]);

        let operands = |parts: &[Part]| parts.iter().flat_map(|part| part.operands.to_vec()).collect::<Vec<_>>();
        let mut wanted: FxHashSet<u32> = operands(&parts).into_iter().chain([slots[0]]).collect();
        let mut end = first_of_right;
        for condition in conditions.iter_mut().rev() {
            wanted.retain(|slot| (first..end).contains(slot));
            condition.kept = variables.iter().chain(&wanted).copied().collect();
            wanted.extend(operands(&condition.parts).into_iter().chain([condition.result]));
            end -= condition.parts.len() as u32;
        }

        let mut temporaries: Vec<_> = (first..first_of_right).collect();
        if new_bindings || !conditions.is_empty() {
            temporaries.extend(variables);
        }
        for part in parts.iter().filter(|part| matches!(part.make, Make::Builtin(_))) {
            let is_node = |slot: &&u32| match slot.checked_sub(first_of_right) {
                Some(index) => !matches!(parts[index as usize].make, Make::Leaf),
                None => false,
            };
            temporaries.extend(part.operands.iter().filter(is_node));
        }

        let is_new_head =
            |part: &mut Part| part.slot == slots[0] && matches!(part.make, Make::Application { .. } | Make::Builtin(_));
        let root = parts.pop_if(is_new_head).map_or(Root::Slot(slots[0]), Root::New);
        slots[0] = 0;
        let occurrences = rule.right.root().subterms().zip(&slots).filter(|(part, _)| part.variable().is_some());
        let variable_slots = occurrences.map(|(_, &slot)| slot).collect();
        Self { conditions, parts, root, slots, variable_slots, temporaries, end: writer.end }
    }
}

struct Writer<'a> {
    rules: &'a Rules,
    variables: &'a [u32],
    /// Equal subterms of one rule are built once.
    known: FxHashMap<(Head, Box<[u32]>), u32>,
    end: u32,
}

impl Writer<'_> {
    /// Also gives the slot of each position. Without sharing, a variable that is `taken` is copied.
    fn write(&mut self, term: Subterm<'_>, mut taken: Vec<bool>) -> (Vec<Part>, Vec<u32>) {
        let (mut parts, mut slots) = (Vec::new(), vec![0; term.size()]);
        let shares = self.rules.sharing != Sharing::None;
        for subterm in postorder(term) {
            let (make, operands): (_, Box<[u32]>) = match subterm.variable().map(|variable| variable.index()) {
                Some(variable) if shares || !std::mem::replace(&mut taken[variable], true) => {
                    slots[term.position_of(subterm)] = self.variables[variable];
                    continue;
                }
                Some(variable) => (Make::Copy, Box::new([self.variables[variable]])),
                None => {
                    let operands = subterm.arguments().map(|argument| slots[term.position_of(argument)]);
                    (Make::of(self.rules, subterm), operands.collect())
                }
            };
            let slot = match shares {
                true => *self.known.entry((subterm.head().clone(), operands.clone())).or_insert(self.end),
                false => self.end,
            };
            if slot == self.end {
                parts.push(Part { make, code: Code::of(subterm.head()), operands, slot });
                self.end += 1;
            }
            slots[term.position_of(subterm)] = slot;
        }
        (parts, slots)
    }
}
