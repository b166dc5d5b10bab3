//! What `#[ocl(…)]` can say of a type and of a field.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    Attribute, LitStr, Token, ext::IdentExt, meta::ParseNestedMeta, parse::ParseStream,
    spanned::Spanned,
};

use super::multiplicity;
use crate::{
    errors::Errors,
    lower::tree::Name,
    names,
    syntax::{
        Dialect,
        ast::{CollectionKind, Multiplicity},
    },
};

#[derive(Default)]
pub struct TypeOptions {
    pub dialect: Option<Dialect>,
    pub rename: Option<String>,
    pub value: Option<Span>,
    pub root: Option<Span>,
    pub is_abstract: Option<Span>,
    pub shape: Option<(Shape, Span)>,
    /// With `subclasses_of`: another enum already lists the subclasses.
    pub secondary: bool,
    pub opposites: Vec<Opposite>,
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

/// `opposite(dogs: Set(Dog) = owner, multiplicity = ..=3)`.
pub struct Opposite {
    pub definition: TokenStream,
    pub multiplicity: Option<Multiplicity>,
    pub span: Span,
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
    pub multiplicity: Option<Multiplicity>,
    pub composite: bool,
    /// The role that holds the same links the other way.
    pub opposite: Option<Name>,
    /// Only an import sets these two: the field leads to parts that others may share, and has this reader.
    pub aggregate: bool,
    pub reader: Option<TokenStream>,
    pub refs: Option<syn::Type>,
    pub role: Option<Name>,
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
    "abstract",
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
    "composite",
    "opposite",
    "with",
    "getter",
];

fn each_option(
    attributes: &[Attribute],
    errors: &mut Errors,
    mut read: impl FnMut(&str, ParseNestedMeta<'_>) -> syn::Result<()>,
) {
    let mut with_values = Vec::new();
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("ocl")) {
        let parsed = attribute.parse_nested_meta(|meta| {
            let word = meta.path.get_ident().map(Ident::to_string).unwrap_or_default();
            if meta.input.peek(Token![=]) {
                if with_values.contains(&word) {
                    errors.warn(
                        meta.path.span(),
                        &format!("`{word}` is given twice, and only the last counts"),
                    );
                }
                with_values.push(word.clone());
            }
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
                "dialect" => {
                    options.dialect = Some(Dialect::from_literal(&meta.value()?.parse()?)?)
                }
                "rename" => options.rename = Some(meta.value()?.parse::<LitStr>()?.value()),
                "value" => options.value = Some(span),
                "root" => options.root = Some(span),
                "abstract" => options.is_abstract = Some(span),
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
                        options.opposites.push(opposite(&content, span)?);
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

/// The name of a role, which may be in quotes.
fn role(input: ParseStream<'_>) -> syn::Result<Name> {
    let span = input.span();
    let text = match input.parse::<Option<LitStr>>()? {
        Some(text) => text.value(),
        None => names::unraw(&input.call(Ident::parse_any)?),
    };
    Ok(Name { text, span })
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
                "multiplicity" => options.multiplicity = Some(multiplicity::parse(meta.value()?)?),
                "composite" => options.composite = true,
                "opposite" => options.opposite = Some(role(meta.value()?)?),
                "with" => options.with = Some(path(meta.value()?)?),
                "getter" => options.getter = Some(path(meta.value()?)?),
                "refs" => options.refs = Some(meta.value()?.parse()?),
                "role" => options.role = Some(role(meta.value()?)?),
                _ => return Err(unknown(word, &meta, OF_FIELDS, (OF_TYPES, "the type"))),
            }
            options.given.extend(meta.path.get_ident().cloned());
            Ok(())
        });
        options
    }
}

/// What is between the parentheses of `opposite(…)`.
fn opposite(input: ParseStream<'_>, span: Span) -> syn::Result<Opposite> {
    let mut definition = TokenStream::new();
    let is_option =
        || input.peek(Token![,]) && input.peek2(word::multiplicity) && input.peek3(Token![=]);
    while !input.is_empty() && !is_option() {
        definition.extend([input.parse::<TokenTree>()?]);
    }
    let multiplicity = input.parse::<Option<Token![,]>>()?.map(|_| {
        input.parse::<word::multiplicity>()?;
        input.parse::<Token![=]>()?;
        multiplicity::parse(input)
    });
    let multiplicity = multiplicity.transpose()?;
    input.parse::<Option<Token![,]>>()?;
    Ok(Opposite { definition, multiplicity, span })
}

mod word {
    syn::custom_keyword!(multiplicity);
}
