//! Which matches are applied when they are found, and which are parked.

use lrr_core::{Limit, Meter, Subterm, may_overtake};
use rustc_hash::FxHashMap;

use crate::arena::{Kind, Letter, Prepared, Rules};
use crate::watch::Cause;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// A match is applied at once.
    Immediate,
    /// A non-linear match is applied at once if it is consistent, and else parked.
    IfConsistent,
    /// A match waits until the arguments are normal forms.
    Parked,
}

pub struct Rivals {
    /// By rule, its urgency, and whether every pre-match of it is a redex.
    classes: Vec<(Urgency, bool)>,
    /// By a later and an earlier rule, whether the later one must wait.
    known: FxHashMap<(u32, u32), bool>,
}

impl Rivals {
    pub fn new(rules: &Rules) -> Self {
        Self { classes: rules.all.iter().map(|rule| classify(rules, rule)).collect(), known: FxHashMap::default() }
    }

    pub fn urgency(&self, rule: u32) -> Urgency {
        self.classes[rule as usize].0
    }

    pub fn cannot_fail(&self, rule: u32) -> bool {
        self.classes[rule as usize].1
    }

    /// Whether the rule must not be applied as long as one of the earlier ones may turn out to match too.
    pub fn any(&mut self, rules: &Rules, rule: u32, earlier: &[u32], meter: &mut Meter) -> Result<bool, Limit> {
        /// Large tables of rules have too many pairs to keep.
        const MOST_KNOWN: usize = 1 << 16;
        for &earlier in earlier {
            meter.tick()?;
            if self.known.len() >= MOST_KNOWN {
                self.known.clear();
            }
            let must_wait = || !may_overtake(&rules.program, &rules[rule].rule, &rules[earlier].rule);
            if *self.known.entry((rule, earlier)).or_insert_with(must_wait) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn classify(rules: &Rules, prepared: &Prepared) -> (Urgency, bool) {
    let (rule, root) = (&prepared.rule, prepared.part(0).symbol().expect("it starts with a function"));
    let occurrences = |term: Subterm<'_>| {
        let mut counts = vec![0; rule.variables.len()];
        term.variables().for_each(|variable| counts[variable.index()] += 1);
        counts
    };
    let is_duplicating =
        occurrences(rule.right.root()).into_iter().zip(occurrences(rule.left.root())).any(|(r, l)| r > l);
    let is_tested = !rule.conditions.is_empty() || prepared.modulo.is_some();
    let rank = &rules.alphabet()[Letter::of(root)];
    let urgency = match prepared.cause {
        Cause::Builtin(_) => Urgency::Immediate,
        _ if is_duplicating || is_tested || rank.memo || rank.kind != Kind::Function => Urgency::Parked,
        _ if rule.is_left_linear() => Urgency::Immediate,
        _ => Urgency::IfConsistent,
    };
    (urgency, !is_tested && rule.is_left_linear())
}
