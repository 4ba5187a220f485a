//! Which functions can have a part in evaluating a term.

use lrr_core::{Program, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rules::symbols_of;

/// The symbols that occur in the rules of some given symbols, at any remove.
pub struct Calls {
    /// For each such symbol, those in whose rules it occurs.
    callers: FxHashMap<SymbolId, Vec<SymbolId>>,
}

impl Calls {
    pub fn from(program: &Program, starts: impl IntoIterator<Item = SymbolId>) -> Self {
        let mut callers: FxHashMap<_, _> = starts.into_iter().map(|symbol| (symbol, Vec::new())).collect();
        let mut pending: Vec<_> = callers.keys().copied().collect();
        while let Some(caller) = pending.pop() {
            for symbol in program.rules_for(caller).iter().flat_map(|&id| symbols_of(program.rule(id))) {
                let known = callers.entry(symbol).or_insert_with(|| {
                    pending.push(symbol);
                    Vec::new()
                });
                if known.last() != Some(&caller) {
                    known.push(caller);
                }
            }
        }
        Self { callers }
    }

    /// Those that are a target or lead to one.
    pub fn leading_to(&self, is_target: impl Fn(SymbolId) -> bool) -> FxHashSet<SymbolId> {
        let mut pending: Vec<_> = self.callers.keys().copied().filter(|&symbol| is_target(symbol)).collect();
        let mut found: FxHashSet<_> = pending.iter().copied().collect();
        while let Some(symbol) = pending.pop() {
            pending.extend(self.callers[&symbol].iter().filter(|&&caller| found.insert(caller)));
        }
        found
    }
}
