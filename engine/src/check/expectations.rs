//! `failed-expectation`: a `term == expected` whose sides have different normal forms.

use lrr_core::resolve::{Findings, ItemId, ModuleId, Unit};
use lrr_core::{Limit, Limits};
use lrr_syntax::{Code, Diagnostic, ItemKind};

use crate::answers::{Answer, Answers, Value};
use crate::choice::Loaded;

/// A file's expectations together get this many times the time of one.
const TERMS_OF_TIME: u32 = 20;
const SHOWN_BYTES: usize = 200;

/// Evaluates each expectation within `budget`, unless `answers` knows it.
pub fn expectations(unit: &Unit, answers: &Answers, budget: &Limits) -> Result<Findings, Limit> {
    let (file, mut findings) = (&unit.root().tree, Findings::default());
    let all = Limits { time: budget.time.map(|time| time.saturating_mul(TERMS_OF_TIME)), ..budget.clone() }.start();
    let (mut machine, mut undecided) = (None, 0);
    for (id, query) in unit.queries().filter(|(_, query)| query.expected.is_some()) {
        let answer = match all.check() {
            Err(Limit::Cancelled) => return Err(Limit::Cancelled),
            Err(_) => answers.get(unit, id.module, query),
            Ok(()) => {
                let kept = machine.take().filter(|(last, engine)| serves(unit, engine, *last, id.module));
                let engine = kept.map_or_else(|| answers.engine(unit, id.module), |(_, engine)| engine);
                Some(answers.answer(&mut machine.insert((id.module, engine)).1, (unit, id.module), query, budget))
            }
        };
        match answer.filter(|answer| answer.passed.is_some()) {
            Some(answer) => failure(unit, id, &answer).into_iter().for_each(|failure| findings.push(file, failure)),
            None => undecided += 1,
        }
    }
    match undecided {
        0 => {}
        _ if budget.cancel.is_cancelled() => return Err(Limit::Cancelled),
        _ => {
            let (subject, verb) = if undecided == 1 { ("expectation is", "was") } else { ("expectations are", "were") };
            findings.leave_out(format!(
                "{undecided} {subject} over the automatic budget, and {verb} not checked; `lrr run` has no such budget."
            ));
        }
    }
    Ok(findings)
}

/// Whether an engine that has evaluated a term of `last` may go on with one of `next`.
fn serves(unit: &Unit, engine: &Loaded, last: ModuleId, next: ModuleId) -> bool {
    match engine {
        // With a history, the steps of a term would depend on which others were known already.
        Loaded::Lab(_) => false,
        Loaded::Plain(_) => last == next || engine.can_change_module() && unit.group_of(last).contains(next),
    }
}

/// The diagnostic for the item `id`, if `answer` says that it failed.
fn failure(unit: &Unit, id: ItemId, answer: &Answer) -> Option<Diagnostic> {
    let ItemKind::Eval(eval) = &unit.entry(id).item.kind else { return None };
    let span = unit.place(id, eval.term.span().to(eval.expected.as_ref()?.span())).span;
    let expected = answer.expected.as_ref().map(|expected| expected.shortened(SHOWN_BYTES));
    let message = match (answer.value.shortened(SHOWN_BYTES), expected) {
        _ if answer.passed != Some(false) => return None,
        (Value::Normal(result), Some(Value::Normal(expected))) => {
            format!("expected `{}`, but the normal form is `{}`", expected.text, result.text)
        }
        (Value::Normal(_), _) => "the expected term has no normal form: its value depends on itself".to_owned(),
        _ => "the term has no normal form: its value depends on itself".to_owned(),
    };
    let help = answer.stuck_call.as_ref().map(|call| format!("No rule applies to `{call}`, so it stays as it is."));
    Some(Diagnostic { help, ..Diagnostic::new(Code::FailedExpectation, span, message) })
}
