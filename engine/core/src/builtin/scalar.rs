//! Built-ins on booleans, numbers, characters and strings.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use crate::{Builtin, Float, Limit, Limits, Literal};

type Applied = Result<Option<Literal>, Limit>;

pub fn unary(builtin: Builtin, argument: &Literal, limits: &Limits) -> Applied {
    match (builtin, argument) {
        (Builtin::Increment, _) => arithmetic(Builtin::Add, argument, &Literal::Int(1), limits),
        (Builtin::Decrement, _) => arithmetic(Builtin::Subtract, argument, &Literal::Int(1), limits),
        (Builtin::Not, Literal::Bool(value)) => Ok(Some(Literal::Bool(!value))),
        (Builtin::Length, Literal::Text(text)) => Ok(Some(Literal::Int(text.chars().count() as i64))),
        _ => Ok(None),
    }
}

pub fn binary(builtin: Builtin, a: &Literal, b: &Literal, limits: &Limits) -> Applied {
    use Builtin::{Add, Divide, Multiply, Remainder, Subtract};
    let truth = match (builtin, a, b) {
        (Add | Subtract | Multiply | Divide | Remainder, ..) => return arithmetic(builtin, a, b, limits),
        (Builtin::Concat, Literal::Text(a), Literal::Text(b)) => {
            // The operands, the result and the engine's copy of each exist at once.
            let fits = a.len() + b.len() <= limits.memory / 8;
            return if fits { Ok(Some(Literal::text([a.as_str(), b].concat()))) } else { Err(Limit::Memory) };
        }
        (Builtin::Greater, ..) => a.compare_values(b).map(|order| order.is_gt()),
        (Builtin::Less, ..) => a.compare_values(b).map(|order| order.is_lt()),
        (Builtin::GreaterOrEqual, ..) => a.compare_values(b).map(|order| order.is_ge()),
        (Builtin::LessOrEqual, ..) => a.compare_values(b).map(|order| order.is_le()),
        (Builtin::And, Literal::Bool(a), Literal::Bool(b)) => Some(a & b),
        (Builtin::Or, Literal::Bool(a), Literal::Bool(b)) => Some(a | b),
        (Builtin::Xor, Literal::Bool(a), Literal::Bool(b)) => Some(a ^ b),
        _ => None,
    };
    Ok(truth.map(Literal::Bool))
}

fn arithmetic(builtin: Builtin, a: &Literal, b: &Literal, limits: &Limits) -> Applied {
    if matches!(a, Literal::Float(_)) || matches!(b, Literal::Float(_)) {
        return Ok(on_floats(builtin, a, b).map(Literal::Float));
    }
    let (Some(a), Some(b)) = (a.to_integer(), b.to_integer()) else { return Ok(None) };
    let bits = match builtin {
        Builtin::Multiply => a.bit_len() + b.bit_len(),
        _ => a.bit_len().max(b.bit_len()),
    };
    if bits / 8 > limits.integer_bytes() {
        return Err(Limit::IntegerSize);
    }
    Ok(on_integers(builtin, a, b).map(Literal::integer))
}

fn on_integers(builtin: Builtin, a: IBig, b: IBig) -> Option<IBig> {
    match builtin {
        Builtin::Add => Some(a + b),
        Builtin::Subtract => Some(a - b),
        Builtin::Multiply => Some(a * b),
        _ if b.is_zero() => None,
        Builtin::Divide => Some(a / b),
        _ => Some(a % b),
    }
}

fn on_floats(builtin: Builtin, a: &Literal, b: &Literal) -> Option<Float> {
    let value = |number: &Literal| match number {
        Literal::Float(float) => Some(float.value()),
        _ => Float::new(number.to_integer()?.to_f64().value()).map(Float::value),
    };
    let (a, b) = (value(a)?, value(b)?);
    Float::new(match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract => a - b,
        Builtin::Multiply => a * b,
        Builtin::Divide => a / b,
        _ => a % b,
    })
}
