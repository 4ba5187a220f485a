//! The theorems that speak of critical peaks. In each, `t ← s → u` has the step at the root on the right.

use std::sync::Arc;

use lrr_core::{Program, Rule, Term, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::peaks::{self, Kind};
use super::{Checked, confluent_part, is_left_linear, is_right_linear, require, steps};
use crate::budget::Budget;
use crate::confluence::certificate::{Criterion, Diagram, Labelling, Peak, Step};
use crate::reach::Redex;
use crate::rules::rule_ids;
use crate::terms::{instance, plain_rule};

/// A diagram that was replayed: the terms along each of its paths.
struct Closed<'a> {
    paths: &'a [Vec<Step>; 2],
    terms: [Vec<Term>; 2],
}

pub fn check(program: &Program, criterion: &Criterion, diagrams: &[Diagram], budget: &mut Budget) -> Checked {
    let kind = side_conditions(program, criterion, budget)?;
    let mut given: FxHashMap<&Peak, Vec<&Diagram>> = FxHashMap::default();
    diagrams.iter().for_each(|diagram| given.entry(&diagram.peak).or_default().push(diagram));
    for peak in peaks::find(program, kind, budget)? {
        let sides = steps::sides(program, &peak)?;
        if sides[0] == sides[1] {
            continue;
        }
        let mut closed = Vec::new();
        for Diagram { paths, .. } in given.get(&peak).into_iter().flatten() {
            let terms = [steps::path(program, &sides[0], &paths[0])?, steps::path(program, &sides[1], &paths[1])?];
            budget.spend(terms.iter().flatten().map(|term| term.root().size()).sum())?;
            require(terms[0].last() == terms[1].last(), "the paths of a diagram meet")?;
            closed.push(Closed { paths, terms });
        }
        require(has_shape(program, criterion, &peak, &sides, &closed)?, "each peak is closed as the criterion asks")?;
    }
    Ok(())
}

/// Returns the kind of peak that the criterion asks about.
fn side_conditions(program: &Program, criterion: &Criterion, budget: &mut Budget) -> Checked<Kind> {
    let rules = program.rules();
    let linear = is_left_linear(program) && is_right_linear(program);
    match criterion {
        Criterion::DevelopmentClosed | Criterion::Simultaneous => require(is_left_linear(program), "left-linearity")?,
        Criterion::StronglyClosed => require(linear, "linearity")?,
        Criterion::KnuthBendix(proof) => require(proof.covers(rules, &[]), "termination")?,
        Criterion::CriticalPairSystem(proof) => {
            require(is_left_linear(program) && proof.covers(&[], rules), "left-linearity, relative termination")?;
        }
        // Klein and Hirokawa ask for the critical pairs modulo the part. As it can rewrite no pattern of the other
        // rules, even once variables are renamed apart, these are the usual ones unless the occurs check fails.
        Criterion::Relative(proof, part) => {
            let aside: FxHashSet<_> = part.rules.iter().collect();
            for touch in peaks::touches(program, budget)? {
                require(
                    aside.contains(&touch.outer) == aside.contains(&touch.inner),
                    "the part touches no other rule",
                )?;
                require(aside.contains(&touch.outer) || !touch.is_cyclic, "no overlap hangs on the occurs check")?;
            }
            let others: Vec<_> =
                rule_ids(program).filter(|id| !aside.contains(id)).map(|id| program.rule(id).clone()).collect();
            require(proof.covers(&others, rules), "termination relative to the part")?;
            confluent_part(program, part, budget)?;
        }
        Criterion::Modulo(proof) => {
            let (equations, others): (Vec<_>, Vec<_>) = rules.iter().cloned().partition(|rule| proof.is_weak(rule));
            let inverse = |rule: &Rule| plain_rule(program.signature(), rule.right.root(), rule.left.root());
            let is_equation = |new: Rule| equations.iter().any(|rule| rule.left == new.left && rule.right == new.right);
            require(equations.iter().all(|rule| is_equation(inverse(rule))), "each equation is there both ways")?;
            require(others.iter().all(|rule| rule.is_left_linear()), "left-linearity")?;
            require(proof.covers(&others, &equations), "termination modulo the equations")?;
        }
        Criterion::Labelling(Labelling { labels, parallel, base }) => {
            require(if *parallel { is_left_linear(program) } else { linear && base.is_none() }, "linearity")?;
            for id in rule_ids(program) {
                let in_base = base.as_ref().is_some_and(|part| part.rules.contains(&id));
                require(labels.iter().all(|of| (of[id.index()] == 0) == in_base), "label 0 is the base's")?;
            }
            base.iter().try_for_each(|part| confluent_part(program, part, budget))?;
        }
    }
    Ok(match criterion {
        Criterion::Simultaneous => Kind::Simultaneous,
        Criterion::Labelling(Labelling { parallel: true, .. }) => Kind::Parallel,
        _ => Kind::Ordinary,
    })
}

fn has_shape(
    program: &Program,
    criterion: &Criterion,
    peak: &Peak,
    sides: &[Term; 2],
    closed: &[Closed],
) -> Checked<bool> {
    let any = |fits: &dyn Fn(&[Vec<Step>; 2]) -> bool| closed.iter().any(|diagram| fits(diagram.paths));
    Ok(match criterion {
        // Van Oostrom: t reaches u in one development; where both steps are at the root, it reaches a reduct of u.
        Criterion::DevelopmentClosed => any(&|[t, u]| t.len() <= 1 && (u.is_empty() || peak.many[0].position == 0)),
        // Huet: each side is at most one step from a reduct of the other.
        Criterion::StronglyClosed => (0..2).all(|side| any(&|paths| paths[side].iter().flatten().count() <= 1)),
        // Okui: u reaches a reduct of t in one development.
        Criterion::Simultaneous => any(&|[_, u]| u.len() <= 1),
        Criterion::KnuthBendix(_) | Criterion::Relative(..) => !closed.is_empty(),
        // Hirokawa and Middeldorp: the peaks are joinable, and their steps terminate relative to the rules.
        Criterion::CriticalPairSystem(proof) => {
            let as_rules =
                sides.each_ref().map(|side| Arc::new(plain_rule(program.signature(), peak.source.root(), side.root())));
            !closed.is_empty() && proof.covers(&as_rules, &[])
        }
        // Huet: where one step is by an equation, its side goes on by a rule, so that the proof becomes smaller.
        Criterion::Modulo(proof) => {
            let is_equation = |redex: &Redex| proof.is_weak(program.rule(redex.rule));
            let by_equation = [peak.many[0], peak.single].each_ref().map(is_equation);
            let starts_by_rule =
                |path: &[Step]| matches!(path.first().map(Vec::as_slice), Some([one]) if !is_equation(one));
            by_equation == [true, true]
                || any(&|paths| (0..2).all(|side| !by_equation[side] || starts_by_rule(&paths[side])))
        }
        Criterion::Labelling(labelling) => {
            let mut both = true;
            for turn in 0..2 {
                let mut fits = labelling.peak_labels(peak, turn) == [0, 0];
                for diagram in closed {
                    fits |= is_decreasing(program, labelling, turn, peak, diagram)?;
                }
                both &= fits;
            }
            both
        }
    })
}

impl Labelling {
    /// The label of `many` in labelling `turn`, and that of `single` in the other.
    fn peak_labels(&self, peak: &Peak, turn: usize) -> [u32; 2] {
        [greatest(&self.labels[turn], &peak.many), greatest(&self.labels[1 - turn], &[peak.single])]
    }
}

fn greatest(labels: &[u32], step: &[Redex]) -> u32 {
    step.iter().map(|redex| labels[redex.rule.index()]).max().unwrap_or(0)
}

/// Van Oostrom's decreasing diagrams, with parallel steps and two labellings as in Shintani and Hirokawa.
///
/// Each side takes steps below the label that led to it, then at most one step up to the other label, then steps below
/// either. On the side of `single`, that one step may only write variables that the redexes of `many` hold.
fn is_decreasing(
    program: &Program,
    labelling: &Labelling,
    turn: usize,
    peak: &Peak,
    diagram: &Closed,
) -> Checked<bool> {
    let top = labelling.peak_labels(peak, turn);
    let held: FxHashSet<VarId> = peak.many.iter().flat_map(|r| peak.source.root().at(r.position).variables()).collect();
    for side in 0..2 {
        let path = &diagram.paths[side];
        let label = |step: &Step| greatest(&labelling.labels[if side == 0 { 1 - turn } else { turn }], step);
        let all_small = |steps: &[Step]| steps.iter().all(|step| label(step) < top[0].max(top[1]));
        let middle = path.iter().position(|step| label(step) >= top[0].max(top[1]));
        let Some(middle) = middle else { continue };
        let (step, before) = (&path[middle], &diagram.terms[side][middle]);
        let mut fits = path[..middle].iter().all(|step| label(step) < top[side])
            && label(step) <= top[1 - side]
            && all_small(&path[middle + 1..])
            && if labelling.parallel { steps::is_parallel(before, step) } else { step.len() <= 1 };
        for redex in step.iter().filter(|_| labelling.parallel && side == 1) {
            let rule = program.rule(redex.rule);
            let written = instance(rule.right.root(), &steps::bindings(before, redex.position, rule)?);
            fits &= written.root().variables().all(|variable| held.contains(&variable));
        }
        if !fits {
            return Ok(false);
        }
    }
    Ok(true)
}
