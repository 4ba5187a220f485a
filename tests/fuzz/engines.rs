//! Any text as a module, through the editor's analyses and every engine. Each must end within its limits.

use std::time::Duration;

use lrr_core::{Limits, Normalizer};
use lrr_engine::internal::{Choice, check_within};

use crate::executors::assert_executors_agree;
use crate::load::{assert_places_are_in, load_module};

const MOST_TERMS: usize = 4;

pub fn engines(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    let unit = load_module(text);
    assert_places_are_in(text, &check_within(&unit, &limits()).expect("nothing cancels it"));

    // As in the editor, the rules that have an error are left out.
    let module = unit.main_module();
    let program = &unit.rules(module).program;
    for mut engine in Choice::all().filter_map(|choice| choice.load(program).ok()) {
        for (_, query) in unit.queries().filter(|(id, _)| id.module == module).take(MOST_TERMS) {
            let steps = engine.normalize(query.term.root(), &Limits { steps: Some(100), ..limits() }).steps;
            assert!(steps <= 100, "{steps} steps, where the limit is 100");
        }
    }
    if !program.has_context_rules() {
        assert_executors_agree(&unit, module, text);
    }
}

pub fn limits() -> Limits {
    Limits { steps: Some(3000), time: Some(Duration::from_millis(100)), memory: 4 << 20, ..Limits::default() }
}
