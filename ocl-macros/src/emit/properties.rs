//! Reading a property: an own field at once, any other through the table of its owner.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use super::{Emitter, Notes, inlined, local};
use crate::{
    code::{generated, typed_only},
    lower::{
        is_library, library,
        tree::{Constant, Expr, Name, Op, Origin, OwnField, Type, Var},
    },
    names,
};

impl Emitter {
    pub(super) fn own_field(field: &OwnField, expr: &Expr, notes: Notes) -> TokenStream {
        let (span, text) = (generated(expr.origin.span), &*expr.origin.text);
        let OwnField { member, reader, .. } = field;
        let place = match member {
            Some(member) => quote_spanned!(span=> &__data.#member),
            None => quote_spanned!(span=> __data),
        };
        let value = match notes {
            Notes::All if !text.is_empty() => {
                let label = super::notes::label(text, expr);
                quote_spanned!(span=> __ocl::own_noted::<#reader, _>(#place, #label, __cx))
            }
            _ => notes.around(
                expr,
                None,
                quote_spanned!(span=> __ocl::own::<#reader, _>(#place, __cx)),
            ),
        };
        match expr.origin.arrow.filter(|_| field.may_be_text) {
            Some(arrow) => {
                let check = under_arrow(&quote_spanned!(span=> __ocl::arrowed(#place)), arrow);
                quote_spanned!(span=> { #check #value })
            }
            None => value,
        }
    }

    /// `source.name` or a bare name; with a cell, read only once unless it is a field.
    pub(super) fn property(
        &mut self,
        name: &Name,
        expr: &Expr,
        cell: Option<Var>,
        notes: Notes,
    ) -> TokenStream {
        let (span, operands) = (generated(expr.origin.span), expr.operands.as_slice());
        let (source, table, types, read) = match expr.op {
            Op::Property { safe, .. } => {
                let navigate = navigate(safe, span);
                let step = leniently(expr, quote_spanned!(span=> __found));
                let read = quote_spanned!(span=> __ocl::#navigate(#step, __source, __cx));
                (self.emit(&operands[0], notes.quiet()), "properties", "leaf_type", read)
            }
            _ => {
                let table = if operands.len() == 1 { "own_properties" } else { "in_scope" };
                let mut read = quote_spanned!(span=> __ocl::read(__found, &__source, __cx));
                if expr.is_lenient {
                    read = quote_spanned!(span=> __ocl::undefined::as_undefined(#read, __cx));
                }
                (self.scopes(operands), table, "scope_types", read)
            }
        };
        let (table, types) = (Ident::new(table, span), Ident::new(types, span));
        let types = quote_spanned!(span=> __ocl::#types(&__source));
        let found = self.imported_entry(name, &expr.origin, &types).unwrap_or_else(|| {
            let table = self.located(&expr.origin, quote_spanned!(span=> __ocl::#table(&__source)));
            self.names.entry(name, &table, &types)
        });
        let mut value = match cell.map(|cell| local(cell, span)) {
            Some(cell) => quote_spanned!(span=> __ocl::read_once(#cell, __found, || #read)),
            None => read,
        };
        if let Some(arrow) =
            expr.origin.arrow.filter(|_| !matches!(expr.op, Op::Property { safe: true, .. }))
        {
            let check = under_arrow(
                &quote_spanned!(span=> __ocl::arrowed_property(__found, &__value)),
                arrow,
            );
            value = quote_spanned!(span=> let __value = #value; #check __value);
        }
        quote_spanned!(span=> { let __source = #source; let __found = #found; #value })
    }

    /// `source.body`: the body for a single source, or collected for each element.
    pub(super) fn dot(
        &mut self,
        variable: Var,
        safe: bool,
        expr: &Expr,
        notes: Notes,
    ) -> TokenStream {
        let (span, source, body) =
            (generated(expr.origin.span), &expr.operands[0], &expr.operands[1]);
        let (source, navigate) = (self.emit(source, notes.for_source(body)), navigate(safe, span));
        let owned = self.owned(&expr.operands[1..2], &expr.op.bound(), span);
        let (inlined, variable) = (inlined(body), local(variable, span));
        let ty = matches!(&body.op, Op::Call { name, .. } if super::calls::is_about_collections(&name.text))
            .then(|| quote_spanned!(span=> let __source_type = __ocl::static_type(&__source);));
        let mut body = self.emit(body, notes.quiet());
        if let Op::Dot { is_divided: true, .. } = expr.op {
            body = quote_spanned!(span=> {
                let __rounded = #body;
                __ocl::rounding(&#variable, &__rounded).ocl_like(#variable, __rounded, __cx)
            });
        }
        let step = leniently(
            expr,
            quote_spanned!(span=> __ocl::for_each_of(&__source, #inlined move |#variable, __cx| #body)),
        );
        quote_spanned!(span=> { let __source = #source; #ty #owned __ocl::#navigate(#step, __source, __cx) })
    }

    /// The property with exactly this name among the first operands, or else the last operand.
    pub(super) fn preferred(&mut self, name: &Name, operands: &[Expr]) -> TokenStream {
        let (span, (scopes, otherwise)) =
            (generated(name.span), operands.split_at(operands.len() - 1));
        let entry = self.names.exactly(
            &name.text,
            &quote_spanned!(span=> __ocl::scope_types(&__scopes)),
            span,
        );
        let entry = typed_only(&quote_spanned!(span=> __ocl::only_property(#entry)), span);
        let warns = Ident::new("ocl_hides_variable", name.span);
        let check = (!matches!(otherwise[0].op, Op::TypeValue(_)))
            .then(|| quote_spanned!(span=> if false { __found.#warns(); }));
        let (scopes, otherwise) = (self.scopes(scopes), self.emit(&otherwise[0], Notes::Off));
        quote_spanned!(span=> {
            let __scopes = #scopes;
            let __found = #entry;
            #check
            __ocl::read_or(__ocl::entry::<false, _, _>(__found, &__scopes, __cx), || #otherwise, __cx)
        })
    }

    pub(super) fn named_qualifier(
        &mut self,
        name: &Name,
        qualifier: &Name,
        (owners, scopes): (&[Expr], &[Expr]),
    ) -> TokenStream {
        let span = generated(qualifier.span);
        let (owners, scopes) = (self.scopes(owners), self.scopes(scopes));
        let of_owners = quote_spanned!(span=> __ocl::scope_types(&__owners));
        let role = self.names.optional_entry(
            &names::directed(&name.text, &qualifier.text),
            &of_owners,
            span,
        );
        let map = self.names.optional_entry(&name.text, &of_owners, span);
        let key = self.names.optional_entry(
            &qualifier.text,
            &quote_spanned!(span=> __ocl::scope_types(&__scopes)),
            span,
        );
        quote_spanned!(span=> {
            let (__owners, __scopes) = (#owners, #scopes);
            let __found = (#role, #map, #key);
            __ocl::Qualification::qualify(__found, &__owners, &__scopes, __cx)
        })
    }

    /// `Type::name`: a literal, or a Rust constant if the name is in capitals.
    pub(super) fn literal_of(&mut self, ty: &Type, name: &Name, origin: &Origin) -> TokenStream {
        let (span, ocl, marker) =
            (generated(name.span), self.names.ty(ty), self.names.marker(name));
        if let (Type::Rust(path, _), true) =
            (ty, names::is_all_caps(&name.text) && self.vocabulary.is_none())
        {
            let constant = names::identifier(&name.text, span);
            return quote_spanned!(span=> {
                trait __Absent { const #constant: __ocl::Missing = __ocl::Missing; }
                impl<T: ?::core::marker::Sized> __Absent for T {}
                __ocl::ConstantOrLiteral::<#ocl, #marker>::read(<__ocl::ConstantsOf<#path>>::#constant, __cx)
            });
        }
        let check = self.literal_check(&ocl, name, origin);
        quote_spanned!(span=> { #check <#ocl as __ocl::HasLiterals<#marker>>::named() })
    }
}

/// A statement that warns at `arrow` if `probe` is about a string that is never null.
pub fn under_arrow(probe: &TokenStream, arrow: Span) -> TokenStream {
    let warns = Ident::new("ocl_under_arrow", arrow);
    quote_spanned!(generated(arrow)=> if false { #probe.#warns(); })
}

/// `value`, with that warning if `->` follows a literal or the result of a library operation.
pub(super) fn unless_text(expr: &Expr, value: TokenStream) -> TokenStream {
    let is_never_null = match &expr.op {
        Op::Library(operation) => {
            operation.is(library::GIVES_STRING) || **operation == library::ADD
        }
        Op::Dot { safe: false, .. } => {
            matches!(&expr.operands[1].op, Op::Call { name, .. } if is_library(&name.text))
        }
        op => matches!(op, Op::Constant(Constant::String(_))),
    };
    let Some(arrow) = expr.origin.arrow.filter(|_| is_never_null) else { return value };
    let span = generated(expr.origin.span);
    let check = under_arrow(&quote_spanned!(span=> __ocl::arrowed_result(&__value)), arrow);
    quote_spanned!(span=> { let __value = #value; #check __value })
}

fn leniently(expr: &Expr, step: TokenStream) -> TokenStream {
    if expr.is_lenient {
        quote_spanned!(generated(expr.origin.span)=> __ocl::undefined::Lenient(#step))
    } else {
        step
    }
}

fn navigate(safe: bool, span: Span) -> Ident {
    Ident::new(if safe { "navigate_safely" } else { "navigate" }, span)
}
