//! Iterators, whose bodies become closures.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::{Emitter, Notes, generated, inlined, local, owned};
use crate::lower::{
    library::{self, Iterator, IteratorKind},
    tree::{Expr, Var},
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
        let mut value = self.emit(body, if deciding { notes } else { notes.quiet() });
        let tests = [
            &library::SELECT,
            &library::REJECT,
            &library::FOR_ALL,
            &library::EXISTS,
            &library::ONE,
            &library::ANY,
        ];
        if tests.contains(&iterator) {
            // Converted here, so that an error underlines the body and not the iterator.
            let verdict = self.boolean(body, value);
            value = quote_spanned!(generated(body.origin.span)=> __ocl::conform::<__ocl::types::Boolean, _, _>(#verdict));
        }
        let (variable, inlined) = (local(variable, span), inlined());
        if iterator.kind == IteratorKind::Lazy {
            let owned = owned(expr, body);
            return quote_spanned!(span=> { let __source = #source; #owned __ocl::#function(__source, #inlined move |#variable| #value, __cx) });
        }
        let rest = match (deciding, notes) {
            (true, Notes::All) => quote_spanned!(span=> __tr, #label),
            (true, _) => quote_spanned!(span=> __ocl::Tracer::<false>(__cx), #label),
            (false, _) => quote_spanned!(span=> __cx),
        };
        quote_spanned!(span=> __ocl::#function(#source, #inlined |#variable| #value, #rest))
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
        let next = quote_spanned!(at=> { let __next = #body; __ocl::Expr::into_val(__ocl::coercion_to(__type, &__next).coerce(__next)) });
        quote_spanned!(span=> {
            let (__source, __start) = (#source, __ocl::Expr::into_val(#start));
            let __type = __ocl::static_type(&__start);
            __ocl::iterate(__source, __start, |#element, #accumulator| #next)
        })
    }
}
