//! The primitives of the intermediate form.

use lrr_core::axioms::Store;
use lrr_core::builtin::{self, canonical_elements};
use lrr_core::{Builtin, Head, Limit, SymbolId, TermView, compare};

use super::flat::Flats;
use super::{Runtime, Stop};
use crate::compile::{Cell, Template};
use crate::heap::{Header, Kind, Value};
use crate::ir::Primitive;

/// An operation on this many words takes long enough to be worth a look at the clock.
const SLOW_WORDS: usize = 256;
/// What a match or a renormalization counts as. The code around it still gains from being native.
const WORK_MODULO_AXIOMS: u64 = 8;
const FEW_ARGUMENTS: usize = 6;

impl Runtime<'_> {
    /// Pops `count` arguments, and runs the primitive. It may collect garbage.
    pub fn primitive(&mut self, primitive: Primitive, count: usize) -> Result<Value, Stop> {
        let mut few = [Value::NONE; FEW_ARGUMENTS];
        let result = if let Some(arguments) = few.get_mut(..count) {
            self.heap.pop_into(arguments);
            self.dispatch(primitive, arguments)?
        } else {
            let mut arguments = vec![Value::NONE; count];
            self.heap.pop_into(&mut arguments);
            self.dispatch(primitive, &arguments)?
        };
        if self.heap.has_room(1) {
            return Ok(result);
        }
        self.heap.push(result);
        self.collect(1)?;
        Ok(self.heap.pop())
    }

    fn dispatch(&mut self, primitive: Primitive, arguments: &[Value]) -> Result<Value, Stop> {
        self.meter.tick()?;
        let view = HeapView { has_variables: self.has_variables };
        Ok(match primitive {
            Primitive::Apply(builtin) => self.apply(builtin, arguments)?,
            Primitive::MakeSet => {
                let elements: Vec<_> = arguments[0].arguments().collect();
                let elements = canonical_elements(&view, self.code.signature(), &elements, &mut self.meter)?;
                self.allocate_set(&elements)?
            }
            Primitive::SameHead => {
                self.charge_for_bytes(arguments)?;
                Value::bool(arguments[0].head() == arguments[1].head())
            }
            Primitive::SameTerm => {
                let order = compare(&view, self.code.signature(), (arguments[0], arguments[1]), &mut self.meter)?;
                Value::bool(order.is_eq())
            }
            Primitive::BeginNormalizing => self.begin_normalizing(arguments[0])?,
            Primitive::NextThunk => self.next_thunk(arguments[0])?,
            Primitive::Record => self.record(arguments[0])?,
            Primitive::MemoKey(function) => self.memo_key(function, arguments)?,
            Primitive::Recall => self.recall(arguments[0]),
            Primitive::Remember => self.remember(arguments[0], arguments[1])?,
            Primitive::Instantiate(number) => self.instantiate(&self.code.template(number), arguments)?,
            Primitive::Combine(_) | Primitive::Absorb(_) | Primitive::Descends | Primitive::Match(_) => {
                self.modulo_axioms(primitive, arguments)?
            }
            Primitive::EnterConstant => {
                self.heap.enter_constant(arguments[0]);
                Value::NONE
            }
            Primitive::SettleConstant => {
                self.heap.settle_constant(arguments[0], arguments[1]);
                arguments[1]
            }
            Primitive::Diverge => return Err(Stop::Loop),
        })
    }

    fn modulo_axioms(&mut self, primitive: Primitive, arguments: &[Value]) -> Result<Value, Limit> {
        let (code, meter) = (&*self.code, &mut self.meter);
        let mut flats = Flats::new(self.heap, code.signature(), meter);
        self.primitive_work += WORK_MODULO_AXIOMS;
        match primitive {
            Primitive::Combine(function) => {
                flats.combine(function, arguments[0], code.reduces_in_portions(function), meter)
            }
            Primitive::Absorb(function) => flats.absorb(function, arguments[0], [arguments[1], arguments[2]], meter),
            Primitive::Match(number) => flats.next_match(code.matcher(number), arguments, meter),
            _ => Ok(Value::bool(flats.compare(arguments[0], arguments[1], meter)?.is_gt())),
        }
    }

    fn apply(&mut self, builtin: Builtin, arguments: &[Value]) -> Result<Value, Limit> {
        let view = HeapView { has_variables: self.has_variables };
        let result = match builtin.apply(&view, self.code.signature(), arguments, &mut self.meter)? {
            None => Value::NONE,
            Some(builtin::Value::Node(node)) => node,
            Some(builtin::Value::Literal(literal)) => self.heap.allocate_leaf(&Head::Literal(literal))?,
            Some(builtin::Value::Set(elements)) => self.allocate_set(&elements)?,
        };
        self.charge_for_bytes(arguments)?;
        Ok(result)
    }

    fn charge_for_bytes(&mut self, arguments: &[Value]) -> Result<(), Limit> {
        let bytes = arguments.iter().filter(|value| value.is_node() && value.header().kind() == Kind::Bytes);
        let words: usize = bytes.map(|value| value.header().size()).sum();
        self.primitive_work += words as u64;
        if words >= SLOW_WORDS { self.meter.check() } else { Ok(()) }
    }

    fn allocate_set(&mut self, elements: &[Value]) -> Result<Value, Limit> {
        if elements.is_empty() {
            return Ok(Value::symbol(SymbolId::SET));
        }
        self.primitive_work += elements.len() as u64;
        self.heap.allocate(Header::node(SymbolId::SET, elements.len()).marked_normal(), elements)
    }

    /// Builds a term, with a thunk for each call in it. Never collects.
    pub fn instantiate(&mut self, template: &Template, bindings: &[Value]) -> Result<Value, Limit> {
        let (mut values, mut fields) = (Vec::with_capacity(template.cells.len()), Vec::new());
        for cell in &template.cells {
            self.meter.tick()?;
            values.push(match cell {
                Cell::Binding(variable) => bindings[variable.index()],
                Cell::Shared(thunk) => *thunk,
                Cell::Leaf(head) => self.heap.allocate_leaf(head)?,
                Cell::Object(header, parts) => {
                    fields.clear();
                    fields.extend(parts.iter().map(|&part| values[part as usize]));
                    self.heap.allocate(*header, &fields)?
                }
            });
        }
        self.primitive_work += values.len() as u64;
        Ok(values[values.len() - 1])
    }
}

/// Shows values to the built-ins. Whatever they look at has been evaluated.
struct HeapView {
    has_variables: bool,
}

impl TermView for HeapView {
    type Node = Value;

    #[inline]
    fn head_of(&self, value: Value) -> Head {
        value.head()
    }

    #[inline]
    fn arguments_of(&self, value: Value) -> impl ExactSizeIterator<Item = Value> {
        value.arguments()
    }

    fn may_hold_variables(&self) -> bool {
        self.has_variables
    }
}
