//! Traits with clauses under `mockall::automock`, which must not see the hidden methods.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{
    Attribute, Ident, Item, ItemTrait, TraitItem, TraitItemFn, TypeParamBound,
    parse::{ParseStream, Parser},
    parse_quote,
};

use crate::{
    code::code,
    tokens::{is_punct, is_word, mentions},
};

/// The `#[cfg]`s under which the trait is mocked, if it ever is.
fn conditions(attributes: &[Attribute]) -> Option<TokenStream> {
    let is_automock = |it: &&Attribute| {
        !it.path().is_ident("doc")
            && mentions(it.meta.to_token_stream(), &|it| is_word(it, "automock"))
    };
    let automock = attributes.iter().find(is_automock)?;
    let condition =
        automock.meta.require_list().ok().filter(|list| list.path.is_ident("cfg_attr")).map(
            |list| {
                let condition =
                    list.tokens.clone().into_iter().take_while(|token| !is_punct(Some(token), ','));
                code!(#[cfg(#(#condition)*)])
            },
        );
    let own = attributes.iter().filter(|it| it.path().is_ident("cfg"));
    Some(code!(#condition #(#own)*))
}

/// Adds the supertrait `marker` and the `hooks` to the trait; if it is mocked, only after that.
/// Gives the impl that exempts the mock, which is only as good as its expectations.
pub fn add_hooks(
    item: &mut ItemTrait,
    marker: &TokenStream,
    hooks: Vec<TraitItem>,
) -> Option<TokenStream> {
    let Some(conditions) = conditions(&item.attrs) else {
        item.supertraits.push(parse_quote!(#marker));
        item.items.extend(hooks);
        return None;
    };
    let (runtime, mock) = (crate::runtime_path::runtime(), format_ident!("Mock{}", item.ident));
    // mockall would copy `#[track_caller]` to items that cannot have it.
    let mut tracked = Vec::new();
    for method in methods(item) {
        if method.attrs.extract_if(.., |it| it.path().is_ident("track_caller")).count() > 0 {
            tracked.push(method.sig.ident.clone());
        }
    }
    item.attrs
        .push(parse_quote!(#[#runtime::__private::instrument(#marker; #(#tracked)*; #(#hooks)*)]));
    let mut generics = item.generics.clone();
    generics.type_params_mut().for_each(|it| it.bounds.push(parse_quote!('static)));
    let (parameters, arguments, predicates) = generics.split_for_impl();
    Some(code!(#conditions impl #parameters #marker for #mock #arguments #predicates {}))
}

fn methods(item: &mut ItemTrait) -> impl Iterator<Item = &mut TraitItemFn> {
    item.items.iter_mut().filter_map(|it| if let TraitItem::Fn(it) = it { Some(it) } else { None })
}

/// The attribute that does so afterwards.
pub fn expand_hooks(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let parse = |input: ParseStream<'_>| {
        let marker: TypeParamBound = input.parse()?;
        input.parse::<syn::Token![;]>()?;
        let tracked: Vec<Ident> = std::iter::from_fn(|| input.parse().ok()).collect();
        input.parse::<syn::Token![;]>()?;
        Ok((marker, tracked, input.parse::<TokenStream>()?))
    };
    let (Ok(Item::Trait(mut declared)), Ok((marker, tracked, hooks))) =
        (syn::parse2(item.clone()), parse.parse2(arguments))
    else {
        return item;
    };
    for method in methods(&mut declared).filter(|it| tracked.contains(&it.sig.ident)) {
        method.attrs.push(parse_quote!(#[track_caller]));
    }
    declared.supertraits.push(marker);
    declared.items.push(TraitItem::Verbatim(hooks));
    quote!(#declared)
}
