//! The nodes that only contracts have. They use the locals that `contract` declares.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote_spanned};

use super::{Emitter, Notes, local};
use crate::code::generated;
use crate::lower::tree::{ContractOp, Expr, Sample, Var};

/// The local that holds a snapshot.
pub fn snapshot(index: usize) -> Ident {
    format_ident!("__old{index}", span = Span::mixed_site())
}

/// The local that holds a reference to the Rust value of a parameter, `self` or `result`.
pub fn reference(variable: Var) -> Ident {
    format_ident!("__rust{}", variable.0, span = Span::mixed_site())
}

/// The local that holds another pointer to what a moved parameter points to, if it is a pointer.
pub fn kept(parameter: Var) -> Ident {
    format_ident!("__kept{}", parameter.0, span = Span::mixed_site())
}

impl Emitter {
    /// The type alias, `Yes` or `No`, for whether the type of a variable borrows nothing.
    pub fn owns(variable: Var) -> Ident {
        format_ident!("__Owns{}", variable.0, span = Span::mixed_site())
    }

    /// Reads the `reference` of a variable. `age` is added to the number that tells it from others,
    /// and `iterated` says that `->` follows it.
    pub fn read_parameter(
        variable: Var,
        age: usize,
        cx: &TokenStream,
        iterated: bool,
        span: Span,
    ) -> TokenStream {
        let (span, number) = (generated(span), variable.0 + age);
        let rust = Ident::new(&reference(variable).to_string(), span);
        let owns = Self::owns(variable);
        let check = iterated.then(|| quote_spanned!(span=> , looks_into));
        quote_spanned!(span=> __ocl::read_rust!(#rust, #cx, #owns, #number #check))
    }

    pub(super) fn contract(&mut self, op: &ContractOp, expr: &Expr, notes: Notes) -> TokenStream {
        let span = generated(expr.origin.span);
        let first = expr.operands.first().map(|first| {
            self.emit(
                first,
                if matches!(op, ContractOp::MovedIdentity(_)) { notes } else { Notes::Off },
            )
        });
        match op {
            ContractOp::Old(index) => {
                let old = snapshot(*index);
                quote_spanned!(span=> #old.get(__cx))
            }
            ContractOp::OldOf { snapshot: index, asks_if_new } => {
                let (old, get) = (
                    snapshot(*index),
                    Ident::new(if *asks_if_new { "is_new" } else { "get" }, span),
                );
                quote_spanned!(span=> #old.#get(#first, __cx))
            }
            ContractOp::Moved { snapshot: index, parameter } => {
                let (old, kept, rust, variable) = (
                    snapshot(*index),
                    kept(*parameter),
                    reference(*parameter),
                    local(*parameter, span),
                );
                let read =
                    Self::read_parameter(*parameter, 0, &quote_spanned!(span=> __cx), false, span);
                quote_spanned!(span=> match #kept {
                    __ocl::Some(#rust) => {
                        let #variable = #read;
                        __ocl::val(#first, __cx)
                    }
                    __ocl::None => #old.get(__cx),
                })
            }
            ContractOp::MovedIdentity(variable) => {
                let rust = reference(*variable);
                quote_spanned!(span=> {

                    let __value = #first;
                    __ocl::moved_identity_check(&__value, __ocl::probe(#rust).ocl_shared()).ocl_check();
                    __value
                })
            }
            ContractOp::LastingIdentity(property) => {
                let element = quote_spanned!(span=> __ocl::scope_types(&(__ocl::any_element(|| __ocl::Clone::clone(&__value)), ())));
                let needed = match property {
                    Some(name) => self.names.optional_entry(&name.text, &element, span),
                    None => quote_spanned!(span=> __ocl::ALWAYS),
                };
                quote_spanned!(span=> {

                    let __value = #first;
                    __ocl::identity_check(&__value, #needed).ocl_check();
                    __value
                })
            }
            ContractOp::Sample(Sample::Value) => quote_spanned!(span=> __ocl::any_value(|| #first)),
            ContractOp::Sample(Sample::Element) => {
                quote_spanned!(span=> __ocl::any_element(|| #first))
            }
            ContractOp::Sample(Sample::Leaf) => quote_spanned!(span=> __ocl::any_leaf(|| #first)),
            ContractOp::Sent { message, given } => {
                let (message, count, mut values) =
                    (self.names.marker(message), given.len(), expr.operands[1..].iter());
                let arguments =
                    given.iter().map(|given| match given.then(|| values.next()).flatten() {
                        Some(value) => {
                            let value = self.emit(value, notes);
                            quote_spanned!(span=> __ocl::Some(__ocl::val(#value, __cx).into_any()))
                        }
                        None => quote_spanned!(span=> __ocl::None),
                    });
                quote_spanned!(span=> __ocl::was_sent::<#message, _, #count>(__listener, #first, [#(#arguments),*], __cx))
            }
            ContractOp::OwnOr(name) => {
                let entry = self.names.optional_entry(
                    &name.text,
                    &quote_spanned!(span=> __ocl::scope_types(&__scopes)),
                    span,
                );
                let otherwise = self.emit(&expr.operands[1], Notes::Off);
                quote_spanned!(span=> {
                    let __scopes = (#first, ());
                    __ocl::read_or(__ocl::entry::<false, _, _>(#entry, &__scopes, __cx), || #otherwise, __cx)
                })
            }
            ContractOp::IsNew => quote_spanned!(span=> __ocl::invalid()),
        }
    }
}
