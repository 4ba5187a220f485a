//! The test that keeps a lazy `memo` result from making a cycle, as `ones => :(1, ones)` would.

use lrr_core::{Limit, Meter, TermView};
use rustc_hash::FxHashSet;

/// Whether this very node, which is no normal form, stands in the term.
pub fn occurs<V: TermView>(
    terms: &V,
    (node, term): (V::Node, V::Node),
    is_normal: impl Fn(V::Node) -> bool,
    meter: &mut Meter,
) -> Result<bool, Limit> {
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    while let Some(part) = pending.pop() {
        meter.tick()?;
        if part == node {
            return Ok(true);
        }
        if !is_normal(part) && seen.insert(part) {
            pending.extend(terms.arguments_of(part));
        }
    }
    Ok(false)
}
