//! What large integers and strings cost, in memory and in time.

use lrr_core::builtin::Value;
use lrr_core::{Builtin, Head, Limit, Literal, Meter, Signature, TermView};

/// One operation on a larger operand can outlast all the steps between two looks at the clock.
const MOST_BYTES_UNTIMED: usize = 1 << 10;

/// As [`Builtin::apply`], with a look at the clock after a large operand.
#[inline]
pub fn apply_builtin<V: TermView>(
    builtin: Builtin,
    terms: &V,
    signature: &Signature,
    operands: &[V::Node],
    meter: &mut Meter,
) -> Result<Option<Value<V::Node>>, Limit> {
    let value = builtin.apply(terms, signature, operands, meter)?;
    if operands.iter().any(|&operand| outside_bytes(&terms.head_of(operand)) > MOST_BYTES_UNTIMED) {
        meter.check()?;
    }
    Ok(value)
}

/// What a head holds beyond its own size.
pub fn outside_bytes(head: &Head) -> usize {
    match head {
        Head::Literal(Literal::BigInt(value)) => size_of_val(value.as_sign_words().1),
        Head::Literal(Literal::Text(text)) => text.len(),
        _ => 0,
    }
}
