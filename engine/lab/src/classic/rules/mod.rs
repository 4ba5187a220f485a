//! Rules as the interpreters want them: left sides top-down in a discrimination tree, right sides bottom-up.
//!
//! Matching and building work in one array of *slots*. Slot 0 is the redex, its arguments follow, then the other
//! places of its function's left sides, then the parts of an instance.

mod discrimination;
mod preprocessor;
mod template;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use discrimination::{DiscriminationTree, State, Test};
use lrr_core::axioms::{Pattern, with_collapses};
use lrr_core::{Builtin, Head, Program, RuleId, Signature, Subterm, SymbolId, is_inert};
use preprocessor::Point;
pub use preprocessor::alu_candidates;
use rustc_hash::FxHashMap;
pub use template::{Make, Part, Root, Template};

use super::terms::{Code, LEAST_UNPACKED};
use crate::forms::{Source, is_ordered, pattern, sources};

/// A larger part of a left side is taken to overlap, since testing each would take quadratic time.
const LARGEST_UNIFIED: usize = 1024;

pub struct Rules {
    pub program: Arc<Program>,
    /// By the index of a code.
    functions: Vec<Function>,
    /// Those of a function stand together, in the order in which they are tried.
    pub rules: Vec<Rule>,
    pub tree: DiscriminationTree,
    /// The greatest height of a left side.
    pub height: usize,
    pub slots: usize,
    pub sharing: Sharing,
}

/// What an interpreter does with a subterm that is wanted twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    None,
    Variables,
    /// Also with what earlier steps have built.
    Full,
}

#[derive(Clone, Default)]
pub struct Function {
    pub builtin: Option<Builtin>,
    /// It has axioms, or is the set former: its arguments must be put in order.
    pub is_ordered: bool,
    /// Whether a term with this head may have to be reduced there.
    pub is_active: bool,
    pub rules: Range<usize>,
    pub start: State,
    /// How far below it a step can make it reducible: the height of its left sides.
    pub height: usize,
}

pub struct Rule {
    pub id: RuleId,
    /// Its place among all rules.
    pub number: usize,
    /// Flat, and perhaps with units for some variables of the rule as written.
    pub source: Arc<lrr_core::Rule>,
    /// The symbols of the left side below its root, breadth-first.
    pub tests: Vec<Test>,
    /// The slot of each variable.
    pub variables: Vec<u32>,
    /// Slots that a repeated variable wants equal.
    pub repeated: Vec<(u32, u32)>,
    pub boxed: Vec<(u32, Head)>,
    /// The whole left side, if it holds a set or a function with axioms. The tests are then only a filter.
    pub modulo: Option<Pattern>,
    /// No step below the root can undo a match.
    pub is_rigid: bool,
    /// It is tried only on normal arguments.
    pub waits: bool,
    /// It applies whenever its tests pass.
    pub is_plain: bool,
    pub template: Template,
    points: OnceLock<Vec<Point>>,
    is_shadowed: OnceLock<bool>,
}

impl Rules {
    pub fn new(program: &Arc<Program>, sharing: Sharing) -> Self {
        let (signature, sources) = (program.signature(), sources(program));
        let mut rules = Self {
            program: program.clone(),
            functions: vec![Function::default(); Code::FIRST_SYMBOL],
            rules: Vec::new(),
            tree: DiscriminationTree::default(),
            height: 1,
            slots: 1 + LEAST_UNPACKED,
            sharing,
        };
        for (symbol, sources) in signature.ids().zip(&sources) {
            let (builtin, is_ordered) = (symbol.builtin(), is_ordered(signature, symbol));
            let is_active = builtin.is_some() || is_ordered || !sources.is_empty();
            let height = usize::from(builtin.is_some());
            rules.functions.push(Function { builtin, is_ordered, is_active, height, ..Function::default() });
        }
        let in_force = with_collapses(program);
        for (symbol, own) in signature.ids().zip(&sources).filter(|(_, own)| !own.is_empty()) {
            rules.add_function(symbol, own, &in_force);
        }
        rules
    }

    /// Not for an integer.
    #[inline]
    pub fn function(&self, code: Code) -> &Function {
        &self.functions[code.index()]
    }

    pub fn of(&self, code: Code) -> &[Rule] {
        &self.rules[self.function(code).rules.clone()]
    }

    fn add_function(&mut self, symbol: SymbolId, own: &[Source], in_force: &Program) {
        let (signature, code, first) = (self.program.signature().clone(), Code::of_symbol(symbol), self.rules.len());
        let mut places = Places { firsts: FxHashMap::default(), count: 1 };
        places.below(0, code, signature[symbol].arity);
        let lefts: Vec<_> = own.iter().map(|(_, source)| places.read(&signature, source)).collect();
        let mut height = self.function(code).height;
        for ((id, source), mut left) in own.iter().cloned().zip(lefts) {
            let (mut first_free, root) = (places.count, source.left.root());
            let modulo = root.symbols().any(|symbol| is_ordered(&signature, symbol)).then(|| {
                left.variables = (first_free..).take(source.variables.len()).collect();
                left.repeated.clear();
                first_free += source.variables.len() as u32;
                pattern(&self.program, &source)
            });
            let is_rigid =
                modulo.is_none() && root.subterms().skip(1).all(|part| self.is_inert(in_force, &source, part));
            // History must not record a step that a step below it could have prevented: it would later seem a loop.
            let waits = modulo.is_some() || symbol.builtin().is_some() || !is_rigid && self.sharing == Sharing::Full;
            let has_checks = !(left.repeated.is_empty() && left.boxed.is_empty() && source.conditions.is_empty());
            let template = Template::new(self, &source, &left.variables, first_free, modulo.is_some());
            self.slots = self.slots.max(template.end as usize);
            height = height.max(left.height);
            self.rules.push(Rule {
                id,
                number: self.rules.len(),
                is_plain: !(waits || has_checks || source.otherwise),
                source,
                tests: left.tests,
                variables: left.variables,
                repeated: left.repeated,
                boxed: left.boxed,
                modulo,
                is_rigid,
                waits,
                template,
                points: OnceLock::new(),
                is_shadowed: OnceLock::new(),
            });
        }
        self.height = self.height.max(height);
        let start = self.tree.add(&self.rules[first..]);
        let function = &mut self.functions[code.index()];
        (function.rules, function.start, function.height) = (first..self.rules.len(), start, height);
    }

    /// Whether no instance of this part of a left side can be rewritten at its root.
    fn is_inert(&self, in_force: &Program, rule: &lrr_core::Rule, part: Subterm<'_>) -> bool {
        !part.symbol().is_some_and(|symbol| self.function(Code::of_symbol(symbol)).is_active)
            || part.size() <= LARGEST_UNIFIED && is_inert(in_force, rule, part)
    }
}

/// The slots of one function's left sides. Rules that test the same place for the same symbol share its arguments.
struct Places {
    firsts: FxHashMap<(u32, Code), u32>,
    count: u32,
}

#[derive(Default)]
struct Left {
    tests: Vec<Test>,
    variables: Vec<u32>,
    repeated: Vec<(u32, u32)>,
    boxed: Vec<(u32, Head)>,
    height: usize,
}

impl Places {
    /// The slot of the first argument, or 0 if there is none.
    fn below(&mut self, slot: u32, code: Code, arity: usize) -> u32 {
        if arity == 0 {
            return 0;
        }
        *self.firsts.entry((slot, code)).or_insert_with(|| {
            let first = self.count;
            self.count += arity.max(LEAST_UNPACKED) as u32;
            first
        })
    }

    fn read(&mut self, signature: &Signature, rule: &lrr_core::Rule) -> Left {
        let mut left = Left { variables: vec![0; rule.variables.len()], ..Left::default() };
        let mut queue = std::collections::VecDeque::from([(0, 0, rule.left.root())]);
        while let Some((slot, level, part)) = queue.pop_front() {
            left.height = level;
            let code = Code::of(part.head());
            match part.head() {
                Head::Var(variable) => match &mut left.variables[variable.index()] {
                    first @ 0 => *first = slot,
                    first => left.repeated.push((*first, slot)),
                },
                Head::Symbol(symbol) if is_ordered(signature, *symbol) => {}
                head => {
                    let arguments = self.below(slot, code, part.arity());
                    left.tests.extend((slot > 0).then_some(Test { slot, code, arguments }));
                    left.boxed.extend((code == Code::BOXED).then(|| (slot, head.clone())));
                    queue.extend((arguments..).zip(part.arguments()).map(|(slot, part)| (slot, level + 1, part)));
                }
            }
        }
        left
    }
}
