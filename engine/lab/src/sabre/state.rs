//! A state of the set automaton: a set of match goals.

use std::ops::Range;

use lrr_core::{Limit, Meter};
use smallvec::{SmallVec, smallvec};

use super::rivals::{Rivals, Urgency};
use crate::arena::{Kind, Letter, Rules, most_needed};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// The root, and every argument of an inspected position. Each comes after its parent.
    pub positions: Vec<Position>,
    /// By announcement, and then by priority. The fresh goals are not listed: they are those of every rule at every
    /// position that is still to be inspected.
    pub goals: Vec<Goal>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Position {
    pub parent: u32,
    /// How many symbols have been inspected since the one here, which is how deep its configuration is in the stack.
    pub age: Option<u32>,
    /// What was seen here, unless it was a constructor.
    pub function: Option<Letter>,
    pub arguments: Range<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Goal {
    /// The position at which the match will be announced.
    pub announcement: u32,
    pub rule: u32,
    /// In the order of the left side.
    pub obligations: SmallVec<[Obligation; 2]>,
    pub status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Obligation {
    /// A position in the left side.
    pub pattern: u32,
    pub position: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Status {
    /// Without obligations, it waits for the goals of earlier rules to fail.
    Open,
    /// An earlier rule may match once the arguments are reduced, so this one will be parked.
    Contested,
    /// It has matched, and waits for the arguments' normal forms.
    Parked,
}

/// A state after a symbol has been seen at its label, not yet partitioned.
pub struct Derivative {
    pub state: State,
    /// The announcements and rules of the matches to try at once, outermost first.
    pub output: Vec<(u32, u32)>,
}

impl State {
    pub fn initial() -> Self {
        Self { positions: vec![Position::fresh(0)], goals: Vec::new() }
    }

    pub fn at(&self, position: u32) -> &Position {
        &self.positions[position as usize]
    }

    pub fn goals_at(&self, announcement: u32) -> &[Goal] {
        let start = self.goals.partition_point(|goal| goal.announcement < announcement);
        &self.goals[start..self.goals.partition_point(|goal| goal.announcement <= announcement)]
    }

    /// The position to inspect.
    pub fn label(&self) -> u32 {
        let wanted = |goal: &Goal| goal.obligations.clone().into_iter().map(|obligation| obligation.position);
        let root_goals = self.goals_at(0);
        let first = root_goals.iter().find(|goal| !goal.obligations.is_empty());
        most_needed(first.into_iter().flat_map(wanted), root_goals.iter().flat_map(wanted)).unwrap_or(0)
    }

    pub fn derivative(
        &self,
        letter: Letter,
        (rules, rivals): (&Rules, &mut Rivals),
        meter: &mut Meter,
    ) -> Result<Derivative, Limit> {
        let (label, rank, mut state) = (self.label(), &rules.alphabet()[letter], self.clone());
        let first = state.positions.len() as u32;
        state.positions.iter_mut().flat_map(|position| &mut position.age).for_each(|age| *age += 1);
        state.positions.extend((0..rank.arity).map(|_| Position::fresh(label)));
        let seen = &mut state.positions[label as usize];
        (seen.age, seen.arguments) = (Some(0), first..first + rank.arity);
        seen.function = (rank.kind != Kind::Constructor).then_some(letter);

        let mut goals = std::mem::take(&mut state.goals);
        goals.extend(rules.starting_with(letter).map(|rule| {
            let obligations = smallvec![Obligation { pattern: 0, position: label }];
            Goal { announcement: label, rule, obligations, status: Status::Open }
        }));
        goals.sort_by_key(|goal| goal.announcement);

        let mut output = Vec::new();
        // A mismatch is final only if no function stands between it and the announcement.
        let changeable = state.nearest_function(label);
        for goals in goals.chunk_by(|a, b| a.announcement == b.announcement) {
            let announcement = goals[0].announcement;
            let is_final = changeable.is_none_or(|function| function <= announcement);
            // The earlier rules that may match later, and those that may still match now.
            let (mut deferred, mut open) = (Vec::new(), Vec::new());
            for mut goal in goals.iter().cloned() {
                meter.tick()?;
                let rule = goal.rule;
                if !goal.reduce(label, letter, first, rules) {
                    deferred.extend((!is_final).then_some(rule));
                    continue;
                }
                if goal.status == Status::Open && rivals.any(rules, rule, &deferred, meter)? {
                    goal.status = Status::Contested;
                }
                let urgency = rivals.urgency(rule);
                if goal.obligations.is_empty() && goal.status != Status::Parked {
                    if goal.status == Status::Contested || urgency == Urgency::Parked {
                        goal.status = Status::Parked;
                    } else if !rivals.any(rules, rule, &open, meter)? {
                        output.push((announcement, rule));
                        goal.status = Status::Parked;
                    }
                }
                let is_parked = goal.status == Status::Parked;
                if is_parked { &mut deferred } else { &mut open }.push(rule);
                state.goals.push(goal);
                if is_parked && rivals.cannot_fail(rule) {
                    break;
                }
            }
        }
        Ok(Derivative { state, output })
    }

    /// At or above the position.
    fn nearest_function(&self, position: u32) -> Option<u32> {
        self.way_up(position).find(|&position| self.at(position).function.is_some())
    }

    /// The position and its ancestors, without the root.
    pub fn way_up(&self, position: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(position), |&position| Some(self.at(position).parent)).take_while(|&up| up > 0)
    }

    /// Whether a goal announced here is still to be decided. All goals below then depend on it, by the outermost
    /// preserving relation, and make one class with it.
    pub fn starts_class(&self, position: u32) -> bool {
        self.goals_at(position).iter().any(|goal| !goal.obligations.is_empty())
    }

    /// The goals at and below a position, with that position as their root.
    pub fn lift(&self, root: u32) -> Self {
        let (mut old, mut new) = (vec![root], vec![None; self.positions.len()]);
        let mut positions = Vec::new();
        while let Some(&position) = old.get(positions.len()) {
            new[position as usize] = Some(positions.len() as u32);
            let (was, first) = (self.at(position), old.len() as u32);
            old.extend(was.arguments.clone());
            let parent = if position == root { 0 } else { new[was.parent as usize].expect("a parent comes first") };
            positions.push(Position { parent, arguments: first..old.len() as u32, ..*was });
        }
        let mut goals = Vec::new();
        for (position, announcement) in old.into_iter().zip(0..) {
            for mut goal in self.goals_at(position).iter().cloned() {
                for obligation in &mut goal.obligations {
                    obligation.position = new[obligation.position as usize].expect("it is below its announcement");
                }
                goals.push(Goal { announcement, ..goal });
            }
        }
        Self { positions, goals }
    }

    pub fn bytes(&self) -> usize {
        let spilled = self.goals.iter().filter(|goal| goal.obligations.spilled());
        let spilled: usize = spilled.map(|goal| size_of_val(&goal.obligations[..])).sum();
        2 * size_of::<Self>() + size_of_val(&self.positions[..]) + size_of_val(&self.goals[..]) + spilled
    }
}

impl Position {
    fn fresh(parent: u32) -> Self {
        Self { parent, age: None, function: None, arguments: 0..0 }
    }
}

impl Goal {
    /// Takes note of the letter at the label, whose arguments are the positions from `first` on. `false` is a mismatch.
    fn reduce(&mut self, label: u32, letter: Letter, first: u32, rules: &Rules) -> bool {
        let Some(index) = self.obligations.iter().position(|obligation| obligation.position == label) else {
            return true;
        };
        let pattern = self.obligations.remove(index).pattern;
        if rules.letter_at(self.rule, pattern) != Some(letter) {
            return false;
        }
        let below = rules.obligations(self.rule, pattern);
        self.obligations
            .insert_many(index, below.map(|(pattern, argument)| Obligation { pattern, position: first + argument }));
        true
    }
}
