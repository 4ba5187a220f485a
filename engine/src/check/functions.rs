//! `missing-case`, `unreachable-rule` and `non-terminating`: what is wrong with the rules of a function together.

use lrr_core::resolve::{Binding, Findings, Group, ItemId, Place, Rules, Unit};
use lrr_core::{Cancel, Limit, Limits, RuleId, SymbolId, Term};
use lrr_prover::termination::{EngineLoop, engine_loops};
use lrr_prover::{Unreachable, coverage};
use lrr_syntax::{Code, Detail, Diagnostic, Format, ItemKind, Section, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::for_each_group;
use crate::lines::Lines;

/// It fails only when cancelled.
pub fn functions(unit: &Unit, cancel: &Cancel) -> Result<Findings, Limit> {
    let (file, sorts, mut lines) = (&unit.root().tree, sorts(unit), Lines::default());
    for_each_group(unit, cancel, |group, limits, findings| {
        let subject = Subject::new(unit, group);
        let covered = coverage(&subject.rules.program, &sorts, &|rule| subject.answers_for(rule), limits);
        let looping = engine_loops(&subject.rules.program, &|rule| subject.answers_for(rule), limits);
        for case in covered.missing {
            findings.push(file, Diagnostic::new(Code::MissingCase, subject.left_side(case.rule).span, case.message));
        }
        for found in covered.unreachable {
            let start = subject.whole(found.rule).span.start;
            findings.add(file, Code::UnreachableRule, start, || subject.unreachable(found, &mut lines));
        }
        looping.loops.into_iter().for_each(|found| findings.push(file, subject.looping(found)));
        covered.incomplete.into_iter().for_each(|sentence| findings.leave_out(sentence));
        if !looping.is_complete {
            findings.leave_out("Not every rule was searched for loops.");
        }
    })
}

/// Left sides for the rules that are missing, if `item` is the first rule of a function that lacks some.
pub fn missing_patterns(unit: &Unit, item: ItemId, limits: &Limits) -> Vec<Term> {
    let rules = unit.group_of(item.module).rules();
    let found = coverage(&rules.program, &sorts(unit), &|rule| rules.origins[rule.index()] == item, limits);
    found.missing.into_iter().flat_map(|case| case.patterns).collect()
}

struct Subject<'a> {
    unit: &'a Unit,
    group: Group<'a>,
    rules: &'a Rules,
    /// The functions that have a rule with an error, which may be the very case that seems to be missing.
    unfinished: FxHashSet<SymbolId>,
}

impl<'a> Subject<'a> {
    fn new(unit: &'a Unit, group: Group<'a>) -> Self {
        let items = group.closure().into_iter().flat_map(|module| unit.items(module));
        let unfinished = items.filter(|(_, item)| !item.is_sound()).filter_map(|(id, _)| function_of(unit, id));
        Self { unit, group, rules: group.rules(), unfinished: unfinished.collect() }
    }

    fn answers_for(&self, rule: RuleId) -> bool {
        let function = self.rules.program.rule(rule).left.root().symbol();
        self.group.contains(self.rules.origins[rule.index()].module)
            && !function.is_some_and(|function| self.unfinished.contains(&function))
    }

    fn unreachable(&self, found: Unreachable, lines: &mut Lines) -> Diagnostic {
        let new =
            |other: &str| Diagnostic::new(Code::UnreachableRule, self.whole(found.rule).span, found.message(other));
        let Some(winner) = found.hidden_by else { return new("") };
        let source = self.unit.module(self.rules.origins[winner.index()].module).source();
        let (line, _) = lines.locate(source, self.left_side(winner).span.start);
        let file = if source.id == self.unit.root().id { String::new() } else { format!("{}, ", source.name()) };
        self.with_related(new(&format!("{file}line {line}")), winner, "this rule always wins")
    }

    fn looping(&self, found: EngineLoop) -> Diagnostic {
        let diagnostic = Diagnostic::new(Code::NonTerminating, self.left_side(found.rule).span, found.message);
        found.others.into_iter().fold(diagnostic, |it, rule| self.with_related(it, rule, "the loop takes this rule"))
    }

    fn with_related(&self, diagnostic: Diagnostic, rule: RuleId, message: &str) -> Diagnostic {
        let Place { file, span } = self.left_side(rule);
        diagnostic.with_related((file != self.unit.root().id).then_some(file), span, message)
    }

    fn left_side(&self, rule: RuleId) -> Place {
        let id = self.rules.origins[rule.index()];
        let item = &self.unit.entry(id).item;
        self.unit.place(id, if let ItemKind::Rule(rule) = &item.kind { rule.left.span() } else { item.span })
    }

    fn whole(&self, rule: RuleId) -> Place {
        let id = self.rules.origins[rule.index()];
        self.unit.place(id, self.unit.entry(id).item.span)
    }
}

/// The function that an item, be it broken, is meant as a rule for.
fn function_of(unit: &Unit, id: ItemId) -> Option<SymbolId> {
    let item = &unit.entry(id).item;
    let first_name = || {
        let mut names = item.tokens().filter(|token| token.kind == TokenKind::Name).map(|token| token.span);
        names.find(|&name| item.format() != Format::Ari || item.slice(name) != "rule")
    };
    let head = match &item.kind {
        ItemKind::Rule(rule) => rule.left.root().head,
        _ if item.section == Some(Section::Eval) => return None,
        _ => first_name()?,
    };
    if let Binding::Function(symbol) = unit.lookup(id.module, item.name(head))? { Some(symbol) } else { None }
}

/// The constructors of each of REC's sorts.
fn sorts(unit: &Unit) -> Vec<Vec<SymbolId>> {
    let mut by_name: FxHashMap<&str, Vec<SymbolId>> = FxHashMap::default();
    for (binding, definition) in unit.definitions().filter(|(_, it)| it.section == Section::Constructors) {
        if let (Binding::Function(symbol), Some((item, declaration))) = (binding, unit.declaration_of(definition))
            && let Detail::Profile { result, .. } = declaration.detail
        {
            by_name.entry(item.name(result)).or_default().push(symbol);
        }
    }
    by_name.into_values().collect()
}
