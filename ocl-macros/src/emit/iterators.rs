//! Iterators, whose bodies become closures.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::{Emitter, Notes, inlined, local};
use crate::{
    code::{flag, generated},
    lower::{
        library::{Iterator, IteratorKind},
        tree::{Expr, Var},
    },
};

impl Emitter {
    pub(super) fn iterator(
        &mut self,
        iterator: &Iterator,
        variable: Var,
        label: &str,
        expr: &Expr,
        notes: Notes,
    ) -> TokenStream {
        let (span, source, body) =
            (generated(expr.origin.span), &expr.operands[0], &expr.operands[1]);
        let (function, source) =
            (Ident::new(iterator.function, span), self.emit(source, notes.quiet()));
        let deciding = iterator.kind == IteratorKind::Deciding;
        // A quantifier takes the notes of one element alone, which `Notes::Undefined` does not ask for.
        let mut value = self.emit(
            body,
            match (deciding, notes) {
                (true, Notes::All) => Notes::All,
                (true, _) => Notes::Off,
                (false, _) => notes.quiet(),
            },
        );
        if iterator.tests() {
            value = self.boolean(body, value);
        }
        let (variable, inlined) = (local(variable, span), inlined(body));
        if iterator.kind == IteratorKind::Eager
            && let Some(check) = self.body_check(iterator.name, &expr.origin)
        {
            value = quote_spanned!(span=> {
                let __type = __ocl::static_type(&#variable);
                let __next = #value;
                #check
                __next
            });
        }
        if iterator.kind == IteratorKind::Lazy {
            let owned = self.owned(std::slice::from_ref(body), &expr.op.bound(), span);
            return quote_spanned!(span=> {
                let __source = #source;
                #owned
                __ocl::#function(__source, #inlined move |#variable, __cx| #value, __cx)
            });
        }
        let (explains, label) = (flag(notes == Notes::All), super::notes::label(label, expr));
        let witness = deciding.then(|| quote_spanned!(span=> (#explains, #label),));
        quote_spanned!(span=> __ocl::#function(#source, #inlined |#variable, __cx| #value, #witness __cx))
    }

    pub(super) fn iterate(
        &mut self,
        element: Var,
        accumulator: Var,
        expr: &Expr,
        notes: Notes,
    ) -> TokenStream {
        let (span, at) = (generated(expr.origin.span), generated(expr.operands[2].origin.span));
        let [source, start, body] =
            [0, 1, 2].map(|index| self.emit(&expr.operands[index], notes.quiet()));
        let (element, accumulator) = (local(element, span), local(accumulator, span));
        let check = self.body_check("iterate", &expr.origin);
        let next = quote_spanned!(at=> {
            let __next = #body;
            #check
            __ocl::val(__ocl::coercion_to(__type, &__next).coerce(__next, __cx), __cx)
        });
        quote_spanned!(span=> {
            let (__source, __start) = (#source, __ocl::val(#start, __cx));
            let __type = __ocl::static_type(&__start);
            __ocl::iterate(__source, __start, |#element, #accumulator, __cx| #next, __cx)
        })
    }
}
