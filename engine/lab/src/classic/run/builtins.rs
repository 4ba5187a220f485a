//! Built-ins on the engines' terms: at once on two small integers, and otherwise by `lrr_core`.

use lrr_core::builtin::Value;
use lrr_core::{Builtin, Head, Limit, SymbolId};

use super::Run;
use crate::classic::terms::{Code, Id, Terms};

impl<S: Terms> Run<'_, '_, S> {
    #[inline]
    pub(super) fn evaluate_in_place(&mut self, builtin: Builtin, id: Id) -> Result<Option<Id>, Limit> {
        let arguments = self.terms.arguments(id);
        self.evaluate(builtin, [arguments[0], arguments[arguments.len() - 1]])
    }

    /// The value, if the built-in applies to its first and its last operand as they stand.
    #[inline]
    pub(super) fn evaluate(&mut self, builtin: Builtin, operands: [Id; 2]) -> Result<Option<Id>, Limit> {
        let (first, last) = (self.terms.find(operands[0]), self.terms.find(operands[1]));
        let code = self.terms.code(first);
        if let (Some(a), Some(b)) = (code.integer(), self.terms.code(last).integer())
            && let Some(result) = on_small_integers(builtin, a, b)
        {
            return Ok(Some(self.terms.leaf(result)));
        }
        if !self.terms.is_normal(first) {
            return Ok(None);
        }
        if !self.terms.is_normal(last) {
            return Ok((builtin.short_circuit().map(Code::of_truth) == Some(code)).then_some(first));
        }
        self.apply_builtin(builtin, [first, last])
    }

    #[inline(never)]
    fn apply_builtin(&mut self, builtin: Builtin, operands: [Id; 2]) -> Result<Option<Id>, Limit> {
        let (view, signature, meter) = self.view();
        let (value, is_small) = match builtin.apply(&view, signature, &operands[..builtin.arity()], meter)? {
            None => return Ok(None),
            Some(Value::Node(id)) => (self.duplicate(id)?, true),
            Some(Value::Literal(literal)) => {
                let value = self.terms.literal(Head::Literal(literal));
                (value, self.terms.code(value) != Code::BOXED)
            }
            Some(Value::Set(elements)) => {
                // Its elements are in order, and no rule starts with a set.
                let set = self.terms.build(Code::of_symbol(SymbolId::SET), elements.into_iter(), false);
                self.terms.mark_normal(set);
                (set, false)
            }
        };
        // One large value may take more time and memory than all the steps between two checks.
        if !is_small || operands.iter().any(|&operand| self.terms.code(operand) == Code::BOXED) {
            self.check(0)?;
        }
        Ok(Some(value))
    }
}

/// `None` leaves it to the general code. Nothing here overflows, since the operands have 31 bits.
#[inline]
fn on_small_integers(builtin: Builtin, a: i64, b: i64) -> Option<Code> {
    let truth = match builtin {
        Builtin::Add => return Code::of_integer(a + b),
        Builtin::Subtract => return Code::of_integer(a - b),
        Builtin::Multiply => return Code::of_integer(a * b),
        Builtin::Divide => return Code::of_integer(a.checked_div(b)?),
        Builtin::Remainder => return Code::of_integer(a.checked_rem(b)?),
        Builtin::Increment => return Code::of_integer(a + 1),
        Builtin::Decrement => return Code::of_integer(a - 1),
        Builtin::Greater => a > b,
        Builtin::Less => a < b,
        Builtin::GreaterOrEqual => a >= b,
        Builtin::LessOrEqual => a <= b,
        Builtin::Equal => a == b,
        Builtin::NotEqual => a != b,
        _ => return None,
    };
    Some(Code::of_truth(truth))
}
