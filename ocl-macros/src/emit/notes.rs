//! Which subexpressions an explanation shows.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use crate::code::generated;
use crate::lower::{
    is_library,
    library::{self, IteratorKind, Operation},
    tree::{ContractOp, Expr, Op, Var},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notes {
    /// Nothing is ever explained.
    Off,
    /// Only what is null or invalid: the way to a value, or the body of `select` or `collect`.
    Undefined,
    All,
}

impl Notes {
    pub(super) fn quiet(self) -> Self {
        if self == Self::Off { Self::Off } else { Self::Undefined }
    }

    /// The operands of a comparison or of arithmetic explain it; the source of `size` does not.
    pub(super) fn for_operand(self, operation: &Operation, position: usize) -> Self {
        if position > 0 || operation.is(library::PREDICATE | library::SCALAR | library::OF_STRING) {
            self
        } else {
            self.quiet()
        }
    }

    /// For the source of `source.body`. The reader wants to see what an operation was asked of.
    pub(super) fn for_source(self, body: &Expr) -> Self {
        if matches!(&body.op, Op::Call { name, parentheses, .. } if *parentheses || is_library(&name.text))
        {
            self
        } else {
            self.quiet()
        }
    }

    /// Wraps the code for `expr` so that its value is noted.
    pub(super) fn around(self, expr: &Expr, this: Option<Var>, value: TokenStream) -> TokenStream {
        let (span, text) = (generated(expr.origin.span), &*expr.origin.text);
        let is_this = |node: &Expr| this.is_some() && node.op.used() == this;
        let own = matches!((&expr.op, expr.operands.as_slice()), (Op::Property { .. } | Op::Bare(_), [only]) if is_this(only));
        let value = match (&expr.op, text) {
            (Op::Variable(_), "result") => {
                quote_spanned!(span=> __ocl::noted_result(#value, __cx))
            }
            _ => value,
        };
        let is_silent = text.is_empty() || !is_telling(expr) || text == "self";
        let text = label(text, expr);
        match self {
            _ if is_silent => value,
            Self::Off => value,
            Self::Undefined if is_own_operation(&expr.op) => {
                quote_spanned!(span=> __ocl::note_undefined_result(#text, || #value, __cx))
            }
            Self::Undefined => quote_spanned!(span=> __ocl::note_undefined(#text, #value, __cx)),
            Self::All if own => {
                quote_spanned!(span=> __ocl::note_own(__ocl::before_own(__cx), #text, #value, __cx))
            }
            Self::All => quote_spanned!(span=> __ocl::note(#text, #value, __cx)),
        }
    }
}

fn is_own_operation(op: &Op) -> bool {
    matches!(op, Op::Call { name, parentheses: true, .. } if !is_library(&name.text))
}

/// Whether the reader cannot work out the value from the other notes.
fn is_telling(expr: &Expr) -> bool {
    match &expr.op {
        Op::Library(operation) => {
            !operation.is(library::PREDICATE | library::SCALAR) && reads_anything(expr)
        }
        Op::Iterator { iterator, .. } => iterator.kind != IteratorKind::Deciding,
        Op::Contract(op) => !matches!(op, ContractOp::MovedIdentity(_)),
        Op::Dot { .. } => reads_anything(&expr.operands[0]),
        Op::Variable(_)
        | Op::Iterate { .. }
        | Op::SelectBy { .. }
        | Op::CallFunction(_)
        | Op::Qualified
        | Op::Typed(..) => true,
        op => op.reads_state(),
    }
}

fn reads_anything(expr: &Expr) -> bool {
    expr.any(&mut |node| {
        node.op.reads_state() || node.op.used().is_some() || matches!(node.op, Op::Contract(_))
    })
}

/// The text of a note, with the routes to what `expr` reads, as the runtime's `Note` takes them.
pub(super) fn label(text: &str, expr: &Expr) -> String {
    match &*expr.origin.reads {
        "" if !text.contains('\0') => text.into(),
        reads => format!("{text}\0{reads}"),
    }
}
