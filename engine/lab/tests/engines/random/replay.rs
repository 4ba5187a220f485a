//! Checks a trace against the rules, on plain trees.

use lrr_core::resolve::Query;
use lrr_core::{Graph, Head, Literal, NodeId, Printer, Subterm, Term, TermBuilder, TermView};
use lrr_engine::internal::Engine;
use lrr_lab::watch::{Cause, Step};

use crate::{System, naive};

/// A step on a larger tree is passed over.
const MOST_NODES: usize = 400;

pub struct Replay<'a> {
    pub system: &'a System,
    pub query: &'a Query,
    pub engine: Engine,
}

impl Replay<'_> {
    /// Gives the number of steps that were checked.
    pub fn trace(&self, steps: &[Step], result: &str) -> Result<u64, String> {
        // By depth, the term that the last step has left, where it is known.
        let (mut terms, mut checked) = (vec![Some(self.query.term.clone())], 0);
        for (number, step) in steps.iter().enumerate() {
            // A condition may have reduced what it shares with the terms around it, unless it got only normal forms.
            let is_interrupted = terms.len() > step.depth + 1 && !matches!(self.engine, Engine::Sabre | Engine::Sire);
            terms.resize(step.depth + 1, None);
            let (Some(before), Some(after)) = (tree(&step.graph, step.before), tree(&step.graph, step.after)) else {
                terms[step.depth] = None;
                continue;
            };
            let fault = |fault| {
                let (from, to) = (self.show(before.root()), self.show(after.root()));
                format!("step {number}, {:?} at {:?} from {from} to {to}: {fault}", step.cause, step.position)
            };
            // One condition follows another at the same depth, so only the whole term must go on where it was.
            if let Some(last) = terms[0].as_ref().filter(|_| step.depth == 0)
                && !self.leads_to(last.root(), before.root(), &|_| is_interrupted)
            {
                return Err(fault(format!("the term was {}", self.show(last.root()))));
            }
            self.step(step, before.root(), after.root()).map_err(fault)?;
            (terms[step.depth], checked) = (Some(after), checked + 1);
        }
        let is_interrupted = terms.len() > 1 && !matches!(self.engine, Engine::Sabre | Engine::Sire);
        let Some(last) = terms[0].as_ref() else { return Ok(checked) };
        match self.normal_form(last.root()) {
            Some(end)
                if self.show(end.root()) != result || !self.leads_to(last.root(), end.root(), &|_| is_interrupted) =>
            {
                Err(format!("the trace ends in {}", self.show(last.root())))
            }
            _ => Ok(checked),
        }
    }

    fn step(&self, step: &Step, before: Subterm<'_>, after: Subterm<'_>) -> Result<(), String> {
        let redex = at(before, &step.position).ok_or("there is no such position")?;
        let (replacement, conditions) = match step.cause {
            Cause::Rule(id) => {
                let rule = self.system.program().rule(id);
                let values = step.substitution.iter().map(|&value| tree(&step.graph, value));
                let values = values.collect::<Option<Vec<_>>>().ok_or("a value is larger than the term")?;
                let instance = |part: &Term| part.root().substitute(|x| values.get(x.index()).map(Term::root));
                if values.len() != rule.variables.len() || instance(&rule.left).root() != redex {
                    return Err(format!("the left side's instance is {}", self.show(instance(&rule.left).root())));
                }
                let conditions: Vec<_> = rule.conditions.iter().map(instance).collect();
                let mut verdicts = conditions.iter().filter_map(|condition| self.normal_form(condition.root()));
                if verdicts.any(|verdict| *verdict.root().head() != Head::Literal(Literal::Bool(true))) {
                    return Err("a condition does not hold".into());
                }
                (instance(&rule.right), conditions)
            }
            Cause::Builtin(builtin) if redex.symbol() == Some(builtin.symbol()) => {
                (naive::apply(self.system.program(), redex).ok_or("the built-in does not apply")?, Vec::new())
            }
            Cause::Builtin(_) => return Err("another symbol stands there".into()),
            Cause::Axioms => return Err("the system has no axioms".into()),
            Cause::History => {
                let result = at(after, &step.position).ok_or("the position is gone")?;
                if !self.are_joinable(redex, result) {
                    return Err("the remembered term has another normal form".into());
                }
                (result.to_term(), Vec::new())
            }
        };
        // What the right side shares with a condition has been evaluated there.
        let was_tested =
            |part: Subterm<'_>| conditions.iter().flat_map(|term| term.root().subterms()).any(|own| own == part);
        let expected =
            rewritten(before, after, Some(&step.position), (redex, replacement.root()), self.engine != Engine::Tree);
        if self.leads_to(expected.root(), after, &was_tested) {
            Ok(())
        } else {
            Err(format!("the step gives {}", self.show(expected.root())))
        }
    }

    /// Whether the terms are the same, but for subterms that are reduced without a step of their own: those that are
    /// `excused`, built-ins in the engines with implicit evaluation, and what Smaran's history knows.
    fn leads_to(&self, from: Subterm<'_>, to: Subterm<'_>, excused: &dyn Fn(Subterm<'_>) -> bool) -> bool {
        let is_built_in = from.symbol().is_some_and(|symbol| symbol.builtin().is_some());
        let is_implicit = match self.engine {
            Engine::Smaran => true,
            Engine::Tree | Engine::Tgr => is_built_in && matches!(to.head(), Head::Literal(_)),
            _ => false,
        };
        from.head() == to.head() && from.arguments().zip(to.arguments()).all(|(a, b)| self.leads_to(a, b, excused))
            || (is_implicit || excused(from)) && self.are_joinable(from, to)
    }

    /// Terms that are too much work for the naive rewriter get the benefit of the doubt.
    fn are_joinable(&self, a: Subterm<'_>, b: Subterm<'_>) -> bool {
        self.normal_form(a).zip(self.normal_form(b)).is_none_or(|(a, b)| a == b)
    }

    fn normal_form(&self, term: Subterm<'_>) -> Option<Term> {
        naive::normalize(self.system.program(), term, &mut 20_000)
    }

    fn show(&self, term: Subterm<'_>) -> String {
        Printer::new(self.system.0.signature(), &self.query.variables).term(term)
    }
}

/// `before` with the redex replaced at the position, and with sharing also wherever else `after` has lost it.
fn rewritten(
    before: Subterm<'_>,
    after: Subterm<'_>,
    position: Option<&[u32]>,
    (redex, replacement): (Subterm<'_>, Subterm<'_>),
    has_sharing: bool,
) -> Term {
    if position.is_some_and(<[_]>::is_empty) || has_sharing && before == redex && after != redex {
        return replacement.to_term();
    }
    let Some(symbol) = before.symbol() else { return before.to_term() };
    let arguments = before.arguments().zip(0..).map(|(argument, number)| {
        let below = position.and_then(|position| position.strip_prefix(&[number]));
        let became = after.arguments().nth(number as usize).filter(|_| after.head() == before.head());
        rewritten(argument, became.unwrap_or(argument), below, (redex, replacement), has_sharing)
    });
    Term::apply(symbol, arguments.collect::<Vec<_>>().iter().map(Term::root))
}

fn at<'a>(term: Subterm<'a>, position: &[u32]) -> Option<Subterm<'a>> {
    position.iter().try_fold(term, |term, &number| term.arguments().nth(number as usize))
}

fn tree(graph: &Graph, root: NodeId) -> Option<Term> {
    let (mut builder, mut pending) = (TermBuilder::default(), vec![root]);
    while let Some(node) = pending.pop().filter(|_| builder.size() <= MOST_NODES) {
        let arguments: Vec<_> = graph.arguments_of(node).collect();
        builder.push(graph.head_of(node), arguments.len());
        pending.extend(arguments.into_iter().rev());
    }
    (builder.size() <= MOST_NODES).then(|| builder.finish())
}
