//! The adaptive pattern matching automaton: a tree of states, each of which chooses the position that it inspects.
//!
//! The n-th node inspected on the way to a state is in the *slot* n. The call itself is in the slot 0.

use lrr_core::{Limit, Meter};
use smallvec::SmallVec;

use crate::arena::{Letter, Place, PreMatch, Rules, most_needed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StateId(u32);

impl StateId {
    const UNBUILT: Self = Self(0);
    const FAILURE: Self = Self(1);
    /// It has the call in its slot, and so only a row.
    const INITIAL: Self = Self(2);
}

#[derive(Clone, Copy)]
pub enum Move {
    /// Puts the subterm at the label into the next slot. The successors for its letters are in the row.
    Inspect {
        label: Place,
        row: u32,
    },
    /// The first rule that is left has pre-matched. If it fails, the row's one successor has the others.
    Accept {
        found: u32,
        row: u32,
    },
    Fail,
}

/// What building the successors of a state needs.
#[derive(Default)]
struct MatchSet {
    /// In the order of their priority.
    candidates: Vec<Candidate>,
    /// The places of the slots from 1 on.
    inspected: Vec<Place>,
}

#[derive(Clone)]
struct Candidate {
    rule: u32,
    /// The positions of the left side that are still to be seen, with their places.
    obligations: SmallVec<[(u32, Place); 2]>,
}

pub struct Automaton {
    moves: Vec<Move>,
    sets: Vec<MatchSet>,
    successors: Vec<StateId>,
    pub pre_matches: Vec<PreMatch>,
    /// Those of the match sets and pre-matches.
    bytes: usize,
}

impl Automaton {
    pub fn new(rules: &Rules) -> Self {
        let moves = vec![Move::Fail; StateId::INITIAL.0 as usize + 1];
        let sets = moves.iter().map(|_| MatchSet::default()).collect();
        Self {
            moves,
            sets,
            successors: vec![StateId::UNBUILT; rules.alphabet().size()],
            pre_matches: Vec::new(),
            bytes: 0,
        }
    }

    #[inline]
    pub fn move_of(&self, state: StateId) -> Move {
        self.moves[state.0 as usize]
    }

    /// The places of the slots that were filled on the way to a state.
    pub fn inspected(&self, state: StateId) -> &[Place] {
        &self.sets[state.0 as usize].inspected
    }

    /// The state for a call with this letter.
    #[inline]
    pub fn start(&mut self, letter: Letter, rules: &Rules, meter: &mut Meter) -> Result<StateId, Limit> {
        self.successor((StateId::INITIAL, 0), Some(letter), rules, meter)
    }

    /// `letter` is what an inspecting state has seen.
    #[inline]
    pub fn successor(
        &mut self,
        (state, row): (StateId, u32),
        letter: Option<Letter>,
        rules: &Rules,
        meter: &mut Meter,
    ) -> Result<StateId, Limit> {
        let index = row as usize + letter.map_or(0, Letter::index);
        if self.successors[index] == StateId::UNBUILT {
            self.successors[index] = self.build(state, letter, rules, meter)?;
        }
        Ok(self.successors[index])
    }

    #[cold]
    fn build(
        &mut self,
        from: StateId,
        seen: Option<Letter>,
        rules: &Rules,
        meter: &mut Meter,
    ) -> Result<StateId, Limit> {
        meter.check()?;
        if self.bytes() > meter.limits().memory.min(u32::MAX as usize) {
            return Err(Limit::Memory);
        }
        let below = |rule, position, holder| {
            rules.obligations(rule, position).map(move |(position, argument)| (position, Place { holder, argument }))
        };
        let set = &self.sets[from.0 as usize];
        let mut inspected = set.inspected.clone();
        let candidates = match (self.move_of(from), seen) {
            (Move::Inspect { label, .. }, _) => {
                inspected.push(label);
                let (slot, mut candidates) = (inspected.len() as u32, set.candidates.clone());
                candidates.retain_mut(|Candidate { rule, obligations }| {
                    let Some(index) = obligations.iter().position(|(_, place)| *place == label) else { return true };
                    let (position, _) = obligations.remove(index);
                    obligations.insert_many(index, below(*rule, position, slot));
                    rules.letter_at(*rule, position) == seen
                });
                candidates
            }
            (_, Some(function)) => {
                let candidate = |rule| Candidate { rule, obligations: below(rule, 0, 0).collect() };
                rules.starting_with(function).map(candidate).collect()
            }
            (_, None) => set.candidates[1..].to_vec(),
        };
        Ok(self.add_state(MatchSet { candidates, inspected }, rules))
    }

    fn add_state(&mut self, set: MatchSet, rules: &Rules) -> StateId {
        let Some(first) = set.candidates.first() else { return StateId::FAILURE };
        let wanted = |candidate: &Candidate| candidate.obligations.clone().into_iter().map(|(_, place)| place);
        let row = self.successors.len() as u32;
        // An obligation of the first rule must be inspected whatever the term, so no inspection is wasted on it.
        let (next, width) = match most_needed(wanted(first), set.candidates.iter().flat_map(wanted)) {
            Some(label) => (Move::Inspect { label, row }, rules.alphabet().size()),
            None => {
                let slot = |holder, argument| {
                    let index = set.inspected.iter().position(|&place| place == Place { holder, argument });
                    index.expect("the left side has been seen") as u32 + 1
                };
                let found = rules.pre_match(first.rule, 0, slot, |slot| slot);
                self.bytes += found.bytes();
                self.pre_matches.push(found);
                (Move::Accept { found: self.pre_matches.len() as u32 - 1, row }, 1)
            }
        };
        self.successors.resize(self.successors.len() + width, StateId::UNBUILT);
        self.bytes +=
            size_of::<(Move, MatchSet)>() + size_of_val(&set.candidates[..]) + size_of_val(&set.inspected[..]);
        self.moves.push(next);
        self.sets.push(set);
        StateId(self.moves.len() as u32 - 1)
    }

    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&self.successors[..])
    }
}
