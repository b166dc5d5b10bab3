//! The nodes that `rewrite` makes.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use super::{Emitter, Notes, inlined, local};
use crate::{
    code::{generated, list, site},
    lower::{
        library,
        tree::{Constant, Expr, Op, Rewritten, Var},
    },
};

impl Emitter {
    pub(super) fn rewritten(&mut self, op: &Rewritten, expr: &Expr, notes: Notes) -> TokenStream {
        let (span, first) = (generated(expr.origin.span), &expr.operands[0]);
        let site = site();
        match op {
            Rewritten::Cells(cells) => {
                let (body, yields_locks) = (self.emit(first, notes), self.releases);
                let cells: Vec<_> = cells.iter().map(|cell| local(*cell, span)).collect();
                quote_spanned!(span=> {
                    #(let #cells = &__ocl::Hoisted::new(__cx, #yields_locks);)*
                    __ocl::keep(#body, __cx)
                })
            }
            Rewritten::Once { cell, per_scope } => {
                let (cell, value) = (local(*cell, span), self.emit(first, notes));

                let value = match per_scope {
                    true => {
                        quote_spanned!(span=> __ocl::once_per_scope(#site, &#cell.holder, __cx, || #value))
                    }
                    false => quote_spanned!(span=> __ocl::keep(#value, __cx)),
                };
                quote_spanned!(span=> __ocl::once(#cell, __cx, || #value))
            }
            Rewritten::ReadOnce(cell) => match &first.op {
                Op::Property { name, .. } | Op::Bare(name) => {
                    let value = self.property(name, first, Some(*cell), notes);
                    notes.around(first, self.this, value)
                }
                _ => self.emit(first, notes),
            },
            Rewritten::Watched(cell) => {
                let (cell, variable) = (local(*cell, span), self.emit(first, notes));
                quote_spanned!(span=> __ocl::watched(&#cell.holder, #variable))
            }
            Rewritten::Matching { cell, variable, per_scope } => {
                let (keys, probes) = expr.operands[1..].split_at(expr.operands.len() / 2);
                let source = self.emit(first, notes);
                let (key, probe) =
                    (self.side(keys, Some(*variable), span), self.side(probes, None, span));
                let cell = local(*cell, span);
                match per_scope {
                    true => {
                        quote_spanned!(span=> __ocl::matching_in_scope(#site, #cell, #source, #key, #probe, __cx))
                    }
                    false => quote_spanned!(span=> __ocl::matching(#cell, #source, #key, #probe)),
                }
            }
            Rewritten::PairsDiffer { variable, neutral } => {
                let (source, keys) =
                    (self.emit(first, Notes::Off), self.keys(&expr.operands[2..], span));
                let (variable, alone) = (
                    local(*variable, span),
                    self.operand('b', &expr.operands[1], Notes::Off, false),
                );
                let inlined = inlined(expr);
                quote_spanned!(span=> __ocl::pairs_differ(#source, #neutral, #inlined |#variable, __cx| #alone, #inlined |#variable, __cx| #keys, __cx))
            }
        }
    }

    /// One side of a join, as a closure that owns its variables.
    fn side(&mut self, side: &[Expr], variable: Option<Var>, span: Span) -> TokenStream {
        let (owned, keys) =
            (self.owned(side, variable.as_slice(), span), self.keys(&side[1..], span));
        let value = if matches!(side[0].op, Op::Constant(Constant::Boolean(false))) {
            quote_spanned!(span=> __ocl::Some(#keys))
        } else {
            let excluded = self.operand('b', &side[0], Notes::Off, true);
            quote_spanned!(span=> match #excluded.0 { __ocl::Ok(true) => __ocl::None, _ => __ocl::Some(#keys) })
        };
        let (variable, inlined) = (
            variable.map(|variable| local(variable, span)).into_iter(),
            side.iter().try_fold(None, |_, it| inlined(it).map(Some)).flatten(),
        );
        quote_spanned!(span=> { #owned #inlined move |#(#variable,)* __cx| #value })
    }

    fn keys(&mut self, keys: &[Expr], span: Span) -> TokenStream {
        let list = self.exact_keys(keys, span);
        match keys.iter().any(super::operations::is_compared_nearly) {
            true => quote_spanned!(span=> __ocl::Tolerant(#list)),
            false => list,
        }
    }

    fn exact_keys(&mut self, keys: &[Expr], span: Span) -> TokenStream {
        if let [Expr { op: Op::Library(operation), operands, .. }, rest @ ..] = keys
            && **operation == library::MEMBERS
        {
            let (all, rest) = (self.emit(&operands[0], Notes::Off), self.exact_keys(rest, span));
            return quote_spanned!(span=> __ocl::members((__ocl::keep(#all, __cx), #rest)));
        }
        let keys = keys.iter().map(|key| {
            let key = self.operand('v', key, Notes::Off, true);
            quote_spanned!(span=> __ocl::keep(#key, __cx))
        });
        list(keys.collect::<Vec<_>>().into_iter())
    }
}
