//! Operators, operations after `->`, and operations that take a type.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote_spanned};

use super::{Emitter, Notes, calls, gates, generated};
use crate::lower::{
    library::{self, Operation},
    tree::{Expr, Type, TypeOp},
};

impl Emitter {
    pub(super) fn operation(
        &mut self,
        operation: &Operation,
        expr: &Expr,
        notes: Notes,
    ) -> TokenStream {
        let (span, signature) = (generated(gates::culprit(expr)), operation.signature);
        let (function, scalar) =
            (Ident::new(operation.function, span), operation.is(library::SCALAR));
        let typed = signature.chars().zip(&expr.operands).enumerate();
        let operands = typed.map(|(at, (letter, operand))| {
            self.operand(letter, operand, notes.for_operand(operation, at), scalar)
        });
        let operands: Vec<_> = operands.collect();
        let context = signature.ends_with('x').then(|| quote_spanned!(span=> __cx));
        let join = match signature.chars().last() {
            Some('e') => Some(Ident::new("join_element", span)),
            Some('c') => Some(Ident::new("join_elements", span)),
            _ => None,
        };
        let names = ["__source", "__second", "__third"].iter().take(operands.len());
        let locals: Vec<_> = names.map(|name| Ident::new(name, span).into_token_stream()).collect();
        let other = locals.last().filter(|_| locals.len() > 1 && !signature.ends_with('i'));
        let gate = self.operation_gate(operation, expr, other);
        // Where the result's type depends on a rule, rustc reports a broken rule both at the operand and
        // at the call. With the operands in locals, those are one place and one error.
        let computes_type = context.is_some() || operation.function == "keys";
        if gate.is_none() && join.is_none() && !computes_type {
            return quote_spanned!(span=> __ocl::#function(#(#operands,)* #context));
        }
        let joined =
            join.map(|join| quote_spanned!(span=> __ocl::#join(&__source, &#other).ocl_join(),));
        let mut evaluated: Vec<_> = locals.iter().zip(&operands).collect();
        if joined.is_some() {
            // The source comes last, so that it can be an accumulator that the arguments have read.
            evaluated.reverse();
        }
        let (names, values): (Vec<_>, Vec<_>) = evaluated.into_iter().unzip();
        let import = joined.is_some().then(|| quote_spanned!(span=> use __ocl::Join as _;));
        quote_spanned!(span=> {
            #import
            let (#(#names,)*) = (#(#values,)*);
            #gate
            __ocl::#function(#joined #(#locals,)* #context)
        })
    }

    /// An operand as its letter in a signature asks. With `whole`, all of its value is used at once.
    pub(super) fn operand(
        &mut self,
        letter: char,
        operand: &Expr,
        notes: Notes,
        whole: bool,
    ) -> TokenStream {
        let (span, mut value) = (generated(operand.origin.span), self.emit(operand, notes));
        if whole && self.releases && calls::may_hold_locks(operand) {
            value = quote_spanned!(span=> __ocl::released(__cx, || #value));
        }
        match letter {
            'b' => {
                let value = self.boolean(operand, value);
                quote_spanned!(span=> __ocl::boolean(#value))
            }
            'i' => {
                let value = self.integer(operand, value);
                quote_spanned!(span=> __ocl::conform::<__ocl::types::Integer, _, _>(#value))
            }
            _ => value,
        }
    }

    pub(super) fn typed(
        &mut self,
        op: TypeOp,
        ty: &Type,
        operand: &Expr,
        span: Span,
        notes: Notes,
    ) -> TokenStream {
        let ty = self.names.ty(ty);
        let value = self.emit(operand, if op == TypeOp::Declared { notes } else { notes.quiet() });
        let cast = |method: TokenStream| {
            quote_spanned!(span=> {
                use __ocl::Cast as _;
                let __value = #value;
                __ocl::casting::<#ty, _>(&__value).#method(__value)
            })
        };
        match op {
            TypeOp::Declared => {
                let value = self.conforming(operand, &ty, value.clone());
                quote_spanned!(span=> { let __value = #value; __ocl::coercion::<#ty, _>(&__value).coerce(__value) })
            }
            TypeOp::IsKindOf => quote_spanned!(span=> __ocl::is_kind_of::<#ty, _>(#value)),
            TypeOp::IsTypeOf => quote_spanned!(span=> __ocl::is_type_of::<#ty, _>(#value)),
            TypeOp::AsType => cast(quote_spanned!(span=> ocl_as_type)),
            TypeOp::Narrow => cast(quote_spanned!(span=> ocl_narrow)),
        }
    }
}
