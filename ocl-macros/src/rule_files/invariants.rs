//! `inv`, and what `derive` and `init` say of a stored property, as `Rule`s of the runtime.

use proc_macro2::TokenStream;

use super::{Book, Entry, definitions::has_feature, entry::THIS};
use crate::{
    clause::{Options, Piece, Quoted},
    code::{code, promise},
    emit::{Emitter, Invariant, Notes, local},
    errors::Errors,
    lower::{
        Lowering,
        tree::{Expr, Op},
    },
    syntax::{Dialect, ast, file::ast::ClauseKind},
};

/// A rule, ready to be emitted.
struct Lowered {
    name: String,
    text: String,
    expr: Expr,
}

impl Book<'_> {
    /// A `&'static [Rule]` for the entries that are `wanted`.
    pub(super) fn rules(
        &self,
        wanted: impl Fn(Entry<'_>) -> bool,
        emitter: &mut Emitter,
        errors: &mut Errors,
    ) -> TokenStream {
        let mut rules = Vec::new();
        for (number, &entry) in self.entries.iter().enumerate().filter(|(_, entry)| wanted(**entry))
        {
            let lowered = match &entry.clause.kind {
                ClauseKind::Invariant(body) => self.invariant(number, body),
                ClauseKind::Derive(value) | ClauseKind::Init(value) => self.equality(entry, value),
                _ => continue,
            };
            rules.extend(errors.check(lowered.and_then(|it| self.rule(entry, it, emitter))));
        }
        code!(&[#(#rules),*])
    }

    fn invariant(&self, number: usize, body: &ast::Expr) -> syn::Result<Lowered> {
        let entry = self.entries[number];
        let so_far = self.entries[..=number].iter().filter(|it| {
            matches!(it.clause.kind, ClauseKind::Invariant(_))
                && it.class_name() == entry.class_name()
        });
        let name = match &entry.clause.name {
            Some(name) => name.text.clone(),
            None => format!("inv{}", so_far.count()),
        };
        let (ty, is_existential) =
            (entry.class_type(&self.environment)?, entry.clause.options.is_existential);
        let (mut lowering, variables) = match is_existential {
            true => (Lowering::new(&self.environment), entry.clause.context.variables.as_slice()),
            false => (entry.lowering(&self.environment), other_variables(entry)),
        };
        let expr =
            lowering.for_all_instances(entry.source, &ty, (variables, is_existential), body)?;
        Ok(Lowered { name, text: entry.source.text(&body.at), expr })
    }

    /// That the property of the context has this value.
    fn equality(&self, entry: Entry<'_>, value: &ast::Expr) -> syn::Result<Lowered> {
        let (property, _) = entry.member().ok_or_else(|| entry.error("expected a property"))?;
        let text = entry.equation(&format!("self.{}", entry.source.text(&property.at)), value);
        let (source, equation) = entry.restated(&text, self.environment.dialect)?;
        let expr = entry.lowering(&self.environment).expression(&source, &equation)?;
        if matches!(entry.clause.kind, ClauseKind::Init(_))
            && expr.any(&mut |node| matches!(node.op, Op::AllInstances(_)))
        {
            return Err(entry.error(
                "a constructor sees no other objects, so nothing would check `allInstances`",
            ));
        }
        let name = entry.clause.name.as_ref().map_or(entry.keyword(), |name| &name.text);
        Ok(Lowered { name: format!("{}::{name}", property.text), text, expr })
    }

    fn rule(
        &self,
        entry: Entry<'_>,
        Lowered { name, text, expr }: Lowered,
        emitter: &mut Emitter,
    ) -> syn::Result<TokenStream> {
        let (class, this) = (entry.class(&self.environment, emitter)?, local(THIS, self.span));
        let bind = code!(let #this = __ocl::context_object::<#class>(__instance););
        let (options, mut lowering) =
            (Options::in_file(entry.source, entry.clause), entry.lowering(&self.environment));
        let (place, promise) = (entry.place(), promise());
        let about = code!(__ocl::invariant(#name, __ocl::ConstraintKind::Invariant, #text, #place));
        if entry.clause.options.is_existential {
            if entry.clause.message.is_some() || !options.at.is_empty() {
                return Err(entry.error("an existential invariant is about no one object, so it has no message and no `at`"));
            }
            let (about, verdict) =
                (options.applied_to(about, &code!()), emitter.verdict(&expr, Notes::Off, None));
            return Ok(code!({
                fn __check<'ocl>(__cx: __ocl::Cx<'ocl>) -> __ocl::Verdict<'ocl> { #verdict }
                __ocl::Rule::existential(#promise, <#class as __ocl::Class>::CLASS, #about, __check)
            }));
        }
        let at = options.at.iter().map(|(source, field)| lowering.expression(source, field));
        let Invariant { verdict, fields, .. } =
            emitter.invariant(expr, &at.collect::<syn::Result<Vec<_>>>()?, THIS)?;
        let message =
            Piece::map(&entry.message(self.environment.dialect)?, |value| lowering.shown(value))?;
        let message = emitter.message(&message, |_| code!());
        let only_if_stored = match (&entry.clause.kind, entry.member()) {
            (ClauseKind::Derive(_), Some((property, Some(_)))) => {
                let stored = has_feature(&class, &property.text, None);
                let demand = (!self.is_used(entry)).then(|| {
                    let message = format!(
                        "nothing would check this `derive`: `{}` has no property `{}`, and no clause uses it",
                        entry.class_name(),
                        property.text
                    );
                    self.demand(&stored, &entry.error(message).to_string(), "in this file")
                });
                code!(#demand if !#stored { return __ocl::truth(true); })
            }
            _ => code!(),
        };
        let (message, tell) = match message.is_empty() {
            true => (code!(), code!(__ocl::no_message)),
            false => (
                code!(fn __tell<'ocl>(__instance: __ocl::Instance<'ocl>, __message: &mut __ocl::String, __cx: __ocl::Cx<'ocl>) { #bind #message }),
                code!(__tell),
            ),
        };
        let about = options.applied_to(about, &fields);
        Ok(code!({
            fn __check<'ocl>(__instance: __ocl::Instance<'ocl>, __cx: __ocl::Cx<'ocl>) -> __ocl::Verdict<'ocl> {
                #only_if_stored #bind #verdict
            }
            #message
            __ocl::Rule::new(#promise, <#class as __ocl::Class>::CLASS, #about, __check, #tell)
        }))
    }
}

impl Entry<'_> {
    /// The pieces of its message. One that names a later variable of the context is about the first failure.
    pub fn message(self, dialect: Dialect) -> syn::Result<Vec<Piece<Quoted>>> {
        let (pieces, others) =
            (Options::in_file(self.source, self.clause).message, other_variables(self));
        Piece::map(&pieces, |(source, term)| match &self.clause.kind {
            ClauseKind::Invariant(body)
                if others.iter().any(|it| self.mentions_in(&term.at, &it.text)) =>
            {
                self.restated(&for_first_failure(self, body, term), dialect)
            }
            _ => Ok((source.clone(), term.clone())),
        })
    }
}

/// The variables of the context that range over all objects of the class.
fn other_variables<'f>(entry: Entry<'f>) -> &'f [ast::Name] {
    entry.clause.context.variables.get(1..).unwrap_or_default()
}

/// The value of `term` for the first combination of objects for which `body` is not true.
fn for_first_failure(entry: Entry<'_>, body: &ast::Expr, term: &ast::Expr) -> String {
    let text = |at| entry.source.text(at);
    let class: Vec<_> = entry.clause.context.class.iter().map(|name| text(&name.at)).collect();
    let (class, body, term) = (class.join("::"), text(&body.at), text(&term.at));
    let innermost = format!(
        "if not ({body}).oclIsUndefined() and ({body}) then Sequence{{}} else Sequence{{{term}}} endif"
    );
    let all = other_variables(entry).iter().rfold(innermost, |inner, variable| {
        format!("{class}.allInstances()->asSequence()->collect({} | {inner})", text(&variable.at))
    });
    format!("{all}->first()")
}
