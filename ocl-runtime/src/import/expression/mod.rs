//! The closed expressions of USE, which are evaluated as they are parsed.

mod declared;
mod evaluator;
mod literals;
mod operators;
mod tokens;

use alloc::format;

#[cfg(feature = "serde")]
pub use self::declared::collection_kind;
pub use self::{
    declared::Declared,
    evaluator::{Evaluator, World},
    tokens::{Token, Tokens, is_name, skip_blanks},
};
use super::{
    conform::{Typing, conform},
    datum::{Datum, Id},
    error::Try,
    limits::Budget,
    schema::{Schema, Type},
};

/// The value of an expression that refers to no object.
pub fn closed(schema: &'static Schema, text: &str, ty: Type) -> Try<Datum> {
    value_in(&Empty(schema, Budget::of(text)), text, ty)
}

/// The value of all of `text`, as one of type `ty`.
pub fn value_in(world: &impl World, text: &str, ty: Type) -> Try<Datum> {
    let mut tokens = Tokens::new(text, 0, false).map_err(|fault| fault.1)?;
    let value = Evaluator::new(world, &mut tokens, ty).expression()?;
    match tokens.peek(0) {
        Token::End => conform(world, value, ty),
        _ => Err(tokens.expected("the end")),
    }
}

struct Empty(&'static Schema, Budget);

fn absent<T>(name: &str) -> Try<T> {
    Err(format!("`{name}` depends on the state"))
}

impl Typing for Empty {
    fn schema(&self) -> &'static Schema {
        self.0
    }

    fn class_of(&self, id: &Id) -> Try<usize> {
        absent(id)
    }
}

impl World for Empty {
    fn budget(&self) -> &Budget {
        &self.1
    }

    fn variable(&self, name: &str) -> Try<Datum> {
        absent(name)
    }

    fn object(&self, name: &str) -> Try<Datum> {
        absent(name)
    }

    fn property(&self, _: &Id, name: &str) -> Try<Datum> {
        absent(name)
    }

    fn instances(&self, _: usize) -> Try<Datum> {
        absent("allInstances")
    }
}
