//! Small pieces of generated code, which every stage that writes Rust shares.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote_spanned;

/// As `quote!`, for generated code that belongs to no particular token of the user's.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}
pub(crate) use code;

/// A span that shows as `span` in errors, but whose locals cannot meet the user's, and whose code
/// lints leave alone.
pub fn generated(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// The user's tokens as a part of the expansion, so that a deprecated item among them is not
/// reported again.
pub fn adopted(tokens: TokenStream) -> TokenStream {
    let adopt = |mut token: TokenTree| {
        let span = Span::call_site().located_at(token.span());
        match &token {
            // It means the crate that its span belongs to.
            TokenTree::Ident(name) if name == "$crate" => return token,
            TokenTree::Group(group) => {
                token = Group::new(group.delimiter(), adopted(group.stream())).into()
            }
            _ => {}
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(adopt).collect()
}

/// The file and line of `span`, as two arguments.
pub fn place(span: Span) -> TokenStream {
    quote_spanned!(span=> ::core::file!(), ::core::line!())
}

/// `(first, (second, ()))`, as a value, pattern or type.
pub fn list(items: impl DoubleEndedIterator<Item = TokenStream>) -> TokenStream {
    items.rfold(code!(()), |rest, first| code!((#first, #rest)))
}

/// The runtime's `Yes` or `No`.
pub fn flag(on: bool) -> TokenStream {
    if on { code!(__ocl::Yes) } else { code!(__ocl::No) }
}

/// The marker that `lookup` gives. rustc works out its type, and compiles none of it.
pub fn typed_only(lookup: &TokenStream, span: Span) -> TokenStream {
    quote_spanned!(span=> if false { #lookup } else { __ocl::Marker::NEW })
}

/// A `&'static Site` that no other place in the program has.
pub fn site() -> TokenStream {
    code!({
        static __SITE: __ocl::Site = __ocl::Site(0);
        &__SITE
    })
}

/// What lets generated code into an evaluation. See the runtime's `memory`.
pub fn promise() -> TokenStream {
    // An `unsafe` block would make clippy call the user's method unsafe.
    code!({
        enum __Generated {}
        unsafe impl __ocl::Vouches for __Generated {}
        __ocl::Promise::by::<__Generated>()
    })
}

/// An item that sets off the lint `deprecated` at `span`: a stable macro has no other way to warn.
pub fn warning(span: Span, text: &str) -> TokenStream {
    let (note, used) = (format!("OCL warning: {text}"), quote_spanned!(span=> OCL));
    code!(const _: () = { #[deprecated(note = #note)] const OCL: () = (); #used };)
}
