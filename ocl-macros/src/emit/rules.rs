//! What goes with the body of a constraint: its message, and the fields that it is about.

use proc_macro2::TokenStream;

use super::{
    Emitter, Notes,
    routes::{Router, Routes},
};
use crate::{
    clause::Piece,
    code::code,
    lower::tree::{Expr, Var},
};

/// An invariant, as code.
pub struct Invariant {
    pub verdict: TokenStream,
    /// What it reads of `self`.
    pub routes: Routes,
    /// The members of the runtime's `RuleOptions` that say which fields it is about.
    pub fields: TokenStream,
}

impl Emitter {
    /// The routes to what `expr` reads of `this`.
    pub fn routes(&self, expr: &Expr, this: Var) -> Routes {
        Router::new(this, &self.extensions).visit(&mut expr.clone())
    }

    /// `at` are the fields that it names.
    pub fn invariant(&mut self, mut expr: Expr, at: &[Expr], this: Var) -> syn::Result<Invariant> {
        let mut router = Router::new(this, &self.extensions);
        let (routes, quantified) = (router.visit(&mut expr), router.quantified.text());
        let mut fields = TokenStream::from_iter(
            (!quantified.is_empty()).then(|| code!(quantified: #quantified,)),
        );
        let (mut named, mut checks) = (Routes::default(), TokenStream::new());
        for field in at {
            let routes = self.routes(field, this);
            if routes.exact.as_ref().is_none_or(String::is_empty) {
                let advice = "`at` names a field, as in `at = checkOut` or `at = address.zip`";
                return Err(field.origin.error(format!("OCL model error: {advice}")));
            }
            let read = self.value(field, Notes::Off, None);
            checks.extend(code!(if false { let _ = #read; }));
            named.all.extend(routes.all);
        }
        let (mut verdict, named) = (self.verdict(&expr, Notes::All, Some(this)), named.text());
        if !at.is_empty() {
            fields.extend(code!(at: #named,));
            verdict = code!({ #checks #verdict });
        }
        Ok(Invariant { verdict, routes, fields })
    }

    /// Statements that write a message to `__message`. `bind` gives the locals that a value needs.
    pub fn message(
        &mut self,
        pieces: &[Piece<Expr>],
        mut bind: impl FnMut(&Expr) -> TokenStream,
    ) -> TokenStream {
        let statements = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => code!(__message.push_str(#text);),
            Piece::Value(expr) => {
                let (locals, value) = (bind(expr), self.value(expr, Notes::Off, None));
                code!(__ocl::message_value(__message, __cx, || { #locals #value });)
            }
        });
        statements.collect()
    }
}
