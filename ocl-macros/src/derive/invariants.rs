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
    lower::{
        Lowering, Role,
        tree::{Expr, Type},
    },
    names,
    syntax::{Dialect, Source, ast, parse_expression},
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
    pub dialect: Dialect,
    /// A variant of the runtime's `ConstraintKind`.
    pub kind: &'static str,
    /// The names for the object. With several, it is about each combination.
    pub variables: Vec<ast::Name>,
    /// For USE's `existential inv`: the class of which one object must keep it.
    pub existential: Option<(String, TokenStream)>,
}

impl Rule {
    pub fn new(name: String, body: Quoted, place: TokenStream, dialect: Dialect) -> Self {
        Self {
            name,
            body,
            options: Options::default(),
            on: None,
            place,
            dialect,
            kind: "Invariant",
            variables: Vec::new(),
            existential: None,
        }
    }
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
                self.invariant(
                    members,
                    &Rule { options, on: on.clone(), ..Rule::new(name, body, place, dialect) },
                )
            });
            self.errors.check(added);
        }
        for rule in std::mem::take(&mut self.imported.rules) {
            let added = self.invariant(members, &rule);
            self.errors.check(added);
        }
    }

    fn invariant(&mut self, members: &mut Members, rule: &Rule) -> syn::Result<()> {
        let Rule { name, body: (source, body), options, on, place, .. } = rule;
        let mut lowering = self.lowering(rule.dialect);
        let (class, variables) = match (&rule.existential, rule.variables.split_first()) {
            (Some((_, class)), _) => (class, rule.variables.as_slice()),
            (None, Some((first, others))) => {
                lowering.alias(&first.text, THIS);
                (&self.ty, others)
            }
            (None, None) => (&self.ty, &[][..]),
        };
        let class = Type::Rust(class.clone(), body.at.span);
        let expr = lowering.for_all_instances(
            source,
            &class,
            (variables, rule.existential.is_some()),
            body,
        )?;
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
        fields.extend(
            rule.existential.as_ref().map(|(class, _)| code!(context: __ocl::Some(#class),)),
        );
        let kind = super::generated_ident(rule.kind);
        let about = code!(__ocl::invariant(#name, __ocl::ConstraintKind::#kind, #text, #place));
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

    fn lowering(&self, dialect: Dialect) -> Lowering<'_> {
        let mut lowering = Lowering::new(&self.environment);
        lowering.dialect = dialect;
        lowering.fields = &self.fields;
        lowering.declare("self", Role::Object);
        lowering
    }

    pub(super) fn lowered_text(&self, text: &str, span: Span) -> syn::Result<Expr> {
        let (source, dialect) = (Source::from_text(text, span)?, Dialect::default());
        self.lowering(dialect).expression(&source, &parse_expression(&source, dialect)?)
    }
}

impl Members {
    /// Adds an invariant that the options of a field imply.
    pub(super) fn add_implied(
        &mut self,
        name: &str,
        kind: &str,
        text: &str,
        place: &TokenStream,
        verdict: TokenStream,
        message: Option<TokenStream>,
    ) {
        let kind = super::generated_ident(kind);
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
