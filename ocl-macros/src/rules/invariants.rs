//! `inv`, and what `derive` and `init` say of a stored property, as `Rule`s of the runtime.

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;

use super::{Book, Entry, definitions::has_feature, entry::THIS};
use crate::{
    emit::{Emitter, Notes, code, local},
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
    /// A `&'static [Rule]` of the invariants, and for a new object of a class of its `init`s too.
    pub fn rules(&self, new_object: Option<&str>) -> TokenStream {
        let chosen = self.compiled.iter().copied().filter(|&number| {
            let entry = self.entries[number];
            !matches!(entry.clause.kind, ClauseKind::Init(_))
                || new_object == Some(entry.class_name())
        });
        let (marker, rules) = (&self.marker, chosen.map(constant));
        code!(const { &[#(#marker::#rules),*] })
    }

    pub(super) fn invariants(&mut self, emitter: &mut Emitter, errors: &mut Errors) -> TokenStream {
        let mut items = TokenStream::new();
        for (number, &entry) in self.entries.iter().enumerate() {
            let lowered = match &entry.clause.kind {
                ClauseKind::Invariant(body) => self.invariant(number, body),
                ClauseKind::Derive(value) | ClauseKind::Init(value) => self.equality(entry, value),
                _ => continue,
            };
            if let Some(rule) = errors.check(lowered.and_then(|it| self.rule(entry, &it, emitter)))
            {
                let (marker, constant) = (&self.marker, constant(number));
                items.extend(code!(impl #marker { const #constant: __ocl::Rule = #rule; }));
                self.compiled.push(number);
            }
        }
        items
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
        let bind = code!(let (__cx, #this) = (__instance.cx, __ocl::context_object::<#class>(__instance)););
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
                code!(#demand if !#stored { return __ocl::Ok(true); })
            }
            _ => code!(),
        };
        Ok(code!({
            fn __check<const __TRACE: ::core::primitive::bool>(__instance: __ocl::Instance<'_>) -> __ocl::Res<::core::primitive::bool> {
                #only_if_stored
                #bind
                let __tr = __ocl::Tracer::<__TRACE>(__cx);
                #verdict
            }
            fn __message<'ocl>(__instance: __ocl::Instance<'ocl>, __message: &mut __ocl::Message<'ocl>) {
                #bind
                #message
            }
            __ocl::Rule {
                class: __ocl::class::<#class>,
                invariant: __ocl::invariant(#name, __ocl::ConstraintKind::Invariant, #text, #place),
                check: |__instance, __notes| if __notes { __check::<true>(__instance) } else { __check::<false>(__instance) },
                message: __message,
            }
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
                ExprKind::String(text) => return Ok(code!(__message.text(#text);)),
                _ if others.iter().any(|it| entry.mentions_in(&term.at, &it.text)) => {
                    let text = for_first_failure(entry, body, term);
                    let (source, term) = entry.restated(&text, self.environment.dialect)?;
                    lowering.expression(&source, &term)?
                }
                _ => lowering.expression(entry.source, term)?,
            };
            let value = emitter.value(&expr, Notes::Off, None);
            Ok(code!(__message.value(|| #value);))
        });
        statements.collect()
    }
}

fn constant(number: usize) -> Ident {
    format_ident!("RULE_{number}", span = Span::mixed_site())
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
