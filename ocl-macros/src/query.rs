//! `ocl!(bindings; expression)`.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote_spanned};
use syn::{
    Token,
    ext::IdentExt,
    parse::{Parse, ParseStream, Parser},
    punctuated::Punctuated,
    spanned::Spanned,
};

use crate::{
    code::{code, generated, list, promise},
    emit::{Emitter, Notes, local, under_arrow},
    lower::{Environment, Lowering, Role},
    names,
    syntax::{Dialect, Source, parse_expression},
    tokens::is_punct,
};

/// `name = value`, or `name` for the Rust variable of that name.
struct Binding {
    name: Ident,
    value: TokenStream,
}

impl Parse for Binding {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let expected = |span| {
            syn::Error::new(
                span,
                "OCL syntax error: a binding is `name` or `name = value`, as in `ocl!(self = &shop, limit; …)`",
            )
        };
        let name = input.call(Ident::parse_any).map_err(|error| expected(error.span()))?;
        let value = match input.parse::<Option<Token![=]>>()? {
            Some(_) => input.parse::<syn::Expr>()?.into_token_stream(),
            None if input.is_empty() || input.peek(Token![,]) => name.to_token_stream(),
            None => return Err(expected(input.span())),
        };
        Ok(Self { name, value })
    }
}

pub fn expand(input: TokenStream, rewrite: bool) -> TokenStream {
    query(input, rewrite).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        code!({ #error })
    })
}

fn query(input: TokenStream, rewrite: bool) -> syn::Result<TokenStream> {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let (bindings, body) = match tokens.iter().position(|token| is_punct(Some(token), ';')) {
        Some(at) => (&tokens[..at], &tokens[at + 1..]),
        None => (&[][..], &tokens[..]),
    };
    let mut bindings: Vec<_> = Punctuated::<Binding, Token![,]>::parse_terminated
        .parse2(bindings.iter().cloned().collect())?
        .into_iter()
        .collect();
    if let Some(twice) = bindings
        .iter()
        .enumerate()
        .find(|(at, it)| bindings[..*at].iter().any(|earlier| earlier.name == it.name))
    {
        return Err(syn::Error::new(
            twice.1.name.span(),
            format!("OCL name error: `{}` is bound twice", twice.1.name),
        ));
    }
    if let Some(at) = bindings.iter().position(|binding| binding.name == "crate") {
        crate::runtime_path::parse_given.parse2(bindings.remove(at).value)?;
    }
    let dialect = match bindings.iter().position(|binding| binding.name == "dialect") {
        Some(at) => Dialect::from_literal(&syn::parse2(bindings.remove(at).value)?)?,
        None => Dialect::default(),
    };

    let environment = Environment { dialect, ..Environment::default() };
    let mut lowering = Lowering::new(&environment);
    let variables: Vec<_> = bindings
        .iter()
        .map(|binding| lowering.declare(&names::unraw(&binding.name), Role::Object))
        .collect();
    let source = Source::new(body.iter().cloned().collect(), Span::call_site())?;
    let expr = lowering.expression(&source, &parse_expression(&source, dialect)?)?;

    let mut emitter = Emitter::default();
    emitter.as_written = !rewrite;
    let value = emitter.value(&expr, Notes::Off, None);
    let references: Vec<_> = (0..bindings.len())
        .map(|at| format_ident!("__rust{at}", span = generated(bindings[at].value.span())))
        .collect();
    let reads =
        variables.iter().zip(&references).filter(|(variable, _)| expr.uses(**variable)).map(
            |(variable, rust)| {
                let (number, local) = (variable.0, local(*variable, rust.span()));
                let warnings = expr.arrows_after(*variable).into_iter().map(|arrow| under_arrow(&code!(__ocl::arrowed(#rust)), arrow));
 let check = expr.iterates(*variable).then(|| quote_spanned!(rust.span()=> , looks_into));
                quote_spanned!(rust.span()=> let #local = __ocl::read_rust!(#rust, __cx, __ocl::Yes, #number #check); #(#warnings)*)
            },
        );
    let named = |name: &str| {
        bindings.iter().position(|binding| binding.name == name).map(|at| &references[at])
    };
    // With no `self`, the scope is all that is bound, so that `allInstances` is never empty by mistake.
    let root_at = |root| code!(__ocl::probe(#root).ocl_root(#root));
    let scope = match named("scope") {
        Some(scope) => {
            let scope = quote_spanned!(scope.span()=> __ocl::AsScope::as_scope(#scope));
            let seen = named("self").map(root_at).map(|this| code!(__ocl::SeenFrom(#scope, #this)));
            seen.unwrap_or(scope)
        }
        None if bindings.is_empty() => code!(__ocl::NoScope),
        None => {
            let roots =
                named("self").map_or_else(|| references.iter().collect(), |this| vec![this]);
            list(roots.into_iter().map(root_at))
        }
    };
    let (prelude, values) = (emitter.names.prelude(), bindings.iter().map(|Binding { value, .. }| quote_spanned!(generated(value.span())=> (#value).ocl_borrowed())));
    let promise = promise();
    Ok(code!({ #prelude

        match (#(#values,)*) {
            (#(#references,)*) => __ocl::query(#promise, #scope, |__cx, __within| { #(#reads)* __ocl::export(#value, __cx, __within) }),
        }
    }))
}
