//! The code that keeps what postconditions need of the state at entry.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::format_ident;

use super::{checks::Checker, signature::Passing, usage};
use crate::{
    code::{code, flag, generated, promise, typed_only},
    emit::{Notes, kept, local, reference, snapshot},
    lower::{
        Snapshot,
        tree::{Expr, Var},
    },
};

/// Added to the number of a variable for its old value, which is then not the same variable.
const OLD: usize = 1000;

impl Checker<'_> {
    fn posts(&self) -> impl Iterator<Item = &Expr> {
        self.checks.post.iter().flat_map(super::clauses::Check::expressions)
    }

    /// What the postconditions read of a by-value parameter.
    fn read_of(&self, wanted: Var) -> impl Iterator<Item = &Expr> {
        self.checks.snapshots.iter().filter_map(move |snapshot| match snapshot {
            Snapshot::Moved { parameter, value } if *parameter == wanted => Some(value),
            _ => None,
        })
    }

    /// The by-value parameters of which a pointer or a clone may be kept during the call.
    pub(super) fn kept_parameters(&self) -> Vec<Var> {
        let needs_scope = self.posts().any(usage::lists_instances);
        let moved = self.parameters().filter(|(variable, parameter)| {
            parameter.passing == Passing::Moved
                && (needs_scope || self.read_of(*variable).next().is_some())
        });
        moved.map(|(variable, _)| variable).collect()
    }

    /// The snapshots whose objects are asked for their new state.
    pub(super) fn navigated(&self) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        self.posts().for_each(|post| usage::navigated(post, false, &mut found));
        found
    }

    /// Declares `__posts`, for whether postconditions are checked, `__entry` and `__listener`.
    /// With `in_body`, the parameters are in scope by their own names.
    pub fn begin(&self, in_body: bool) -> TokenStream {
        // The postcondition of a query may call that query, directly or through a `def`.
        let may_recur = self.signature.is_query()
            && self.posts().any(|post| self.this().is_some() || post.any(&mut usage::calls_rust));
        let posts = if may_recur { code!(__ON && !__ocl::in_query()) } else { code!(__ON) };
        let (is_async, promise) = (self.signature.is_async, promise());
        let asked =
            self.parameters().filter(|_| in_body && is_async && !self.checks.snapshots.is_empty());
        let (asked, travels): (Vec<_>, Vec<_>) = asked
            .map(|(variable, it)| {
                (&it.ident, format_ident!("__travel{}", variable.0, span = Span::mixed_site()))
            })
            .unzip();
        let listener =
            self.checks.listens().then(|| code!(let __listener = __ocl::Listener::new(__posts);));
        code! {
            let __posts = #posts;
            #(let #travels = __ocl::travel(&#asked).ocl_travel();)*
            let __may_travel = #is_async #(&& #travels.may_travel())*;
            let mut __entry = __ocl::AtEntry::new(#promise, __call, __posts, __may_travel);
            #listener
        }
    }

    /// Declares the locals that last from entry to exit. `borrow` gives each parameter its
    /// `reference`, which must be gone when the body runs.
    pub fn snapshots(&mut self, borrow: &TokenStream) -> TokenStream {
        let (checks, parameters) = (self.checks, self.kept_parameters());
        let mut locals: Vec<_> = parameters.iter().copied().map(kept).collect();
        let mut values: Vec<_> = parameters.iter().map(|&it| self.retain(it)).collect();
        locals.extend((0..checks.snapshots.len()).map(snapshot));
        values.extend(checks.snapshots.iter().map(|it| self.take(it)));
        let navigated: Vec<_> = self.navigated().into_iter().map(snapshot).collect();
        if !navigated.is_empty() {
            let roots = self.roots_at_entry(true);
            let wanted = code!(#(#navigated.has_objects())||*);
            locals.push(syn::Ident::new("__survivors", Span::mixed_site()));
            values.push(code!(__entry.survivors(#wanted, #roots)));
        }
        if locals.is_empty() {
            return TokenStream::new();
        }
        code!(let (#(#locals,)*) = { #borrow #(let #locals = #values;)* (#(#locals,)*) };)
    }

    fn retain(&self, parameter: Var) -> TokenStream {
        let passed = Some(parameter) != self.this()
            && self.posts().any(|post| usage::is_passed_to_rust(post, parameter));
        let whole = self.read_of(parameter).any(usage::holds_variable);
        let (passed, whole, rust) = (flag(passed), flag(whole), reference(parameter));
        let sole = self.unwraps.then(|| code!(&& !__ocl::probe(#rust).ocl_is_sole(#rust)));
        let warning = self.read_of(parameter).next().map(|_| {
            let at = self.signature.parameters[parameter.0].ident.span();
            let warns = syn::Ident::new("ocl_is_read_at_entry", at);
            quote::quote_spanned!(generated(at)=> if false { __ocl::probe(#rust).#warns(); })
        });
        code!(if __posts #sole { #warning __ocl::retention::<_, #passed, #whole>(#rust).ocl_retained(#rust) } else { __ocl::None })
    }

    fn take(&mut self, snapshot: &Snapshot) -> TokenStream {
        let old_scope = self.roots_at_entry(self.this().is_none());
        match snapshot {
            Snapshot::Value(value) => {
                let is_moved = value
                    .as_variable()
                    .and_then(|variable| self.signature.parameters.get(variable.0))
                    .is_some_and(|parameter| parameter.passing == Passing::Moved);
                let fields = if is_moved { self.properties_read() } else { code!(&[]) };
                let body = self.closure_body(value, OLD);
                let how = typed_only(
                    &code!(__ocl::keeper(&__value).ocl_keep()),
                    generated(value.origin.span),
                );
                code!(__entry.value(true, #old_scope, #fields, |__cx, _, __capture| {
                    let __value = #body;
                    __ocl::keep_as(#how, __value, __capture, __cx)
                }))
            }
            Snapshot::Moved { parameter, value } => {
                let (kept, roots) = (kept(*parameter), self.roots_at_entry(true));
                let (fields, body) = (self.properties_read(), self.closure_body(value, 0));
                code!(__entry.value(#kept.is_none(), #roots, #fields, |__cx, _, __capture| __ocl::freeze(#body, __capture, __cx)))
            }
            Snapshot::ByObject { subject, sample, value, bare_name } => {
                let subject = local(*subject, Span::call_site());
                let (sample, value) = (self.closure_body(sample, 0), self.closure_body(value, 0));
                code!(__entry.by_object(#bare_name, #old_scope, |__cx, _| __ocl::static_type(&#sample), |#subject, __cx, _, __capture| __ocl::freeze(#value, __capture, __cx)))
            }
        }
    }

    fn closure_body(&mut self, expr: &Expr, age: usize) -> TokenStream {
        let bindings = self.bindings(expr, age);
        let value = self.emitter.value(expr, Notes::Off, None);
        // Only a sample can name `result`, and it needs only its type.
        let result = self.checks.result.filter(|result| expr.uses(*result)).map(|result| {
            let (rust, ty) = (reference(result), self.signature.result_type());
            code!(let #rust = __ocl::Probe::<#ty>::NEW.ocl_result(__ocl::never_returned()).unwrap_or_else(__ocl::never_returned);)
        });
        code!({ #result #bindings #value })
    }

    fn properties_read(&self) -> TokenStream {
        let mut found = BTreeSet::new();
        self.posts().for_each(|post| usage::properties_read(post, &mut found));
        code!(&[#(#found),*])
    }
}
