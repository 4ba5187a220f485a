//! The shared matcher as a primitive.

use lrr_core::axioms::{Binding, Focus, Search};
use lrr_core::{Limit, Meter};
use smallvec::SmallVec;

use super::Flats;
use super::combine::{focus, focus_in_part};
use crate::compile::Matcher;
use crate::heap::{Header, Value};

impl Flats<'_> {
    /// See [`Primitive::Match`](crate::ir::Primitive::Match).
    pub fn next_match(&mut self, matcher: &Matcher, arguments: &[Value], meter: &mut Meter) -> Result<Value, Limit> {
        let mut search = match arguments[0] {
            Value::NONE => Search::default(),
            choices => Search::after(choices.fields().map(Value::as_count)),
        };
        let (inputs, place) = match (&arguments[1..], matcher.part) {
            (&[ref inputs @ .., first, second], Some(_)) => (inputs, Some([first, second])),
            (inputs, _) => (inputs, None),
        };
        let focus = place.map_or(Focus::Everywhere, focus);
        let Some(found) = search.next(&matcher.modulo.pattern, self, (inputs, &focus), meter)? else {
            return Ok(Value::NONE);
        };
        let choices: SmallVec<[_; 8]> = search.choices().iter().map(|&choice| Value::count(choice)).collect();
        let choices = self.heap.allocate(Header::record(choices.len()), &choices)?;
        let is_extended = Value::bool(found.extension.iter().any(Option::is_some));
        let mut fields = SmallVec::<[_; 16]>::from_slice(&[choices, is_extended]);
        for binding in found.extension.into_iter().chain(found.bindings) {
            fields.push(match (binding, matcher.part.zip(place)) {
                (Some(Binding { term, part_from: Some(start) }), Some((procedure, place))) => {
                    let [first, second] = focus_in_part(place, start);
                    self.heap.allocate(Header::thunk(procedure.0, 3), &[term, first, second])?
                }
                (binding, _) => binding.map_or(Value::NONE, |binding| binding.term),
            });
        }
        self.heap.allocate(Header::record(fields.len()), &fields)
    }
}
