//! The code that checks preconditions and postconditions.
//!
//! It expects `__call`, `__ON`, and a `reference` local for each parameter that is readable there.
//! It hands a violation, as `__violation`, to the statement `fail`.

use proc_macro2::{Ident, Span, TokenStream};

use super::{
    clauses::{Check, Checks},
    signature::{Parameter, Passing, Signature},
};
use crate::{
    clause::Piece,
    code::{code, list, promise},
    emit::{Emitter, Notes, kept, local, reference, snapshot, under_arrow},
    lower::tree::{Expr, Var},
};

pub struct Checker<'c> {
    pub checks: &'c Checks,
    pub signature: &'c Signature,
    pub emitter: &'c mut Emitter,
    pub fail: TokenStream,
    /// Whether the body may want to be the only owner of an `Rc` or `Arc` that it is given.
    pub unwraps: bool,
}

impl Checker<'_> {
    pub(super) fn parameters(&self) -> impl DoubleEndedIterator<Item = (Var, &Parameter)> {
        self.signature.numbered()
    }

    pub(super) fn this(&self) -> Option<Var> {
        self.signature.receiver().map(|_| Var(0))
    }

    /// Reads each parameter that `expr` uses, and `result`. `age` tells old values from new ones.
    pub(super) fn bindings(&self, expr: &Expr, age: usize) -> TokenStream {
        let each = expr.free_variables().into_iter().filter_map(|variable| {
            let (value, rust) = (local(variable, expr.origin.span), reference(variable));
            let cx = match self.signature.parameters.get(variable.0) {
                Some(parameter) if parameter.passing != Passing::Moved => {
                    code!(__cx.at_address(#rust))
                }
                None if Some(variable) != self.checks.result => return None,
                _ => code!(__cx),
            };
            let read = Emitter::read_parameter(
                variable,
                age,
                &cx,
                expr.iterates(variable),
                expr.origin.span,
            );
            let warnings = expr
                .arrows_after(variable)
                .into_iter()
                .map(|arrow| under_arrow(&code!(__ocl::arrowed(#rust)), arrow));
            Some(code!(let #value = #read; #(#warnings)*))
        });
        each.collect()
    }

    /// The scope at entry. What is `moved` in belongs to it, or else counts as new.
    pub(super) fn roots_at_entry(&self, moved: bool) -> TokenStream {
        list(self.parameters().map(|(variable, parameter)| {
            let rust = reference(variable);
            match parameter.passing {
                Passing::Moved if moved || parameter.is_receiver() => {
                    code!(__ocl::probe(#rust).ocl_moved(#rust))
                }
                Passing::Moved => code!(__ocl::probe(#rust).ocl_lasting(#rust)),
                _ => code!(__ocl::probe(#rust).ocl_root(#rust)),
            }
        }))
    }

    /// `adjust` may change the context, and `guard` the verdict.
    fn clause(
        &mut self,
        check: &Check,
        kind: &TokenStream,
        adjust: &TokenStream,
        guard: impl Fn(TokenStream) -> TokenStream,
        excused: &TokenStream,
    ) -> TokenStream {
        let Check { name, text, place, expr, options, message, .. } = check;
        let about = code!(__ocl::invariant(#name, __ocl::ConstraintKind::#kind, #text, #place));
        let (about, message) = (options.applied_to(about, &code!()), self.message(message, adjust));
        let (bindings, this, fail) = (self.bindings(expr, 0), self.this(), self.fail.clone());
        let (value, promise) = (self.emitter.verdict(expr, Notes::All, this), promise());
        let verdict = guard(code!(__clause.verdict(__call, __roots)));
        code! {
            let __clause = __ocl::clause(#promise, #[cfg_attr(not(debug_assertions), inline(always))] move |__cx, _| { #adjust #bindings #value });
            let __verdict = #verdict;
            if !::core::matches!(__verdict, __ocl::Ok(true)) #excused {
                let __about = const { &#about };
                let __violation = __clause.explain(__call, __about, __verdict, __roots);
                #message
                #fail
            }
        }
    }

    /// The statement that adds a message to `__violation`.
    fn message(&mut self, pieces: &[Piece<Expr>], adjust: &TokenStream) -> Option<TokenStream> {
        let mut bindings = pieces
            .iter()
            .filter_map(Piece::value)
            .map(|it| self.bindings(it, 0))
            .collect::<Vec<_>>()
            .into_iter();
        let (message, promise) =
            (self.emitter.message(pieces, |_| bindings.next().unwrap_or_default()), promise());
        (!pieces.is_empty()).then(|| code! {
        let __violation = __ocl::with_message(#promise, __violation, (__call, &__roots), |__message, __cx, _| { #adjust #message });
    })
    }

    pub fn preconditions(&mut self) -> TokenStream {
        let (roots, checks, nothing) = (self.roots_at_entry(true), self.checks, code!());
        if checks.pre.is_empty() {
            return nothing;
        }
        let each = checks.pre.iter();
        let clauses =
            each.map(|it| self.clause(it, &code!(Precondition), &nothing, |v| v, &nothing));
        code!(if __ON { let __roots = #roots; #(#clauses)* })
    }

    /// `readable` are the parameters that have a `reference` at exit. `__result` is a reference.
    pub fn postconditions(
        &mut self,
        readable: &[Var],
        guard: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (always, on_success): (Vec<_>, Vec<_>) =
            self.checks.post.iter().partition(|it| it.on_error);
        let unit = || quote::format_ident!("__unit", span = Span::mixed_site());
        let result = self.checks.result.map_or_else(unit, reference);
        let value = code!(__ocl::probe(__result).ocl_result(__result));
        let on_success = self.at_exit(&on_success, (&result, value), readable, &guard);
        let always = self.at_exit(&always, (&unit(), code!(__ocl::Some(&()))), readable, &guard);
        code!(#on_success #always)
    }

    /// Checks some postconditions if there is a `value` for `result`.
    fn at_exit(
        &mut self,
        posts: &[&Check],
        (result, value): (&Ident, TokenStream),
        readable: &[Var],
        guard: &impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let checks = self.checks;
        if posts.is_empty() {
            return TokenStream::new();
        }
        let kept: Vec<_> = self.kept_parameters().into_iter().map(kept).collect();
        let parameters = readable.iter().map(|&variable| reference(variable));
        let parameters = parameters.map(|rust| code!(__ocl::probe(#rust).ocl_root(#rust)));
        // A clone is no instance of its class; what a pointer leads to is.
        let pointers = kept
            .iter()
            .map(|kept| code!(#kept.map(|__kept| __ocl::probe(__kept).ocl_lasting(__kept))));
        let returned = code!(__ocl::probe(#result).ocl_moved(#result));
        let roots = list(parameters.chain(pointers).chain([returned]));

        let (survivors, offer) = (!self.navigated().is_empty())
            .then(|| (code!(let __survivors = &__survivors;), code!(__survivors.offer(__cx);)))
            .unzip();
        let adjust = code!(let __cx = __places.at_exit(__cx); #offer);
        // Asked only after a failure, as it costs more than most postconditions.
        let excused = if self.signature.is_query() { code!(&&!__ocl::in_query()) } else { code!() };
        let clauses: TokenStream = posts
            .iter()
            .map(|check| self.clause(check, &code!(Postcondition), &adjust, guard, &excused))
            .collect();
        let snapshots = (0..checks.snapshots.len()).map(snapshot);
        let listener = checks.listens().then(|| code!(let __listener = &__listener;));
        code! {
            if let (true, __ocl::Some(#result)) = (__entry.is_enabled(), #value) {
                let __places = __entry.places();
                #listener #survivors
                #(let #snapshots = #snapshots.lend();)*
                #(let #kept = #kept.as_ref();)*
                let __roots = #roots;
                #clauses
            }
        }
    }
}
