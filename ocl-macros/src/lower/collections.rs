//! Collection and tuple literals, and qualifiers.

use std::mem::discriminant;

use super::{
    Pass, Role, library,
    tree::{Constant, Expr, Name, Op, Origin, Type, TypeOp},
    types::bare_name,
};
use crate::{
    names,
    syntax::ast::{self, Access, CollectionKind},
};

/// Parts that one chain of `including` adds; more are joined as halves, which keeps the tree shallow.
const CHAIN: usize = 16;

impl Pass<'_, '_> {
    pub(super) fn collection(
        &mut self,
        kind: CollectionKind,
        element: Option<&ast::Type>,
        parts: &[ast::Part],
        at: &ast::Location,
    ) -> syn::Result<Expr> {
        self.check_layers(at, 1 + layers_of_parts(parts))?;
        let origin = self.origin(at);
        let lowered = parts.iter().map(|part| match part {
            ast::Part::Item(item) => {
                Ok((self.lower(item).map(|item| self.identified(item))?, false))
            }
            ast::Part::Range(first, last) => Ok((
                Expr::new(Op::Range(kind), self.all([first, last])?, &origin.unwritten()),
                true,
            )),
        });
        let parts: Vec<_> = lowered.collect::<syn::Result<_>>()?;
        let flat = parts.iter().all(|(part, range)| *range || matches!(part.op, Op::Constant(_)));
        let mut literal = match parts.as_slice() {
            [(range, true)] => range.clone(),
            _ if are_constants_of_one_type(&parts) => constants(kind, parts, &origin),
            _ => built(kind, parts, &origin.unwritten()),
        };
        if self.dialect().is_old() && !flat {
            literal = Expr::library(library::arrow("flatten"), vec![literal], &origin);
        }
        if let Some(element) = element {
            let ty = Type::Collection(kind, Box::new(self.ty(element)?));
            literal = Expr::new(Op::Typed(TypeOp::Declared, ty), vec![literal], &origin);
        }
        literal.origin = origin;
        Ok(literal)
    }

    pub(super) fn tuple(&mut self, parts: &[ast::Variable], origin: &Origin) -> syn::Result<Expr> {
        let lowered = parts.iter().map(|part| match &part.value {
            Some(value) => Ok((&part.name, self.declared(value, part.ty.as_ref())?)),
            None => self.fail(
                &part.name.at,
                format!("OCL syntax error: part `{}` needs a value", part.name.text),
            ),
        });
        let lowered = lowered.collect::<syn::Result<_>>()?;
        let (names, values) = self.sorted_parts(lowered)?.into_iter().unzip();
        Ok(Expr::new(Op::Tuple(names), values, origin))
    }

    /// `source[qualifiers]`. After a collection, as in `banks.customers[7]`, it applies to each element's map.
    pub(super) fn qualified(
        &mut self,
        source: &ast::Expr,
        qualifiers: &[ast::Expr],
        origin: &Origin,
    ) -> syn::Result<Expr> {
        if let Some(end) = self.imported_qualified(source, qualifiers, origin)? {
            return Ok(end);
        }
        let property = match &source.kind {
            ast::ExprKind::Feature(feature @ ast::Feature { call: None, at_pre: None, .. }) => {
                Some(feature)
            }
            _ => None,
        };
        let name = match qualifiers {
            [only] => bare_name(only)
                .filter(|name| self.lookup(&name.text).is_none() && name.text != "result"),
            _ => None,
        };
        match (property, name) {
            (
                Some(ast::Feature {
                    source: Some((owner, access @ (Access::Dot | Access::SafeDot))),
                    name: property,
                    ..
                }),
                _,
            ) => {
                let (owner, variable) = (self.lower(owner)?, self.lowering.fresh(Role::Local));
                let each = Expr::variable(variable, origin);
                let body = match name {
                    Some(name) => self.named_qualifier(vec![each], property, name, origin),
                    None => {
                        let map = Expr::new(
                            Op::Property { name: property.into(), safe: false },
                            vec![each],
                            &origin.unwritten(),
                        );
                        self.qualify(map, qualifiers, &origin.unwritten())?
                    }
                };
                Ok(Expr::new(
                    Op::Dot { variable, safe: *access == Access::SafeDot, is_divided: false },
                    vec![owner, body],
                    origin,
                ))
            }
            (Some(ast::Feature { source: None, name: property, .. }), Some(name))
                if self.lookup(&property.text).is_none() =>
            {
                Ok(Expr {
                    origin: origin.clone(),
                    ..self.named_qualifier(self.scopes(origin), property, name, origin)
                })
            }
            _ => {
                let map = self.lower(source)?;
                self.qualify(map, qualifiers, origin)
            }
        }
    }

    fn qualify(
        &mut self,
        map: Expr,
        qualifiers: &[ast::Expr],
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let key = match qualifiers {
            [only] => self.lower(only)?,
            several => {
                let name = |at| Name { text: format!("_{at}"), span: origin.span };
                let parts = Op::Tuple((0..several.len()).map(name).collect());
                Expr::new(parts, self.all(several)?, &origin.unwritten())
            }
        };
        Ok(Expr::new(Op::Qualified, vec![map, key], origin))
    }

    fn named_qualifier(
        &self,
        owners: Vec<Expr>,
        name: &ast::Name,
        qualifier: &ast::Name,
        origin: &Origin,
    ) -> Expr {
        let op = Op::NamedQualifier {
            name: name.into(),
            qualifier: qualifier.into(),
            owners: owners.len(),
        };
        Expr::new(op, [owners, self.scopes(origin)].concat(), &origin.unwritten())
    }
}

/// How many collection literals lie directly inside one another in these parts.
fn layers_of_parts(parts: &[ast::Part]) -> usize {
    let layers = parts.iter().map(|part| match part {
        ast::Part::Item(ast::Expr { kind: ast::ExprKind::Collection { parts, .. }, .. }) => {
            1 + layers_of_parts(parts)
        }
        _ => 0,
    });
    layers.max().unwrap_or(0)
}

fn are_constants_of_one_type(parts: &[(Expr, bool)]) -> bool {
    let kind = |(part, _): &(Expr, bool)| match &part.op {
        Op::Constant(
            constant @ (Constant::Integer(_)
            | Constant::Real(_)
            | Constant::String(_)
            | Constant::Literal(_)),
        ) => Some(discriminant(constant)),
        _ => None,
    };
    parts
        .first()
        .and_then(kind)
        .is_some_and(|first| parts.iter().all(|part| kind(part) == Some(first)))
}

fn constants(kind: CollectionKind, parts: Vec<(Expr, bool)>, origin: &Origin) -> Expr {
    let mut seen = std::collections::HashSet::new();
    let unique = matches!(kind, CollectionKind::Set | CollectionKind::OrderedSet);
    let distinct = parts.into_iter().map(|(part, _)| part).filter(|part| {
        let value = match &part.op {
            Op::Constant(Constant::Real(digits)) => {
                format!("{}", digits.parse::<f64>().unwrap_or_default() + 0.0)
            }
            Op::Constant(Constant::Literal(name)) => names::canonical(name),
            other => format!("{other:?}"),
        };
        !unique || seen.insert(value)
    });
    let kind = if kind == CollectionKind::Collection { CollectionKind::Bag } else { kind };
    Expr::new(Op::Constants(kind), distinct.collect(), origin)
}

fn built(kind: CollectionKind, mut parts: Vec<(Expr, bool)>, origin: &Origin) -> Expr {
    if parts.len() > CHAIN {
        let second = parts.split_off(parts.len() / 2);
        // The second half is a Sequence, so that its order survives.
        let halves =
            vec![built(kind, parts, origin), built(CollectionKind::Sequence, second, origin)];
        return Expr::library(library::arrow("includingAll"), halves, origin);
    }
    parts.into_iter().fold(Expr::new(Op::Empty(kind), Vec::new(), origin), |all, (part, range)| {
        let origin = part.origin.unwritten();
        Expr::library(
            library::arrow(if range { "includingAll" } else { "including" }),
            vec![all, part],
            &origin,
        )
    })
}
