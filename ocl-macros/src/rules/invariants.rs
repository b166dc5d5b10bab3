//! `inv`, and what `derive` and `init` say of a stored property, as `Rule`s of the runtime.

use proc_macro2::TokenStream;

use super::{Book, Entry, definitions::has_feature, entry::THIS};
use crate::{
    code::{code, promise},
    emit::{Emitter, Notes, local},
    errors::Errors,
    lower::tree::{Expr, Op},
    syntax::{
        ast::{self, BinaryOp, ExprKind},
        file::ast::ClauseKind,
    },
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
            rules.extend(errors.check(lowered.and_then(|it| self.rule(entry, &it, emitter))));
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
        let (ty, others) = (entry.class_type(&self.environment)?, other_variables(entry));
        let expr =
            entry.lowering(&self.environment).for_all_instances(entry.source, &ty, others, body)?;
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
        Lowered { name, text, expr }: &Lowered,
        emitter: &mut Emitter,
    ) -> syn::Result<TokenStream> {
        let (class, this) = (entry.class(&self.environment, emitter)?, local(THIS, self.span));
        let bind = code!(let #this = __ocl::context_object::<#class>(__instance););
        let (verdict, message, place) = (
            emitter.verdict(expr, Notes::All, Some(THIS)),
            self.message(entry, emitter)?,
            entry.place(),
        );
        let only_if_stored = match (&entry.clause.kind, entry.member()) {
            (ClauseKind::Derive(_), Some((property, Some(_)))) => {
                let stored = has_feature(&class, &property.text, false);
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
        let (promise, about) = (
            promise(),
            code!(__ocl::invariant(#name, __ocl::ConstraintKind::Invariant, #text, #place)),
        );
        Ok(code!({
            fn __check<'ocl>(__instance: __ocl::Instance<'ocl>, __cx: __ocl::Cx<'ocl>) -> __ocl::Verdict<'ocl> {
                #only_if_stored #bind #verdict
            }
            #message
            __ocl::Rule::new(#promise, <#class as __ocl::Class>::CLASS, #about, __check, #tell)
        }))
    }

    /// Each term of `'text' + value + …` is added alone, so that one that is sensitive, undefined
    /// or long does not take the others with it.
    fn message(&self, entry: Entry<'_>, emitter: &mut Emitter) -> syn::Result<TokenStream> {
        let (Some(message), ClauseKind::Invariant(body)) =
            (&entry.clause.message, &entry.clause.kind)
        else {
            return Ok(TokenStream::new());
        };
        let statements = terms(message).into_iter().map(|term| {
            let mut lowering = entry.lowering(&self.environment);
            let others = other_variables(entry);
            let expr = match &term.kind {
                ExprKind::String(text) => return Ok(code!(__message.push_str(#text);)),
                _ if others.iter().any(|it| entry.mentions_in(&term.at, &it.text)) => {
                    let text = for_first_failure(entry, body, term);
                    let (source, term) = entry.restated(&text, self.environment.dialect)?;
                    lowering.expression(&source, &term)?
                }
                _ => lowering.expression(entry.source, term)?,
            };
            let value = emitter.value(&expr, Notes::Off, None);
            Ok(code!(__ocl::message_value(__message, __cx, || #value);))
        });
        statements.collect()
    }
}

/// The variables of the context that range over all objects of the class.
fn other_variables<'f>(entry: Entry<'f>) -> &'f [ast::Name] {
    entry.clause.context.variables.get(1..).unwrap_or_default()
}

/// The terms of a sum that has a string literal in it; of any other expression, itself.
fn terms(message: &ast::Expr) -> Vec<&ast::Expr> {
    let is_text = |term: &&ast::Expr| matches!(term.kind, ExprKind::String(_));
    if let ExprKind::Binary(BinaryOp::Add, left, right) = &message.kind {
        let all = [terms(left), vec![&**right]].concat();
        if all.iter().any(is_text) {
            return all;
        }
    }
    vec![message]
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
