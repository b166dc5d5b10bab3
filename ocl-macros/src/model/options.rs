//! What `#[ocl(…)]` can say of a type and of a field.

use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;
use syn::{
    Attribute, LitInt, LitStr, Token, ext::IdentExt, meta::ParseNestedMeta, parse::ParseStream,
    spanned::Spanned,
};

use crate::{
    errors::Errors,
    names,
    syntax::{Dialect, ast::CollectionKind},
};

#[derive(Default)]
pub struct TypeOptions {
    pub dialect: Dialect,
    pub rename: Option<String>,
    pub value: Option<Span>,
    pub root: Option<Span>,
    pub shape: Option<(Shape, Span)>,
    /// With `subclasses_of`: another enum already lists the subclasses.
    pub secondary: bool,
    pub opposites: Vec<(TokenStream, Span)>,
    pub associations: Vec<Association>,
    pub contexts: Vec<(Ident, syn::Type)>,
    pub remote: Option<syn::Path>,
}

/// What a type is, if not a class or an enumeration.
pub enum Shape {
    Transparent,
    Scalar,
    Collection,
    SubclassesOf(Box<syn::Type>),
}

/// `association(Job: employee -> employer)`.
pub struct Association {
    pub class: syn::Path,
    /// The role of this class, and a role that it leads to.
    pub directions: Vec<(Ident, Ident)>,
}

#[derive(Default)]
pub struct FieldOptions {
    pub skip: bool,
    pub extends: bool,
    pub id: bool,
    pub opaque: bool,
    pub sensitive: bool,
    pub constant: bool,
    pub state: bool,
    pub kind: Option<CollectionKind>,
    pub rename: Option<String>,
    pub multiplicity: Option<(usize, Option<usize>)>,
    pub refs: Option<syn::Type>,
    pub role: Option<Ident>,
    pub with: Option<syn::Path>,
    /// A function, or with one name a method.
    pub getter: Option<syn::Path>,
    /// The words that were given, for checking that they go together.
    pub given: Vec<Ident>,
}

const OF_TYPES: &[&str] = &[
    "dialect",
    "rename",
    "value",
    "root",
    "transparent",
    "scalar",
    "collection",
    "subclasses_of",
    "secondary",
    "opposite",
    "association",
    "context",
    "remote",
    "crate",
];
const OF_FIELDS: &[&str] = &[
    "skip",
    "extends",
    "id",
    "opaque",
    "sensitive",
    "constant",
    "state",
    "set",
    "bag",
    "ordered_set",
    "rename",
    "multiplicity",
    "refs",
    "role",
    "with",
    "getter",
];

fn each_option(
    attributes: &[Attribute],
    errors: &mut Errors,
    mut read: impl FnMut(&str, ParseNestedMeta<'_>) -> syn::Result<()>,
) {
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("ocl")) {
        let parsed = attribute.parse_nested_meta(|meta| {
            let word = meta.path.get_ident().map(Ident::to_string).unwrap_or_default();
            read(&word, meta)
        });
        let worded = |error: syn::Error| match error.to_string() {
            text if text.starts_with("OCL") => error,
            text => syn::Error::new(error.span(), format!("OCL model error: {text}")),
        };
        errors.check(parsed.map_err(worded));
    }
}

fn unknown(
    word: &str,
    meta: &ParseNestedMeta<'_>,
    here: &[&str],
    (elsewhere, place): (&[&str], &str),
) -> syn::Error {
    let advice = match names::nearest(word, here.iter().copied()) {
        _ if elsewhere.contains(&word) => format!("it goes on {place}"),
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("expected one of {}", here.join(", ")),
    };
    meta.error(format!("OCL model error: `{word}` is not an option here; {advice}"))
}

impl TypeOptions {
    pub fn of(attributes: &[Attribute], errors: &mut Errors) -> Self {
        let mut options = Self::default();
        each_option(attributes, errors, |word, meta| {
            let span = meta.path.span();
            let mut shape = |shape| {
                match options.shape.replace((shape, span)) {
                Some(_) => Err(meta.error("OCL model error: `transparent`, `scalar`, `collection` and `subclasses_of` exclude each other")),
                None => Ok(()),
            }
            };
            match word {
                "transparent" => shape(Shape::Transparent)?,
                "scalar" => shape(Shape::Scalar)?,
                "collection" => shape(Shape::Collection)?,
                "subclasses_of" => shape(Shape::SubclassesOf(meta.value()?.parse()?))?,
                "secondary" => options.secondary = true,
                "dialect" => options.dialect = Dialect::from_literal(&meta.value()?.parse()?)?,
                "rename" => options.rename = Some(meta.value()?.parse::<LitStr>()?.value()),
                "value" => options.value = Some(span),
                "root" => options.root = Some(span),
                "remote" => options.remote = Some(path(meta.value()?)?),
                "crate" => crate::runtime_path::parse_given(meta.value()?)?,
                "context" => {
                    let content;
                    syn::parenthesized!(content in meta.input);
                    let declaration = |input: ParseStream<'_>| {
                        let name = input.call(Ident::parse_any)?;
                        input.parse::<Token![:]>()?;
                        Ok((name, input.parse()?))
                    };
                    for context in content.parse_terminated(declaration, Token![,])? {
                        options.add_context(context)?;
                    }
                }
                "opposite" | "association" => {
                    let content;
                    syn::parenthesized!(content in meta.input);
                    if word == "opposite" {
                        options.opposites.push((content.parse()?, span));
                    } else {
                        options.associations.push(association(&content)?);
                    }
                }
                _ => return Err(unknown(word, &meta, OF_TYPES, (OF_FIELDS, "a field"))),
            }
            Ok(())
        });
        options
    }

    fn add_context(&mut self, (name, ty): (Ident, syn::Type)) -> syn::Result<()> {
        let spelt = |ty: &syn::Type| ty.to_token_stream().to_string();
        let twin = self.contexts.iter().find(|(_, other)| spelt(other) == spelt(&ty));
        let clash = twin.map(|(other, _)| {
            let advice = format!("a context is found by its type, so `{name}` would be `{other}`; put both in one struct");
            syn::Error::new_spanned(&ty, format!("OCL model error: {advice}"))
        });
        self.contexts.push((name, ty));
        clash.map_or(Ok(()), Err)
    }
}

/// A path, which may be in quotes as serde has it.
fn path(input: ParseStream<'_>) -> syn::Result<syn::Path> {
    input.parse::<Option<LitStr>>()?.map_or_else(|| input.parse(), |text| text.parse())
}

fn association(input: ParseStream<'_>) -> syn::Result<Association> {
    let class = input.parse()?;
    input.parse::<Token![:]>()?;
    let direction = |input: ParseStream<'_>| {
        let near = input.call(Ident::parse_any)?;
        input.parse::<Token![->]>()?;
        Ok((near, input.call(Ident::parse_any)?))
    };
    let directions = syn::punctuated::Punctuated::<_, Token![,]>::parse_separated_nonempty_with(
        input, direction,
    )?;
    Ok(Association { class, directions: directions.into_iter().collect() })
}

impl FieldOptions {
    pub fn of(attributes: &[Attribute], errors: &mut Errors) -> Self {
        let mut options = Self::default();
        each_option(attributes, errors, |word, meta| {
            let mut kind = |kind| match options.kind.replace(kind) {
                Some(_) => Err(meta
                    .error("OCL model error: a field has one of `set`, `bag` and `ordered_set`")),
                None => Ok(()),
            };
            match word {
                "set" => kind(CollectionKind::Set)?,
                "bag" => kind(CollectionKind::Bag)?,
                "ordered_set" => kind(CollectionKind::OrderedSet)?,
                "skip" => options.skip = true,
                "extends" => options.extends = true,
                "id" => options.id = true,
                "opaque" => options.opaque = true,
                "sensitive" => options.sensitive = true,
                "constant" => options.constant = true,
                "state" => options.state = true,
                "rename" => options.rename = Some(meta.value()?.parse::<LitStr>()?.value()),
                "multiplicity" => options.multiplicity = Some(multiplicity(meta.value()?)?),
                "with" => options.with = Some(path(meta.value()?)?),
                "getter" => options.getter = Some(path(meta.value()?)?),
                "refs" => options.refs = Some(meta.value()?.parse()?),
                "role" => options.role = Some(meta.value()?.call(Ident::parse_any)?),
                _ => return Err(unknown(word, &meta, OF_FIELDS, (OF_TYPES, "the type"))),
            }
            options.given.extend(meta.path.get_ident().cloned());
            Ok(())
        });
        options
    }
}

/// `2`, `1..=4`, `1..`, `1..*`, `..=4` or `*`.
fn multiplicity(input: ParseStream<'_>) -> syn::Result<(usize, Option<usize>)> {
    let span = input.span();
    let number = || {
        input.parse::<Option<LitInt>>()?.map(|number| number.base10_parse::<usize>()).transpose()
    };
    let lower = number()?;
    let bounds = if input.parse::<Option<Token![..=]>>()?.is_some() {
        (lower.unwrap_or(0), Some(input.parse::<LitInt>()?.base10_parse()?))
    } else if input.parse::<Option<Token![..]>>()?.is_some() || lower.is_none() {
        if let Some(upper) = number()? {
            let advice = format!(
                "write `..={upper}` to include it, as UML does, or `..={}` to leave it out, as Rust does",
                upper.saturating_sub(1)
            );
            return Err(syn::Error::new(
                span,
                format!("OCL model error: `..{upper}` is ambiguous; {advice}"),
            ));
        }
        input.parse::<Option<Token![*]>>()?;
        (lower.unwrap_or(0), None)
    } else {
        (lower.unwrap_or(0), lower)
    };
    if bounds.1.is_some_and(|upper| upper < bounds.0) {
        return Err(syn::Error::new(span, "OCL model error: no size is within this multiplicity"));
    }
    Ok(bounds)
}
