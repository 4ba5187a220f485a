//! Criteria under which one side of each peak is a single step, or a single development, from a reduct of the other.
//!
//! With no peaks to close, the first is (weak) orthogonality.

use lrr_core::Program;

use crate::budget::Budget;
use crate::confluence::certificate::{Confluent, Criterion, Diagram};
use crate::confluence::check::peaks::{self, Kind};
use crate::confluence::paths::{one_by_one, simultaneous_steps};
use crate::confluence::search::{Found, Search};
use crate::confluence::system::{Fork, System};
use crate::reach::Reach;

/// The shape of a diagram.
#[derive(Clone, Copy)]
struct Shape {
    /// The side that takes at most one step.
    short: usize,
    develops: bool,
    /// How many reducts of the other side are tried.
    reducts: usize,
}

pub fn by_developments(system: &System, search: &mut Search) -> Found<Confluent> {
    if !system.is_left_linear {
        return Ok(None);
    }
    let count = search.scaled(100);
    let shape = |fork: &Fork| Shape {
        short: 0,
        develops: true,
        reducts: if fork.peak.many[0].position == 0 { count } else { 1 },
    };
    let wanted = system.forks.iter().map(|fork| (fork, shape(fork)));
    close_all(&system.program, Criterion::DevelopmentClosed, wanted, search)
}

pub fn strongly(system: &System, search: &mut Search) -> Found<Confluent> {
    if !system.is_linear {
        return Ok(None);
    }
    let reducts = search.scaled(300);
    let wanted =
        system.forks.iter().flat_map(|fork| [0, 1].map(|short| (fork, Shape { short, develops: false, reducts })));
    close_all(&system.program, Criterion::StronglyClosed, wanted, search)
}

pub fn simultaneously(system: &System, search: &mut Search) -> Found<Confluent> {
    let (program, shape) = (&system.program, Shape { short: 1, develops: true, reducts: search.scaled(500) });
    // The ordinary peaks are among the simultaneous ones, and already at hand.
    let ordinary = system.forks.iter().map(|fork| (fork, shape));
    if !system.is_left_linear || close_all(program, Criterion::Simultaneous, ordinary, search)?.is_none() {
        return Ok(None);
    }
    let Some(forks) = search.attempt(1_000_000, |budget| forks_of(program, Kind::Simultaneous, budget))? else {
        return Ok(None);
    };
    close_all(program, Criterion::Simultaneous, forks.iter().map(|fork| (fork, shape)), search)
}

/// The peaks of a kind whose sides differ.
pub fn forks_of(program: &Program, kind: Kind, budget: &mut Budget) -> Found<Vec<Fork>> {
    let forks = peaks::find(program, kind, budget)?.into_iter().map(|peak| Fork::new(program, peak, budget));
    forks
        .filter(|fork| !fork.as_ref().is_ok_and(|fork| fork.sides[0] == fork.sides[1]))
        .collect::<Result<_, _>>()
        .map(Some)
}

fn close_all<'a>(
    program: &Program,
    criterion: Criterion,
    wanted: impl Iterator<Item = (&'a Fork, Shape)>,
    search: &mut Search,
) -> Found<Confluent> {
    let (mut diagrams, steps) = (Vec::new(), search.scaled(200));
    for (fork, shape) in wanted {
        let Some(diagram) = search.attempt(300_000, |budget| close(program, fork, shape, steps, budget))? else {
            return Ok(None);
        };
        diagrams.push(diagram);
    }
    Ok(Some(Confluent::Peaks(criterion, diagrams)))
}

fn close(program: &Program, fork: &Fork, shape: Shape, steps: usize, budget: &mut Budget) -> Found<Diagram> {
    let steps =
        simultaneous_steps(program, &fork.sides[shape.short], true, if shape.develops { steps } else { 2 }, budget)?;
    let mut reach = Reach::new(&fork.sides[1 - shape.short]);
    loop {
        budget.spend(steps.iter().map(|(_, term)| term.root().size()).sum())?;
        let mut fitting = steps.iter().filter(|(step, _)| shape.develops || step.len() <= 1);
        if let Some((step, number)) = fitting.find_map(|(step, term)| Some((step, reach.find(term)?))) {
            let mut paths = [Vec::from_iter((!step.is_empty()).then(|| step.clone())), one_by_one(reach.path(number))];
            paths.swap(0, shape.short);
            return Ok(Some(Diagram { peak: fork.peak.clone(), paths }));
        }
        let before = reach.len();
        reach.grow(program, shape.reducts.min(2 * before), budget)?;
        if reach.len() == before {
            return Ok(None);
        }
    }
}
