//! The invariants that are written on a class or on its fields.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};

use super::{
    Derive,
    input::Declaration,
    members::{Members, THIS},
};
use crate::{
    clause::{Options, Piece, Quoted},
    code::{code, place},
    emit::{Invariant, Routes},
    lower::{Lowering, Role, tree::Expr},
    names,
    syntax::{Dialect, Source, parse_expression},
};

/// An invariant that has been parsed.
pub struct Rule {
    pub name: String,
    pub body: Quoted,
    pub options: Options,
    /// The field that it stands on.
    pub on: Option<String>,
    /// The file and line, as two arguments.
    pub place: TokenStream,
}

impl Derive {
    pub(super) fn invariants(&mut self, members: &mut Members, declaration: &Declaration) {
        let (mut known, dialect) = (BTreeSet::new(), self.environment.dialect);
        for (index, (clause, on)) in declaration.invariants.iter().enumerate() {
            let name = clause.name.clone().unwrap_or_else(|| format!("inv{}", index + 1));
            if !known.insert(name.clone()) {
                let class = &declaration.name;
                let message =
                    format!("OCL model error: `{class}` has two invariants named `{name}`");
                self.errors.push(syn::Error::new(clause.span, message));
            }
            let added = clause.options(dialect).and_then(|options| {
                let (body, place) = (clause.parse(dialect)?, place(clause.span));
                self.invariant(members, &Rule { name, body, options, on: on.clone(), place })
            });
            self.errors.check(added);
        }
    }

    fn invariant(&mut self, members: &mut Members, rule: &Rule) -> syn::Result<()> {
        let Rule { name, body: (source, body), options, on, place } = rule;
        let mut lowering = self.lowering();
        let expr = lowering.expression(source, body)?;
        let at = options.at.iter().map(|(source, field)| lowering.expression(source, field));
        let at = at.collect::<syn::Result<Vec<_>>>()?;
        for field in &at {
            let routes = self.emitter.routes(field, THIS);
            if routes.starts().any(|name| members.contexts.iter().any(|(it, _)| it == name)) {
                let advice = "`at` names a field of the object, and this is a context";
                return Err(field.origin.error(format!("OCL model error: {advice}")));
            }
        }
        let message = Piece::map(&options.message, |value| lowering.shown(value))?;

        members.has_loops |= !expr.is_flat();
        let Invariant { verdict, routes, mut fields } = self.emitter.invariant(expr, &at, THIS)?;
        if let Some(field) = on.as_deref().filter(|_| at.is_empty()).map(names::canonical) {
            fields.extend(code!(at: #field, on_field: true,));
        }
        let (text, contexts) = (source.text(&body.at), members.contexts_of(&routes));
        let about = code!(__ocl::invariant(#name, __ocl::ConstraintKind::Invariant, #text, #place));
        let wanted = if options.warning.is_some() {
            code!(wants_warning(__cx))
        } else {
            code!(wants_next())
        };
        let check = code!(if __invariants.#wanted { #(#contexts::require(__cx);)* __invariants.decide(#verdict, __cx); });
        let message = (!message.is_empty()).then(|| self.emitter.message(&message, |_| code!()));
        members.add(options.applied_to(about, &fields), check, message);
        Ok(())
    }

    fn lowering(&self) -> Lowering<'_> {
        let mut lowering = Lowering::new(&self.environment);
        lowering.fields = &self.fields;
        lowering.declare("self", Role::Object);
        lowering
    }

    pub(super) fn lowered_text(
        &self,
        text: &str,
        span: Span,
        dialect: Dialect,
    ) -> syn::Result<Expr> {
        let source = Source::from_text(text, span)?;
        self.lowering().expression(&source, &parse_expression(&source, dialect)?)
    }
}

impl Members {
    /// Adds an invariant that the options of a field imply.
    pub(super) fn add_implied(
        &mut self,
        name: &str,
        kind: &str,
        text: &str,
        at: Span,
        verdict: TokenStream,
        message: Option<TokenStream>,
    ) {
        let (kind, place) = (super::generated_ident(kind), place(at));
        let about = code!(__ocl::invariant(#name, __ocl::ConstraintKind::#kind, #text, #place));
        self.add(
            about,
            code!(if __invariants.wants_next() { __invariants.decide(#verdict, __cx); }),
            message,
        );
    }

    fn add(&mut self, about: TokenStream, check: TokenStream, message: Option<TokenStream>) {
        let index = self.verdicts.len();
        self.invariants.push(about);
        self.verdicts.push(check);
        self.messages.extend(message.map(|message| code!(#index => { #message })));
    }

    /// The contexts that a rule names, itself or through the class's definitions. It needs them
    /// even for data on which it would not read them, so that a forgotten one shows at once.
    fn contexts_of(&self, routes: &Routes) -> Vec<TokenStream> {
        let (mut named, mut pending) = (BTreeSet::new(), Vec::from_iter(routes.starts()));
        while let Some(name) = pending.pop() {
            if named.insert(name) {
                let defined = self.reads.iter().filter(|(defined, _)| defined == name);
                pending.extend(defined.flat_map(|(_, reads)| reads.starts()));
            }
        }
        let contexts = self.contexts.iter().filter(|(name, _)| named.contains(name.as_str()));
        contexts.map(|(_, feature)| feature.clone()).collect()
    }
}
