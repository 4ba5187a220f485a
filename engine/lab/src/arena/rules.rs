//! The rules of a program, prepared for matching by an automaton.

use std::cmp::Reverse;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use lrr_core::axioms::{Binding, Focus, Pattern, Search};
use lrr_core::{Builtin, Head, Limit, Literal, Meter, Program, Rule, Subterm, Term, VarId};
use rustc_hash::FxHashMap;

use super::{Alphabet, Heap, Kind, Letter, Node, Place, Pool, Template};
use crate::forms::{Variable, is_ordered, pattern, sources, written_variables};
use crate::watch::Cause;

pub struct Rules {
    pub program: Arc<Program>,
    /// Holds the ground constructor terms of the rules. A run starts with a copy of it.
    pub constants: Heap,
    /// Those of one function stand together, in the order of their priority.
    pub all: Vec<Prepared>,
    by_letter: Vec<Range<u32>>,
}

pub struct Prepared {
    pub cause: Cause,
    /// A flat form of the written rule.
    pub rule: Arc<Rule>,
    /// Its terms are the conditions, and then the right side.
    pub body: Template,
    /// The whole left side, if it has a variadic part. To an automaton such a part is like a variable.
    pub modulo: Option<Pattern>,
}

/// Where the values of a rule's variables are, once an automaton has seen the symbols of its left side.
pub struct PreMatch {
    pub rule: u32,
    /// By variable. There are none if the match is left to the matcher modulo axioms.
    pub bindings: Box<[Place]>,
    /// The further occurrences of variables.
    pub repeats: Box<[(VarId, Place)]>,
}

impl Rules {
    /// With `short_circuits`, `and(false, x) => false` and `or(true, x) => true` are rules too.
    pub fn new(program: &Arc<Program>, short_circuits: bool) -> Self {
        let mut forms: Vec<_> =
            sources(program).into_iter().flatten().map(|(id, rule)| (Cause::Rule(id), rule)).collect();
        let alphabet = Arc::new(Alphabet::new(program.signature(), forms.iter().map(|form| &*form.1)));
        if short_circuits {
            forms.splice(..0, Builtin::ALL.iter().filter_map(|&builtin| short_circuit(builtin)));
        }
        forms.sort_by_key(|form| form.1.left.root().symbol());

        let (mut by_letter, mut all) = (vec![0..0; alphabet.size()], Vec::new());
        let (mut constants, mut pool) = (Heap::new(alphabet.clone()), Pool::default());
        pool.fill(&constants);
        for ((cause, rule), index) in forms.into_iter().zip(0..) {
            let (left, signature) = (rule.left.root(), program.signature());
            let root = left.symbol().expect("a rule that runs starts with a function");
            let same_root = &mut by_letter[Letter::of(root).index()];
            *same_root = index - same_root.len() as u32..index + 1;

            let extension = signature[root].theory.is_associative();
            let is_modulo = left.symbols().any(|symbol| is_ordered(signature, symbol));
            let modulo = is_modulo.then(|| pattern(program, &rule));
            let inputs = rule.variables.len() as u32 + 2 * u32::from(extension);
            let terms = rule.conditions.iter().chain([&rule.right]).map(Term::root);
            let mut body = Template::new(&mut constants, &mut pool, inputs, terms);
            if extension {
                body.extend(Letter::of(root));
            }
            all.push(Prepared { cause, rule, body, modulo });
        }
        constants.freeze();
        Self { program: program.clone(), constants, all, by_letter }
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.constants.alphabet
    }

    /// The rules whose left side starts with the letter.
    pub fn starting_with(&self, letter: Letter) -> Range<u32> {
        self.by_letter[letter.index()].clone()
    }

    /// The letter that a left side wants at a position. `None` if any will do.
    pub fn letter_at(&self, rule: u32, position: u32) -> Option<Letter> {
        let letter = self.alphabet().letter(self[rule].part(position).head())?;
        (position == 0 || self.alphabet()[letter].kind != Kind::Variadic).then_some(letter)
    }

    /// What is to be seen once the symbol at a position of a left side has been: positions, and which arguments they are.
    pub fn obligations(&self, rule: u32, position: u32) -> impl Iterator<Item = (u32, u32)> {
        self.arguments(rule, position).filter(move |&(below, _)| self.letter_at(rule, below).is_some())
    }

    fn arguments(&self, rule: u32, position: u32) -> impl Iterator<Item = (u32, u32)> {
        let arity = self.letter_at(rule, position).map_or(0, |letter| self.alphabet()[letter].arity);
        let left = self[rule].part(0);
        left.at(position as usize).arguments().map(move |part| left.position_of(part) as u32).zip(0..arity)
    }

    /// `root` is where the left side was seen, `below` leads from such a spot to an argument's, and `holder` numbers it.
    pub fn pre_match<S: Copy>(
        &self,
        rule: u32,
        root: S,
        below: impl Fn(S, u32) -> S,
        holder: impl Fn(S) -> u32,
    ) -> PreMatch {
        let (mut bindings, mut repeats) = (vec![None; self[rule].rule.variables.len()], Vec::new());
        let mut pending = Vec::from_iter(self[rule].modulo.is_none().then_some((0, root)));
        while let Some((position, spot)) = pending.pop() {
            for (position, argument) in self.arguments(rule, position) {
                let place = Place { holder: holder(spot), argument };
                match self[rule].part(position).variable() {
                    Some(variable) if bindings[variable.index()].is_some() => repeats.push((variable, place)),
                    Some(variable) => bindings[variable.index()] = Some(place),
                    None => pending.push((position, below(spot, argument))),
                }
            }
        }
        PreMatch { rule, bindings: bindings.into_iter().flatten().collect(), repeats: repeats.into() }
    }
}

impl std::ops::Index<u32> for Rules {
    type Output = Prepared;

    #[inline]
    fn index(&self, rule: u32) -> &Prepared {
        &self.all[rule as usize]
    }
}

impl PreMatch {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.bindings) + size_of_val(&*self.repeats)
    }
}

impl Prepared {
    pub fn part(&self, position: u32) -> Subterm<'_> {
        self.rule.left.root().at(position as usize)
    }

    /// The number of conditions, which is also the right side's among the terms of the body.
    #[inline]
    pub fn conditions(&self) -> usize {
        self.body.roots.len() - 1
    }

    /// Pushes the inputs of the next match modulo axioms. `adopt` takes each normal form that the matcher has made.
    pub fn next_match(
        &self,
        (heap, meter): (&mut Heap, &mut Meter),
        (search, subject): (&mut Search, Node),
        registers: &mut Vec<Node>,
        mut adopt: impl FnMut(&mut Heap, Node) -> Node,
    ) -> Result<bool, Limit> {
        let Some(pattern) = &self.modulo else { return Ok(false) };
        heap.search_start = heap.words.len();
        let Some(found) = search.next(pattern, heap, (&[subject], &Focus::Everywhere), meter)? else {
            return Ok(false);
        };
        for binding in found.bindings.into_iter().chain(found.extension).take(self.body.inputs as usize) {
            registers.push(match binding {
                Some(Binding { term, part_from: None }) if term.index() >= heap.search_start => adopt(heap, term),
                Some(Binding { term, .. }) => term,
                None => Node::NONE,
            });
        }
        Ok(true)
    }

    /// The values of the written rule's variables.
    pub fn substitution(&self, program: &Program, heap: &mut Heap, inputs: &[Node]) -> Vec<Node> {
        let Cause::Rule(id) = self.cause else { return Vec::new() };
        let value = |variable| match variable {
            Variable::Numbered(number) => inputs[number],
            Variable::Unit(unit) => heap.add_letter(Letter::of(unit), &[]),
        };
        written_variables(program, id, &self.rule).map(value).collect()
    }
}

/// Which of the first rule's obligations to inspect: the leftmost of those that the most rules share.
pub fn most_needed<P: Copy + Eq + Hash>(first: impl Iterator<Item = P>, all: impl Iterator<Item = P>) -> Option<P> {
    let mut counts = FxHashMap::default();
    all.for_each(|place| *counts.entry(place).or_insert(0) += 1);
    first.min_by_key(|place| Reverse(counts[place]))
}

fn short_circuit(builtin: Builtin) -> Option<(Cause, Arc<Rule>)> {
    let right = Term::leaf(Head::Literal(Literal::Bool(builtin.short_circuit()?)));
    let left = Term::apply(builtin.symbol(), [right.root(), Term::leaf(Head::Var(VarId(0))).root()]);
    let rule =
        Rule { left, right, context: None, conditions: Vec::new(), otherwise: false, variables: vec!["q".into()] };
    Some((Cause::Builtin(builtin), Arc::new(rule)))
}
