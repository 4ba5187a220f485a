//! The set automaton, of which only the transitions that some term has taken are built.

use std::sync::Arc;

use lrr_core::{Limit, Meter};
use rustc_hash::FxHashMap;

use super::rivals::Rivals;
use super::state::State;
use super::transition::Action;
use crate::arena::{Letter, PreMatch, Rules};

/// Where the state's row starts in the table of transitions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StateId(pub u32);

impl StateId {
    pub const INITIAL: Self = Self(0);
}

/// The indices of the actions that belong to no transition.
pub const FINISH: u32 = 0;
pub const VERDICT: u32 = 1;
pub const NEXT_ARGUMENT: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Transition(u32);

impl Transition {
    pub const UNBUILT: Self = Self(0);

    pub fn first_action(self) -> u32 {
        self.0 >> 1
    }

    /// Whether the symbol has rules, so that seeing it starts an attempt to match them.
    pub fn starts_attempt(self) -> bool {
        self.0 & 1 == 1
    }
}

pub struct SetAutomaton {
    pub actions: Vec<Action>,
    pub pre_matches: Vec<PreMatch>,
    pub rivals: Rivals,
    /// By state and letter.
    transitions: Vec<Transition>,
    letters: usize,
    states: Vec<Arc<State>>,
    ids: FxHashMap<Arc<State>, StateId>,
    /// Those of the states and the pre-matches.
    bytes: usize,
}

impl SetAutomaton {
    /// Below this, every index fits in 31 bits.
    const MOST_BYTES: usize = u32::MAX as usize;

    pub fn new(rules: &Rules) -> Self {
        let mut automaton = Self {
            actions: vec![Action::Finish, Action::Verdict, Action::NextArgument],
            pre_matches: Vec::new(),
            rivals: Rivals::new(rules),
            transitions: Vec::new(),
            letters: rules.alphabet().size(),
            states: Vec::new(),
            ids: FxHashMap::default(),
            bytes: 0,
        };
        automaton.add_state(State::initial());
        automaton
    }

    #[inline]
    pub fn transition(&self, state: StateId, letter: Letter) -> Transition {
        self.transitions[state.0 as usize + letter.index()]
    }

    #[cold]
    pub fn build(
        &mut self,
        rules: &Rules,
        (state, letter): (StateId, Letter),
        meter: &mut Meter,
    ) -> Result<Transition, Limit> {
        meter.check()?;
        if self.bytes() > Self::MOST_BYTES.min(meter.limits().memory) {
            return Err(Limit::Memory);
        }
        let source = &self.states[state.0 as usize / self.letters];
        let derivative = source.derivative(letter, (rules, &mut self.rivals), meter)?;
        let transition = Transition((self.actions.len() as u32) << 1 | u32::from(rules.alphabet()[letter].has_rules));
        self.add_actions(rules, &derivative);
        self.transitions[state.0 as usize + letter.index()] = transition;
        Ok(transition)
    }

    pub(super) fn add_state(&mut self, state: State) -> StateId {
        *self.ids.entry(Arc::new(state)).or_insert_with_key(|state| {
            let id = StateId(self.transitions.len() as u32);
            self.transitions.resize(self.transitions.len() + self.letters, Transition::UNBUILT);
            self.bytes += state.bytes();
            self.states.push(state.clone());
            id
        })
    }

    pub(super) fn add_pre_match(&mut self, found: PreMatch) -> u32 {
        self.bytes += found.bytes();
        self.pre_matches.push(found);
        self.pre_matches.len() as u32 - 1
    }

    pub fn states(&self) -> usize {
        self.states.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&self.transitions[..]) + size_of_val(&self.actions[..])
    }
}
