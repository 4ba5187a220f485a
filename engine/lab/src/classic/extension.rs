//! Which of Smaran's history is still true when the program has grown.

use lrr_core::{Program, SymbolId};

use super::rules::Rules;
use super::run::may_match;
use super::terms::{Classes, Code, Terms};

/// By symbol, whether what history says of terms that hold it may have changed. `None` if `new` is not `old` with
/// more symbols and more rules.
pub fn affected_symbols(old: &Program, new: &Rules, classes: &Classes) -> Option<Vec<bool>> {
    let (before, after) = (old.signature(), new.program.signature());
    if before.ids().len() > after.ids().len() || before.ids().any(|symbol| before[symbol] != after[symbol]) {
        return None;
    }
    let (mut is_new, mut kept) = (Vec::new(), old.rules().iter().peekable());
    is_new.extend(new.program.rules().iter().map(|rule| kept.next_if(|&kept| kept == rule).is_none()));
    if kept.next().is_some() {
        return None;
    }

    let (mut affected, mut pending) = (vec![false; after.ids().len()], Vec::new());
    // A new rule may take the place of an old one of lower priority.
    for symbol in after.ids() {
        let mut from_first_new = new.of(Code::of_symbol(symbol)).iter().skip_while(|rule| !is_new[rule.id.index()]);
        pending.extend(from_first_new.any(|rule| !is_new[rule.id.index()]).then_some(symbol));
    }
    // Or it may apply to what was normal, be that a result or a part of a condition.
    for (class, code) in classes.heads() {
        let Some(symbol) = code.symbol() else { continue };
        let mut added = new.of(code).iter().rev().take_while(|rule| is_new[rule.id.index()]);
        let applies = |rule| !classes.is_normal(class) || may_match(new, classes, rule, class) != Some(false);
        pending.extend(added.any(applies).then_some(symbol));
    }

    let mut users: Vec<Vec<SymbolId>> = vec![Vec::new(); affected.len()];
    for rule in &new.rules {
        let terms = || rule.source.body().chain([&rule.source.left]);
        for symbol in terms().flat_map(|term| term.root().symbols()) {
            users[symbol.index()].extend(rule.source.left.root().symbol());
        }
    }
    for symbol in after.ids() {
        after[symbol].unit.into_iter().for_each(|unit| users[unit.index()].push(symbol));
        users[SymbolId::SET.index()].extend(symbol.builtin().filter(|it| it.needs_normal_forms()).map(|_| symbol));
    }
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut affected[symbol.index()], true) {
            pending.append(&mut users[symbol.index()]);
        }
    }
    Some(affected)
}
