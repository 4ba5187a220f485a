//! The rules of a program in the flat forms that an engine runs, and the way back to the rules as written.

use std::sync::Arc;

use lrr_core::axioms::{Pattern, Theory, flat_forms, flatten, roles};
use lrr_core::{Program, Rule, RuleId, Signature, Subterm, SymbolId, Term};

/// A flat form of a rule, and the rule that was written.
pub type Source = (RuleId, Arc<Rule>);

/// By function, the rules that can be run: as written, those marked `otherwise` last.
pub fn sources(program: &Program) -> Vec<Vec<Source>> {
    let signature = program.signature();
    let is_set = |part: &Subterm<'_>| part.symbol() == Some(SymbolId::SET);
    let mut sources = vec![Vec::new(); signature.ids().len()];
    for (id, rule) in (0..).map(RuleId).zip(program.rules()) {
        let sets = || rule.left.root().subterms().filter(is_set);
        if rule.context.is_some() || !rule.is_executable() || !sets().all(Subterm::is_ground) {
            continue;
        }
        let forms = match signature.has_axioms() || sets().next().is_some() {
            true => flat_forms(signature, rule).map(Arc::new).collect(),
            false => vec![rule.clone()],
        };
        for form in forms.into_iter().filter(|form| form.is_executable()) {
            let root = form.left.root().symbol().expect("an executable rule starts with a function");
            sources[root.index()].push((id, form));
        }
    }
    sources.iter_mut().for_each(|rules: &mut Vec<Source>| rules.sort_by_key(|(_, rule)| rule.otherwise));
    sources
}

/// The flat form of a term to evaluate. `None` if no function has axioms, so that it is flat as it is.
pub fn flat_term(program: &Program, term: Subterm<'_>) -> Option<Term> {
    program.signature().has_axioms().then(|| flatten(program.signature(), term))
}

/// Whether the symbol is the set former or has axioms, so that its arguments have no fixed places.
pub fn is_ordered(signature: &Signature, symbol: SymbolId) -> bool {
    symbol == SymbolId::SET || signature[symbol].theory != Theory::Free
}

/// The whole left side, for the matcher modulo axioms.
pub fn pattern(program: &Program, rule: &Rule) -> Pattern {
    let (signature, left) = (program.signature(), rule.left.root());
    let extension = left.symbol().is_some_and(|symbol| signature[symbol].theory.is_associative());
    Pattern::new(signature, &[left], &roles(program, rule), extension)
}

/// What a variable of a written rule is in one of its flat forms.
pub enum Variable {
    Numbered(usize),
    /// The form has collapsed.
    Unit(SymbolId),
}

pub fn written_variables<'a>(program: &'a Program, id: RuleId, form: &'a Rule) -> impl Iterator<Item = Variable> + 'a {
    let (written, signature) = (program.rule(id), program.signature());
    let unit_around = move |number: usize| {
        let holds = |part: &Subterm<'_>| {
            part.arguments().any(|argument| argument.variable().is_some_and(|x| x.index() == number))
        };
        written.left.root().subterms().filter(holds).find_map(|part| signature[part.symbol()?].unit)
    };
    written.variables.iter().enumerate().map(move |(number, name)| {
        match form.variables.iter().position(|other| other == name) {
            Some(number) => Variable::Numbered(number),
            None => Variable::Unit(unit_around(number).expect("only a unit removes a variable")),
        }
    })
}
