//! A variable that only a right side has can become anything: here, two different variables.

use lrr_core::{Program, VarId};

use crate::confluence::certificate::{Certificate, Conversion, Link, Separation};
use crate::confluence::check::separation;
use crate::confluence::search::{Found, Search};
use crate::reach::Redex;
use crate::rules::rule_ids;
use crate::terms::{map_variables, variable_bound};

pub fn refute(program: &Program, search: &mut Search) -> Found<Certificate> {
    for id in rule_ids(program).filter(|&id| !program.rule(id).is_executable()) {
        let (rule, redex) = (program.rule(id), Redex { position: 0, rule: id });
        let (bound, all) = (variable_bound(rule.left.root()), variable_bound(rule.right.root()));
        let other = map_variables(rule.right.root(), |v| if v.0 < bound { v } else { VarId(v.0 + all - bound) });
        let ends = [&rule.right, &other];
        if search
            .attempt(1_000_000, |budget| Ok(separation::check(program, ends, &Separation::Caps, budget).ok()))?
            .is_some()
        {
            let links = vec![
                Link { redex, forward: false, term: rule.left.clone() },
                Link { redex, forward: true, term: other },
            ];
            return Ok(Some(Certificate::No(Conversion { start: rule.right.clone(), links }, Separation::Caps)));
        }
    }
    Ok(None)
}
