//! Rules as the fair strategy wants them, prepared when their function is first met, and kept from term to term.

use std::sync::{Arc, OnceLock};

use lrr_core::axioms::has_axioms;
use lrr_core::{Program, Rule, SymbolId, is_inert, may_overtake};
use rustc_hash::FxHashMap;

use crate::analysis::{Modulo, Shared, is_function, rules_in_order};

/// Testing every part of a larger pattern would take quadratic time.
const MOST_INERT_NODES: usize = 1024;

#[derive(Default)]
pub struct Rules {
    by_function: FxHashMap<SymbolId, Arc<[Prepared]>>,
    /// By function, and the ranks of a later and an earlier rule.
    overtakes: FxHashMap<(SymbolId, usize, usize), bool>,
}

pub struct Prepared {
    pub rule: Arc<Rule>,
    /// By position in the left side, whether a call there may be matched as it stands.
    inert: Vec<OnceLock<bool>>,
    /// Its roots are the right side, the conditions, and the outermost sets in the left side.
    pub body: Shared,
    pub modulo: Option<Modulo>,
}

impl Rules {
    /// In the order of their rank.
    pub fn of(&mut self, program: &Program, function: SymbolId) -> Arc<[Prepared]> {
        let prepare_all =
            || rules_in_order(program, function).iter().map(|&id| prepare(program, program.rule(id))).collect();
        self.by_function.entry(function).or_insert_with(prepare_all).clone()
    }

    /// Whether the rule of this rank need not wait for the earlier ones that are undecided.
    pub fn may_go_first(&mut self, program: &Program, function: SymbolId, rank: usize, undecided: &[usize]) -> bool {
        let rules = &self.by_function[&function];
        undecided.iter().all(|&earlier| {
            let verdict = self.overtakes.entry((function, rank, earlier));
            *verdict.or_insert_with(|| may_overtake(program, &rules[rank].rule, &rules[earlier].rule))
        })
    }
}

impl Prepared {
    pub fn is_inert_at(&self, program: &Program, position: usize) -> bool {
        let part = self.rule.left.root().at(position);
        *self.inert[position].get_or_init(|| {
            part.symbol().is_some_and(|symbol| is_function(program, symbol))
                && part.size() <= MOST_INERT_NODES
                && is_inert(program, &self.rule, part)
        })
    }
}

fn prepare(program: &Program, rule: &Arc<Rule>) -> Prepared {
    let left = rule.left.root();
    let (mut roots, mut position): (Vec<_>, _) = (rule.body().map(|term| term.root()).collect(), 0);
    while position < left.size() {
        let part = left.at(position);
        roots.extend(part.is_set_former().then_some(part));
        position += if part.is_set_former() || has_axioms(program.signature(), part) { part.size() } else { 1 };
    }
    let modulo = Modulo::new(program, rule, 0);
    Prepared { rule: rule.clone(), modulo, inert: vec![OnceLock::new(); left.size()], body: Shared::new(roots) }
}
