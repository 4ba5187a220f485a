//! Explores the terms that are convertible to one, and tries to separate two of them that were not seen to meet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lrr_core::{Limit, Program, Term, VarId};

use super::automata;
use crate::budget::Budget;
use crate::confluence::certificate::{Automaton, Certificate, Conversion, Link, Separation};
use crate::confluence::check::peaks::cannot_unify;
use crate::confluence::check::separation::cap;
use crate::confluence::search::Found;
use crate::confluence::web::Web;
use crate::reach::{MAX_GROWTH, Redex};
use crate::rules::rule_ids;
use crate::terms::{instance, instance_size, variable, variable_bound};

#[derive(Clone, Copy)]
pub struct Exploration {
    pub terms: usize,
    /// Whether steps are also taken from right to left.
    pub backwards: bool,
    /// For how many terms automata are built.
    pub automata: usize,
}

struct Class<'a> {
    web: Web<'a>,
    /// How each term but the first was found: from which, by what step, and whether forwards.
    origins: Vec<Option<(usize, Redex, bool)>>,
}

/// The terms that are compared pairwise: one bit each.
type Chosen = u64;

/// Large terms use up an exploration sooner, so that work is left for comparing them.
const WORK_PER_TERM: u64 = 1000;

pub fn refute(program: &Program, start: &Term, how: Exploration, budget: &mut Budget) -> Found<Certificate> {
    let class = Class::explore(program, start, how, budget)?;
    let (finite, chosen) = class.choose(budget)?;
    let below = class.spread(&chosen, budget)?;
    let mut meets: Vec<Chosen> = vec![0; chosen.len()];
    for &set in &below {
        budget.spend(chosen.len() / 4)?;
        (0..chosen.len()).filter(|index| set >> index & 1 == 1).for_each(|index| meets[index] |= set);
    }
    let apart: Vec<_> =
        (0..chosen.len()).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|&(a, b)| meets[a] >> b & 1 == 0).collect();
    let witness =
        |a: usize, b: usize, separation| Ok(Some(Certificate::No(class.conversion(chosen[a], chosen[b]), separation)));
    if apart.is_empty() {
        return Ok(None);
    }

    let caps = chosen.iter().map(|&node| cap(program, class.web.term(node), budget)).collect::<Result<Vec<_>, _>>()?;
    for &(a, b) in &apart {
        if cannot_unify(caps[a].root(), caps[b].root(), budget)? {
            return witness(a, b, Separation::Caps);
        }
    }
    if let Some(&(a, b)) = apart.iter().find(|&&(a, b)| finite[chosen[a]] && finite[chosen[b]]) {
        return witness(a, b, Separation::Finite(class.web.len()));
    }

    let mut built: Vec<Option<Vec<Automaton>>> = vec![None; chosen.len()];
    for &(a, b) in apart.iter().take(4 * how.automata) {
        for index in [a, b] {
            if built[index].is_none() && built.iter().flatten().count() < how.automata {
                built[index] = Some(automata::over_approximations(program, class.web.term(chosen[index]), budget)?);
            }
        }
        for (of_a, of_b) in
            built[a].iter().flatten().flat_map(|of_a| built[b].iter().flatten().map(move |of_b| (of_a, of_b)))
        {
            if of_a.is_disjoint(of_b, budget)? {
                return witness(a, b, Separation::Automata([of_a.clone(), of_b.clone()]));
            }
        }
    }
    Ok(None)
}

impl<'a> Class<'a> {
    /// Small terms that are few steps away come first.
    fn explore(program: &'a Program, start: &Term, how: Exploration, budget: &mut Budget) -> Result<Self, Limit> {
        let mut class = Self { web: Web::new(program), origins: vec![None] };
        let mut pending = BinaryHeap::from([Reverse((0, class.web.add(start.clone()), 0))]);
        let enough = budget.spent() + WORK_PER_TERM * how.terms as u64;
        for taken in 0..how.terms {
            let Some(Reverse((_, node, depth))) = pending.pop().filter(|_| budget.spent() < enough) else { break };
            let mut found: Vec<_> =
                class.web.expand(node, budget)?.iter().map(|&(redex, next)| (redex, next, true)).collect();
            if how.backwards && taken < how.terms / 2 {
                let before = predecessors(program, class.web.term(node), budget)?;
                found.extend(before.into_iter().map(|(redex, term)| (redex, class.web.add(term), false)));
            }
            for (redex, next, forward) in found {
                if next == class.origins.len() {
                    class.origins.push(Some((node, redex, forward)));
                    pending.push(Reverse((class.web.term(next).root().size() + 2 * depth, next, depth + 1)));
                }
            }
        }
        Ok(class)
    }

    /// Which terms have all their reducts in the web, and the terms to compare: those first, then small ones.
    fn choose(&self, budget: &mut Budget) -> Result<(Vec<bool>, Vec<usize>), Limit> {
        let nodes = 0..self.web.len();
        let mut finite: Vec<_> = nodes.clone().map(|node| self.web.is_whole(node)).collect();
        while {
            budget.spend(self.web.len())?;
            let mut changed = false;
            for node in nodes.clone().rev() {
                if finite[node] && self.web.edges(node).iter().any(|&(_, next)| !finite[next]) {
                    (finite[node], changed) = (false, true);
                }
            }
            changed
        } {}
        let size = |node: usize| self.web.term(node).root().size();
        let (mut closed, mut open): (Vec<_>, Vec<_>) = nodes.partition(|&node| finite[node]);
        closed.sort_by_key(|&node| (self.web.edges(node).len(), size(node)));
        open.sort_by_key(|&node| (!self.web.is_whole(node), size(node)));
        closed.truncate(if open.is_empty() { Chosen::BITS as usize } else { 12 });
        Ok((finite, closed.into_iter().chain(open).take(Chosen::BITS as usize).collect()))
    }

    /// For each term, the chosen ones that it is known to be a reduct of.
    fn spread(&self, chosen: &[usize], budget: &mut Budget) -> Result<Vec<Chosen>, Limit> {
        let (mut below, mut pending): (Vec<Chosen>, _) = (vec![0; self.web.len()], chosen.to_vec());
        chosen.iter().enumerate().for_each(|(index, &node)| below[node] = 1 << index);
        while let Some(node) = pending.pop() {
            budget.spend(1 + self.web.edges(node).len() / 4)?;
            for &(_, next) in self.web.edges(node) {
                if below[node] & !below[next] != 0 {
                    below[next] |= below[node];
                    pending.push(next);
                }
            }
        }
        Ok(below)
    }

    fn conversion(&self, a: usize, b: usize) -> Conversion {
        let way_up = |node: usize| {
            std::iter::successors(Some(node), |&node: &usize| Some(self.origins[node]?.0)).collect::<Vec<_>>()
        };
        let (mut from_a, mut from_b, mut top) = (way_up(a), way_up(b), 0);
        while from_a.last().is_some() && from_a.last() == from_b.last() {
            top = from_a.pop().and(from_b.pop()).unwrap_or(top);
        }
        let down = |nodes: Vec<usize>| {
            let link = |node: usize| {
                self.origins[node].map(|(_, redex, forward)| Link { redex, forward, term: self.web.term(node).clone() })
            };
            Conversion { start: self.web.term(top).clone(), links: nodes.into_iter().rev().filter_map(link).collect() }
        };
        down(from_a).reversed().then(down(from_b))
    }
}

/// The terms that rewrite to `term`, with new variables for what the step erases.
fn predecessors(program: &Program, term: &Term, budget: &mut Budget) -> Result<Vec<(Redex, Term)>, Limit> {
    let (mut found, unused) = (Vec::new(), variable_bound(term.root()));
    for id in rule_ids(program) {
        let (left, right) = (program.rule(id).left.root(), program.rule(id).right.root());
        let fresh: Vec<_> = (0..variable_bound(left)).map(|number| variable(unused + number)).collect();
        for (position, part) in term.root().subterms().enumerate() {
            budget.spend(1 + right.size() / 8)?;
            let mut bindings = Vec::new();
            if right.matches(part, &mut bindings) && instance_size(left, &bindings) < MAX_GROWTH {
                bindings.resize(fresh.len(), None);
                left.variables().for_each(|VarId(n)| _ = bindings[n as usize].get_or_insert(fresh[n as usize].root()));
                let before = term.root().replace(position, instance(left, &bindings).root());
                budget.spend(16 + before.root().size())?;
                found.push((Redex { position, rule: id }, before));
            }
        }
    }
    Ok(found)
}
