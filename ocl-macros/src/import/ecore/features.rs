//! The attributes, references and operations of an Ecore class.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use super::{Reader, documents::Target, xml::Element};
use crate::{
    derive::Body,
    import::uml::{Form, Holding, Initial, Operation, Property, ROOT, Ty},
    syntax::ast::{CollectionKind, Multiplicity},
};

fn bounds(element: &Element) -> syn::Result<(usize, Option<usize>)> {
    let bound = |name, usual| match element.get(name) {
        Some(text) => text.parse::<i64>().map_err(|_| {
            element.place.error(format!("`{name}` must be a number, and is `{text}`"))
        }),
        None => Ok(usual),
    };
    let (lower, upper) = (bound("lowerBound", 0)?, bound("upperBound", 1)?);
    // An upper bound of -2 is "unspecified", which EMF takes for one value.
    Ok((lower.try_into().unwrap_or(0), (upper != -1).then(|| upper.try_into().unwrap_or(1))))
}

fn kind(element: &Element) -> syn::Result<Option<CollectionKind>> {
    let kind = match (element.flag("ordered", true), element.flag("unique", true)) {
        (true, true) => CollectionKind::OrderedSet,
        (true, false) => CollectionKind::Sequence,
        (false, true) => CollectionKind::Set,
        (false, false) => CollectionKind::Bag,
    };
    Ok(bounds(element)?.1.is_none_or(|upper| upper > 1).then_some(kind))
}

/// Whether Java reads the text as a `double`, and that is a number.
fn is_real(text: &str) -> bool {
    let number = text.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(text);
    number.parse::<f64>().is_ok_and(f64::is_finite)
        || matches!(text.trim_start_matches('-'), "Infinity" | "INF")
}

impl Reader<'_> {
    /// The type of an element, if it has one, and whether that has no null.
    fn typed(&mut self, element: usize, otherwise: Option<Ty>) -> syn::Result<Option<(Ty, bool)>> {
        let (found, kind) = (
            self.types_in(element, ("eType", "eGenericType"))?.into_iter().next(),
            kind(&self.documents[element])?,
        );
        Ok(found
            .or(otherwise.map(|it| (it, false)))
            .map(|(ty, is_required)| (ty.within(kind), is_required || kind.is_some())))
    }

    pub(super) fn feature(&mut self, number: usize, class: usize) -> syn::Result<()> {
        let untyped =
            if self.documents[number].class() == "EReference" { Ty::Class(ROOT) } else { Ty::Any };
        let (ty, is_required) = self.typed(number, Some(untyped))?.unwrap_or((Ty::Any, false));
        // Its default does not count as a value, so null stands for one that is not set.
        let must_be_set = ty.kind().is_none()
            && self.documents[number].flag("unsettable", false)
            && bounds(&self.documents[number])?.0 > 0;
        let is_required = is_required && !must_be_set;
        let opposite = self
            .documents
            .targets(number, "eOpposite")?
            .into_iter()
            .find_map(|it| if let Target::Element(it) = it { Some(it) } else { None });
        let name = format!("{}::{}", self.model.classes[class].name, self.documents[number].name());
        let (derivation, element) =
            (self.body(number, &["derivation", "derive", "get"], &name)?, &self.documents[number]);
        let is_computed = (element.flag("derived", false) || element.flag("volatile", false))
            && element.flag("transient", false);
        let form = match derivation {
            Some((body, dialect)) => Form::Derived(Body::Ocl(body.into(), dialect, None)),
            None if is_computed => Form::Derived(Body::Missing),
            None if ty.class().is_some() => Form::End {
                reverse: None,
                holding: if element.flag("containment", false) {
                    Holding::Composite
                } else {
                    Holding::None
                },
            },
            None => Form::Attribute {
                initial: match must_be_set {
                    true => Initial::Nothing,
                    false => self.initial(element, &ty, is_required),
                },
                identifies: element.flag("iD", false),
            },
        };
        let multiplicity = Some(Multiplicity(vec![bounds(element)?]));
        let property = Property {
            multiplicity,
            is_required,
            ..Property::new(element.name(), ty, form, &element.place)
        };
        if let (Some(text), Form::Attribute { .. }) =
            (element.get("defaultValueLiteral"), &property.form)
            && property.ty == Ty::Integer
            && text.parse::<i64>().is_err_and(|it| matches!(it.kind(), PosOverflow | NegOverflow))
        {
            let what = format!("the default of `{name}`, which does not fit 64 bits");
            self.model.leave_unchecked(what, &property.place);
        }
        let at = self.model.add_property(class, property)?;
        self.features.insert(number, (at, opposite));
        if opposite.is_none() && self.model[at].ty.class().is_some() {
            self.one_way.push((at, self.opposite_role(number)));
        }
        Ok(())
    }

    /// As in EMF, a default that is no value of the type counts for nothing.
    fn initial(&self, element: &Element, ty: &Ty, is_required: bool) -> Initial {
        let literals = if let Ty::Enumeration(number) = ty {
            &self.model.enumerations[*number].literals[..]
        } else {
            &[]
        };
        let stated = element.get("defaultValueLiteral").filter(|text| match ty {
            Ty::Boolean => text.to_ascii_lowercase().parse::<bool>().is_ok(),
            Ty::Integer => text.parse::<i64>().is_ok(),
            Ty::Real => is_real(text),
            Ty::Enumeration(_) => literals.iter().any(|it| it.0 == *text || it.1 == *text),
            other => other.kind().is_none(),
        });
        let implied = match ty {
            Ty::Boolean => Some("false"),
            Ty::Integer | Ty::Real => Some("0"),
            _ => literals.first().map(|it| it.1.as_str()),
        };
        stated
            .or(implied.filter(|_| is_required))
            .map_or(Initial::Nothing, |it| Initial::Xmi(it.into()))
    }

    pub(super) fn operation(&mut self, number: usize, class: usize) -> syn::Result<()> {
        let (mut parameters, mut takes_diagnostics) = (Vec::new(), false);
        for parameter in self.documents.children(number, "eParameters") {
            let ty = self.typed(parameter, None)?.map_or(Ty::Any, |it| it.0);
            takes_diagnostics |= self.documents[parameter]
                .get("eType")
                .is_some_and(|it| it.ends_with("/EDiagnosticChain"));
            parameters.push((self.documents[parameter].name().to_owned(), ty));
        }
        let (name, place) =
            (self.documents[number].name().to_owned(), self.documents[number].place.clone());
        let body =
            self.body(number, &["body"], &format!("{}::{name}", self.model.classes[class].name))?;
        let result = self.typed(number, body.is_some().then_some(Ty::Any))?.map(|it| it.0);
        match body {
            // This is how EMF writes an invariant as an operation.
            Some(body) if takes_diagnostics => self.invariant(class, &name, body, None, &place),
            body => {
                let body =
                    body.map_or(Body::Missing, |(it, dialect)| Body::Ocl(it.into(), dialect, None));
                self.model.add_operation(
                    class,
                    Operation::new(&name, parameters, result, body, &place),
                )?;
            }
        }
        Ok(())
    }

    /// Joins the references that name each other as `eOpposite`.
    pub(super) fn pair_opposites(&mut self) {
        for (element, &(at, opposite)) in &self.features {
            let Some(&(other, back)) = opposite.and_then(|it| self.features.get(&it)) else {
                continue;
            };
            let is_missing = |it| {
                matches!(self.model[it].form, Form::Derived(Body::Missing) | Form::Opposite(_))
            };
            if is_missing(at) && !is_missing(other) && self.model.are_opposite(at, other) {
                self.model[at].form = Form::Opposite(other);
            } else if let Form::End { reverse, .. } = &mut self.model[at].form
                && back == Some(*element)
            {
                *reverse = Some(other);
            }
        }
    }
}
