//! One name for each symbol and variable of a flattened system, in the target's spelling.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use lrr_core::{Printer, Signature, Subterm};

use super::System;

pub struct Names {
    /// With the target's spellings.
    pub signature: Signature,
    /// The target's spellings, in the order of first use.
    pub variables: Vec<Arc<str>>,
    /// The functions that are not spelled as their names, each as the spelling and the name.
    pub renamed: Vec<(Arc<str>, String)>,
    by_old_spelling: HashMap<Arc<str>, Arc<str>>,
}

impl Names {
    /// `spell` gives any name a valid spelling. Where that is `reserved` or taken, primes are added to the name.
    pub fn new(system: &System, reserved: impl IntoIterator<Item = String>, spell: impl Fn(&str) -> String) -> Names {
        let mut taken: HashSet<Arc<str>> = reserved.into_iter().map(Arc::from).collect();
        // Many modules may keep one name to themselves, and each search goes on where the last has ended.
        let mut numbers = HashMap::new();
        let mut fresh = |name: &str| {
            let candidates = numbers.entry(name.to_owned()).or_insert(0_usize..).by_ref().map(|number| match number {
                0 => name.to_owned(),
                1 => format!("{name}'"),
                _ => format!("{name}'{number}"),
            });
            let mut spellings = candidates.map(|candidate| Arc::<str>::from(spell(&candidate)));
            spellings.find(|spelling| taken.insert(spelling.clone())).expect("there is no end of candidates")
        };
        let signature = (**system.unit.signature()).clone();
        let mut names =
            Names { signature, variables: Vec::new(), renamed: Vec::new(), by_old_spelling: HashMap::new() };
        for &symbol in &system.symbols {
            let name = system.name_of(symbol);
            let spelling = fresh(name);
            if spelling.trim_matches(['`', '|']) != name.trim_matches(['`', '|']) {
                names.renamed.push((spelling.clone(), name.to_owned()));
            }
            names.signature[symbol].spelling = spelling;
        }
        let format = system.unit.root().tree.format();
        let of_rules = system.rules().flat_map(|(_, rule)| &rule.variables);
        for old in of_rules.chain(system.queries.iter().flat_map(|(_, query)| &query.variables)) {
            if !names.by_old_spelling.contains_key(old) {
                let spelling = fresh(format.unquote(old));
                names.variables.push(spelling.clone());
                names.by_old_spelling.insert(old.clone(), spelling);
            }
        }
        names
    }

    /// The target's spellings for the variables of one rule or term.
    pub fn of_variables(&self, old: &[Arc<str>]) -> Vec<Arc<str>> {
        old.iter().map(|old| self.by_old_spelling[old].clone()).collect()
    }

    /// `f(a,b)`, given the result of [`Self::of_variables`].
    pub fn print(&self, term: Subterm<'_>, variables: &[Arc<str>]) -> String {
        Printer::new(&self.signature, variables).term(term)
    }

    /// A comment for each renamed function.
    pub fn legend(&self, marker: &str) -> Vec<String> {
        self.renamed.iter().map(|(spelling, name)| format!("{marker} {spelling} stands for {name}")).collect()
    }
}
