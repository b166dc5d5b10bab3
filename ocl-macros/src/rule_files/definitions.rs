//! What `def`, `body` and `derive` add to a class.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident};

use super::{Book, Entry, entry::THIS};
use crate::{
    code::{code, promise},
    emit::{Emitter, Extension, Notes, local, pattern},
    errors::Errors,
    lower::{
        Lowering, StaticDefinition, is_library,
        tree::{Type, Var},
    },
    names,
    syntax::{
        ast::{self, Name},
        file::ast::ClauseKind,
    },
};

/// A property or operation that the file defines.
#[derive(Clone, Copy)]
struct Defined<'f> {
    entry: Entry<'f>,
    name: &'f Name,
    /// Absent for a property.
    parameters: Option<&'f [ast::Variable]>,
    ty: &'f ast::Type,
    body: &'f ast::Expr,
    receiver: Receiver,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Receiver {
    Object,
    /// A `static def` is a feature of a fieldless class of its own, the holder.
    Holder,
    /// An object of the class, which passes the call on to the holder.
    Forwarding,
}

impl<'f> Defined<'f> {
    fn of(entry: Entry<'f>) -> Option<Self> {
        let (name, parameters, ty, body, is_static) = match &entry.clause.kind {
            ClauseKind::Definition { is_static, definition: it } => {
                (&it.name, it.parameters.as_deref(), it.ty.as_ref(), &it.body, *is_static)
            }
            ClauseKind::Body(body) | ClauseKind::Derive(body) => {
                let (name, ty) = entry.member()?;
                (name, entry.parameters(), ty, body, false)
            }
            _ => return None,
        };
        let receiver = if is_static { Receiver::Holder } else { Receiver::Object };
        Some(Self { entry, name, parameters, ty: ty?, body, receiver })
    }

    fn key(&self) -> u64 {
        names::key(&self.name.text)
    }

    fn is_derivation(&self) -> bool {
        matches!(self.entry.clause.kind, ClauseKind::Derive(_))
    }
}

impl<'f> Book<'f> {
    /// In the order of their numbers.
    fn defined(&self) -> Vec<Defined<'f>> {
        let mut all: Vec<_> = self.entries.iter().filter_map(|it| Defined::of(*it)).collect();
        let statics = all.iter().filter(|it| it.receiver == Receiver::Holder);
        let forwarding: Vec<_> =
            statics.map(|it| Defined { receiver: Receiver::Forwarding, ..*it }).collect();
        all.extend(forwarding);
        all
    }

    /// Tells lowering of the names that no table lists, and drops the definitions that are in error.
    pub(super) fn announce_definitions(&mut self, errors: &mut Errors) {
        let mut seen = Vec::new();
        self.entries.retain(|&entry| {
            let error = match (Defined::of(entry), &entry.clause.kind) {
                (Some(it), _) => {
                    let path = entry.clause.context.class.iter().map(|name| &name.text);
                    let identity =
                        (path.collect::<Vec<_>>(), it.key(), it.parameters.map(<[_]>::len));
                    let (class, name) = (entry.class_name(), &it.name.text);
                    let twice = seen.contains(&identity);
                    seen.push(identity);
                    twice.then(|| entry.error(format!("`{class}::{name}` is defined twice")))
                }
                (None, ClauseKind::Definition { definition, .. }) => {
                    let Name { text, at } = &definition.name;
                    Some(
                        entry
                            .error_at(at, format!("`{text}` needs a type: `{text} : Integer = …`")),
                    )
                }
                _ => None,
            };
            error.map(|error| errors.push(error)).is_none()
        });
        for it in self.defined() {
            let name = names::canonical(&it.name.text);
            if it.parameters.is_none() {
                self.environment.added_properties.push(name.clone());
            }
            if it.receiver == Receiver::Holder {
                let (class, holder) = (it.entry.class_name().into(), self.holder(it.entry));
                self.environment.statics.push(StaticDefinition { class, name, holder });
            }
        }
    }

    fn holder(&self, entry: Entry<'_>) -> Ident {
        let class = names::hash(entry.class_name());
        format_ident!("{}Static{class:x}", self.marker, span = Span::mixed_site())
    }

    pub(super) fn holders(&self) -> TokenStream {
        let mut holders: Vec<_> = self.environment.statics.iter().map(|it| &it.holder).collect();
        holders.sort();
        holders.dedup();
        let each = holders.into_iter().map(|holder| {
            let declaration = code!(struct #holder;);
            let derived = crate::derive::expand(declaration.clone());
            code!(#declaration #derived)
        });
        each.collect()
    }

    /// The last comes first, as a redefinition usually follows what it redefines.
    pub(super) fn extensions(&self, emitter: &Emitter) -> Vec<Extension> {
        let marker = &self.marker;
        let reads = |it: Defined<'_>| {
            let mut lowering = it.entry.lowering(&self.environment);
            lowering.parameters(it.entry.source, it.parameters.unwrap_or_default())?;
            lowering.expression(it.entry.source, it.body).map(|body| emitter.routes(&body, THIS))
        };
        let each = self.defined().into_iter().enumerate().rev().map(|(number, it)| Extension {
            name: it.name.text.clone(),
            parameters: it.parameters.map(<[_]>::len),
            owner: code!(<#marker as __ocl::Offered<#number>>::To),
            feature: code!(__ocl::Added<#marker, #number>),
            reads: reads(it).unwrap_or_default(),
        });
        each.collect()
    }

    /// Whether another clause may use the feature that `entry` defines.
    pub(super) fn is_used(&self, entry: Entry<'_>) -> bool {
        let others = self.entries.iter().filter(|it| !std::ptr::eq(it.clause, entry.clause));
        Defined::of(entry).is_some_and(|it| others.into_iter().any(|e| e.mentions(&it.name.text)))
    }

    /// With `users`, only the definitions that those clauses lead to.
    pub(super) fn definitions(
        &self,
        users: Option<Vec<Entry<'f>>>,
        emitter: &mut Emitter,
        errors: &mut Errors,
    ) -> TokenStream {
        let all = self.defined();
        let mut wanted = vec![users.is_none(); all.len()];
        let mut pending = users.unwrap_or_default();
        while let Some(user) = pending.pop() {
            let words = user.words();
            for (it, wanted) in all.iter().zip(&mut wanted) {
                if !*wanted && words.contains(&it.key()) {
                    *wanted = true;
                    pending.extend(self.preconditions(it.entry).chain([it.entry]));
                }
            }
        }
        let each = (0..all.len())
            .filter(|number| wanted[*number])
            .map(|number| self.definition(&all, number, emitter, errors));
        let items: Vec<_> = each.collect();
        items.into_iter().filter_map(|item| errors.check(item)).collect()
    }

    fn definition(
        &self,
        all: &[Defined<'f>],
        number: usize,
        emitter: &mut Emitter,
        errors: &mut Errors,
    ) -> syn::Result<TokenStream> {
        let (it, marker) = (all[number], &self.marker);
        let (entry, key) = (it.entry, it.key());
        let class = match it.receiver {
            Receiver::Holder => self.holder(entry).into_token_stream(),
            _ => entry.class(&self.environment, emitter)?,
        };
        let mut lowering = entry.lowering(&self.environment);
        let typed = lowering.parameters(entry.source, it.parameters.unwrap_or_default())?;
        let ty = lowering.ty(entry.source, it.ty)?;
        // A body in error becomes null, so that the uses of the name add no errors of their own.
        let body = errors
            .check(self.body(it, &mut lowering, &typed, &ty, emitter))
            .unwrap_or_else(|| code!(__ocl::null()));

        let rivals = all.iter().enumerate().filter(|(other, rival)| {
            *other != number && rival.key() == key && rival.receiver != Receiver::Holder
        });
        let rivals = rivals.map(|(other, _)| {
            let (preferred, promise) = (other > number, promise());
            code!(__ocl::Added::<#marker, #other>::rival(#promise, #preferred))
        });
        let (parameters, result) = (emitter.names.parameters(&typed), emitter.names.ty(&ty));
        let (this, offered) = (local(THIS, self.span), self.offered(it, number, &class));
        let (name, count, pattern) = (&it.name.text, typed.len(), pattern(&typed));
        let types = it.parameters.map(|all| {
            all.iter()
                .flat_map(|it| &it.ty)
                .map(|it| entry.source.text(&it.at))
                .collect::<Vec<_>>()
                .join(",")
        });
        let signature = types.map_or(0, |types| names::signature(&types));
        Ok(code! {
            #offered
            impl __ocl::Addition<#number> for #marker {
                type Class = #class;
                type Parameters = #parameters;
                type Result = #result;
                const ABOUT: __ocl::Definition = __ocl::definition::<#parameters, #result>(#name, #key, (#count, #signature, false), "");
                const RIVALS: &'static [__ocl::Rival] = &[#(#rivals),*];
                fn body<'ocl>(__instance: __ocl::Instance<'ocl>, __arguments: &dyn __ocl::Arguments<'ocl>, __cx: __ocl::Cx<'ocl>) -> __ocl::Res<__ocl::Any<'ocl>> {
                    let #this = __ocl::context_object::<#class>(__instance);
                    let #pattern = <#parameters as __ocl::Parameters>::restore(__arguments, 0, __cx);
                    __ocl::val(#body, __cx).into_any()
                }
            }
        })
    }

    /// For a `body`, the preconditions of its operation.
    fn preconditions(&self, entry: Entry<'f>) -> impl Iterator<Item = Entry<'f>> {
        self.entries.iter().copied().filter(move |other| {
            matches!(
                (&entry.clause.kind, &other.clause.kind),
                (ClauseKind::Body(_), ClauseKind::Pre(_))
            ) && other.methods() == entry.methods()
                && other.class_name() == entry.class_name()
                && other.parameters().map(<[_]>::len) == entry.parameters().map(<[_]>::len)
        })
    }

    fn body(
        &self,
        it: Defined<'f>,
        lowering: &mut Lowering<'_>,
        typed: &[(Var, Type)],
        ty: &Type,
        emitter: &mut Emitter,
    ) -> syn::Result<TokenStream> {
        let (entry, source) = (it.entry, it.entry.source);
        let expr = match it.receiver {
            Receiver::Holder if entry.mentions_in(&it.body.at, "self") => {
                return Err(entry.error("a `static def` has no `self`"));
            }
            Receiver::Forwarding => {
                let arguments = it.parameters.map(|all| {
                    let names: Vec<_> = all.iter().map(|it| source.text(&it.name.at)).collect();
                    format!("({})", names.join(", "))
                });
                let (class, name) = (entry.class_name(), source.text(&it.name.at));
                let call = format!("_'{class}'::{name}{}", arguments.unwrap_or_default());
                let (source, call) = entry.restated(&call, self.environment.dialect)?;
                lowering.definition(&source, &call, ty)?
            }
            _ => lowering.definition(source, it.body, ty)?,
        };
        let mut guards = TokenStream::new();
        for other in self.preconditions(entry) {
            // As for a Rust query, the call is invalid if a precondition of the operation fails.
            if let ClauseKind::Pre(condition) = &other.clause.kind {
                let names = other.parameters().unwrap_or_default().iter().map(|it| &it.name);
                let this = other.clause.context.variables.iter().map(|name| (name, THIS));
                let aliases = this.chain(names.zip(typed.iter().map(|(variable, _)| *variable)));
                let aliases = aliases.map(|(name, variable)| (name.text.as_str(), variable));
                let condition =
                    lowering.with_aliases(aliases, |it| it.expression(other.source, condition))?;
                let verdict = emitter.verdict(&condition, Notes::Off, None);
                guards.extend(code!(if !::core::matches!((#verdict).0, __ocl::Ok(true)) {
                    return __ocl::Err(__ocl::Undefined::Invalid(__ocl::Reason::QueryPrecondition));
                }));
            }
        }
        let value = emitter.value(&expr, Notes::Off, None);
        Ok(code!({ #guards #value }))
    }

    /// A property that the class has wins over its `derive`. Anything else would hide it.
    fn offered(&self, it: Defined<'_>, number: usize, class: &TokenStream) -> TokenStream {
        let (marker, entry, name) = (&self.marker, it.entry, &it.name.text);
        let exists = has_feature(class, name, it.parameters.map(<[_]>::len));
        let (mut receiver, mut demand) = (code!(__ocl::types::OclObject<#class>), None);
        if it.is_derivation() {
            receiver = code!(<__ocl::Known<{ #exists }> as __ocl::Unless<#receiver>>::Type);
        } else if it.receiver == Receiver::Object && !(is_library(name) && it.parameters.is_some())
        {
            let message = format!("`{}` already has a feature named `{name}`", entry.class_name());
            let message = entry.error_at(&it.name.at, message).to_string();
            let label = "give it another name, or constrain the property with `derive`";
            demand = Some(self.demand(&code!(!#exists), &message, label));
        }
        code!(#demand impl __ocl::Offered<#number> for #marker { type To = #receiver; })
    }
}

/// A constant: whether the table of `class` has this operation, or else this property.
pub(super) fn has_feature(
    class: &TokenStream,
    name: &str,
    parameters: Option<usize>,
) -> TokenStream {
    let entry =
        parameters.map_or_else(|| names::canonical(name), |count| names::taking(name, count));
    let (entry, operation) = (names::identifier(&entry, Span::mixed_site()), parameters.is_some());
    code!({
        struct __Last { #entry: __ocl::Missing }

        const __EXISTS: ::core::primitive::bool =
            __ocl::has_feature::<#class, _>(&|__scopes| __ocl::in_scope_or::<__Last, _>(__scopes).#entry, #operation);
        __EXISTS
    })
}
