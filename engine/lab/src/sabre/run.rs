//! The configuration stack: the way from the root of the configuration tree to the bud that grows next.

use lrr_core::{Evaluation, Graph, Limit, Outcome, Subterm, Term};

use super::automaton::{FINISH, NEXT_ARGUMENT, SetAutomaton, StateId, Transition};
use super::parked::Trial;
use super::transition::Action;
use crate::arena::{Heap, Memo, Node, Place, Prepared, Rewrite, Rules};
use crate::export::export;
use crate::forms::flat_term;
use crate::ledger::Ledger;
use crate::watch::{Cause, Statistics};

#[derive(Clone, Copy)]
pub struct Configuration {
    /// Between the arguments of a variadic node, a configuration keeps the number of the next one here.
    pub state: StateId,
    /// The subterm at the state's label. The term under rewriting is reached through these alone.
    pub node: Node,
    /// The action with which the configuration below goes on.
    pub resume: u32,
}

/// What an action leads to.
pub enum Next {
    Action(u32),
    Bud(Configuration),
}

/// The normalization of one term.
pub struct Run<'a> {
    pub rules: &'a Rules,
    pub automaton: &'a mut SetAutomaton,
    pub ledger: Ledger<'a>,
    pub heap: Heap,
    pub memo: Memo,
    pub stack: Vec<Configuration>,
    /// The matches whose conditions are being normalized, innermost last.
    pub trials: Vec<Trial>,
    /// The whole term, and then the registers of each trial.
    pub registers: Vec<Node>,
}

impl<'a> Run<'a> {
    pub fn new(rules: &'a Rules, automaton: &'a mut SetAutomaton, ledger: Ledger<'a>) -> Self {
        let (heap, memo) = (rules.constants.clone(), Memo::default());
        Self { rules, automaton, ledger, heap, memo, stack: Vec::new(), trials: Vec::new(), registers: Vec::new() }
    }

    pub fn normalize(mut self, term: Subterm<'_>) -> (Evaluation, Statistics) {
        let result = self.normal_form(term);
        let bytes = self.heap.bytes() + self.other_bytes();
        self.ledger.close(result.map_or_else(Outcome::Limit, Outcome::Normal), bytes)
    }

    fn normal_form(&mut self, term: Subterm<'_>) -> Result<Graph, Limit> {
        let node = self.heap.load(flat_term(&self.rules.program, term).as_ref().map_or(term, Term::root));
        self.registers.push(node);
        self.explore(Configuration { state: StateId::INITIAL, node, resume: FINISH })?;
        self.stack = Vec::new();
        export(&self.heap, self.heap.current(self.registers[0]), self.heap.bytes(), &self.ledger.meter)
    }

    fn explore(&mut self, mut bud: Configuration) -> Result<(), Limit> {
        loop {
            let mut next = self.grow(bud)?;
            bud = loop {
                let action = self.automaton.actions[next as usize];
                next += 1;
                let rare = match action {
                    Action::Grow { state, label } => {
                        break Configuration { state, node: self.subterm(label), resume: next };
                    }
                    Action::Explore(place) => {
                        let node = self.subterm(place);
                        if self.heap.is_normal(node) {
                            continue;
                        }
                        break Configuration { state: StateId::INITIAL, node, resume: next };
                    }
                    Action::Apply { age, found } => break self.apply(age, found)?,
                    Action::Check { age } | Action::Enter { age, .. } | Action::Normal { age }
                        if self.heap.is_rewritten(self.node(age)) =>
                    {
                        break self.prune(age);
                    }
                    Action::Check { .. } => continue,
                    Action::Enter { age, end } => {
                        if self.heap.is_normal(self.node(age)) {
                            next = end;
                        }
                        continue;
                    }
                    Action::Normal { age } => {
                        self.heap.mark_normal(self.node(age));
                        continue;
                    }
                    Action::Pop => {
                        next = self.stack.pop().expect("a transition has its configuration").resume;
                        continue;
                    }
                    Action::Try { age, found } => self.start_trial(age, found, next)?,
                    Action::Verdict => self.judge_condition()?,
                    Action::Builtin { age, builtin } => self.apply_builtin(age, builtin, next)?,
                    Action::Order { age } => self.order(age, next)?,
                    Action::Recall { age } => self.recall(age, next)?,
                    Action::ExploreArguments { age } => {
                        self.stack.push(Configuration { state: StateId(0), node: self.node(age), resume: next });
                        Next::Action(NEXT_ARGUMENT)
                    }
                    Action::NextArgument => self.next_argument(),
                    Action::Finish => return Ok(()),
                };
                match rare {
                    Next::Action(action) => next = action,
                    Next::Bud(bud) => break bud,
                }
            };
        }
    }

    /// Inspects one symbol, and gives the first action of its transition.
    #[inline(always)]
    fn grow(&mut self, bud: Configuration) -> Result<u32, Limit> {
        let letter = self.heap.letter(bud.node);
        let mut transition = self.automaton.transition(bud.state, letter);
        if transition == Transition::UNBUILT {
            transition = self.automaton.build(self.rules, (bud.state, letter), &mut self.ledger.meter)?;
        }
        self.ledger.statistics.symbols_inspected += 1;
        self.ledger.statistics.match_attempts += u64::from(transition.starts_attempt());
        let is_full = self.stack.len() == self.stack.capacity();
        self.stack.push(bud);
        if is_full {
            self.checkpoint()?;
        }
        Ok(transition.first_action())
    }

    /// Turns a configuration whose node has been rewritten back into a bud, and drops all that grew from it.
    #[inline(always)]
    pub fn prune(&mut self, age: u32) -> Configuration {
        let depth = self.stack.len() - 1 - age as usize;
        let bud = self.stack[depth];
        self.stack.truncate(depth);
        Configuration { node: self.heap.current(bud.node), ..bud }
    }

    #[inline(always)]
    pub fn node(&self, age: u32) -> Node {
        self.stack[self.stack.len() - 1 - age as usize].node
    }

    #[inline(always)]
    pub fn subterm(&mut self, place: Place) -> Node {
        self.heap.current_argument(self.node(place.holder), place.argument)
    }

    fn next_argument(&mut self) -> Next {
        let cursor = self.stack.last_mut().expect("the variadic node is on the stack");
        while let Some(node) = self.heap.nth_argument(cursor.node, cursor.state.0) {
            cursor.state.0 += 1;
            if !self.heap.is_normal(node) {
                return Next::Bud(Configuration { state: StateId::INITIAL, node, resume: NEXT_ARGUMENT });
            }
        }
        let resume = cursor.resume;
        self.stack.pop();
        Next::Action(resume)
    }

    #[inline(always)]
    fn apply(&mut self, age: u32, found: u32) -> Result<Configuration, Limit> {
        self.pass_checkpoint()?;
        let base = self.registers.len();
        let rule = self.bind(found);
        self.commit(rule, age, base)
    }

    /// Pushes the values of the variables of a pre-match.
    #[inline(always)]
    pub fn bind(&mut self, found: u32) -> &'a Prepared {
        let (found, top) = (&self.automaton.pre_matches[found as usize], self.stack.len() - 1);
        for place in &found.bindings {
            self.registers.push(self.heap.argument(self.stack[top - place.holder as usize].node, place.argument));
        }
        &self.rules[found.rule]
    }

    /// Takes the step of a rule whose registers start at `base`, and pops them.
    #[inline(always)]
    pub fn commit(&mut self, rule: &Prepared, age: u32, base: usize) -> Result<Configuration, Limit> {
        let redex = self.node(age);
        if !self.heap.is_rewritten(redex) {
            let result = rule.body.build(rule.conditions(), &mut self.heap, &mut self.registers, base);
            if self.ledger.announce(rule.cause, &mut self.heap)? {
                let substitution = rule.substitution(&self.rules.program, &mut self.heap, &self.registers[base..]);
                self.report(rule.cause, (redex, result), substitution)?;
            }
            self.heap.rewrite(redex, result);
        }
        self.registers.truncate(base);
        Ok(self.prune(age))
    }

    #[cold]
    pub fn report(
        &mut self,
        cause: Cause,
        (redex, result): (Node, Node),
        substitution: Vec<Node>,
    ) -> Result<(), Limit> {
        let whole = self.registers[self.trials.last().map_or(0, |trial| trial.condition_register(self.rules))];
        self.ledger.report(&self.heap, Rewrite { cause, depth: self.trials.len(), whole, redex, result, substitution })
    }

    /// Nodes may move, so none may be held but in the stack and the registers.
    #[inline(always)]
    pub fn pass_checkpoint(&mut self) -> Result<(), Limit> {
        if self.heap.is_at_checkpoint() { self.checkpoint() } else { Ok(()) }
    }

    #[cold]
    fn checkpoint(&mut self) -> Result<(), Limit> {
        let other_bytes = self.other_bytes();
        self.heap.checkpoint(&mut self.ledger, other_bytes, |collector| {
            self.stack.iter_mut().for_each(|configuration| collector.keep_node(&mut configuration.node));
            self.registers.iter_mut().for_each(|register| collector.keep(register));
            self.memo.keep(collector);
        })?;
        Ok(())
    }

    fn other_bytes(&self) -> usize {
        let stacks = size_of_val(&self.stack[..]) + size_of_val(&self.trials[..]) + size_of_val(&self.registers[..]);
        stacks + self.memo.bytes() + self.automaton.bytes()
    }
}
