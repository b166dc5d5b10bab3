//! The derive's input as declarations of classes and fields, with the mistakes in it reported.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Data, spanned::Spanned};

use super::{
    options::{FieldOptions, TypeOptions},
    serde::{Serde, Step},
};
use crate::{
    clause::Clause,
    code::{adopted, place},
    errors::Errors,
    names,
    syntax::{Source, parse_definition},
    tokens::{first_argument, is_word, last_segment, mentions},
};

/// A struct, an enum or a variant.
pub struct Declaration {
    pub ident: Ident,
    /// The OCL name.
    pub name: String,
    pub options: TypeOptions,
    /// Each with the name of the field that it stands on, if any.
    pub invariants: Vec<(Clause, Option<String>)>,
    pub definitions: Vec<(TokenStream, Span)>,
    /// Without those that are skipped or `extends`.
    pub fields: Vec<Field>,
    pub supertypes: Vec<Field>,
    /// The number of Rust fields.
    pub arity: usize,
}

pub struct Field {
    pub member: syn::Member,
    /// The OCL name of what the field holds.
    pub name: String,
    /// The same, unless a role has taken that name.
    pub declared: String,
    /// With `refs`, the name of what the keys lead to.
    pub role: Option<String>,
    /// With `Self` spelt out.
    pub ty: syn::Type,
    /// For a field with a getter, the type of the whole value, which is what is read.
    pub whole: Option<TokenStream>,
    pub options: FieldOptions,
    /// For `extends`: whether it is an `Option`, and so may leave the superclass to another way.
    pub is_optional_base: bool,
    pub steps: Vec<Step>,
    pub span: Span,
    /// Its file and line, as two arguments.
    pub place: TokenStream,
}

/// How serde lays out the fields of a struct or variant.
pub struct Layout<'l> {
    pub rename_all: Option<&'l str>,
    pub transparent: bool,
    pub before: Vec<Step>,
}

impl Declaration {
    pub fn new(ident: &Ident, attributes: &[Attribute], errors: &mut Errors) -> Self {
        let options = TypeOptions::of(attributes, errors);
        let named =
            |name| attributes.iter().filter(move |attribute| attribute.path().is_ident(name));
        let invariants = named("invariant")
            .filter_map(|attribute| Some((errors.check(Clause::of(attribute))?, None)))
            .collect();
        let definition = |attribute: &Attribute| {
            Ok((attribute.meta.require_list()?.tokens.clone(), attribute.path().span()))
        };
        let definitions =
            named("def").filter_map(|attribute| errors.check(definition(attribute))).collect();
        let name = options.rename.clone().unwrap_or_else(|| names::unraw(ident));
        Self {
            ident: ident.clone(),
            name,
            options,
            invariants,
            definitions,
            fields: Vec::new(),
            supertypes: Vec::new(),
            arity: 0,
        }
    }

    pub fn with_fields(
        mut self,
        fields: &syn::Fields,
        (own_type, data): (&TokenStream, &TokenStream),
        layout: &Layout<'_>,
        errors: &mut Errors,
    ) -> Self {
        self.arity = fields.len();
        let mut position = 0;
        for (member, field) in fields.members().zip(fields) {
            let named = |name| field.attrs.iter().filter(move |it| it.path().is_ident(name));
            for misplaced in named("def") {
                errors.at(
                    misplaced.path(),
                    "OCL model error: a `def` goes on the type, after the derive",
                );
            }
            let (mut options, serde) =
                (FieldOptions::of(&field.attrs, errors), Serde::of(&field.attrs));
            check_combination(&options, &field.ty, errors);
            if let Some(getter) = options.getter.take_if(|_| self.options.remote.is_none()) {
                let advice = "`getter` is for a struct with `#[ocl(remote = …)]`";
                errors.at(getter, format!("OCL model error: {advice}"));
            }
            let index = position;
            position += usize::from(!serde.is_skipped());
            if options.skip
                || (last_segment(&field.ty)
                    .is_some_and(|last| last.ident == "PhantomData" && !last.arguments.is_none())
                    && options.given.is_empty())
            {
                for misplaced in named("invariant") {
                    errors.at(misplaced.path(), "OCL model error: this field is not in the model, so no invariant can be about it");
                }
                continue;
            }
            let (rust_name, step) = match &member {
                syn::Member::Named(ident) => (
                    names::unraw(ident),
                    Step::Field(serde.field_name(&names::unraw(ident), layout.rename_all)),
                ),
                syn::Member::Unnamed(number) => {
                    let name = format!("_{}", number.index);
                    (
                        name.clone(),
                        if serde.is_skipped() { Step::Field(name) } else { Step::Index(index) },
                    )
                }
            };
            let inline = layout.transparent
                || serde.has("flatten")
                || (field.ident.is_none() && fields.len() == 1);
            let spelt = |ty: &syn::Type| {
                syn::parse2(adopted(spell_out_self(ty.to_token_stream(), own_type)))
                    .unwrap_or_else(|_| ty.clone())
            };
            options.refs = options.refs.as_ref().map(spelt);
            options.with = options.with.map(|it| {
                syn::parse2(spell_out_self(it.to_token_stream(), own_type)).unwrap_or(it)
            });
            // A reference to the box coerces to one to the superclass.
            let inside = |ty, name| {
                first_argument(ty)
                    .filter(|(wrapper, _)| options.extends && wrapper == name)
                    .map(|(_, inner)| inner)
            };
            let optional = inside(&field.ty, "Option");
            let boxed = inside(optional.unwrap_or(&field.ty), "Box").or(optional);
            let declared = options.rename.clone().unwrap_or(rust_name);
            let role = role(&declared, field.ident.is_some(), &options);
            let displaced =
                role.as_ref().is_some_and(|role| names::key(role) == names::key(&declared));
            let span = field.ident.as_ref().map_or_else(|| field.ty.span(), Ident::span);
            let declared = Field {
                member: syn::parse2(adopted(member.to_token_stream())).unwrap_or(member),
                name: if displaced { format!("{declared}_id") } else { declared.clone() },
                declared,
                role,
                ty: spelt(boxed.unwrap_or(&field.ty)),
                is_optional_base: optional.is_some(),
                steps: layout.before.iter().cloned().chain((!inline).then_some(step)).collect(),
                span,
                place: place(span),
                whole: options.getter.as_ref().map(|_| data.clone()),
                options,
            };
            let on = Some(declared.name.clone()).filter(|_| !declared.options.extends);
            let clauses = named("invariant").filter_map(|it| errors.check(Clause::of(it)));
            self.invariants.extend(clauses.map(|clause| (clause, on.clone())));
            if declared.options.extends { &mut self.supertypes } else { &mut self.fields }
                .push(declared);
        }
        self
    }

    /// False if a field is spelt as a type that a packed struct cannot lend. Others are for rustc to judge.
    pub fn is_byte_aligned(&self) -> bool {
        const WIDE: &str =
            "i16 i32 i64 i128 isize u16 u32 u64 u128 usize f32 f64 char String Vec Box Rc Arc";
        let is_wide = |token: &TokenTree| WIDE.split(' ').any(|name| is_word(token, name));
        !self.fields.iter().any(|field| mentions(field.ty.to_token_stream(), &is_wide))
    }

    /// Its `def`s and `opposite`s.
    fn declared(&self) -> impl Iterator<Item = (&TokenStream, Span)> {
        let opposites = self.options.opposites.iter().map(|it| (&it.definition, it.span));
        self.definitions.iter().map(|(tokens, span)| (tokens, *span)).chain(opposites)
    }

    /// The names of its fields, roles and definitions.
    pub fn feature_names(&self) -> Vec<String> {
        let defined = self.declared().filter_map(|(tokens, span)| {
            Some(
                Source::new(tokens.clone(), span)
                    .and_then(|it| parse_definition(&it, self.options.dialect.unwrap_or_default()))
                    .ok()?
                    .name
                    .text,
            )
        });
        let links =
            self.options.associations.iter().filter_map(|it| {
                Some(names::literal(&names::unraw(&it.class.segments.last()?.ident)))
            });
        let roles = self.fields.iter().filter_map(|field| field.role.clone());
        self.fields
            .iter()
            .map(|field| field.name.clone())
            .chain(roles)
            .chain(defined)
            .chain(links)
            .chain(self.options.contexts.iter().map(|(name, _)| names::unraw(name)))
            .collect()
    }

    /// Reports what a type that is no class, or no struct, cannot have.
    pub fn refuse_class_options(&self, what: &str, with_invariants: bool, errors: &mut Errors) {
        let options = &self.options;
        let associations = options.associations.iter().map(|association| association.class.span());
        let declared = self.declared().map(|(_, span)| span).chain(options.is_abstract);
        let invariants =
            self.invariants.iter().filter(|_| !with_invariants).map(|(clause, _)| clause.span);
        let contexts = options.contexts.iter().map(|(name, _)| name.span());
        let spans = options
            .value
            .into_iter()
            .chain(options.root.filter(|_| !with_invariants))
            .chain(associations)
            .chain(declared)
            .chain(contexts)
            .chain(invariants);
        for span in spans {
            errors.push(syn::Error::new(
                span,
                format!("OCL model error: this belongs on a class; on {what} nothing would use it"),
            ));
        }
    }
}

/// The attributes of all fields and variants.
pub fn inner_attributes(data: &Data) -> impl Iterator<Item = &Attribute> {
    let (variants, fields): (Vec<_>, Vec<_>) = match data {
        Data::Struct(it) => (Vec::new(), it.fields.iter().collect()),
        Data::Union(it) => (Vec::new(), it.fields.named.iter().collect()),
        Data::Enum(it) => {
            (it.variants.iter().collect(), it.variants.iter().flat_map(|it| &it.fields).collect())
        }
    };
    variants.into_iter().flat_map(|it| &it.attrs).chain(fields.into_iter().flat_map(|it| &it.attrs))
}

/// The role that is given; else `owner` for `owner_id`, `dogs` for `dog_ids`, and `host` for `host`.
fn role(field: &str, is_named: bool, options: &FieldOptions) -> Option<String> {
    options.refs.as_ref()?;
    let plural = || field.strip_suffix("_ids").map(|stem| format!("{stem}s"));
    let stem = || field.strip_suffix("_id").map(str::to_owned).or_else(plural);
    options
        .role
        .as_ref()
        .map(|it| it.text.clone())
        .or_else(stem)
        .or_else(|| is_named.then(|| field.into()))
}

fn check_combination(options: &FieldOptions, ty: &syn::Type, errors: &mut Errors) {
    let word = |wanted: &str| options.given.iter().find(|given| *given == wanted);
    for alone in ["skip", "extends"].into_iter().filter(|alone| word(alone).is_some()) {
        if let Some(other) = options.given.iter().find(|given| *given != alone) {
            errors.at(
                other,
                format!(
                    "OCL model error: `{other}` has no effect on a field that is marked `{alone}`"
                ),
            );
        }
    }
    if let (Some(role), None) = (word("role"), &options.refs) {
        errors.at(role, "OCL model error: `role` names what `refs = Class` leads to, and needs it");
    }
    if let (Some(opposite), None) = (word("opposite"), &options.refs) {
        errors.at(opposite, "OCL model error: on a field, `opposite` names the field that holds the same links, and needs `refs = Class`");
    }
    if let (Some(with), true) = (word("with"), options.opaque) {
        errors.at(with, "OCL model error: a field is either `opaque`, or described `with` a type");
    }
    if let (Some(state), Some(_)) = (word("state"), &options.with) {
        errors.at(state, "OCL model error: another crate's enum is no state machine; compare the field with a literal");
    }
    let is_cell = last_segment(ty).is_some_and(|last| {
        ["Cell", "RefCell", "Mutex", "RwLock"].iter().any(|cell| last.ident == cell)
    });
    if let (Some(constant), true) = (word("constant"), is_cell) {
        errors.at(constant, "OCL model error: a cell or lock can change where no contract sees it; a constant needs neither");
    }
}

/// What `opaque` applies to in a field: the type inside `Option`s and collections, with those,
/// outermost first; `true` stands for an `Option`.
pub fn opaque_core(mut ty: &syn::Type) -> (&syn::Type, Vec<bool>) {
    let mut layers = Vec::new();
    while let Some((wrapper, inner)) = first_argument(ty)
        && ["Option", "Vec", "VecDeque", "HashSet", "BTreeSet"].contains(&wrapper.as_str())
    {
        layers.push(wrapper == "Option");
        ty = inner;
    }
    (ty, layers)
}

fn spell_out_self(tokens: TokenStream, own_type: &TokenStream) -> TokenStream {
    let spelt = tokens.into_iter().map(|token| match token {
        TokenTree::Ident(ident) if ident == "Self" => own_type.clone(),
        TokenTree::Group(group) => {
            let mut spelt = Group::new(group.delimiter(), spell_out_self(group.stream(), own_type));
            spelt.set_span(group.span());
            spelt.into_token_stream()
        }
        other => other.into(),
    });
    spelt.collect()
}
