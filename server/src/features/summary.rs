//! The lens above each module, which says what is proved of its rules, and the proof that it opens.

use std::sync::Arc;
use std::time::Duration;

use lrr_core::resolve::ModuleId;
use lrr_core::{Limits, Program};
use lrr_engine::internal::Summary;
use lrr_prover::{Answer, Verdict};
use lrr_syntax::{Format, ItemKind, Span};

use super::View;
use super::lens::{Lens, LensKind};
use crate::words::{count, duration, shorten};

/// What a click on the lens opens.
#[derive(Debug)]
pub struct Proof {
    pub title: String,
    pub text: String,
}

pub const PROVING: &str = "proving…";
/// The provers together get this many times the time of a term to evaluate.
const TERMS_OF_TIME: u32 = 3;
const NAMES_IN_TITLE: usize = 3;
const NAMES_IN_PROOF: usize = 100;
const NAME_BYTES: usize = 40;

/// The lenses of the modules whose headings touch `span`. Nothing is proved.
pub fn lenses(view: &View, span: Span) -> Vec<Lens> {
    let touching = headings(view).filter(|(_, heading)| heading.start <= span.end && span.start <= heading.end);
    let lens = |(module, span)| {
        let title = match subject(view, module) {
            Ok(program) => view.snapshot.summaries(&view.document).get(module, &program).map(|it| title(view, &it)),
            Err(obstacle) => Some(obstacle.title().to_owned()),
        };
        Lens { span, kind: LensKind::Summary, title }
    };
    touching.map(lens).collect()
}

/// The lens of the heading at `span` with its title. `None` if there is none, or the work was cancelled.
pub fn resolve(view: &View, span: Span) -> Option<Lens> {
    let (module, _) = headings(view).find(|(_, heading)| *heading == span)?;
    let title = match subject(view, module) {
        Ok(program) => title(view, &*prove(view, module, &program)?),
        Err(obstacle) => obstacle.title().to_owned(),
    };
    Some(Lens { span, kind: LensKind::Summary, title: Some(title) })
}

/// For the module at `offset`. `None` if the work was cancelled.
pub fn proof(view: &View, offset: u32) -> Option<Proof> {
    let own = view.module_at(offset);
    // A term file is about its module.
    let module = view.unit.module(own).imports().next().filter(|_| view.format() == Format::Terms).unwrap_or(own);
    let name = view.unit.module(view.context(module)).name();
    let text = match subject(view, module) {
        Ok(program) => report(view, &program, &*prove(view, module, &program)?),
        Err(obstacle) => format!("{}\n\n{}\n", obstacle.title(), obstacle.explanation()),
    };
    Some(Proof { title: format!("Proof for {}", shorten(&name, NAME_BYTES)), text: format!("{name}: {text}") })
}

/// Each module's header, or its first item where the format has none.
fn headings(view: &View) -> impl Iterator<Item = (ModuleId, Span)> {
    let entries = view.document.tree().entries();
    view.modules().into_iter().filter(|_| view.format() != Format::Terms).filter_map(move |id| {
        let module = view.unit.module(id);
        let first = || module.entries().find(|&entry| entries[entry].item.kind != ItemKind::Trivia);
        Some((id, entries[module.header().or_else(first)?].span()))
    })
}

#[derive(Clone, Copy)]
enum Obstacle {
    NoRules,
    Error,
    Fragment,
}

impl Obstacle {
    fn title(self) -> &'static str {
        match self {
            Obstacle::NoRules => "no rules",
            Obstacle::Error => "no verdict until the errors are mended",
            Obstacle::Fragment => "no verdict on a fragment",
        }
    }

    fn explanation(self) -> &'static str {
        match self {
            Obstacle::NoRules => "There is nothing to prove yet.",
            Obstacle::Error => {
                "An error in the module or in an import may hide a rule, and one rule can turn a verdict."
            }
            Obstacle::Fragment => "This file leaves some names to its importer, and no file nearby imports it.",
        }
    }
}

fn subject(view: &View, module: ModuleId) -> Result<Arc<Program>, Obstacle> {
    match view.unit.every_rule(view.context(module)) {
        Some(program) if program.rules().is_empty() => Err(Obstacle::NoRules),
        Some(program) => Ok(program),
        None if view.unit.is_fragment() => Err(Obstacle::Fragment),
        None => Err(Obstacle::Error),
    }
}

fn prove(view: &View, module: ModuleId, program: &Arc<Program>) -> Option<Arc<Summary>> {
    let limits =
        Limits { steps: None, time: Some(time(view)), ..view.snapshot.settings.automatic_limits(&view.cancel) };
    view.snapshot.summaries(&view.document).prove(module, program, &limits).ok()
}

fn time(view: &View) -> Duration {
    view.snapshot.settings.automatic.time.saturating_mul(TERMS_OF_TIME)
}

/// `orthogonal · confluent · not terminating (lazy recursion in from)`
fn title(view: &View, summary: &Summary) -> String {
    let mut title = String::new();
    // A REC fragment is judged with the file that imports it.
    if view.unit.root().id != view.document.id() {
        title += &format!("in {}: ", shorten(&view.unit.root().name(), NAME_BYTES));
    }
    title.extend(summary.is_orthogonal.then_some("orthogonal · "));
    title += &verdict(&summary.confluence, "confluent", "confluence");
    title += " · ";
    title += &verdict(&summary.termination, "terminating", "termination");
    let causes = [("a loop", &summary.looping), ("lazy recursion", &summary.lazy)];
    let causes = causes.iter().filter(|(_, names)| !names.is_empty());
    let causes: Vec<_> = causes.map(|(what, names)| format!("{what} in {}", list(names, NAMES_IN_TITLE))).collect();
    title.extend((!causes.is_empty()).then(|| format!(" ({})", causes.join("; "))));
    title
}

fn verdict(answer: &Answer, adjective: &str, noun: &str) -> String {
    match (answer.verdict, &answer.assumption) {
        (Verdict::Yes, None) => adjective.to_owned(),
        (Verdict::Yes, Some(assumption)) => format!("{adjective} {assumption}"),
        (Verdict::No, _) => format!("not {adjective}"),
        (Verdict::Maybe, _) => format!("{noun} unknown"),
    }
}

fn report(view: &View, program: &Program, summary: &Summary) -> String {
    let rules = count(program.rules().len() as u64, "rule");
    let mut parts = vec![
        format!("{}\n", title(view, summary)),
        format!("This is about {rules}, imports included, under unrestricted rewriting: any rule at any place.\n"),
    ];
    parts.extend(summary.is_orthogonal.then(|| {
        "Orthogonality: YES\nNo left side repeats a variable, and no two rules overlap where their conditions can hold.\n"
            .to_owned()
    }));
    parts.push(format!("Confluence: {}", summary.confluence));
    parts.push(format!("Termination: {}", summary.termination));
    if !summary.looping.is_empty() {
        let names = list(&summary.looping, NAMES_IN_PROOF);
        parts.push(format!("Evaluation really follows a loop in {names}: see the `non-terminating` warnings.\n"));
    }
    if !summary.lazy.is_empty() {
        parts.push(format!(
            "The recursion in {} is lazy: it stands under a constructor, or in an argument that may never be needed.\n\
             The default engine unfolds it only as far as a result asks for.\n",
            list(&summary.lazy, NAMES_IN_PROOF)
        ));
    }
    if [&summary.confluence, &summary.termination].iter().any(|answer| answer.verdict == Verdict::Maybe) {
        let time = duration(time(view));
        parts.push(format!("The editor searches for at most {time}. `lrr prove --timeout SECONDS` can take longer.\n"));
    }
    parts.join("\n")
}

fn list(names: &[Arc<str>], most: usize) -> String {
    let shown: Vec<_> = names.iter().take(most).map(|name| shorten(name, NAME_BYTES)).collect();
    let more = if names.len() > most { format!(" and {} more", names.len() - most) } else { String::new() };
    shown.join(", ") + &more
}
