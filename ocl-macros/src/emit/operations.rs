//! Operators, operations after `->`, and operations that take a type.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote_spanned};

use super::{Emitter, Notes, wording};
use crate::{
    code::{code, generated, typed_only},
    lower::{
        library::{self, IteratorKind, Operation},
        tree::{Constant, Expr, Op, Rewritten, Type, TypeOp},
    },
};

impl Emitter {
    pub(super) fn operation(
        &mut self,
        operation: &Operation,
        expr: &Expr,
        notes: Notes,
    ) -> TokenStream {
        let (span, signature) = (generated(wording::culprit(expr)), operation.signature);
        let path = match expr.operands.iter().any(is_compared_nearly) {
            true if *operation == library::EQUAL => "Equality::nearly_equals",
            true if *operation == library::NOT_EQUAL => "Equality::nearly_differs",
            _ => operation.path,
        };
        let path = path.split("::").map(|segment| Ident::new(segment, span));
        let (function, scalar) =
            (quote_spanned!(span=> __ocl #(::#path)*), operation.is(library::SCALAR));
        let typed = signature.chars().zip(&expr.operands).enumerate();
        let operands: Vec<_> = typed
            .map(|(at, (letter, operand))| {
                self.operand(letter, operand, notes.for_operand(operation, at), scalar)
            })
            .collect();
        let names = ["__source", "__second", "__third"].iter().take(operands.len());
        let locals: Vec<_> = names.map(|name| Ident::new(name, span).into_token_stream()).collect();
        let other = locals.last().filter(|_| locals.len() > 1 && !signature.ends_with('i'));
        let check = match expr.is_lenient {
            true => Some(made_comparable(operation, expr.origin.span)),
            false => self.operation_check(operation, expr, other),
        };
        let unified = match signature.chars().last() {
            Some('e') => {
                Some(quote_spanned!(span=> __ocl::unify_element(&__source, &#other).ocl_unify()))
            }
            Some('c') => {
                Some(quote_spanned!(span=> __ocl::unify_elements(&__source, &#other).ocl_unify()))
            }
            _ => None,
        };
        if check.is_none() && unified.is_none() {
            return quote_spanned!(span=> #function(#(#operands,)* __cx));
        }
        let mut evaluated: Vec<_> = locals.iter().zip(&operands).collect();
        if unified.is_some() {
            // The source comes last, so that it can be an accumulator that the arguments have read.
            evaluated.reverse();
        }
        let (names, values): (Vec<_>, Vec<_>) = evaluated.into_iter().unzip();
        let unified = unified.iter().map(|probe| typed_only(probe, span));
        quote_spanned!(span=> { #(let #names = #values;)* #check #function(#(#unified,)* #(#locals,)* __cx) })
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
        if whole && self.releases && may_hold_locks(operand) {
            value = quote_spanned!(span=> __ocl::released(__cx.guards(), #value, __cx));
        }
        match (letter, &operand.op) {
            ('b', _) => self.boolean(operand, value),
            ('i', Op::Constant(Constant::Integer(_)))
            | ('s', Op::Constant(Constant::String(_))) => value,
            ('i', _) => self.converted(operand, &code!(__ocl::types::OclInteger), &value),
            ('s', _) => self.converted(operand, &code!(__ocl::types::OclString), &value),
            _ => value,
        }
    }

    /// The code `value` for `expr`, as a `Verdict`.
    pub(super) fn boolean(&mut self, expr: &Expr, value: TokenStream) -> TokenStream {
        if is_verdict(expr) {
            value
        } else {
            self.converted(expr, &code!(__ocl::types::OclBoolean), &value)
        }
    }

    fn converted(&mut self, expr: &Expr, ty: &TokenStream, value: &TokenStream) -> TokenStream {
        let (span, check) = (
            generated(expr.origin.span),
            expr.origin.excerpt.is_some().then(|| self.conformance_check(expr, ty)),
        );
        quote_spanned!(span=> {
            let __value = __ocl::val(#value, __cx);
            #check
            __ocl::Conforms::<#ty, _>::convert(__value)
        })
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
        match op {
            TypeOp::Declared => {
                let (span, check) =
                    (generated(operand.origin.span), self.conformance_check(operand, &ty));
                quote_spanned!(span=> { let __value = #value; #check __ocl::coercion::<#ty, _>(&__value).coerce(__value, __cx) })
            }
            TypeOp::IsKindOf => quote_spanned!(span=> __ocl::is_kind_of::<#ty, _>(#value, __cx)),
            TypeOp::IsTypeOf => quote_spanned!(span=> __ocl::is_type_of::<#ty, _>(#value, __cx)),
            TypeOp::AsType | TypeOp::AsSuperclass => {
                let binds = op == TypeOp::AsSuperclass;
                let how = typed_only(
                    &quote_spanned!(span=> __ocl::casting::<#ty, _>(__ocl::static_type(&__value)).ocl_cast()),
                    span,
                );
                quote_spanned!(span=> { let __value = #value; __ocl::as_type(#how, #binds, __value, __cx) })
            }
        }
    }
}

/// Whether a value is a side of USE's `=`, perhaps in the cell that keeps it for a loop.
pub(super) fn is_compared_nearly(value: &Expr) -> bool {
    match &value.op {
        Op::Library(operation) => **operation == library::AS_COMPARED,
        Op::Let(_) | Op::Rewritten(_) => value.operands.last().is_some_and(is_compared_nearly),
        _ => false,
    }
}

/// A statement that makes `__second`, or its elements, OclAny if the types cannot be compared. It then warns.
fn made_comparable(operation: &Operation, at: Span) -> TokenStream {
    let (span, method) = (generated(at), Ident::new("ocl_compare", at));
    let takes_all = operation.name.ends_with("All") || operation.name == "intersection";
    let [source, second, widen] = match (operation.is(library::SCALAR), takes_all) {
        (true, _) => ["static_type", "static_type", "compared"],
        (_, false) => ["element_type", "static_type", "compared"],
        (_, true) => ["element_type", "element_type", "all_compared"],
    }
    .map(|name| Ident::new(name, span));
    let how = typed_only(
        &quote_spanned!(span=> __ocl::undefined::comparing(__ocl::#source(&__source), __ocl::#second(&__second)).#method()),
        span,
    );
    quote_spanned!(span=> let __second = __ocl::undefined::#widen(#how, __second, __cx);)
}

/// Whether the code for `expr` gives a `Verdict`, whatever the types in it.
fn is_verdict(expr: &Expr) -> bool {
    match &expr.op {
        Op::Library(operation) => operation.is(library::PREDICATE) && !operation.softens(),
        Op::Iterator { iterator, .. } => {
            iterator.kind == IteratorKind::Deciding || **iterator == library::ONE
        }
        Op::Let(_) => is_verdict(&expr.operands[1]),
        Op::Rewritten(Rewritten::Cells(_) | Rewritten::Once { .. }) => {
            is_verdict(&expr.operands[0])
        }
        Op::Rewritten(Rewritten::PairsDiffer { .. })
        | Op::Typed(TypeOp::IsKindOf | TypeOp::IsTypeOf, _) => true,
        op => {
            matches!(op, Op::Junction { .. } | Op::InState(_) | Op::Constant(Constant::Boolean(_)))
        }
    }
}

/// Whether the node opens cells itself, and not only through operands that let go of them.
fn may_hold_locks(expr: &Expr) -> bool {
    match &expr.op {
        Op::Library(operation) if operation.is(library::SCALAR) => false,
        Op::Junction { .. } => false,
        _ => expr.any(&mut |node| node.op.reads_state()),
    }
}
