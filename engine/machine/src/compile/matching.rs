//! A function's rules as one adaptive decision tree, which looks at each position once and forces it only to its head.
//! All else is checked at its [leaves](super::firing).

use std::collections::BTreeMap;
use std::sync::Arc;

use lrr_core::axioms::{Theory, has_axioms};
use lrr_core::{Head, Rule, Signature, Subterm, SymbolId, may_overtake};

use super::Purpose;
use super::builder::{Builder, Built, Known, Path};
use super::expression::{Arguments, Expression, ExpressionId, Former};
use crate::analysis::rules_in_order;
use crate::heap::Value;
use crate::ir::{Exit, Label, Operand};

/// A rule that may still match.
#[derive(Clone)]
pub(super) struct Row {
    pub rule: Arc<Rule>,
    /// Its place among the rows of the function.
    pub rank: usize,
    /// Where its search modulo axioms goes on, if not at the start.
    pub choices: Option<ExpressionId>,
    /// The heads still to be seen, each with its position in the left side, from left to right.
    pub tests: Vec<(ExpressionId, usize)>,
    /// The other parts of the left side, in any order: variables, constants that are compared whole, and
    /// patterns with axioms.
    pub leaves: Vec<(ExpressionId, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    Constant(Value),
    Node(SymbolId),
}

/// The call that is being matched.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub function: SymbolId,
    pub arguments: &'a [ExpressionId],
    /// The rank of the one row to try, and the choices of its last match. The next row has a procedure of its own.
    pub resumed: Option<(usize, ExpressionId)>,
}

pub(super) type Branch = (Path, Vec<Row>);

impl Builder<'_> {
    /// Ends the path with the call's result. If no rule applies, that is the call itself.
    pub fn apply_rules(&mut self, mut path: Path, call: Call<'_>) -> Built {
        self.separate_shared(&mut path, call.arguments.to_vec());
        // Matching may compute an argument, and the call that stays must then hold that value, not compute it again.
        let all_at_hand = call.arguments.iter().all(|&argument| self.at_hand(&mut path, argument).is_some());
        let stuck = if all_at_hand { Some(self.fork(&path)?) } else { None };
        let common_failure = stuck.as_ref().map(|stuck| stuck.block);
        for path in self.decide((path, self.rows(call)), call, common_failure)?.into_iter().chain(stuck) {
            self.give_up(path, call);
        }
        Ok(())
    }

    /// As [`Self::apply_rules`], with a tree for each rule, which is linear in their size. The arguments are at hand.
    pub fn try_rules_in_turn(&mut self, mut path: Path, call: Call<'_>) -> Built {
        // One rule at a time cannot tell whether a later one would do without what it forces.
        self.code.may_miss_normal_form = true;
        for row in self.rows(call) {
            let next = self.fork(&path)?;
            self.decide((path, vec![row]), call, Some(next.block))?;
            path = next;
        }
        self.give_up(path, call);
        Ok(())
    }

    fn give_up(&mut self, mut path: Path, call: Call<'_>) {
        let theory = self.code.signature()[call.function].theory;
        let rows =
            || rules_in_order(&self.code.program, call.function).len() << usize::from(theory == Theory::Commutative);
        if let Some((rank, _)) = call.resumed.filter(|resumed| resumed.0 + 1 < rows()) {
            let arguments = call.arguments.iter().map(|&argument| self.suspend(&mut path, argument));
            let arguments = arguments.chain([Operand::Constant(Value::NONE)]).collect();
            return self.tail_call(path, Purpose::Resume(call.function, rank + 1), arguments);
        }
        self.blocks[path.block.index()].is_rare = theory == Theory::Free;
        let result = if theory.is_associative() {
            self.suspend(&mut path, call.arguments[0])
        } else {
            self.node(&mut path, call.function, call.arguments)
        };
        self.give_back(path.block, result);
    }

    /// A rule of a commutative function has a row for each order of the arguments.
    fn rows(&self, Call { function, arguments, resumed }: Call<'_>) -> Vec<Row> {
        let (program, mut rows) = (&self.code.program, Vec::new());
        let theory = program.signature()[function].theory;
        let mut orders = vec![Arguments::from_slice(arguments)];
        orders.extend((theory == Theory::Commutative).then(|| arguments.iter().rev().copied().collect()));
        for id in rules_in_order(program, function) {
            for subjects in &orders {
                let (rule, rank) = (program.rule(id).clone(), rows.len());
                let choices = resumed.filter(|resumed| resumed.0 == rank).map(|resumed| resumed.1);
                let mut row = Row { rule, rank, choices, tests: Vec::new(), leaves: Vec::new() };
                if theory.is_associative() {
                    row.leaves.push((subjects[0], 0));
                } else {
                    row.expand(program.signature(), 0, subjects);
                }
                rows.push(row);
            }
        }
        rows.retain(|row| resumed.is_none_or(|resumed| resumed.0 == row.rank));
        rows
    }

    /// Builds the tree. The paths on which no row applies jump to `failure`, or without one are returned open.
    fn decide(&mut self, root: Branch, call: Call<'_>, failure: Option<Label>) -> Built<Vec<Path>> {
        let (mut branches, mut failed) = (vec![root], Vec::new());
        while let Some((path, mut rows)) = branches.pop() {
            self.spend(rows.len())?;
            rows.retain_mut(|row| self.narrow(&path, row));
            match (rows.first(), failure) {
                (None, Some(failure)) => self.close(path.block, Exit::Jump(failure)),
                (None, None) => failed.push(path),
                (Some(first), _) if first.tests.is_empty() => self.fire_first((path, rows), call, &mut branches)?,
                (Some(_), _) => self.switch(path, rows, &mut branches)?,
            }
        }
        Ok(failed)
    }

    /// Settles the row's tests of heads that are known. Returns whether it can still match.
    fn narrow(&mut self, path: &Path, row: &mut Row) -> bool {
        let mut index = 0;
        while let Some(&(subject, position)) = row.tests.get(index) {
            let Some((case, arguments)) = self.shape(path, subject) else {
                index += 1;
                continue;
            };
            if case != Case::of(row.rule.left.root().at(position)) {
                return false;
            }
            row.tests.remove(index);
            row.expand(self.code.signature(), position, &arguments);
        }
        true
    }

    /// The head and arguments of an expression, if they are known. Large literals have no case.
    fn shape(&mut self, path: &Path, subject: ExpressionId) -> Option<(Option<Case>, Arguments)> {
        let expressions = &mut self.code.expressions;
        match (expressions[subject].clone(), path.known(subject)) {
            (Expression::Apply(Former::Constructor(symbol), arguments), _) => {
                Some((Some(Case::Node(symbol)), arguments))
            }
            (Expression::Constant(value), _) | (_, Some(Known { operand: Operand::Constant(value), .. })) => {
                let case = match value.head() {
                    _ if !value.is_pointer() => Some(Case::Constant(value)),
                    Head::Symbol(symbol) => Some(Case::Node(symbol)),
                    _ => None,
                };
                Some((case, value.arguments().map(|field| expressions.intern(Expression::Constant(field))).collect()))
            }
            (_, Some(Known { node: Some(symbol), .. })) => {
                let indices = 0..self.code.program.signature()[symbol].arity as u32;
                let fields = indices.map(|index| expressions.intern(Expression::Field(subject, index))).collect();
                Some((Some(Case::Node(symbol)), fields))
            }
            _ => None,
        }
    }

    fn switch(&mut self, mut path: Path, rows: Vec<Row>, branches: &mut Vec<Branch>) -> Built {
        let subject = self.choose_subject(&path, &rows);
        let operand = self.evaluate(&mut path, subject);
        let (mut groups, mut rest) = (BTreeMap::<_, (Case, Vec<Row>)>::new(), Vec::new());
        for row in rows {
            if let Some(case) = row.case_for(subject) {
                self.spend(if groups.contains_key(&case.key()) { 0 } else { rest.len() })?;
                groups.entry(case.key()).or_insert_with(|| (case, rest.clone())).1.push(row);
            } else {
                self.spend(groups.len())?;
                groups.values_mut().for_each(|group| group.1.push(row.clone()));
                rest.push(row);
            }
        }
        let register = self.in_register(&mut path, operand);
        let (mut constants, mut nodes) = (Vec::new(), Vec::new());
        for (case, rows) in groups.into_values() {
            let mut branch = self.fork(&path)?;
            match case {
                Case::Constant(value) => {
                    constants.push((value, branch.block));
                    branch.learn(subject, Known { operand: Operand::Constant(value), evaluated: true, node: None });
                }
                Case::Node(symbol) => {
                    nodes.push((symbol, branch.block));
                    self.learn_node(&mut branch, subject, Known { operand, evaluated: true, node: Some(symbol) });
                }
            }
            branches.push((branch, rows));
        }
        let default = self.label();
        self.close(path.block, Exit::Switch { subject: register, constants, nodes, default });
        path.block = default;
        branches.push((path, rest));
        Ok(())
    }

    /// A right side that builds the matched node again gets the node that is there.
    fn learn_node(&mut self, path: &mut Path, subject: ExpressionId, known: Known) {
        path.learn(subject, known);
        if let (Some((_, fields)), Some(symbol)) = (self.shape(path, subject), known.node) {
            path.learn(self.code.expressions.construct(symbol, fields), known);
        }
    }

    /// Of the positions that the first row needs, the one that the longest run of rows needs too.
    fn choose_subject(&mut self, path: &Path, rows: &[Row]) -> ExpressionId {
        let run = |subject| rows.iter().take_while(|row| row.case_for(subject).is_some()).count();
        let candidates = rows[0].tests.iter().rev().map(|test| test.0);
        let subject = candidates.max_by_key(|&subject| run(subject)).expect("the row has a test");
        self.note_forcing(path, subject, &rows[0], rows);
        subject
    }

    /// Forcing a subject for one row is a risk if another could apply without it.
    pub(super) fn note_forcing(&mut self, path: &Path, subject: ExpressionId, first: &Row, rows: &[Row]) {
        let could_do_without =
            |row: &Row| !row.looks_at(subject) && may_overtake(&self.code.program, &row.rule, &first.rule);
        self.code.may_miss_normal_form = self.code.may_miss_normal_form
            || !path.known(subject).is_some_and(|known| known.evaluated) && rows.iter().any(could_do_without);
    }
}

impl Row {
    /// Takes on the arguments of the pattern at `position`, whose head has matched.
    fn expand(&mut self, signature: &Signature, position: usize, subjects: &[ExpressionId]) {
        let left = self.rule.left.root();
        for (pattern, &subject) in left.at(position).arguments().zip(subjects) {
            let is_test = Case::of(pattern).is_some() && !has_axioms(signature, pattern);
            let list = if is_test { &mut self.tests } else { &mut self.leaves };
            list.push((subject, left.position_of(pattern)));
        }
        self.tests.sort_by_key(|test| test.1);
    }

    fn looks_at(&self, subject: ExpressionId) -> bool {
        let is_pattern = |position| self.rule.left.root().at(position).variable().is_none();
        self.tests.iter().chain(&self.leaves).any(|&(other, position)| other == subject && is_pattern(position))
    }

    fn case_for(&self, subject: ExpressionId) -> Option<Case> {
        let &(_, position) = self.tests.iter().find(|test| test.0 == subject)?;
        Case::of(self.rule.left.root().at(position))
    }
}

impl Case {
    /// `None` for a pattern that no switch can test.
    fn of(pattern: Subterm<'_>) -> Option<Self> {
        match pattern.symbol() {
            _ if pattern.is_set_former() => None,
            Some(symbol) if pattern.arity() > 0 => Some(Self::Node(symbol)),
            _ => Value::immediate(pattern.head()).map(Self::Constant),
        }
    }

    /// The order in which a switch lists its cases.
    fn key(self) -> (bool, u64) {
        match self {
            Self::Constant(value) => (false, value.bits()),
            Self::Node(symbol) => (true, symbol.index() as u64),
        }
    }
}
