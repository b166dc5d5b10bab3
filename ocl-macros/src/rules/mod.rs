//! Rule files.

use proc_macro2::TokenStream;

pub fn expand(_: TokenStream) -> TokenStream {
    quote::quote!(compile_error!("OCL rule error: rule files are not available");)
}
