//! Which functions the analyses that compare terms as written must leave alone.

use lrr_core::axioms::Theory;
use lrr_core::{Program, Rule, Signature, SymbolId};
use rustc_hash::FxHashSet;

use crate::Answer;
use crate::calls::Calls;

/// All is empty for a program without axioms. A context rule needs a conjunction, so such a program has none.
#[derive(Default)]
pub struct Theories {
    /// Their rules as written do not tell which calls are rewritten.
    matched_modulo: FxHashSet<SymbolId>,
    /// Evaluating them may come to one of those.
    entangled: FxHashSet<SymbolId>,
    /// Evaluating them may come to a context rule.
    contextual: FxHashSet<SymbolId>,
}

impl Theories {
    pub fn of(program: &Program) -> Self {
        let signature = program.signature();
        if !signature.has_axioms() {
            return Self::default();
        }
        let mut matched_modulo: FxHashSet<_> = signature.ids().filter(|&id| has_theory(signature, id)).collect();
        let mut in_context = FxHashSet::default();
        for rule in program.rules().iter().filter(|rule| !is_syntactic(signature, rule)) {
            // A unit lets a rule apply to what one of its arguments matches.
            let mut roots = vec![rule.left.root()];
            while let Some(root) = roots.pop() {
                matched_modulo.extend(root.symbol());
                in_context.extend(root.symbol().filter(|_| rule.context.is_some()));
                roots.extend(root.arguments().filter(|_| root.symbol().is_some_and(|id| signature[id].unit.is_some())));
            }
        }
        let calls = Calls::from(program, signature.ids());
        let [entangled, contextual] =
            [&matched_modulo, &in_context].map(|set| calls.leading_to(|id| set.contains(&id)));
        Self { matched_modulo, entangled, contextual }
    }

    pub fn depends_on_context(&self, rule: &Rule) -> bool {
        rule.left.root().symbol().is_some_and(|root| self.contextual.contains(&root))
    }

    pub fn is_matched_modulo(&self, function: SymbolId) -> bool {
        self.matched_modulo.contains(&function)
    }

    pub fn is_entangled(&self, rule: &Rule) -> bool {
        rule.left.root().symbol().is_some_and(|root| self.entangled.contains(&root))
    }
}

/// Whether matching the left side as written tells where the rule applies.
pub fn is_syntactic(signature: &Signature, rule: &Rule) -> bool {
    rule.context.is_none() && !rule.left.root().symbols().any(|symbol| has_theory(signature, symbol))
}

pub fn has_theory(signature: &Signature, symbol: SymbolId) -> bool {
    signature[symbol].theory != Theory::Free
}

/// The name of a function with axioms. It need not stand in any rule to matter: with a unit, `f(a, b)` can come to
/// either argument, and that is enough to make some terminating systems loop.
pub fn first_with_axioms(signature: &Signature) -> Option<&str> {
    signature.ids().find(|&symbol| has_theory(signature, symbol)).map(|symbol| &*signature[symbol].spelling)
}

/// The answer of a prover that knows no axioms, if there are any.
pub fn refusal(signature: &Signature) -> Option<Answer> {
    let name = first_with_axioms(signature)?;
    Some(Answer::maybe(format!("`{name}` has axioms, and the prover does not reason modulo axioms.")))
}
