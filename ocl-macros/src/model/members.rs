//! What a class has besides its fields: definitions, association ends and invariants.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::spanned::Spanned;

use super::{
    Derive,
    input::{Declaration, Field},
    options::Association,
    table::Entry,
};
use crate::{
    clause::{Clause, Piece, message_pieces},
    emit::{Notes, code, generated, list, local},
    lower::{
        Lowering, Role,
        tree::{Type, Var},
    },
    names,
    syntax::{
        Dialect, Source,
        ast::{self, CollectionKind},
        parse_definition, parse_expression,
    },
};

/// The table entry that `object<=>key` reads.
pub fn followed_key(field: &str) -> String {
    format!("{} followed", names::canonical(field))
}

/// The table entry that `link[role]` reads.
pub fn directed(link: &str, role: &str) -> String {
    format!("{} towards {}", names::canonical(link), names::canonical(role))
}

/// The pieces of generated code that the members of one class add up to.
#[derive(Default)]
pub struct Members {
    pub entries: Vec<Entry>,
    /// `meta::Property` values for the derived properties.
    pub properties: Vec<TokenStream>,
    pub operations: Vec<TokenStream>,
    pub items: TokenStream,
    /// The arms of `Class::define`.
    pub definitions: Vec<TokenStream>,
    /// `meta::Invariant` values.
    pub invariants: Vec<TokenStream>,
    pub verdicts: Vec<TokenStream>,
    /// The arms of `Class::message`.
    pub messages: Vec<TokenStream>,
    invariant_names: Vec<String>,
}

/// A definition, ready to be added to a class.
struct Defined {
    name: String,
    span: Span,
    /// Absent for a property.
    parameters: Option<(Vec<(Var, Type)>, String)>,
    result: TokenStream,
    body: TokenStream,
    /// Whether metadata shows it.
    listed: bool,
}

/// `self` is the first variable of every lowering here.
pub const THIS: Var = Var(0);

impl Derive {
    pub(super) fn members(&mut self, declaration: &Declaration, class: &TokenStream) -> Members {
        let mut members = Members::default();
        let mut defined = Vec::new();
        for (tokens, span) in &declaration.definitions {
            let definition = self.definition(tokens, *span);
            defined.extend(self.errors.check(definition));
        }
        for (tokens, span) in &declaration.options.opposites {
            let opposite = self.opposite(tokens, *span);
            defined.extend(self.errors.check(opposite));
        }
        defined.extend(declaration.options.associations.iter().flat_map(association));
        for (index, definition) in defined.into_iter().enumerate() {
            self.define(&mut members, class, index, definition);
        }
        for (index, clause) in declaration.invariants.iter().enumerate() {
            let name = clause.name.clone().unwrap_or_else(|| format!("inv{}", index + 1));
            if members.invariant_names.contains(&name) {
                self.errors.push(syn::Error::new(
                    clause.span,
                    format!(
                        "OCL model error: `{}` has two invariants named `{name}`",
                        declaration.name
                    ),
                ));
            }
            let added = self.invariant(&mut members, &name, clause);
            self.errors.check(added);
            members.invariant_names.push(name);
        }
        for (index, field) in declaration.fields.iter().enumerate() {
            let implied = self.implied(
                &mut members,
                field,
                &field.attribute(class, index),
                &field.reader(class, index),
            );
            self.errors.check(implied);
        }
        members
    }

    fn definition(&mut self, tokens: &TokenStream, span: Span) -> syn::Result<Defined> {
        let source = Source::new(with_quoted_body(tokens), span)?;
        let definition = parse_definition(&source, self.environment.dialect)?;
        let mut lowering = Lowering::new(&self.environment);
        lowering.declare("self", Role::Object);
        let declared = required_type(&source, &definition)?;
        let parameters = definition.parameters.as_deref().map(|parameters| {
            let each = parameters.iter().filter_map(|it| {
                Some(format!("{} : {}", it.name.text, source.text(&it.ty.as_ref()?.at)))
            });
            let signature = format!(
                "{}({}) : {}",
                definition.name.text,
                each.collect::<Vec<_>>().join(", "),
                source.text(&declared.at)
            );
            lowering.parameters(&source, parameters).map(|typed| (typed, signature))
        });
        let (parameters, ty) = (parameters.transpose()?, lowering.ty(&source, declared)?);
        // A body in error becomes `invalid`, so that the uses of the name add no errors of their own.
        let body = match self.errors.check(lowering.definition(&source, &definition.body, &ty)) {
            Some(body) => self.emitter.value(&body, Notes::Off, None),
            None => code!(__ocl::Val(__ocl::Err(__ocl::Undefined::Null))),
        };
        let (name, span) = (definition.name.text, definition.name.at.span);
        Ok(Defined {
            name,
            span,
            parameters,
            result: self.emitter.names.ty(&ty),
            body,
            listed: true,
        })
    }

    /// `opposite(dogs: Set(Dog) = owner)`.
    fn opposite(&mut self, tokens: &TokenStream, span: Span) -> syn::Result<Defined> {
        let source = Source::new(tokens.clone(), span)?;
        let definition = parse_definition(&source, self.environment.dialect)?;
        let ty =
            Lowering::new(&self.environment).ty(&source, required_type(&source, &definition)?)?;
        let (
            ast::ExprKind::Feature(ast::Feature { source: None, name: role, call: None, .. }),
            None,
        ) = (&definition.body.kind, &definition.parameters)
        else {
            return Err(source.error(&definition.body.at, "OCL model error: expected the role that leads here: `opposite(dogs: Set(Dog) = owner)`"));
        };
        let (class, convert) = match &ty {
            Type::Collection(CollectionKind::Bag, class) => (&**class, code!(__ocl::as_bag)),
            Type::Collection(CollectionKind::Sequence, class) => {
                (&**class, code!(__ocl::as_sequence))
            }
            Type::Collection(CollectionKind::OrderedSet, class) => {
                (&**class, code!(__ocl::as_ordered_set))
            }
            Type::Collection(_, class) => (&**class, code!(__ocl::conform)),
            class => (class, code!(__ocl::at_most_one)),
        };
        let links = backlinks(&self.emitter.names.ty(class), &role.text, role.at.span);
        let (name, span, result) =
            (definition.name.text, definition.name.at.span, self.emitter.names.ty(&ty));
        Ok(Defined {
            name,
            span,
            parameters: None,
            body: code!({ let __all: __ocl::Val<'_, #result> = #convert(#links); __all }),
            result,
            listed: true,
        })
    }

    fn define(
        &mut self,
        members: &mut Members,
        class: &TokenStream,
        index: usize,
        defined: Defined,
    ) {
        let Defined { name, span, parameters, result, body, listed } = defined;
        let typed = parameters.as_ref().map_or(&[][..], |(typed, _)| typed);
        let (types, key, this) =
            (self.emitter.names.parameters(typed), names::key(&name), local(THIS, span));
        let pattern =
            list(typed.iter().map(|(variable, _)| local(*variable, span).into_token_stream()));
        let items = code! {
            const NAME: ::core::primitive::u64 = #key;

            #[inline]
            fn body(__this: __ocl::Obj<'ocl, Self>, #pattern: <#types as __ocl::Parameters<'ocl>>::Values) -> __ocl::Val<'ocl, #result> {
                let (__cx, #this) = (__this.cx(), __ocl::Val::<__ocl::types::Object<Self>>::new(__this));
                __ocl::Expr::into_val(#body)
            }
        };
        let header = code!(__ocl::Definition<'ocl, #index, #types, #result> for #class);
        let ty = &self.ty;
        members.items.extend(self.implement(&[code!('ocl)], &header, &code!(#ty: 'ocl), &items));
        members.definitions.push(
            code!(#key => __ocl::define_any::<Self, #index, #types, #result>(__this, __arguments),),
        );
        match &parameters {
            Some((_, signature)) => {
                members.operations.push(code!(__ocl::operation(#name, #signature)))
            }
            None if listed => members.properties.push(derived_property(&name, &result, &code!())),
            None => {}
        }
        members.entries.push(Entry {
            name,
            span,
            feature: code!(__ocl::Def<#class, #index, #types, #result>),
            callable: parameters.is_some(),
        });
    }

    fn invariant(&mut self, members: &mut Members, name: &str, clause: &Clause) -> syn::Result<()> {
        let (source, body) = clause.parse(self.environment.dialect)?;
        let (verdict, text) = (self.lowered(&source, &body, Notes::All)?, source.text(&body.at));
        let pieces =
            clause.message.iter().map(|message| Ok((message_pieces(message)?, message.span())));
        let message = pieces
            .collect::<syn::Result<Vec<_>>>()?
            .pop()
            .map(|(pieces, span)| self.message(pieces, span))
            .transpose()?;
        members.add_invariant(name, "Invariant", &text, clause.span, verdict, message);
        Ok(())
    }

    /// With notes a verdict, without them a value.
    fn lowered(
        &mut self,
        source: &Source,
        body: &ast::Expr,
        notes: Notes,
    ) -> syn::Result<TokenStream> {
        let mut lowering = Lowering::new(&self.environment);
        lowering.declare("self", Role::Object);
        let expr = lowering.expression(source, body)?;
        Ok(if notes == Notes::Off {
            self.emitter.value(&expr, notes, None)
        } else {
            self.emitter.verdict(&expr, notes, Some(THIS))
        })
    }

    fn lowered_text(
        &mut self,
        text: &str,
        span: Span,
        dialect: Dialect,
        notes: Notes,
    ) -> syn::Result<TokenStream> {
        let source = Source::from_text(text, span)?;
        self.lowered(&source, &parse_expression(&source, dialect)?, notes)
    }

    fn message(&mut self, pieces: Vec<Piece<String>>, span: Span) -> syn::Result<TokenStream> {
        let statements = pieces.into_iter().map(|piece| match piece {
            Piece::Text(text) => Ok(code!(__message.text(#text);)),
            Piece::Value(text) => self
                .lowered_text(&text, span, self.environment.dialect, Notes::Off)
                .map(|value| code!(__message.value(|| #value);)),
        });
        statements.collect()
    }

    /// The association end and the invariants that a field's options imply.
    fn implied(
        &mut self,
        members: &mut Members,
        field: &Field,
        attribute: &TokenStream,
        reader: &TokenStream,
    ) -> syn::Result<()> {
        let (name, span, ty) = (&field.name, field.span, &field.ty);
        let shown = if self.environment.wrapped.is_some() { "self".into() } else { written(name) };
        let own = if self.environment.wrapped.is_some() {
            shown.clone()
        } else {
            format!("self.{shown}")
        };
        if field.is_set() {
            let this = local(THIS, span);
            let field = match self.environment.wrapped {
                Some(_) => code!(__ocl::Clone::clone(&#this)),
                None => {
                    code!(<#attribute as __ocl::Feature<'_>>::apply(__ocl::Clone::clone(&#this), ()))
                }
            };
            let verdict = code!(__ocl::has_no_duplicates(#field, __tr).0);
            members.add_invariant(
                name,
                "Set",
                &format!("{shown}->isUnique(element | element)"),
                span,
                verdict,
                None,
            );
        }
        if let Some((lower, upper)) = field.options.multiplicity {
            let bounds = [
                Some(format!("{own}->size() >= {lower}")).filter(|_| lower > 0),
                upper.map(|upper| format!("{own}->size() <= {upper}")),
            ];
            let text = bounds.into_iter().flatten().collect::<Vec<_>>().join(" and ");
            if !text.is_empty() {
                let verdict = self.lowered_text(&text, span, Dialect::default(), Notes::All)?;
                members.add_invariant(name, "Multiplicity", &text, span, verdict, None);
            }
        }
        let Some(target) = &field.options.refs else { return Ok(()) };
        let role = role(field)?;
        let object = quote_spanned!(generated(target.span())=> <#target as __ocl::OclModel>::Type);
        let feature = code!(__ocl::Refs<#attribute, #object>);
        members.entries.extend([role.clone(), followed_key(name)].map(|name| Entry {
            name,
            span,
            feature: feature.clone(),
            callable: false,
        }));
        let end = code!(<<#reader as __ocl::Reader<#ty>>::Type as __ocl::Type>::WithLeaf<#object>);
        let multiplicity = super::class::multiplicity(field);
        members.properties.push(derived_property(&role, &end, &code!(optional: <#reader as __ocl::Reader<#ty>>::OPTIONAL, multiplicity: #multiplicity,)));

        let text = format!("not self.{}.oclIsInvalid()", written(&role));
        let verdict = self.lowered_text(&text, span, Dialect::default(), Notes::All)?;
        let class =
            super::last_segment(target).map(|last| last.ident.to_string()).unwrap_or_default();
        let pieces = vec![
            Piece::Text(format!("no {class} in scope has an id that `{name}` holds: ")),
            Piece::Value(own),
        ];
        let message = self.message(pieces, span)?;
        members.add_invariant(&role, "Reference", &text, span, verdict, Some(message));
        Ok(())
    }
}

impl Members {
    fn add_invariant(
        &mut self,
        name: &str,
        kind: &str,
        text: &str,
        at: Span,
        verdict: TokenStream,
        message: Option<TokenStream>,
    ) {
        let (index, kind, place) =
            (self.verdicts.len(), super::generated_ident(kind), crate::emit::place(at));
        self.invariants
            .push(code!(__ocl::invariant(#name, __ocl::ConstraintKind::#kind, #text, #place)));
        self.verdicts.push(verdict);
        self.messages.extend(message.map(|message| code!(#index => { #message })));
    }
}

/// `name: Type = "body"` has only its body in a string; that is the same as all of it in one.
fn with_quoted_body(tokens: &TokenStream) -> TokenStream {
    let trees: Vec<_> = tokens.clone().into_iter().collect();
    let [head @ .., equals, body] = trees.as_slice() else { return tokens.clone() };
    let is_string = matches!(head.last(), Some(proc_macro2::TokenTree::Ident(ty)) if ty == "String" || ty == "OclAny");
    match syn::parse2::<syn::LitStr>(body.clone().into()) {
        Ok(body)
            if !is_string
                && crate::clause::is_punct(Some(equals), '=')
                && !head.iter().any(|tree| crate::clause::is_punct(Some(tree), '=')) =>
        {
            let head: TokenStream = head.iter().cloned().collect();
            syn::LitStr::new(&format!("{head} = {}", body.value()), body.span()).into_token_stream()
        }
        _ => tokens.clone(),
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

/// A name as OCL text.
fn written(name: &str) -> String {
    let plain = name.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !name.starts_with(|c: char| c.is_numeric())
        && !name.is_empty();
    if plain {
        name.into()
    } else {
        format!("_'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
    }
}

/// The role that is given, or else `owner` for `owner_id` and `dogs` for `dog_ids`.
fn role(field: &Field) -> syn::Result<String> {
    let by_convention = || {
        field
            .name
            .strip_suffix("_id")
            .map(str::to_owned)
            .or_else(|| field.name.strip_suffix("_ids").map(|stem| format!("{stem}s")))
    };
    field.options.role.as_ref().map(names::unraw).or_else(by_convention).ok_or_else(|| {
        syn::Error::new(
            field.span,
            "OCL model error: name what this key leads to: `#[ocl(refs = Person, role = owner)]`",
        )
    })
}

fn derived_property(name: &str, ty: &TokenStream, overrides: &TokenStream) -> TokenStream {
    let key = names::canonical(name);
    code!(__ocl::meta::Property { __parts: __ocl::PropertyParts { #overrides ..__ocl::PropertyParts::derived::<#ty>(#name, #key) } })
}

/// The Set of objects of `class` whose `role` leads to `__this`.
fn backlinks(class: &TokenStream, role: &str, span: Span) -> TokenStream {
    let role = names::entry(role, span);
    quote_spanned!(generated(span)=> {
        static __SITE: __ocl::Site = __ocl::Site::new();
        __ocl::opposite(__this, &__SITE, __ocl::PhantomData::<#class>, |__link| __ocl::navigate(__ocl::properties(&__link).#role, __link))
    })
}

/// `job[employer]` for each direction, and `job` unless the association is reflexive.
fn association(association: &Association) -> Vec<Defined> {
    let Association { class, directions } = association;
    let link = class
        .segments
        .last()
        .map(|last| names::literal(&names::unraw(&last.ident)))
        .unwrap_or_default();
    let ty = quote_spanned!(generated(class.span())=> <#class as __ocl::OclModel>::Type);
    let end = |name, near: &syn::Ident, far: &syn::Ident, listed| {
        let (links, far) = (
            backlinks(&ty, &names::unraw(near), near.span()),
            names::entry(&names::unraw(far), far.span()),
        );
        let body =
            code!({ let __links = #links; let _ = __ocl::properties(&__links).#far; __links });
        Defined {
            name,
            span: near.span(),
            parameters: None,
            result: code!(__ocl::types::Set<#ty>),
            body,
            listed,
        }
    };
    let reflexive = directions.iter().any(|(near, _)| *near != directions[0].0);
    let plain = directions
        .first()
        .filter(|_| !reflexive)
        .map(|(near, far)| end(link.clone(), near, far, true));
    directions
        .iter()
        .map(|(near, far)| end(directed(&link, &names::unraw(far)), near, far, false))
        .chain(plain)
        .collect()
}
