//! What a class has besides its fields: its invariants, and what the options of its fields imply.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::spanned::Spanned;

use super::{
    Derive,
    input::{Declaration, Field},
    serde::Step,
    table::Entry,
};
use crate::{
    clause::{Clause, Piece, message_pieces},
    emit::{Notes, code, generated, local},
    lower::{Lowering, Role, tree::Var},
    names,
    syntax::{Dialect, Source, ast, parse_expression},
    tokens::last_segment,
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

/// `self` is the first variable of every lowering here.
pub const THIS: Var = Var(0);

impl Derive {
    pub(super) fn members(&mut self, declaration: &Declaration, class: &TokenStream) -> Members {
        let mut members = Members::default();
        self.definitions(&mut members, declaration, class);
        // First, as a broken one is often why a written invariant fails.
        for (index, field) in declaration.fields.iter().enumerate() {
            let implied = self.implied(
                &mut members,
                field,
                &field.attribute(class, index),
                &field.reader(class, index),
            );
            self.errors.check(implied);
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
        members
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
        let (name, span, ty) = (&field.declared, field.span, &field.ty);
        let shown =
            if self.environment.wrapped.is_some() { "self".into() } else { written(&field.name) };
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
        let Some(role) = &field.role else {
            let advice = "name what this key leads to: `#[ocl(refs = Person, role = owner)]`";
            return Err(syn::Error::new(span, format!("OCL model error: {advice}")));
        };
        let object = quote_spanned!(generated(target.span())=> <#target as __ocl::OclModel>::Type);
        let feature = code!(__ocl::Refs<#attribute, #object>);
        let key = names::key(role);
        members.definitions.push(code! {
            #key if __arguments.is_empty() => __ocl::Some(<#feature as __ocl::Feature<'_>>::apply(__ocl::Val::new(__this), ()).into_any()),
        });
        if !self.is_generic() {
            members.items.extend(quote_spanned!(generated(target.span())=> const _: () = __ocl::referable::<#object>();));
        }
        let displaced = (*name != field.name).then(|| followed_key(&field.name));
        let entries = [role.clone(), followed_key(name)].into_iter().chain(displaced);
        members.entries.extend(entries.map(|name| Entry {
            name,
            span,
            feature: feature.clone(),
            callable: false,
        }));
        let end = code!(<<#reader as __ocl::Reader<#ty>>::Type as __ocl::Type>::WithLeaf<#object>);
        let multiplicity = super::class::multiplicity(field);
        members.properties.push(derived_property(role, &end, &code!(optional: <#reader as __ocl::Reader<#ty>>::OPTIONAL, multiplicity: #multiplicity,)));

        let text = format!("not self.{}.oclIsInvalid()", written(role));
        let verdict = self.lowered_text(&text, span, Dialect::default(), Notes::All)?;
        let class = last_segment(target).map(|last| last.ident.to_string()).unwrap_or_default();
        let spelt = match field.steps.last() {
            Some(Step::Field(serialized)) => serialized,
            _ => name,
        };
        let words = format!("`{spelt}` holds a key that no {class} in scope has: ");
        let message = code! {
            __message.text(#words);
            __message.value(|| __ocl::dangling::<_, #attribute, #object>(__this));
        };
        members.add_invariant(role, "Reference", &text, span, verdict, Some(message));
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

pub(super) fn derived_property(
    name: &str,
    ty: &TokenStream,
    overrides: &TokenStream,
) -> TokenStream {
    let key = names::canonical(name);
    code!(__ocl::meta::Property { __parts: __ocl::PropertyParts { #overrides ..__ocl::PropertyParts::derived::<#ty>(#name, #key) } })
}
