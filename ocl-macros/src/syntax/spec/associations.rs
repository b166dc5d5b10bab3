//! The associations of a USE model.

use super::ast::{Association, End, Kind};
use crate::syntax::{error::Result, parse::Parser};

impl Parser<'_> {
    pub(super) fn association(&mut self, kind: Kind) -> Result<Association> {
        self.advance();
        let name = self.name("the name of the association")?;
        self.expect("between")?;
        let ends = self.ends()?;
        self.expect("end")?;
        Ok(Association { name, kind, has_class: false, ends })
    }

    /// Parses two or more.
    pub(super) fn ends(&mut self) -> Result<Vec<End>> {
        let mut ends = Vec::new();
        while self.annotations().map(|()| ends.len() < 2 || self.at_association_end())? {
            ends.push(self.association_end()?);
        }
        Ok(ends)
    }

    fn at_association_end(&self) -> bool {
        matches!(self.spelling(1), "[" | "#")
    }

    fn association_end(&mut self) -> Result<End> {
        let mut end = End {
            at: self.peek().at.clone(),
            class: self.class_name()?,
            multiplicity: self.multiplicity()?,
            role: None,
            is_ordered: false,
            is_union: false,
            subsets: Vec::new(),
            redefines: Vec::new(),
            qualifiers: Vec::new(),
            derive: None,
        };
        while !self.at_association_end() {
            if self.eat("role") {
                end.role = Some(self.any_name("the name of the role")?);
            } else if self.eat("ordered") {
                end.is_ordered = true;
            } else if self.eat("union") {
                end.is_union = true;
            } else if self.eat("subsets") {
                end.subsets.push(self.any_name("the name of a role")?);
            } else if self.eat("redefines") {
                end.redefines.push(self.any_name("the name of a role")?);
            } else if self.eat("qualifier") {
                end.qualifiers = self.parameters()?;
            } else if self.eat("derive") || self.eat("derived") {
                let parameters = self.at("(").then(|| self.parameters()).transpose()?;
                self.expect("=")?;
                end.derive = Some((parameters.unwrap_or_default(), self.expression()?));
            } else if !self.eat(";") {
                break;
            }
        }
        Ok(end)
    }
}
