//! The built-in functions: their one implementation, and their manual.

mod scalar;
mod set;
mod table;

pub use set::canonical_elements;
pub use table::Builtin;

use crate::{Head, Limit, Literal, Meter, Signature, TermView, compare, is_ground};

/// The result of a built-in, for the engine to store.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<N> {
    Literal(Literal),
    Node(N),
    /// Elements in ascending order.
    Set(Vec<N>),
}

impl Builtin {
    /// Applies the built-in to normal forms. `None` means that it does not apply, and the call stays.
    pub fn apply<V: TermView>(
        self,
        view: &V,
        signature: &Signature,
        arguments: &[V::Node],
        meter: &mut Meter,
    ) -> Result<Option<Value<V::Node>>, Limit> {
        let literal = |index: usize| match view.head_of(*arguments.get(index)?) {
            Head::Literal(literal) => Some(literal),
            _ => None,
        };
        if self.is_set_operation() {
            return set::apply(self, view, signature, arguments, meter);
        }
        let result = if matches!(self, Self::Equal | Self::NotEqual) {
            let verdict = equal(view, signature, (arguments[0], arguments[1]), meter)?;
            verdict.map(|equal| Literal::Bool(equal == (self == Self::Equal)))
        } else {
            match (literal(0), literal(1)) {
                (Some(Literal::Bool(first)), _) if self.short_circuit() == Some(first) => Some(Literal::Bool(first)),
                (Some(only), _) if self.arity() == 1 => scalar::unary(self, &only, meter.limits())?,
                (Some(first), Some(second)) => scalar::binary(self, &first, &second, meter.limits())?,
                _ => None,
            }
        };
        Ok(result.map(Value::Literal))
    }

    /// The first argument that is the result of `and` or `or` whatever the second, which then is never evaluated.
    pub fn short_circuit(self) -> Option<bool> {
        match self {
            Self::And => Some(false),
            Self::Or => Some(true),
            _ => None,
        }
    }

    /// Whether it looks at more of its arguments than their heads.
    pub fn needs_normal_forms(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual) || self.is_set_operation()
    }

    fn is_set_operation(self) -> bool {
        use Builtin::{Card, Delete, Insert, Intersect, Member, Nth, Union};
        matches!(self, Union | Intersect | Insert | Delete | Member | Nth | Card)
    }
}

/// Different terms that hold variables may still have equal instances, so they are left undecided.
fn equal<V: TermView>(
    view: &V,
    signature: &Signature,
    (a, b): (V::Node, V::Node),
    meter: &mut Meter,
) -> Result<Option<bool>, Limit> {
    if compare(view, signature, (a, b), meter)?.is_eq() {
        return Ok(Some(true));
    }
    Ok((is_ground(view, a, meter)? && is_ground(view, b, meter)?).then_some(false))
}
