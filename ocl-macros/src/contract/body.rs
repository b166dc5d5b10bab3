//! Running the user's body so that every way out of it leads to the checks.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Block, FnArg, Pat};

use super::signature::{Passing, Signature};
use crate::{
    code::code,
    tokens::{is_word, mentions},
};

/// The user's statements, in braces that lints know to be generated.
pub fn statements(body: &Block) -> TokenStream {
    let statements = &body.stmts;
    code!({ #(#statements)* })
}

/// Whether the body calls what another `Rc` or `Arc` to the same value would make fail or copy.
pub fn unwraps(body: &Block) -> bool {
    let has = |words: &[&str]| {
        mentions(body.to_token_stream(), &|token| words.iter().any(|word| is_word(token, word)))
    };
    has(&["Rc", "Arc"])
        && has(&["try_unwrap", "into_inner", "unwrap_or_clone", "get_mut", "make_mut"])
}

/// The body of a function that has no checks at exit, out of reach of `#[track_caller]`: a panic
/// in it, or a broken contract of what it calls, names its own line.
pub fn untracked(signature: &Signature, body: &Block) -> TokenStream {
    let (result, body) = (signature.annotation(), statements(body));
    code!(__ocl::run_body(move || #result #body))
}

/// The body as an expression that `return` and `?` cannot leave, and that gives back each `&mut`.
pub fn enclosed(rust: &mut syn::Signature, signature: &Signature, body: &Block) -> TokenStream {
    let lent_self = signature.receiver().filter(|receiver| receiver.passing == Passing::Mutable);
    // A future that only borrowed its parameters would need them to be `Sync`.
    let owned_inside = signature.is_async && lent_self.is_some();
    let (mut reborrowed, mut moved) = (TokenStream::new(), TokenStream::new());
    for input in &mut rust.inputs {
        let FnArg::Typed(typed) = input else { continue };
        let Pat::Ident(pattern) = &mut *typed.pat else { continue };
        let mut whole = signature.parameters.iter().filter(|it| it.position.is_some());
        let Some(parameter) = whole.find(|it| it.ident == pattern.ident) else { continue };
        let (ident, is_lent) = (&parameter.ident, parameter.passing == Passing::Mutable);
        let mutability = if is_lent || owned_inside { pattern.mutability.take() } else { None };
        if is_lent {
            let mutability = mutability.filter(|_| !owned_inside);
            reborrowed.extend(code!(let #mutability #ident = &mut *#ident;));
        }
        if owned_inside {
            moved.extend(code!(let #mutability #ident = #ident;));
        }
    }
    let body = statements(body);
    if !signature.is_async {
        // Reborrowed inside, a cursor that the body moves along can be its result.
        let result = signature.annotation();
        return code!(__ocl::run_body(|| #result { #reborrowed #body }));
    }
    let result = signature.result_type();
    let hint =
        code!(if let __ocl::Some(__never) = __ocl::result_hint::<#result>() { return __never; });
    match lent_self.map(|receiver| &receiver.ident) {
        Some(this) => {
            code!({ #reborrowed async { let _ = &mut *#this; #moved #hint #body }.await })
        }
        None => code!({ #reborrowed async move { #hint #body }.await }),
    }
}
