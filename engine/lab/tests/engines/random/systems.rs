//! Random systems that are convergent by construction, or by a check of their critical pairs.

use lrr_core::{Rule, Unifier};
use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use crate::{System, naive};

pub struct Problem {
    pub text: String,
    pub terms: Vec<String>,
}

pub struct Random(pub TestRng);

/// Terms with `#` where an argument goes.
type Shapes<'a> = &'a [&'a str];

const DATA: Shapes = &["s(#)", "s(#)", "p(#, #)"];
const BUILT_INS: Shapes = &["+(#, 1)", "*(#, #)", "%(#, 3)", "<(#, 2)", "=(#, #)", "and(=(#, z), #)", "or(#, #)"];
const CALLS: Shapes = &["f(#, #)", "g(#, #)", "h(#, #)", "k(#, #)"];

/// Complete systems, whose left sides overlap deeply and repeat variables.
const THEORIES: [(&str, Shapes); 3] = [
    (
        "m(e, x) => x ; m(x, e) => x ; m(i(x), x) => e ; m(x, i(x)) => e ; m(m(x, y), u) => m(x, m(y, u)) ; i(e) => e ;
         i(i(x)) => x ; m(i(x), m(x, y)) => y ; m(x, m(i(x), y)) => y ; i(m(x, y)) => m(i(y), i(x))",
        &["m(#, #)", "m(#, #)", "i(#)"],
    ),
    ("m(m(x, y), m(y, u)) => y ; m(x, m(m(x, y), u)) => m(x, y) ; m(m(x, m(y, u)), u) => m(y, u)", &["m(#, #)"]),
    (
        "m(x, l(x, y)) => y ; l(x, m(x, y)) => y ; m(r(x, y), y) => x ; r(m(x, y), y) => x ; r(x, l(y, x)) => y ;
         l(r(x, y), x) => y",
        &["m(#, #)", "l(#, #)", "r(#, #)", "m(a, l(#, #))", "r(m(#, #), a)"],
    ),
];

/// Boolean rings; abelian groups; words in which a letter cancels its inverse; and bags without doubles, with unordered
/// pairs.
const THEORIES_MODULO: [(&str, Shapes); 4] = [
    (
        "ac m, l ; unit l(e) ; rule m(x, 1) => x ; m(x, e) => e ; m(x, x) => x ; l(x, x) => e ; i(x) => l(x, 1) ;
         m(x, l(y, u)) => l(m(x, y), m(x, u)) if !=(y, e), !=(u, e)",
        &["m(#, #)", "l(#, #)", "i(#)"],
    ),
    (
        "ac m ; unit m(e) ; rule m(x, i(x)) => e ; i(i(x)) => x ; i(m(x, y)) => m(i(x), i(y)) if !=(x, e), !=(y, e)",
        &["m(#, #)", "m(#, #, #)", "i(#)"],
    ),
    (
        "assoc m ; unit m(e) ; rule m(a, i(a)) => e ; m(i(a), a) => e ; m(b, b) => e ; i(b) => b ; i(e) => e ;
         i(i(a)) => a ; i(m(x, y)) => m(i(y), i(x)) if !=(x, e), !=(y, e)",
        &["m(#, #)", "m(#, #, #)", "i(#)"],
    ),
    ("ac m ; comm l ; rule m(x, x) => x ; l(x, e) => x ; l(x, x) => x", &["m(#, #)", "l(#, #)", "i(#)", "{#, #}"]),
];

impl Random {
    /// Recursion on the first argument, over earlier functions. The rules for one pattern exclude one another.
    pub fn program(&mut self) -> Problem {
        let memo = self.pick(&["", "", "f", "h"]);
        let mut text = format!("var x, y, u ; func z, a, s(1), p(2), f(2), g(2), h(2), k(2) ; memo {memo} ; rule\n");
        for (rank, call) in CALLS.iter().enumerate() {
            let shapes = [&CALLS[..rank], &CALLS[..rank], DATA, &BUILT_INS[self.0.random_range(0..5)..][..3]].concat();
            let on = |first: &str, second: &str| call.replacen('#', first, 1).replace('#', second);
            for (pattern, parts) in [("z", &[][..]), ("2", &[]), ("s(x)", &["x"]), ("p(x, u)", &["x", "u"])] {
                let recursion = Vec::from_iter(parts.iter().map(|part| on(part, "y")));
                let leaves =
                    [parts, &Vec::from_iter(recursion.iter().map(String::as_str)), &["y", "y", "z", "2", "1073741823"]]
                        .concat();
                let [first, second, test] = [2, 2, 1].map(|depth| self.term(&shapes, &leaves, depth));
                let left = on(pattern, "y");
                text += &match self.0.random_range(0..10) {
                    0 => continue,
                    1 => format!("{left} => {second} otherwise ; {left} => p({test}, {first}) if !=({test}, z) ;\n"),
                    2 => format!("{left} => {first} if =(y, z) ; {left} => {second} if !=(y, z), !=({test}, a) ;\n"),
                    3 => format!("{} => a ; {left} => {first} otherwise ;\n", on(pattern, pattern)),
                    4 => format!("{} => {first} ; {left} => {second} otherwise ;\n", on(pattern, "s(s(y))")),
                    _ => format!("{left} => {first} ;\n"),
                };
            }
        }
        let shapes = [CALLS, DATA, DATA].concat();
        let terms = [&["z", "2"][..], &["z", "s(z)"], &["z", "a", "2"], &["z", "s(z)", "y"]].map(|leaves| {
            let call = self.pick(CALLS).replacen('#', "s(#)", 1);
            self.fill(&call, &shapes, leaves, 2)
        });
        Problem { text, terms: terms.into() }
    }

    /// Rules that make a term smaller, each kept if all critical pairs still join.
    pub fn overlapping(&mut self) -> Problem {
        const SHAPES: Shapes = &["f(#)", "g(#)", "p(#, #)", "p(#, #)"];
        let (mut text, mut lefts) =
            (String::from("var x, y ; func a, b, c, f(1), g(1), p(2), share(2) ; rule c => b ;\n"), Vec::new());
        for _ in 0..40 {
            let shape = self.pick(SHAPES);
            let left = self.fill(shape, SHAPES, &["x", "x", "y", "a", "b"], 2);
            let right = self.term(SHAPES, &["x", "y", "a", "c"], 1);
            let count = |term: &str, letters: &str| term.chars().filter(|&letter| letters.contains(letter)).count();
            let is_smaller = ["x", "y"].iter().all(|variable| count(&right, variable) <= count(&left, variable))
                && count(&right, "xyabcfgp") < count(&left, "xyabcfgp");
            let with_rule = format!("{text}{left} => {right} ;\n");
            if lefts.len() < 6 && is_smaller && is_locally_confluent(&System::new(&with_rule)) {
                text = with_rule;
                lefts.push(left.replace(['x', 'y'], "#").replace('b', "c"));
            }
        }
        // Instances of left sides, and near misses.
        let shapes = [SHAPES, &Vec::from_iter(lefts.iter().map(String::as_str))].concat();
        self.with_sharing(text, &shapes, &["a", "b", "c"], 2)
    }

    /// Rules that overlap anywhere, and make a term smaller.
    pub fn shrinking(&mut self) -> Problem {
        const SHAPES: Shapes = &["f(#)", "g(#)", "h(#)", "p(#, #)"];
        let mut text = String::from("var x, y ; func a, b, c, f(1), g(1), h(1), p(2) ; rule a => b ;\n");
        let weight = |term: &str| 2 * term.matches(char::is_alphabetic).count() + term.matches('a').count();
        while text.lines().count() < 7 {
            let [left, right] = [2, 1].map(|depth| self.term(SHAPES, &["x", "y", "a", "b", "c"], depth));
            let keeps = |variable| right.matches(variable).count() <= left.matches(variable).count();
            if left.len() > 1 && weight(&right) < weight(&left) && keeps('x') && keeps('y') {
                text += &format!("{left} => {right} ;\n");
            }
        }
        Problem { text, terms: (0..8).map(|_| self.fill("p(#, #)", SHAPES, &["a", "a", "b", "c"], 3)).collect() }
    }

    /// Rules over few symbols, so that many goals are open at once, and many fail on a subterm that is then rewritten.
    /// They need be neither confluent nor terminating.
    pub fn unruly(&mut self) -> Problem {
        const SHAPES: Shapes = &["f(#)", "s(#)", "p(#, #)"];
        let mut text = String::from("var x, y ; func a, b, f(1), s(1), p(2), share(2) ; rule");
        for (shape, depth) in [("f(#)", 1), ("f(#)", 1), ("p(#, #)", 2), ("p(#, #)", 3), ("p(x, #)", 3), ("p(#, y)", 2)]
        {
            let left = self.fill(shape, &SHAPES[..2 + depth / 3], &["x", "y", "a", "b"], depth);
            let leaves = Vec::from_iter(["x", "y"].into_iter().filter(|x| left.contains(x)).chain(["a", "b"]));
            text += &format!("\n{left} => {} ;", self.term(&SHAPES[..2], &leaves, 1));
        }
        self.with_sharing(text, SHAPES, &["a", "b", "f(a)"], 3)
    }

    /// The rules stand in a random order.
    pub fn theory(&mut self) -> Problem {
        let (rules, shapes) = THEORIES[self.0.random_range(0..THEORIES.len())];
        let mut rules: Vec<_> = rules.split(';').collect();
        rules.sort_by_cached_key(|_| self.0.random::<u32>());
        let text = format!("var x, y, u ; func a, e, i(1), m(2), l(2), r(2), share(2) ; rule {} ;", rules.join(";"));
        self.with_sharing(text, shapes, &["a", "a", "e", "x"], 3)
    }

    pub fn modulo_axioms(&mut self) -> Problem {
        let (sections, shapes) = THEORIES_MODULO[self.0.random_range(0..THEORIES_MODULO.len())];
        let text = format!("var x, y, u ; func a, b, e, i(1), m(2), l(2), share(2) ; {sections} ;");
        self.with_sharing(text, shapes, &["a", "b", "b", "e"], 3)
    }

    /// Adds terms, and a rule that overlaps no other. Its right side puts the same redexes in several places.
    fn with_sharing(&mut self, mut text: String, shapes: Shapes, leaves: &[&str], depth: usize) -> Problem {
        let shape = self.pick(shapes);
        let inner = self.fill(shape, shapes, &["x", "y", leaves[2]], 1);
        let outer = self.fill(shape, shapes, &[&inner, "x"], 1);
        let right =
            self.fill(&format!(":({}, #)", shapes[shapes.len() - 1]), shapes, &[&inner, &inner, &outer, "y"], 2);
        text += &format!("\nshare(x, y) => {right} ;");
        let roots = [(":(#, #)", depth), (":(#, #)", depth), ("share(#, #)", 1), ("share(#, #)", 1)];
        Problem { text, terms: roots.map(|(root, depth)| self.fill(root, shapes, leaves, depth)).into() }
    }

    fn term(&mut self, shapes: Shapes, leaves: &[&str], depth: usize) -> String {
        if depth == 0 || self.0.random_ratio(1, 4) {
            return self.pick(leaves).into();
        }
        let shape = self.pick(shapes);
        self.fill(shape, shapes, leaves, depth - 1)
    }

    fn fill(&mut self, shape: &str, shapes: Shapes, leaves: &[&str], depth: usize) -> String {
        shape.chars().map(|sign| if sign == '#' { self.term(shapes, leaves, depth) } else { sign.into() }).collect()
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.0.random_range(0..options.len())]
    }
}

fn is_locally_confluent(system: &System) -> bool {
    let joins = |outer: &Rule, inner: &Rule, position: usize| {
        let unifier = Unifier::new(outer.left.root().at(position), inner.left.root(), outer.variables.len() as u32)?;
        let peak = unifier.apply_left(outer.left.root(), 1000)?;
        let mut bindings = Vec::new();
        outer.left.root().matches(peak.root(), &mut bindings);
        // The instances of the variables before the position shift it.
        let sizes =
            outer.left.root().subterms().take(position).map(|part| Some(bindings[part.variable()?.index()]?.size()));
        let shifted = sizes.map(|size| size.unwrap_or(1)).sum();
        let one = peak.root().replace(shifted, unifier.apply_right(inner.right.root(), 1000)?.root());
        let [one, other] = [one, unifier.apply_left(outer.right.root(), 1000)?]
            .map(|term| naive::normalize(system.program(), term.root(), &mut 10_000));
        Some(one.is_some() && one == other)
    };
    let rules = system.program().rules();
    rules.iter().all(|outer| {
        let mut positions = outer.left.root().subterms().enumerate().filter(|(_, part)| part.variable().is_none());
        positions.all(|(position, _)| rules.iter().all(|inner| joins(outer, inner, position).unwrap_or(true)))
    })
}
