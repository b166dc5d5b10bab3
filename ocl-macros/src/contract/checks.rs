//! The code that checks preconditions, takes snapshots and checks postconditions.
//!
//! It expects `__call`, `__ON`, and a `reference` local for each parameter that is readable there.
//! It hands a violation, as `__violation`, to the statement `fail`.

use proc_macro2::{Span, TokenStream};

use super::{
    clauses::{Check, Checks},
    signature::{Parameter, Passing, Signature},
};
use crate::{
    emit::{Emitter, Notes, code, kept, list, local, reference, snapshot},
    lower::{
        Snapshot,
        tree::{ContractOp, Expr, Op, Var},
    },
    names,
};

pub struct Checker<'c> {
    pub checks: &'c Checks,
    pub signature: &'c Signature,
    pub emitter: &'c mut Emitter,
    pub fail: TokenStream,
}

impl Checker<'_> {
    fn parameters(&self) -> impl DoubleEndedIterator<Item = (Var, &Parameter)> + Clone {
        self.signature
            .parameters
            .iter()
            .enumerate()
            .map(|(index, parameter)| (Var(index), parameter))
    }

    fn this(&self) -> Option<Var> {
        self.signature.receiver().map(|_| Var(0))
    }

    /// Reads each parameter that `expr` uses, and `result`.
    fn bindings(&self, expr: &Expr) -> TokenStream {
        let free = expr.free_variables();
        let each = free
            .iter()
            .filter(|variable| {
                variable.0 < self.signature.parameters.len()
                    || Some(**variable) == self.checks.result
            })
            .map(|&variable| {
                let (value, rust) = (local(variable, expr.origin.span), reference(variable));
                match self.signature.parameters.get(variable.0) {
                    Some(parameter) if parameter.passing != Passing::Moved => {
                        code!(let #value = __ocl::read_rust!(#rust, __cx.at_address(#rust));)
                    }
                    _ => code!(let #value = __ocl::read_rust!(#rust, __cx);),
                }
            });
        each.collect()
    }

    /// The scope at entry. What is `moved` in belongs to it, or else counts as new.
    fn roots_at_entry(&self, moved: bool) -> TokenStream {
        list(self.parameters().map(|(variable, parameter)| {
            let rust = reference(variable);
            match parameter.passing {
                Passing::Moved if moved || parameter.is_receiver() => {
                    code!(__ocl::parameter(#rust).ocl_moved(#rust))
                }
                Passing::Moved => code!(__ocl::parameter(#rust).ocl_lasting(#rust)),
                _ => code!(__ocl::parameter(#rust).ocl_root(#rust)),
            }
        }))
    }

    /// The parameters to which a pointer is kept during the call, if they are pointers.
    fn kept_parameters(&self) -> Vec<Var> {
        let needs_scope = self
            .checks
            .post
            .iter()
            .any(|check| check.expr.any(&mut |node| matches!(node.op, Op::AllInstances(_))));
        let read = |variable| {
            self.checks
                .snapshots
                .iter()
                .any(|it| matches!(it, Snapshot::Moved { parameter, .. } if *parameter == variable))
        };
        let moved = self.parameters().filter(|(variable, parameter)| {
            parameter.passing == Passing::Moved && (needs_scope || read(*variable))
        });
        moved.map(|(variable, _)| variable).collect()
    }

    /// `adjust` may change the context, and `guard` the verdict.
    fn clause(
        &mut self,
        check: &Check,
        kind: &TokenStream,
        adjust: &TokenStream,
        guard: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Check { name, text, place, expr } = check;
        let (bindings, this, fail) = (self.bindings(expr), self.this(), self.fail.clone());
        let (plain, noted) = (
            self.emitter.verdict(expr, Notes::Off, this),
            self.emitter.verdict(expr, Notes::All, this),
        );
        let verdict = guard(code!(__ocl::verdict(__roots, |__cx| { #adjust #bindings #plain })));
        code! {
            let __verdict = #verdict;
            if !::core::matches!(__verdict, __ocl::Ok(true)) {
                let __clause = const { &__ocl::invariant(#name, __ocl::ConstraintKind::#kind, #text, #place) };
                let __violation = __ocl::explain(__call, __clause, __verdict, __roots, move |__cx| {
                    #adjust
                    let __tr = __ocl::Tracer::<true>(__cx);
                    #bindings
                    #noted
                });
                #fail
            }
        }
    }

    pub fn preconditions(&mut self) -> TokenStream {
        let (roots, checks) = (self.roots_at_entry(true), self.checks);
        let clauses: TokenStream = checks
            .pre
            .iter()
            .map(|check| self.clause(check, &code!(Precondition), &code!(), |verdict| verdict))
            .collect();
        if checks.pre.is_empty() {
            clauses
        } else {
            code!(if __ON { let __roots = #roots; #clauses })
        }
    }

    /// The locals that last from entry to exit, after `__entry`.
    pub fn kept_locals(&self) -> TokenStream {
        let (snapshots, kept) = (
            (0..self.checks.snapshots.len()).map(snapshot),
            self.kept_parameters().into_iter().map(kept),
        );
        code!((#(#kept,)* #(#snapshots,)*))
    }

    /// The value of `kept_locals`. It expects `__entry`, and `__posts` for whether they are checked.
    pub fn snapshots(&mut self) -> TokenStream {
        let retained = self.kept_parameters().into_iter().map(|variable| {
            let (kept, rust) = (kept(variable), reference(variable));
            code!(let #kept = if __posts { __ocl::parameter(#rust).ocl_retained(#rust) } else { __ocl::None };)
        });
        let (retained, checks): (TokenStream, _) = (retained.collect(), self.checks);
        let taken: Vec<_> = checks.snapshots.iter().map(|it| self.take(it)).collect();
        let (snapshots, locals) = ((0..taken.len()).map(snapshot), self.kept_locals());
        code!({ #retained #(let #snapshots = #taken;)* #locals })
    }

    fn take(&mut self, snapshot: &Snapshot) -> TokenStream {
        let old_scope = self.roots_at_entry(self.this().is_none());
        match snapshot {
            Snapshot::Value(value) => {
                let value = self.closure_body(value);
                code!(__entry.value(true, #old_scope, &[], |__cx| #value))
            }
            Snapshot::Moved { parameter, value } => {
                let (kept, roots, fields, value) = (
                    kept(*parameter),
                    self.roots_at_entry(true),
                    self.properties_read(),
                    self.closure_body(value),
                );
                code!(__entry.value(#kept.is_none(), #roots, &[#(#fields),*], |__cx| #value))
            }
            Snapshot::ByObject { subject, sample, value, bare_name } => {
                let (subject, sample, value) = (
                    local(*subject, Span::call_site()),
                    self.closure_body(sample),
                    self.closure_body(value),
                );
                code!(__entry.by_object(#bare_name, #old_scope, |__cx| #sample, |#subject, __cx| #value))
            }
        }
    }

    fn closure_body(&mut self, expr: &Expr) -> TokenStream {
        let (bindings, value) = (self.bindings(expr), self.emitter.value(expr, Notes::Off, None));
        // Only a sample can name `result`, and it needs only its type.
        let result = self.checks.result.filter(|result| expr.uses(*result)).map(|result| {
            let (rust, ty) = (reference(result), self.signature.result_type());
            code!(let #rust = __ocl::Returned(__ocl::never_returned::<#ty>()).ocl_result().unwrap_or_else(__ocl::never_returned);)
        });
        code!({ #result #bindings #value })
    }

    /// The properties that postconditions read at exit, perhaps of an object that was moved in.
    fn properties_read(&self) -> Vec<String> {
        fn collect(expr: &Expr, found: &mut Vec<String>) {
            match &expr.op {
                Op::Contract(ContractOp::Moved { .. }) => return,
                Op::Property { name, .. } | Op::Bare(name) => {
                    found.push(names::canonical(&name.text))
                }
                Op::NamedQualifier { name, qualifier, .. } => {
                    found.extend([name, qualifier].map(|name| names::canonical(&name.text)))
                }
                _ => {}
            }
            expr.operands.iter().for_each(|operand| collect(operand, found));
        }
        let mut found = Vec::new();
        self.checks.post.iter().for_each(|check| collect(&check.expr, &mut found));
        found.sort();
        found.dedup();
        found
    }

    /// `readable` are the parameters that have a `reference` at exit. `__result` is a reference.
    pub fn postconditions(
        &mut self,
        readable: &[Var],
        guard: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let checks = self.checks;
        if checks.post.is_empty() {
            return TokenStream::new();
        }
        let result = checks
            .result
            .map_or_else(|| quote::format_ident!("__unit", span = Span::mixed_site()), reference);
        let kept: Vec<_> = self.kept_parameters().into_iter().map(kept).collect();
        let parameters = readable
            .iter()
            .map(|&variable| reference(variable))
            .map(|rust| code!(__ocl::parameter(#rust).ocl_root(#rust)));
        let pointers = kept
            .iter()
            .map(|kept| code!(#kept.map(|__kept| __ocl::parameter(__kept).ocl_root(__kept))));
        let roots = list(
            parameters.chain(pointers).chain([code!(__ocl::parameter(#result).ocl_moved(#result))]),
        );
        let adjust = code!(let __cx = __entry.at_exit(__cx););
        let clauses: TokenStream = checks
            .post
            .iter()
            .map(|check| self.clause(check, &code!(Postcondition), &adjust, &guard))
            .collect();
        let (snapshots, listener) = (
            (0..checks.snapshots.len()).map(snapshot),
            checks.listens().then(|| code!(let __listener = &__listener;)),
        );
        code! {
            if let (true, __ocl::Some(#result)) = (__posts, __ocl::Returned(__result).ocl_result()) {
                let __entry = &__entry;
                #listener
                #(let #snapshots = &#snapshots;)*
                #(let #kept = #kept.as_ref();)*
                let __roots = #roots;
                #clauses
            }
        }
    }

    /// Declares `__posts`, `__entry` and `__listener`.
    pub fn begin(&self) -> TokenStream {
        let (in_future, is_query) = (
            self.signature.is_async,
            self.signature.receiver().is_some_and(|it| it.passing == Passing::Shared),
        );
        let posts = if is_query && !self.checks.post.is_empty() {
            code!(__ON && !__ocl::in_query())
        } else {
            code!(__ON)
        };
        let listener =
            self.checks.listens().then(|| code!(let __listener = __ocl::Listener::new(__posts);));
        code! {
            let __posts = #posts;
            let mut __entry = __ocl::AtEntry::new(__posts, #in_future);
            #listener
        }
    }
}
