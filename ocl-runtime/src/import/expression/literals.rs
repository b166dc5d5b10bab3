//! The values that an expression spells out.

use alloc::{format, vec::Vec};
use core::mem;

use super::{
    declared::{Declared, collection_kind},
    evaluator::Evaluator,
    tokens::{Token, unescape},
};
use crate::{
    import::{
        conform::{conform, mismatch},
        datum::Datum,
        error::{Try, unknown},
        key::collection,
        limits::RANGE,
        lookup::{Slot, about, is_alike},
        scalar,
        schema::{Initial, Sort, Type},
    },
    meta::CollectionKind,
};

/// An UnlimitedNatural is an Integer here, so `*` is the one that USE compares it as.
const UNLIMITED: i64 = i32::MAX as i64;

pub fn number(text: &str) -> Try<Datum> {
    match text.contains(['.', 'e', 'E']) {
        true => scalar::real(text).map(Datum::Real),
        false => scalar::integer(text).map(Datum::Integer),
    }
}

impl<'t> Evaluator<'_, 't> {
    /// The literal that comes next, if one does.
    pub(super) fn literal(&mut self) -> Try<Option<Datum>> {
        let start = self.tokens.taken;
        Ok(Some(match (self.tokens.take(), self.tokens.peek(0)) {
            (Token::Number(text), _) => number(text)?,
            (Token::String(text), _) => Datum::String(unescape(text)?),
            (Token::Name(truth @ ("true" | "false")), _) => Datum::Boolean(truth == "true"),
            (Token::Name("null" | "Undefined" | "oclUndefined"), _) => {
                self.type_argument()?;
                Datum::Null
            }
            (Token::Name("oclEmpty"), _) => match self.type_argument()? {
                Some(Declared::Collection(kind, _)) => collection(kind, Vec::new()),
                _ => return Err("`oclEmpty` takes the type of a collection".into()),
            },
            (Token::Symbol("*"), _) => Datum::Integer(UNLIMITED),
            (Token::Symbol("#"), _) => self.bare_literal()?,
            (Token::Name("Tuple"), Token::Symbol("{")) => self.tuple()?,
            (Token::Name(name), Token::Symbol("{" | "("))
                if let Some(kind) = collection_kind(name) =>
            {
                self.collection(kind)?
            }
            (Token::Name(_), Token::Symbol("::" | "(" | "#")) => {
                self.tokens.taken = start;
                self.named_literal()?
            }
            _ => {
                self.tokens.taken = start;
                return Ok(None);
            }
        }))
    }

    fn type_argument(&mut self) -> Try<Option<Declared<'t>>> {
        if !self.tokens.eat("(") {
            return Ok(None);
        }
        let declared = Declared::parse(self.schema, self.tokens, self.depth)?;
        self.tokens.expect(")")?;
        Ok(Some(declared))
    }

    fn wanting(&mut self, ty: Type) -> Try<Datum> {
        let outer = mem::replace(&mut self.wanted, ty);
        let value = self.expression();
        self.wanted = outer;
        value
    }

    fn bare_literal(&mut self) -> Try<Datum> {
        let (name, all) = (self.tokens.name()?, self.schema.enumerations);
        let wanted = match self.wanted.leaf() {
            Type::Enumeration(number) => all[number].literals,
            _ => &[],
        };
        let literals = || wanted.iter().chain(all.iter().flat_map(|it| it.literals));
        let found = literals().find(|literal| literal.name == name).map(Datum::Literal);
        found.ok_or_else(|| unknown("there is no literal", name, literals().map(|it| it.name)))
    }

    /// `Colour::red` or `Date(1, 2, 3)`.
    fn named_literal(&mut self) -> Try<Datum> {
        let (schema, name) = (self.schema, self.tokens.type_name()?);
        if self.tokens.eat("::") {
            let enumeration = &schema.enumerations[schema.enumeration_named(name)?];
            return enumeration.literal(self.tokens.name()?).map(Datum::Literal);
        }
        let class = schema.class_named(name)?;
        let Sort::Data(parameters) = schema.classes[class].sort else {
            return Err(format!("`{name}` is not a data type that has a constructor"));
        };
        let miscount = |_| format!("`{name}` takes {} arguments", parameters.len());
        let blank = |Slot { number, feature, .. }| match feature.initial {
            _ if parameters.contains(&number) || !feature.is_stored() => Ok(Datum::Null),
            Initial::Nothing if !feature.required => Ok(Datum::Null),
            _ => Err(format!("the constructor of `{name}` does not set `{}`", feature.name)),
        };
        let mut values = schema.slots(class).map(blank).collect::<Try<Vec<_>>>()?;
        self.tokens.expect("(")?;
        for (index, &parameter) in parameters.iter().enumerate() {
            if index > 0 {
                self.tokens.expect(",").map_err(miscount)?;
            }
            let slot = schema.slot(class, parameter)?;
            let value = self.wanting(slot.feature.ty)?;
            values[slot.position] = conform(self.world, value, slot.feature.ty)
                .map_err(about(name, slot.feature.name))?;
        }
        self.tokens.expect(")").map_err(miscount)?;
        Ok(Datum::Data(class, values.into()))
    }

    fn collection(&mut self, kind: CollectionKind) -> Try<Datum> {
        let (element_type, mut elements) = (self.type_argument()?, Vec::new());
        self.tokens.expect("{")?;
        let mut has_more = !self.tokens.sees(0, "}");
        while has_more {
            let first = self.expression()?;
            if self.tokens.eat("..") {
                let last = self.expression()?;
                self.range(first, last, &mut elements)?;
            } else {
                elements.push(first);
            }
            has_more = self.tokens.eat(",");
        }
        self.tokens.expect("}")?;
        if let Some(ty) = element_type {
            elements =
                elements.into_iter().map(|it| ty.admit(self.world, it)).collect::<Try<_>>()?;
        }
        Ok(collection(kind, elements))
    }

    fn range(&self, first: Datum, last: Datum, elements: &mut Vec<Datum>) -> Try<()> {
        match (first, last) {
            (Datum::Integer(first), Datum::Integer(last)) => {
                let count = (i128::from(last) - i128::from(first) + 1).max(0);
                let count = usize::try_from(count).ok().filter(|count| *count <= RANGE);
                let too_long = || format!("`{first}..{last}` has more than {RANGE} elements");
                self.world.budget().spend(count.ok_or_else(too_long)?)?;
                elements.extend((first..=last).map(Datum::Integer));
                Ok(())
            }
            _ if self.is_skipping => Ok(()),
            (Datum::Integer(_), other) | (other, _) => {
                Err(mismatch(self.schema, "Integer in a range", &other))
            }
        }
    }

    fn tuple(&mut self) -> Try<Datum> {
        let mut parts = Vec::new();
        self.tokens.expect("{")?;
        while parts.is_empty() || self.tokens.eat(",") {
            let name = self.tokens.name()?;
            let declared = self.part_type()?;
            let known = match self.wanted.leaf() {
                Type::Tuple(known) => known.iter().find(|part| is_alike(part.0, name)),
                _ => None,
            };
            let value = self.wanting(known.map_or(declared.leaf(), |part| part.1))?;
            parts.push((name, declared.admit(self.world, value)?));
        }
        self.tokens.expect("}")?;
        self.schema.tuple(parts)
    }

    /// Takes what comes before the value in `a = 1`, `a : 1` or `a : Integer = 1`.
    fn part_type(&mut self) -> Try<Declared<'t>> {
        if self.tokens.eat(":") {
            let start = self.tokens.taken;
            match Declared::parse(self.schema, self.tokens, self.depth) {
                Ok(declared) if self.tokens.eat("=") => return Ok(declared),
                _ => self.tokens.taken = start,
            }
        } else {
            self.tokens.expect("=")?;
        }
        Ok(Declared::Plain(Type::Any))
    }
}
