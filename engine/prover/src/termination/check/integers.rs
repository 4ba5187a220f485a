//! Recursion that counts an integer down under a guard.
//!
//! An argument is an *integer argument* if every pair passes integer arithmetic on integer arguments to it, and no
//! rule a float. The assumption is that a chain starts with integers there. From then on each is an arithmetic term,
//! whose value no step changes; a division by zero has some value too, but no comparison with it ever gives a result.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use lrr_core::{Builtin, Head, Limit, Literal, Rule, Subterm, SymbolId, VarId};
use rustc_hash::FxHashMap;

use super::linear::{Linear, entails};
use super::original::Original;
use super::{Checked, Fault, PairProblem, require};
use crate::budget::Budget;
use crate::terms::{instance, is_built_in, is_linear};

/// Any lower bound will do. This one is below what guards with 64-bit literals give.
const FLOOR: i128 = -(1 << 80);

impl PairProblem {
    /// If the measure never grows, no chain has infinitely many pairs that lower it and infinitely many that bound it.
    pub(super) fn count_down(&self, measure: &BTreeMap<SymbolId, Vec<i64>>, budget: &mut Budget) -> Checked<Vec<Self>> {
        let counters = Counters::new(self, budget)?;
        let (mut level, mut unbounded) = (Vec::new(), Vec::new());
        for (index, pair) in self.rewrites().enumerate() {
            let [from, to] = pair.roots().map(|root| measure.get(&root).ok_or(Fault::Rejected));
            let effect = counters.effect(index, [from?, to?], budget)?.ok_or(Fault::Rejected)?;
            level.extend((!effect.lowers).then_some(index));
            unbounded.extend((!effect.bounds).then_some(index));
        }
        let is_within = |a: &[usize], b: &[usize]| a.iter().all(|pair| b.binary_search(pair).is_ok());
        Ok(match (is_within(&level, &unbounded), is_within(&unbounded, &level)) {
            (true, _) => vec![self.only(&unbounded)],
            (_, true) => vec![self.only(&level)],
            _ => vec![self.only(&level), self.only(&unbounded)],
        })
    }
}

/// What is known of the integer arguments of a problem's pairs.
pub struct Counters {
    pub arguments: BTreeSet<(SymbolId, usize)>,
    /// For each pair, a case for each pair that may come before it.
    cases: Vec<Vec<Case>>,
}

struct Case {
    facts: Vec<Linear>,
    /// The values of the integer arguments, on the left and on the right.
    sides: [Vec<Option<Linear>>; 2],
}

pub struct Effect {
    pub lowers: bool,
    pub bounds: bool,
}

/// A pair as it stands in the program.
struct Written<'a> {
    rule: &'a Rule,
    sides: [Subterm<'a>; 2],
    roots: [SymbolId; 2],
    /// A call in a condition is made whether or not the rule applies.
    is_guarded: bool,
}

impl Counters {
    pub fn new(problem: &PairProblem, budget: &mut Budget) -> Checked<Self> {
        let original = problem.program.as_deref().ok_or(Fault::Rejected)?;
        let program = &original.rules[..];
        budget.spend(program.len())?;
        require(program.iter().all(|rule| rule.left.root().symbol().is_some_and(|root| !is_built_in(root))))?;
        let pairs = problem.rewrites().map(|pair| {
            let source = pair.source.as_ref()?;
            let sides = [source.rule.left.root(), source.rule.body().nth(source.body)?.root().at(source.position)];
            Some(Written { rule: &source.rule, sides, roots: pair.roots(), is_guarded: source.body == 0 })
        });
        let pairs: Vec<_> = pairs.collect::<Option<_>>().ok_or(Fault::Rejected)?;
        let arguments = integer_arguments(&pairs, original, budget)?;
        // An `otherwise` rule also applies where the test of its rival is stuck.
        let may_get_stuck = pairs.iter().flat_map(Written::places).any(|(marked, function, index)| {
            arguments.contains(&(marked, index)) && original.may_pass_non_number(function, index)
        });
        let program = if may_get_stuck { &[] } else { program };
        let mut cases: Vec<Vec<Case>> = pairs.iter().map(|_| Vec::new()).collect();
        for (earlier, edges) in pairs.iter().zip(&problem.edges) {
            for &next in edges {
                let mut reader = Reader { budget, facts: Vec::new(), variables: FxHashMap::default(), unknowns: 0 };
                reader.enter(earlier, &arguments, program)?;
                for (passed, pattern) in earlier.sides[1].arguments().zip(pairs[next].sides[0].arguments()) {
                    if let Head::Literal(Literal::Bool(truth)) = pattern.head() {
                        reader.assume(passed, *truth)?;
                    }
                }
                let passed = reader.values(earlier, 1, &arguments)?;
                reader.enter(&pairs[next], &arguments, program)?;
                let received = reader.values(&pairs[next], 0, &arguments)?;
                for (a, b) in passed.iter().zip(&received).filter_map(|(a, b)| a.as_ref().zip(b.as_ref())) {
                    reader
                        .facts
                        .extend([[(1, a), (-1, b)], [(-1, a), (1, b)]].into_iter().filter_map(|d| Linear::sum(0, d)));
                }
                let sides = [received, reader.values(&pairs[next], 1, &arguments)?];
                cases[next].push(Case { facts: reader.facts, sides });
            }
        }
        Ok(Self { arguments, cases })
    }

    /// What a pair does to the measure with these factors on its two sides, unless it may raise it.
    pub fn effect(&self, pair: usize, factors: [&Vec<i64>; 2], budget: &mut Budget) -> Result<Option<Effect>, Limit> {
        let mut effect = Effect { lowers: true, bounds: true };
        for Case { facts, sides } in &self.cases[pair] {
            let [before, after] = [0, 1].map(|side| {
                let used = factors[side].iter().enumerate().filter(|(_, factor)| **factor != 0);
                let multiples = used.map(|(index, &factor)| Some((factor.into(), sides[side].get(index)?.as_ref()?)));
                Linear::sum(0, multiples.collect::<Option<Vec<_>>>()?)
            });
            let Some((before, after)) = before.zip(after) else { return Ok(None) };
            let Some(drop) = Linear::sum(0, [(1, &before), (-1, &after)]) else { return Ok(None) };
            if !entails(facts, &drop, 0, budget)? {
                return Ok(None);
            }
            effect.lowers = effect.lowers && entails(facts, &drop, 1, budget)?;
            effect.bounds = effect.bounds && entails(facts, &before, FLOOR, budget)?;
        }
        Ok(Some(effect))
    }
}

/// The greatest set of arguments that only ever match and receive integers.
fn integer_arguments(
    pairs: &[Written<'_>],
    original: &Original,
    budget: &mut Budget,
) -> Result<BTreeSet<(SymbolId, usize)>, Limit> {
    let places = pairs
        .iter()
        .flat_map(Written::places)
        .filter(|&(_, function, index)| !original.may_pass_float(function, index));
    let mut arguments: BTreeSet<_> = places.map(|(marked, _, index)| (marked, index)).collect();
    loop {
        let count = arguments.len();
        for pair in pairs {
            budget.spend(8 * (pair.sides[0].size() + pair.sides[1].size()))?;
            let variables: BTreeSet<_> = pair.integer_variables(&arguments).collect();
            for (side, (term, root)) in pair.sides.into_iter().zip(pair.roots).enumerate() {
                let fits = |part: Subterm<'_>| match part.head() {
                    Head::Var(variable) => variables.contains(variable),
                    Head::Literal(literal) => matches!(literal, Literal::Int(_)),
                    Head::Symbol(_) => side == 1 && is_arithmetic(part),
                };
                for (index, _) in term.arguments().enumerate().filter(|(_, argument)| !argument.subterms().all(fits)) {
                    arguments.remove(&(root, index));
                }
            }
        }
        if arguments.len() == count {
            return Ok(arguments);
        }
    }
}

impl Written<'_> {
    /// Each argument of the left side: the marked function, the function as written, and the index.
    fn places(&self) -> impl Iterator<Item = (SymbolId, SymbolId, usize)> {
        let function = self.sides[0].symbol();
        (0..self.sides[0].arity()).filter_map(move |index| Some((self.roots[0], function?, index)))
    }

    fn integer_variables(&self, arguments: &BTreeSet<(SymbolId, usize)>) -> impl Iterator<Item = VarId> {
        let patterns = self.sides[0].arguments().enumerate();
        patterns
            .filter(|(index, _)| arguments.contains(&(self.roots[0], *index)))
            .filter_map(|(_, part)| part.variable())
    }
}

pub(super) fn is_arithmetic(term: Subterm<'_>) -> bool {
    use Builtin::{Add, Decrement, Divide, Increment, Multiply, Remainder, Subtract};
    matches!(builtin(term), Some(Add | Subtract | Multiply | Divide | Remainder | Increment | Decrement))
}

pub(super) fn may_divide_by_zero(term: Subterm<'_>) -> bool {
    let is_safe = |divisor: Subterm<'_>| matches!(divisor.head(), Head::Literal(Literal::Int(value)) if *value != 0);
    matches!(builtin(term), Some(Builtin::Divide | Builtin::Remainder)) && !term.arguments().last().is_some_and(is_safe)
}

pub(super) fn builtin(term: Subterm<'_>) -> Option<Builtin> {
    term.symbol()?.builtin()
}

/// Collects linear facts from guards and arithmetic.
struct Reader<'a> {
    budget: &'a mut Budget,
    facts: Vec<Linear>,
    /// The integer variables of the pair that was entered last.
    variables: FxHashMap<VarId, Linear>,
    unknowns: u32,
}

impl Reader<'_> {
    fn fresh(&mut self) -> Linear {
        self.unknowns += 1;
        Linear::unknown(self.unknowns)
    }

    /// Takes the pair's rule to apply. If it is an `otherwise` rule, none of `rivals` does.
    fn enter(
        &mut self,
        pair: &Written<'_>,
        arguments: &BTreeSet<(SymbolId, usize)>,
        rivals: &[Arc<Rule>],
    ) -> Result<(), Limit> {
        self.variables = pair.integer_variables(arguments).map(|variable| (variable, self.fresh())).collect();
        if !pair.is_guarded {
            return Ok(());
        }
        for condition in &pair.rule.conditions {
            self.assume(condition.root(), true)?;
        }
        for rival in rivals.iter().take_while(|_| pair.rule.otherwise).filter(|rival| !rival.otherwise) {
            let (left, mut bindings) = (rival.left.root(), Vec::new());
            self.budget.spend(left.size())?;
            if let [condition] = &rival.conditions[..]
                && left.matches(pair.sides[0], &mut bindings)
                && is_linear(left)
                && rival.is_executable()
            {
                // Only a test that surely gives `true` or `false` has failed by giving `false`.
                let test = instance(condition.root(), &bindings);
                if is_comparison(test.root()) && !test.root().subterms().any(may_divide_by_zero) {
                    self.assume(test.root(), false)?;
                }
            }
        }
        Ok(())
    }

    fn values(
        &mut self,
        pair: &Written<'_>,
        side: usize,
        arguments: &BTreeSet<(SymbolId, usize)>,
    ) -> Result<Vec<Option<Linear>>, Limit> {
        let is_integer = |index| arguments.contains(&(pair.roots[side], index));
        let parts = pair.sides[side].arguments().enumerate();
        parts.map(|(index, part)| if is_integer(index) { self.value(part) } else { Ok(None) }).collect()
    }

    /// Notes what follows if `test` evaluates to `truth`.
    fn assume(&mut self, test: Subterm<'_>, truth: bool) -> Result<(), Limit> {
        use Builtin::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Not, NotEqual, Or};
        let mut pending = vec![(test, truth)];
        while let Some((test, truth)) = pending.pop() {
            // Each is a sign and a gap: the first operand less the second, times the sign, is at least the gap.
            let bounds: &[(i128, i128)] = match (builtin(test), truth) {
                (Some(Not), _) | (Some(And), true) | (Some(Or), false) => {
                    pending.extend(test.arguments().map(|part| (part, truth != (builtin(test) == Some(Not)))));
                    continue;
                }
                (Some(Greater), true) | (Some(LessOrEqual), false) => &[(1, 1)],
                (Some(GreaterOrEqual), true) | (Some(Less), false) => &[(1, 0)],
                (Some(Less), true) | (Some(GreaterOrEqual), false) => &[(-1, 1)],
                (Some(LessOrEqual), true) | (Some(Greater), false) => &[(-1, 0)],
                (Some(Equal), true) | (Some(NotEqual), false) => &[(1, 0), (-1, 0)],
                _ => continue,
            };
            let operands = test.arguments().map(|part| self.value(part)).collect::<Result<Vec<_>, _>>()?;
            if let [Some(a), Some(b)] = &operands[..] {
                self.facts.extend(bounds.iter().filter_map(|&(sign, gap)| Linear::sum(-gap, [(sign, a), (-sign, b)])));
            }
        }
        Ok(())
    }

    /// The value of integer arithmetic on integer variables. What is not linear becomes a new unknown.
    fn value(&mut self, term: Subterm<'_>) -> Result<Option<Linear>, Limit> {
        let mut values = Vec::new();
        for part in term.subterms().rev() {
            self.budget.spend(40 + 8 * self.variables.len())?;
            let value = match (part.head(), builtin(part)) {
                (Head::Var(variable), _) if self.variables.contains_key(variable) => self.variables[variable].clone(),
                (Head::Literal(Literal::Int(value)), _) => Linear::constant((*value).into()),
                (_, Some(operation)) if is_arithmetic(part) => {
                    let mut operands = values.split_off(values.len() - part.arity()).into_iter().rev();
                    let [a, b] = [(); 2].map(|()| operands.next().unwrap_or(Linear::constant(1)));
                    self.operate(operation, &a, &b)?.unwrap_or_else(|| self.fresh())
                }
                _ => return Ok(None),
            };
            values.push(value);
        }
        Ok(values.pop())
    }

    fn operate(&mut self, operation: Builtin, a: &Linear, b: &Linear) -> Result<Option<Linear>, Limit> {
        Ok(match (operation, a.as_constant(), b.as_constant()) {
            (Builtin::Add | Builtin::Increment, ..) => Linear::sum(0, [(1, a), (1, b)]),
            (Builtin::Subtract | Builtin::Decrement, ..) => Linear::sum(0, [(1, a), (-1, b)]),
            (Builtin::Multiply, Some(factor), _) => Linear::sum(0, [(factor, b)]),
            (Builtin::Multiply, _, Some(factor)) => Linear::sum(0, [(factor, a)]),
            (Builtin::Divide, _, Some(divisor)) if divisor > 0 => {
                let quotient = self.fresh();
                if let Some(remainder) = Linear::sum(0, [(1, a), (-divisor, &quotient)]) {
                    self.bound_remainder(&remainder, a, b)?;
                }
                Some(quotient)
            }
            (Builtin::Remainder, ..) if entails(&self.facts, b, 1, self.budget)? => {
                let remainder = self.fresh();
                self.bound_remainder(&remainder, a, b)?;
                Some(remainder)
            }
            _ => None,
        })
    }

    /// A remainder is nearer to zero than its positive divisor, and has the dividend's sign.
    fn bound_remainder(&mut self, remainder: &Linear, dividend: &Linear, divisor: &Linear) -> Result<(), Limit> {
        if entails(&self.facts, dividend, 0, self.budget)? {
            self.facts.push(remainder.clone());
        }
        self.facts.extend([1, -1].into_iter().filter_map(|sign| Linear::sum(-1, [(1, divisor), (sign, remainder)])));
        Ok(())
    }
}

fn is_comparison(term: Subterm<'_>) -> bool {
    use Builtin::{Greater, GreaterOrEqual, Less, LessOrEqual};
    matches!(builtin(term), Some(Greater | GreaterOrEqual | Less | LessOrEqual))
}
