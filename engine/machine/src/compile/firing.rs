//! The leaves of a decision tree: what is checked once a rule's heads have matched, and the step itself.

use lrr_core::axioms::has_axioms;
use lrr_core::{SymbolId, Term};
use rustc_hash::FxHashSet;

use super::Purpose;
use super::axioms::Search;
use super::builder::{Builder, Built, Path};
use super::expression::ExpressionId;
use super::matching::{Branch, Call, Row};
use crate::heap::Value;
use crate::ir::{Exit, Instruction, MatchField, Operand};

/// How many rules after the one being tried share the subterms of their conditions with it.
const NEIGHBOURS: usize = 8;
/// Each failure has a copy of all that is known so far. Past so many conditions they share one where they can, or the
/// copies of one rule would take the square of its size.
const SEPARATE_FAILURES: usize = 64;

/// A row whose heads have matched, in terms of the values at hand.
struct Instance {
    bindings: Vec<ExpressionId>,
    /// Pairs that must have the same normal form.
    equations: Vec<(ExpressionId, ExpressionId)>,
    search: Option<Search>,
    conditions: Vec<ExpressionId>,
    result: ExpressionId,
}

impl Builder<'_> {
    /// Applies the first row. Where one of its checks fails, the other rows become a new branch.
    pub(super) fn fire_first(
        &mut self,
        (mut path, mut rows): Branch,
        call: Call<'_>,
        branches: &mut Vec<Branch>,
    ) -> Built {
        let row = rows.remove(0);
        let instance = self.instance(&row, call);
        path.separate.extend(&instance.bindings);
        let mut uses: Vec<_> = instance.uses().collect();
        if !instance.equations.is_empty() || !instance.conditions.is_empty() {
            uses.extend(call.arguments);
            for row in rows.iter().take(NEIGHBOURS).filter(|row| row.tests.is_empty()) {
                uses.extend(self.instance(row, call).uses());
            }
        }
        self.separate_shared(&mut path, uses);

        for &(a, b) in &instance.equations {
            self.note_forcing(&path, a, &row, &rows);
            let operands = vec![self.evaluate(&mut path, a), self.evaluate(&mut path, b)];
            let same = Operand::Register(self.call(&mut path, Purpose::Same, operands));
            branches.push((self.require(&mut path, same)?, rows.clone()));
        }
        if let Some(search) = &instance.search {
            let choices =
                row.choices.map_or(Operand::Constant(Value::NONE), |choices| self.suspend(&mut path, choices));
            branches.push((self.search(&mut path, search, choices)?, rows.clone()));
        }
        let mut last_failure = None;
        for (&condition, fails_alike) in instance.conditions.iter().zip(self.fail_alike(&row, &rows)) {
            let verdict = self.evaluate(&mut path, condition);
            path.small.insert(condition);
            if let Some(failure) = last_failure.filter(|_| fails_alike) {
                let otherwise = self.expect(&mut path, verdict, Value::TRUE);
                self.close(otherwise, Exit::Jump(failure));
                continue;
            }
            let failed = self.require(&mut path, verdict)?;
            last_failure = Some(failed.block);
            match &instance.search {
                Some(search) => self.try_next_match(failed, call, row.rank, search),
                None => branches.push((failed, rows.clone())),
            }
        }
        self.step(path, call.function, &instance)
    }

    /// For each condition, whether it can fail as the one before it does: no later row could use a call that it makes.
    fn fail_alike(&self, row: &Row, later: &[Row]) -> Vec<bool> {
        let conditions = &row.rule.conditions;
        let later = later.iter().take_while(|_| conditions.len() > SEPARATE_FAILURES).flat_map(|row| row.rule.body());
        let wanted: FxHashSet<_> = later.flat_map(|term| term.root().symbols()).collect();
        let is_of_use = |function| self.code.program.is_defined(function) && wanted.contains(&function);
        let numbered = conditions.iter().enumerate();
        numbered.map(|(index, it)| index >= SEPARATE_FAILURES && !it.root().symbols().any(is_of_use)).collect()
    }

    fn step(&mut self, mut path: Path, function: SymbolId, instance: &Instance) -> Built {
        self.emit(path.block, Instruction::Step);
        // Reading the fields now lets go of the nodes that hold them.
        for &binding in &instance.bindings {
            self.at_hand(&mut path, binding);
        }
        match &instance.search {
            Some(search) if self.code.signature()[function].theory.is_associative() => {
                self.conclude_extended(path, function, search.record, instance.result)
            }
            _ => self.conclude(path, instance.result),
        }
    }

    /// Goes on if the value is `true`, and returns the path for the other case.
    fn require(&mut self, path: &mut Path, value: Operand) -> Built<Path> {
        let otherwise = self.expect(path, value, Value::TRUE);
        let failed = self.fork(path)?;
        self.close(otherwise, Exit::Jump(failed.block));
        Ok(failed)
    }

    fn try_next_match(&mut self, mut path: Path, call: Call<'_>, rank: usize, search: &Search) {
        let choices = self.match_field(search.record, MatchField::Choices as u32);
        let arguments = call.arguments.iter().chain([&choices]).map(|&value| self.suspend(&mut path, value)).collect();
        self.tail_call(path, Purpose::Resume(call.function, rank), arguments);
    }

    fn instance(&mut self, row: &Row, call: Call<'_>) -> Instance {
        let mut leaves = row.leaves.clone();
        leaves.sort_by_key(|leaf| leaf.1);
        let (mut bindings, mut equations, mut modulo) = (vec![None; row.rule.variables.len()], Vec::new(), Vec::new());
        for (subject, position) in leaves {
            let pattern = row.rule.left.root().at(position);
            match pattern.variable().map(|variable| &mut bindings[variable.index()]) {
                Some(&mut Some(first)) => equations.push((first, subject)),
                Some(unbound) => *unbound = Some(subject),
                None if has_axioms(self.code.signature(), pattern) => modulo.push(subject),
                None => equations.push((subject, self.code.expression(pattern, &[]))),
            }
        }
        let search = self.plan_search(&row.rule, &modulo, call.arguments, &mut bindings);
        let bindings: Vec<_> = bindings.into_iter().flatten().collect();
        let mut instantiate = |term: &Term| self.code.expression(term.root(), &bindings);
        let conditions = row.rule.conditions.iter().map(&mut instantiate).collect();
        let result = instantiate(&row.rule.right);
        Instance { bindings, equations, search, conditions, result }
    }
}

impl Instance {
    fn uses(&self) -> impl Iterator<Item = ExpressionId> {
        let compared = self.equations.iter().flat_map(|&(a, b)| [a, b]);
        compared.chain(self.conditions.iter().copied()).chain([self.result])
    }
}
