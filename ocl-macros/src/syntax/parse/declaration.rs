//! What introduces a name: definitions, parameters, iterator variables and tuple parts.

use super::Parser;
use crate::syntax::ast::{Definition, Variable};
use crate::syntax::error::{Result, SyntaxError};

impl Parser<'_> {
    /// Parses `name(parameters) : Type = body`, where the parameters and the type are optional.
    pub fn definition(&mut self) -> Result<Definition> {
        let name = self.name("a name to define")?;
        let parameters = self.at("(").then(|| self.parameters()).transpose()?;
        let ty = self.annotation()?;
        if !self.eat("=") {
            return Err(self.expected(&format!("`=` and the value of `{}`", name.text)));
        }
        Ok(Definition { name, parameters, ty, body: self.expression()? })
    }

    /// Parses `(a, b : T; c : U)`.
    pub fn parameters(&mut self) -> Result<Vec<Variable>> {
        let opener = self.peek();
        self.expect("(")?;
        let mut parameters = Vec::new();
        while !self.at(")") {
            // Operations that come from UML give each parameter a direction.
            if matches!(self.spelling(0), "in" | "out" | "inout")
                && self.ahead(1).kind.name().is_some()
            {
                self.advance();
            }
            let name = self.name("a parameter")?;
            let ty = self.annotation()?;
            parameters.push(Variable { name, ty, value: None });
            if !self.eat(",") && !self.eat(";") {
                break;
            }
        }
        self.close(opener, ")")?;
        share_types(&mut parameters);
        Ok(parameters)
    }

    /// Parses `a, b : T; accumulator : U = value |`.
    pub(super) fn iterators(&mut self) -> Result<(Vec<Variable>, Option<Box<Variable>>)> {
        let mut variables = Vec::new();
        let mut accumulator = None;
        let mut group = 0;
        loop {
            let name = self.name("a variable")?;
            let ty = self.annotation()?;
            if self.eat("=") {
                accumulator =
                    Some(Box::new(Variable { name, ty, value: Some(self.expression()?) }));
                break;
            }
            variables.push(Variable { name, ty, value: None });
            if self.eat(";") {
                share_types(&mut variables[group..]);
                group = variables.len();
            } else if !self.eat(",") {
                break;
            }
        }
        share_types(&mut variables[group..]);
        if !self.eat("|") {
            return Err(self.expected("`|` after the variables"));
        }
        Ok((variables, accumulator))
    }

    /// Parses `name : Type = value`, `name = value` or, as USE has it, `name : value`.
    pub(super) fn tuple_part(&mut self) -> Result<Variable> {
        let name = self.any_name("the name of a tuple part")?;
        let mut ty = None;
        if self.eat(":") {
            // A type holds no expressions, so trying one first cannot multiply the work.
            let value = self.position;
            ty = self.ty().ok().filter(|_| self.eat("="));
            if ty.is_none() {
                self.position = value;
            }
        } else if !self.eat("=") {
            let message = format!("this part has no value; write `{} = …`", name.text);
            return Err(SyntaxError::new(&name.at, message));
        }
        Ok(Variable { name, ty, value: Some(self.expression()?) })
    }
}

/// Gives each variable that has no type the type of the next one that has.
fn share_types(variables: &mut [Variable]) {
    for next in (1..variables.len()).rev() {
        if variables[next - 1].ty.is_none() {
            variables[next - 1].ty = variables[next].ty.clone();
        }
    }
}
