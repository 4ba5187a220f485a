//! Hovers: the normal form of the term under the cursor, and what its head is.

use std::sync::Arc;

use lrr_core::SymbolId;
use lrr_core::resolve::{Binding, ItemId, ModuleId};
use lrr_engine::internal::{Stuck, Value};
use lrr_syntax::{ItemKind, Span};

use super::View;
use super::describe::{self, Block, Kind};
use super::evaluate::automatic;
use super::lens::{chosen_engine, looping, over_budget};
use super::occurrence::{Named, Target, name_at};
use crate::words::{count, duration, one_line, shorten};

#[derive(Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    /// Parts with a line between them.
    pub parts: Vec<Vec<Block>>,
}

const RESULT_BYTES: usize = 2000;
const RULE_BYTES: usize = 200;
const MOST_LISTED: usize = 10;

pub fn hover(view: &View, offset: u32) -> Option<Hover> {
    let name = name_at(view, offset).map(|named| (named.span, about_name(view, &named)));
    let value = view.item_at(offset).and_then(|id| about_value(view, id, offset));
    let span = value.as_ref().or(name.as_ref())?.0;
    Some(Hover { span, parts: value.into_iter().chain(name).map(|(_, blocks)| blocks).collect() })
}

/// For the subterm whose head is at `offset`, if it is part of a term to evaluate or is ground.
fn about_value(view: &View, id: ItemId, offset: u32) -> Option<(Span, Vec<Block>)> {
    let entry = view.entry(id);
    let subterm = entry.item.terms().find_map(|term| {
        let index = term.nodes.iter().rposition(|node| node.head.shifted(entry.start).touches(offset))?;
        Some(term.subterm(index))
    })?;
    let query = view.unit.query_of(id.module, &entry.item, subterm)?;
    if !query.variables.is_empty() && !matches!(entry.item.kind, ItemKind::Eval(_)) {
        return None;
    }
    let answer = automatic(view, id.module, &Arc::new(query));
    let mut blocks = match answer.value.shortened(RESULT_BYTES) {
        Value::Normal(result) => {
            let cost = match answer.steps {
                0 => "Normal form".to_owned(),
                steps => format!("Normal form, after {} in {}", count(steps, "step"), duration(answer.elapsed)),
            };
            let stuck = answer.stuck.as_ref().and_then(|stuck| about_stuck(view, id.module, stuck));
            [Block::Text(cost), Block::Code(result.text)].into_iter().chain(stuck.into_iter().flatten()).collect()
        }
        Value::Limit(limit) => {
            vec![Block::Text(format!("This term {}. Select it and evaluate it to go on.", over_budget(view, limit)))]
        }
        Value::Loop => vec![Block::Text(format!("This term has {}.", looping(answer.cycle.as_ref())))],
    };
    blocks.extend(chosen_engine(view, id.module).map(|engine| Block::Text(format!("Engine: {engine}"))));
    let is_whole = entry.item.terms().any(|term| term.nodes[0].span == subterm[0].span);
    let lacks_context = !is_whole || !matches!(entry.item.kind, ItemKind::Eval(_));
    if lacks_context && view.unit.rules(view.context(id.module)).program.has_context_rules() {
        blocks.push(Block::Text("Evaluated alone: context rules do not see what surrounds it.".to_owned()));
    }
    Some((subterm[0].span.shifted(entry.start), blocks))
}

/// Which rule came nearest to a call that is left in the result, and where it failed.
fn about_stuck(view: &View, module: ModuleId, stuck: &Stuck) -> Option<[Block; 2]> {
    let id = describe::rules(view, module, stuck.function).nth(stuck.ordinal)?;
    let (entry, source) = (view.entry(id), view.unit.module(id.module).source());
    let line = view.snapshot.document(source.id).ok()?.text.line(entry.span().start) + 1;
    let file = if source.id == view.document.id() { String::new() } else { format!("{}, ", source.name()) };
    let text = format!("`{}` is stuck. The nearest rule is at {file}line {line}: {}.", stuck.call, stuck.reason);
    Some([Block::Text(text), Block::Code(one_line(&entry.item, entry.item.span, RULE_BYTES))])
}

fn about_name(view: &View, named: &Named<'_>) -> Vec<Block> {
    let (module, spelling) = (named.item.module, view.document.text.slice(named.span));
    let binding = match named.target {
        Target::Module(module) => return about_module(view, module),
        Target::Undeclared => return vec![Block::Code(spelling), Block::Text("variable".to_owned())],
        Target::Name(binding) => binding,
    };
    let label = match (binding, describe::sort_of(view, binding)) {
        (Binding::Function(symbol), _) => describe::call(view, module, symbol).label,
        (_, Some(sort)) => format!("{spelling} : {sort}"),
        (_, None) => spelling,
    };
    let mut blocks = vec![Block::Code(label), Block::Text(summary(view, module, binding))];
    blocks.extend(describe::documentation(view, module, binding));
    if let Binding::Function(symbol) = binding {
        blocks.extend(about_rules(view, module, symbol));
    }
    blocks
}

/// `function of arity 2 · 3 rules · from lists`
fn summary(view: &View, module: ModuleId, binding: Binding) -> String {
    let kind = match describe::kind(view, module, binding) {
        Kind::Variable => "variable",
        Kind::Sort => "sort",
        Kind::Module => "module",
        Kind::Constructor => "constructor",
        Kind::Function => "function",
        Kind::Builtin => "built-in",
    };
    let mut facts = vec![kind.to_owned()];
    if let Binding::Function(symbol) = binding {
        facts[0] += &format!(" of arity {}", view.unit.arity(binding));
        let rules = describe::rules(view, module, symbol).len();
        facts.extend((rules > 0).then(|| count(rules as u64, "rule")));
        facts.extend(view.unit.signature()[symbol].memo.then(|| "memo".to_owned()));
        facts.extend(describe::axioms(view.unit.signature(), symbol));
    }
    let home = view.unit.definition(binding).map(|definition| definition.module).filter(|&home| home != module);
    facts.extend(home.map(|home| format!("from {}", view.unit.module(home).name())));
    facts.join(" · ")
}

fn about_rules(view: &View, module: ModuleId, symbol: SymbolId) -> Vec<Block> {
    let rules = describe::rules(view, module, symbol);
    let more = rules.len().saturating_sub(MOST_LISTED);
    let items = rules.take(MOST_LISTED).map(|id| &view.entry(id).item);
    let lines: Vec<_> = items.map(|item| one_line(item, item.span, RULE_BYTES)).collect();
    let listed = (!lines.is_empty()).then(|| Block::Code(lines.join("\n")));
    listed.into_iter().chain((more > 0).then(|| Block::Text(format!("and {more} more")))).collect()
}

fn about_module(view: &View, id: ModuleId) -> Vec<Block> {
    let (module, unit) = (view.unit.module(id), &view.unit);
    let rules = unit.rules(id).origins.iter().filter(|origin| origin.module == id).count();
    let summary = format!("module in {} · {}", module.source().name(), count(rules as u64, "rule"));
    let mut blocks = vec![Block::Code(module.name()), Block::Text(summary)];
    // A module is described above its header, or in a `rem` just below.
    let comments = module.header().into_iter().flat_map(|header| [header, header + 1]);
    let tree = &module.source().tree;
    blocks.extend(
        comments.filter(|&entry| entry < tree.entries().len()).find_map(|at| tree.comment(at)).map(Block::Text),
    );
    let exports: Vec<_> = unit.exports(id).iter().map(|(name, _)| &**name).collect();
    blocks.extend(
        (!exports.is_empty()).then(|| Block::Code(shorten(&format!("export {}", exports.join(", ")), RULE_BYTES))),
    );
    blocks
}
