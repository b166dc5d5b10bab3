//! The features that a class computes, as `#[def]`, `opposite` and `association` declare them.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::{LitStr, spanned::Spanned};

use super::{
    Derive,
    input::{Declaration, Field},
    options::{Association, Opposite},
    quoted,
};
use crate::{
    clause::Quoted,
    code::generated,
    lower::{
        Lowering,
        tree::{Name, Type},
    },
    names,
    syntax::{
        Dialect, Source,
        ast::{self, CollectionKind, Multiplicity},
        parse_definition,
    },
};

pub struct Computed {
    pub name: Name,
    /// Absent for a property.
    pub parameters: Option<Parameters>,
    pub ty: Type,
    pub body: Body,
    /// Whether metadata shows it.
    pub is_listed: bool,
    pub multiplicity: Option<Multiplicity>,
    /// If given, it redefines only what has the same.
    pub signature: Option<u64>,
}

pub struct Parameters {
    pub each: Vec<(String, Type)>,
    /// Their types, as text.
    pub types: String,
    /// `name(a : T) : U`.
    pub heading: String,
}

pub enum Body {
    /// With the string literal that it was, if it could have been a String.
    Ocl(Box<Quoted>, Dialect, Option<LitStr>),
    /// The objects whose role of this name leads here.
    Opposite(Name),
    /// The same for an association class, with the role that leads on from it.
    Links { near: Name, far: Name },
    /// The one element of a collection, or null if that is empty.
    #[cfg(feature = "import")]
    Only(Box<Quoted>),
    /// An imported model declares it and no more.
    #[cfg(feature = "import")]
    Missing,
}

impl Computed {
    pub fn property(name: Name, ty: Type, body: Body) -> Self {
        Self {
            name,
            parameters: None,
            ty,
            body,
            is_listed: true,
            multiplicity: None,
            signature: None,
        }
    }
}

impl Derive {
    pub(super) fn computed(&mut self, declaration: &Declaration) -> Vec<Computed> {
        let defined = declaration
            .definitions
            .iter()
            .map(|(tokens, span)| self.defined(declaration, tokens, *span));
        let opposites = declaration.options.opposites.iter().map(|it| self.opposite(it));
        let parsed: Vec<_> = defined.chain(opposites).collect();
        let mut all: Vec<_> = parsed.into_iter().filter_map(|it| self.errors.check(it)).collect();
        all.extend(declaration.options.associations.iter().flat_map(links));
        all.extend(declaration.fields.iter().filter_map(way_back));
        all.append(&mut self.imported.computed);
        all
    }

    fn defined(
        &self,
        declaration: &Declaration,
        tokens: &TokenStream,
        span: Span,
    ) -> syn::Result<Computed> {
        let dialect = self.environment.dialect;
        let unquoted = quoted::as_one_text(tokens, declaration, dialect)?;
        let source = Source::new(
            unquoted.as_ref().map_or_else(|| tokens.clone(), ToTokens::to_token_stream),
            span,
        )?;
        let definition = parse_definition(&source, dialect)?;
        let declared = required_type(&source, &definition)?;
        let mut lowering = Lowering::new(&self.environment);
        let parameters = definition.parameters.as_deref().map(|parameters| {
            let typed = lowering.parameters(&source, parameters)?.into_iter().map(|(_, ty)| ty);
            let names = || parameters.iter().map(|it| it.name.text.clone());
            let types: Vec<_> =
                parameters.iter().flat_map(|it| &it.ty).map(|it| source.text(&it.at)).collect();
            let shown: Vec<_> =
                names().zip(&types).map(|(name, ty)| format!("{name} : {ty}")).collect();
            let heading = format!(
                "{}({}) : {}",
                definition.name.text,
                shown.join(", "),
                source.text(&declared.at)
            );
            syn::Result::Ok(Parameters {
                each: names().zip(typed).collect(),
                types: types.join(","),
                heading,
            })
        });
        let (parameters, ty) = (parameters.transpose()?, lowering.ty(&source, declared)?);
        let body = Body::Ocl((source, definition.body).into(), dialect, unquoted);
        Ok(Computed { parameters, ..Computed::property((&definition.name).into(), ty, body) })
    }

    /// `opposite(dogs: Set(Dog) = owner)`.
    fn opposite(&self, opposite: &Opposite) -> syn::Result<Computed> {
        let source = Source::new(opposite.definition.clone(), opposite.span)?;
        let definition = parse_definition(&source, self.environment.dialect)?;
        let declared = required_type(&source, &definition)?;
        let ty = Lowering::new(&self.environment).ty(&source, declared)?;
        let (
            ast::ExprKind::Feature(ast::Feature { source: None, name: role, call: None, .. }),
            None,
        ) = (&definition.body.kind, &definition.parameters)
        else {
            let advice = "expected the role that leads here: `opposite(dogs: Set(Dog) = owner)`";
            return Err(source.error(&definition.body.at, format!("OCL model error: {advice}")));
        };
        let multiplicity =
            opposite.multiplicity.as_ref().or(declared.written_multiplicity()).cloned();
        Ok(Computed {
            multiplicity,
            ..Computed::property((&definition.name).into(), ty, Body::Opposite(role.into()))
        })
    }
}

fn required_type<'d>(
    source: &Source,
    definition: &'d ast::Definition,
) -> syn::Result<&'d ast::Type> {
    let name = &definition.name;
    definition.ty.as_ref().ok_or_else(|| {
        source.error(
            &name.at,
            format!("OCL type error: `{0}` needs a type: `{0}: Integer = …`", name.text),
        )
    })
}

fn set_of(class: &(impl ToTokens + Spanned)) -> Type {
    let span = generated(class.span());
    Type::Collection(CollectionKind::Set, Box::new(Type::Rust(quote_spanned!(span=> #class), span)))
}

fn name_of(role: &syn::Ident) -> Name {
    Name { text: names::unraw(role), span: role.span() }
}

/// `job[employer]` for each direction, and `job` unless the association is reflexive.
fn links(Association { class, directions }: &Association) -> Vec<Computed> {
    let link = class
        .segments
        .last()
        .map(|last| names::literal(&names::unraw(&last.ident)))
        .unwrap_or_default();
    let reflexive = directions.iter().any(|(near, _)| *near != directions[0].0);
    let directed =
        directions.iter().map(|ends| (names::directed(&link, &names::unraw(&ends.1)), ends, false));
    let plain = directions.first().filter(|_| !reflexive).map(|ends| (link.clone(), ends, true));
    let each = directed.chain(plain).map(|(text, (near, far), is_listed)| {
        let body = Body::Links { near: name_of(near), far: name_of(far) };
        Computed {
            is_listed,
            ..Computed::property(Name { text, span: near.span() }, set_of(class), body)
        }
    });
    each.collect()
}

/// For a field whose `opposite` is stored too, the objects whose field leads here.
fn way_back(field: &Field) -> Option<Computed> {
    let (other, class) = (field.options.opposite.as_ref()?, field.options.refs.as_ref()?);
    let name = Name { text: names::leading_back(field.role.as_ref()?), span: other.span };
    Some(Computed {
        is_listed: false,
        ..Computed::property(name, set_of(class), Body::Opposite(other.clone()))
    })
}
