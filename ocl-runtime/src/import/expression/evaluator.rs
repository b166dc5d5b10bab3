//! The structure of an expression: operators, conditions, names and properties.

use alloc::{
    format,
    string::{String, ToString},
};

use super::{
    operators,
    tokens::{Token, Tokens},
};
use crate::import::{
    conform::{Typing, mismatch},
    datum::{Datum, Id},
    error::Try,
    limits::{Budget, deeper},
    lookup::take_part,
    schema::{Schema, Type},
};

/// What an expression can read.
pub trait World: Typing {
    fn budget(&self) -> &Budget;

    /// The variable of this name, or else the object.
    fn variable(&self, name: &str) -> Try<Datum>;

    fn object(&self, name: &str) -> Try<Datum>;

    fn property(&self, owner: &Id, name: &str) -> Try<Datum>;

    fn instances(&self, class: usize) -> Try<Datum>;
}

pub struct Evaluator<'e, 't> {
    pub(super) world: &'e dyn World,
    pub(super) schema: &'static Schema,
    pub(super) tokens: &'e mut Tokens<'t>,
    /// What the value is for. It tells which enumeration `#literal` means.
    pub(super) wanted: Type,
    pub(super) depth: usize,
    /// In a branch that is not taken, operands are null, so that nothing there can fail.
    pub(super) is_skipping: bool,
}

impl<'e, 't> Evaluator<'e, 't> {
    pub fn new(world: &'e dyn World, tokens: &'e mut Tokens<'t>, wanted: Type) -> Self {
        Self { world, schema: world.schema(), tokens, wanted, depth: 0, is_skipping: false }
    }

    pub fn expression(&mut self) -> Try<Datum> {
        self.infix(0)
    }

    /// An expression of the operators that bind more tightly than `floor`.
    fn infix(&mut self, floor: u8) -> Try<Datum> {
        let mut left = self.operand()?;
        while let Token::Name(operator) | Token::Symbol(operator) = self.tokens.peek(0)
            && let Some(precedence) = operators::precedence(operator).filter(|it| *it > floor)
        {
            self.tokens.take();
            let decided = operators::decided(operator, &left);
            let right = self.branch(decided.is_none(), precedence)?;
            left = match decided {
                _ if self.is_skipping => Datum::Null,
                Some(truth) => Datum::Boolean(truth),
                None => operators::binary(self.schema, operator, left, right)?,
            };
        }
        Ok(left)
    }

    fn branch(&mut self, is_taken: bool, floor: u8) -> Try<Datum> {
        let was_skipping = self.is_skipping;
        self.is_skipping |= !is_taken;
        let value = self.infix(floor);
        self.is_skipping = was_skipping;
        value
    }

    fn operand(&mut self) -> Try<Datum> {
        self.depth = deeper(self.depth)?;
        let value = match (self.tokens.peek(0), self.tokens.peek(1)) {
            // The least Integer has no positive twin to negate.
            (Token::Symbol("-"), Token::Number(digits)) if !self.tokens.sees(2, ".") => {
                self.tokens.taken += 2;
                super::literals::number(&format!("-{digits}"))?
            }
            (Token::Symbol(operator @ ("-" | "+")) | Token::Name(operator @ "not"), _) => {
                self.tokens.take();
                operators::unary(self.schema, operator, self.operand()?)?
            }
            _ => self.chain()?,
        };
        self.depth -= 1;
        Ok(if self.is_skipping { Datum::Null } else { value })
    }

    /// It stops before the attribute that a statement assigns to.
    fn chain(&mut self) -> Try<Datum> {
        let mut value = self.primary()?;
        while !self.tokens.sees(2, ":=") && self.tokens.eat(".") {
            let (name, source) =
                (self.tokens.name()?, if self.is_skipping { Datum::Null } else { value });
            value = match self.tokens.eat("(") {
                true => self.call(source, name)?,
                false => self.property(source, name)?,
            };
        }
        if self.tokens.eat("->") {
            return Err(no_call(self.tokens.name()?));
        }
        Ok(value)
    }

    fn call(&mut self, source: Datum, name: &str) -> Try<Datum> {
        if name == "toString" {
            self.tokens.expect(")")?;
            return Ok(match source {
                Datum::Integer(n) => Datum::String(n.to_string()),
                Datum::Boolean(truth) => Datum::String(truth.to_string()),
                Datum::String(_) | Datum::Null => source,
                other => {
                    return Err(mismatch(self.schema, "an Integer, a Boolean or a String", &other));
                }
            });
        }
        if !matches!(name, "concat" | "div" | "mod") {
            return Err(no_call(name));
        }
        let argument = self.expression()?;
        self.tokens.expect(")")?;
        operators::binary(self.schema, name, source, argument)
    }

    fn property(&self, source: Datum, name: &str) -> Try<Datum> {
        match source {
            Datum::Null => Ok(Datum::Null),
            Datum::Object(id) => self.world.property(&id, name),
            Datum::Data(class, mut values) => {
                let slot = self.schema.slot_named(class, name, "attribute")?;
                match slot.feature.is_stored() {
                    true => Ok(core::mem::take(&mut values[slot.position])),
                    false => Err(format!("`{name}` is derived, and a script cannot read it")),
                }
            }
            Datum::Tuple(parts) => {
                let (count, mut parts) = (parts.len(), parts.into_vec());
                let part = take_part(&mut parts, name);
                (parts.len() < count)
                    .then_some(part)
                    .ok_or_else(|| format!("the tuple has no part `{name}`"))
            }
            other => Err(mismatch(self.schema, &format!("an object before `.{name}`"), &other)),
        }
    }

    fn primary(&mut self) -> Try<Datum> {
        if self.tokens.eat("(") {
            let value = self.expression()?;
            self.tokens.expect(")")?;
            return Ok(value);
        }
        if self.tokens.eat("if") {
            return self.conditional();
        }
        if self.tokens.eat("@") {
            return self.world.object(self.tokens.name()?);
        }
        if let Some(value) = self.literal()? {
            return Ok(value);
        }
        let Token::Name(name) = self.tokens.peek(0) else {
            return Err(self.tokens.expected("a value"));
        };
        self.tokens.take();
        if self.tokens.sees(0, ".") && self.tokens.sees(1, "allInstances") {
            self.tokens.taken += 2;
            if self.tokens.eat("(") {
                self.tokens.expect(")")?;
            }
            return self.world.instances(self.schema.class_named(name)?);
        }
        if name == "let" {
            return Err("`let` cannot be part of a value; write `!let` as a command".into());
        }
        self.world.variable(name)
    }

    fn conditional(&mut self) -> Try<Datum> {
        let condition = match self.expression()? {
            Datum::Boolean(truth) => Some(truth),
            Datum::Null => None,
            other => return Err(mismatch(self.schema, "Boolean", &other)),
        };
        self.tokens.expect("then")?;
        let then = self.branch(condition == Some(true), 0)?;
        self.tokens.expect("else")?;
        let otherwise = self.branch(condition == Some(false), 0)?;
        self.tokens.expect("endif")?;
        Ok(if condition == Some(true) { then } else { otherwise })
    }
}

fn no_call(name: &str) -> String {
    format!("the operation `{name}` cannot be called while a state is read")
}
