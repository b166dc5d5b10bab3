//! The classes, data types and signals of a USE model.

use super::ast::{Association, Attribute, Class, Kind, Operation, Spec};
use crate::syntax::{ast::Name, error::Result, parse::Parser};

impl Parser<'_> {
    pub(super) fn class(&mut self, spec: &mut Spec, is_abstract: bool) -> Result<()> {
        let keyword = self.advance().kind.spelling();
        let name = self.name("the name of the class")?;
        let supertypes = self.eat("<").then(|| self.separated(Self::class_name)).transpose()?;
        let ends = self.eat("between").then(|| self.ends()).transpose()?;
        let mut class = Class {
            name: name.clone(),
            is_abstract,
            is_data_type: keyword == "dataType",
            supertypes: supertypes.unwrap_or_default(),
            attributes: Vec::new(),
            operations: Vec::new(),
        };
        let (mut kind, known) = (Kind::Association, spec.invariants.len());
        while !self.eat("end") {
            if self.eat("attributes") {
                while self.at_member(":")? {
                    class.attributes.push(self.attribute()?);
                }
            } else if self.eat("operations") {
                while self.at_member("(")? {
                    class.operations.push(self.operation(&name, spec)?);
                }
            } else if self.eat("constraints") {
                self.invariants(std::slice::from_ref(&name), &[], &mut spec.invariants)?;
            } else if self.eat("statemachines") {
                self.state_machines(&name, spec)?;
            } else if self.eat("aggregation") {
                kind = Kind::Aggregation;
            } else if self.eat("composition") {
                kind = Kind::Composition;
            } else {
                return Err(self.expected("an attribute, an operation, a constraint or `end`"));
            }
        }
        if keyword == "signal" {
            spec.invariants.truncate(known);
            spec.unchecked.push((format!("the signal `{}`", name.text), name.at));
            spec.signals.push(name.text);
            return Ok(());
        }
        if keyword.starts_with("association") {
            let ends = ends.unwrap_or_default();
            spec.associations.push(Association { name, kind, has_class: true, ends });
        }
        spec.classes.push(class);
        Ok(())
    }

    /// Whether a name is next, and `symbol` after it.
    fn at_member(&mut self, symbol: &str) -> Result<bool> {
        while self.eat(";") {}
        self.annotations()?;
        Ok(self.peek().kind.name().is_some() && self.spelling(1) == symbol)
    }

    fn attribute(&mut self) -> Result<Attribute> {
        let name = self.any_name("an attribute")?;
        self.expect(":")?;
        let mut attribute = Attribute { name, ty: self.ty()?, init: None, derive: None };
        // These words are not reserved, so `derived : Boolean` is the next attribute.
        while matches!(self.spelling(0), "init" | "derive" | "derived")
            && (self.spelling(1) == "=" || (self.spelling(1) == ":" && !self.is_type_alone(2)))
        {
            let place = if self.at("init") { &mut attribute.init } else { &mut attribute.derive };
            self.advance();
            self.advance();
            *place = Some(self.expression()?);
        }
        Ok(attribute)
    }

    fn is_type_alone(&self, distance: usize) -> bool {
        matches!(self.spelling(distance), "Boolean" | "Integer" | "Real" | "String")
    }

    fn operation(&mut self, class: &Name, spec: &mut Spec) -> Result<Operation> {
        let (name, parameters) = (self.any_name("an operation")?, self.parameters()?);
        // A constructor names the parameters that it passes on to its supertype.
        if self.eat("(") {
            self.skip_to(")")?;
        }
        let result = self.annotation()?;
        let body = (self.eat("=") && !self.at("begin")).then(|| self.expression()).transpose()?;
        if self.at("begin") {
            self.statements()?;
        }
        self.contract(&format!("{}::{}", class.text, name.text), spec)?;
        Ok(Operation { name, parameters, result, body })
    }

    /// Skips `begin … end`. An `if` among the statements has an `end`, and one in OCL an `endif`.
    fn statements(&mut self) -> Result<()> {
        let mut depth = 0_usize;
        while !self.at_end() {
            match self.advance().kind.spelling() {
                "begin" | "if" | "do" => depth += 1,
                "end" | "endif" if depth == 1 => return Ok(()),
                "end" | "endif" => depth -= 1,
                "." | "::" | "#" => _ = self.advance(),
                _ => {}
            }
        }
        self.expect("end")
    }

    fn state_machines(&mut self, class: &Name, spec: &mut Spec) -> Result<()> {
        while self.annotations().map(|()| self.eat("psm"))? {
            let name = self.any_name("the name of the state machine")?;
            spec.unchecked
                .push((format!("the state machine `{}::{}`", class.text, name.text), name.at));
            self.skip_to("end")?;
        }
        Ok(())
    }
}
