//! Built-ins on sets, which are ascending lists of ground normal forms.

use std::cmp::Ordering;

use super::Value;
use crate::{Builtin, Head, Limit, Literal, Meter, Signature, SymbolId, TermView, compare, is_ground};

pub fn apply<V: TermView>(
    builtin: Builtin,
    view: &V,
    signature: &Signature,
    arguments: &[V::Node],
    meter: &mut Meter,
) -> Result<Option<Value<V::Node>>, Limit> {
    let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
    let is_set = |node| view.head_of(node) == Head::Symbol(SymbolId::SET);
    if !is_set(last) || !is_ground(view, first, meter)? || !is_ground(view, last, meter)? {
        return Ok(None);
    }
    let mut order = Order { view, signature, meter };
    let count = view.arguments_of(last).len();
    let elements = |set| view.arguments_of(set).collect::<Vec<_>>();
    Ok(match builtin {
        Builtin::Card => Some(Value::Literal(Literal::Int(count as i64))),
        Builtin::Nth => match view.head_of(first) {
            Head::Literal(Literal::Int(n)) if n >= 1 => {
                usize::try_from(n - 1).ok().and_then(|n| view.arguments_of(last).nth(n)).map(Value::Node)
            }
            _ => None,
        },
        Builtin::Member => Some(Value::Literal(Literal::Bool(order.search(last, first)?.is_ok()))),
        Builtin::Insert | Builtin::Delete => Some(match (builtin, order.search(last, first)?) {
            (Builtin::Insert, Err(place)) => {
                let mut elements = elements(last);
                elements.insert(place, first);
                Value::Set(elements)
            }
            (Builtin::Delete, Ok(place)) => {
                let mut elements = elements(last);
                elements.remove(place);
                Value::Set(elements)
            }
            _ => Value::Node(last),
        }),
        _ if is_set(first) => {
            Some(Value::Set(order.merge(&elements(first), &elements(last), builtin == Builtin::Union)?))
        }
        _ => None,
    })
}

/// The elements of the set `{elements…}`: ascending, each once.
pub fn canonical_elements<V: TermView>(
    view: &V,
    signature: &Signature,
    elements: &[V::Node],
    meter: &mut Meter,
) -> Result<Vec<V::Node>, Limit> {
    Order { view, signature, meter }.sort(elements)
}

struct Order<'a, V> {
    view: &'a V,
    signature: &'a Signature,
    meter: &'a mut Meter,
}

impl<V: TermView> Order<'_, V> {
    fn compare(&mut self, a: V::Node, b: V::Node) -> Result<Ordering, Limit> {
        compare(self.view, self.signature, (a, b), self.meter)
    }

    fn search(&mut self, set: V::Node, wanted: V::Node) -> Result<Result<usize, usize>, Limit> {
        let (mut low, mut high) = (0, self.view.arguments_of(set).len());
        while low < high {
            let middle = low.midpoint(high);
            let element = self.view.arguments_of(set).nth(middle).expect("the middle is in range");
            match self.compare(element, wanted)? {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(Ok(middle)),
                Ordering::Greater => high = middle,
            }
        }
        Ok(Err(low))
    }

    /// A merge sort of our own, because a comparison can be stopped by a limit.
    fn sort(&mut self, elements: &[V::Node]) -> Result<Vec<V::Node>, Limit> {
        if elements.len() < 2 {
            return Ok(elements.to_vec());
        }
        let (left, right) = elements.split_at(elements.len() / 2);
        let (left, right) = (self.sort(left)?, self.sort(right)?);
        self.merge(&left, &right, true)
    }

    fn merge(&mut self, mut a: &[V::Node], mut b: &[V::Node], union: bool) -> Result<Vec<V::Node>, Limit> {
        let mut merged = Vec::new();
        while let (Some(&x), Some(&y)) = (a.first(), b.first()) {
            let order = self.compare(x, y)?;
            if union || order.is_eq() {
                merged.push(if order.is_le() { x } else { y });
            }
            a = &a[usize::from(order.is_le())..];
            b = &b[usize::from(order.is_ge())..];
        }
        if union {
            merged.extend(a.iter().chain(b));
        }
        Ok(merged)
    }
}
