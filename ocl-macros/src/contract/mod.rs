//! `#[contract]`, `#[pre]`, `#[post]` and `#[called]`.

mod block;
mod body;
mod bounds;
mod checks;
mod clauses;
mod conditional;
mod entry;
mod lifetimes;
mod mocks;
mod signature;
mod traits;
mod usage;
mod weave;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, ImplItemFn, Item, parse::Parser};

pub use self::mocks::expand_hooks;
use self::{
    block::MethodOptions,
    clauses::Written,
    weave::{Contract, Function, Weaver},
};
use crate::{
    clause::Clause, code::code, emit::Emitter, errors::Errors, lower::Environment, syntax::Dialect,
};

/// The attributes that are clauses of a function.
const CLAUSES: &[&str] = &["pre", "post", "called"];

/// The arguments of `#[contract(…)]`.
#[derive(Clone, Default)]
pub struct Options {
    dialect: Dialect,
    debug_only: bool,
    returns_errors: bool,
    file: Option<syn::LitStr>,
}

impl Options {
    /// These, with what the arguments change.
    fn with(&self, arguments: TokenStream, errors: &mut Errors) -> syn::Result<Self> {
        let mut options = self.clone();
        let parser = syn::meta::parser(|meta| {
            match meta.path.get_ident().map(ToString::to_string).as_deref() {
                Some("crate") => crate::runtime_path::parse_given(meta.value()?)?,
                Some("debug") => options.debug_only = true,
                Some("file") => { if let Some(earlier) = options.file.replace(meta.value()?.parse()?) {
 errors.warn(earlier.span(), "only the last `file` is read; let that one `import` this one"); } }
                Some("dialect") => {
                    options.dialect = Dialect::from_literal(&meta.value()?.parse()?)?
                }
                Some("on_violation") => {
                    let mode: syn::Ident = meta.value()?.parse()?;
                    options.returns_errors = mode == "error";
                    if !options.returns_errors && mode != "panic" {
                        return Err(syn::Error::new(
                            mode.span(),
                            "OCL contract error: `on_violation` is `panic` or `error`",
                        ));
                    }
                }
                _ => return Err(meta.error(
                    "OCL contract error: expected `debug`, `on_violation`, `dialect`, `file` or `crate`",
                )),
            }
            Ok(())
        });
        parser.parse2(arguments)?;
        Ok(options)
    }

    /// These, with what each `#[contract(…)]` of a function changes. When rustc comes to such an
    /// attribute the clauses are woven, so all that it still does is to report its own errors.
    fn of_function(&self, attributes: &[Attribute]) -> Self {
        let lists = attributes.iter().filter_map(|it| it.meta.require_list().ok());
        let ours =
            lists.filter(|it| it.path.segments.last().is_some_and(|it| it.ident == "contract"));
        ours.fold(self.clone(), |options, list| {
            options.with(list.tokens.clone(), &mut Errors::default()).unwrap_or(options)
        })
    }

    /// The same for an item, which need not be a function.
    fn of_item(self, item: &TokenStream) -> Self {
        syn::parse2::<ImplItemFn>(item.clone())
            .map_or(self.clone(), |it| self.of_function(&it.attrs))
    }

    /// Declares `__ON`.
    fn switch(&self) -> TokenStream {
        let debug = self.debug_only.then(|| code!(&&::core::cfg!(debug_assertions)));
        code! {

            #[allow(unexpected_cfgs)]
            const __UNCHECKED: ::core::primitive::bool = ::core::cfg!(ocl_unchecked);
            const __ON: ::core::primitive::bool = !__UNCHECKED #debug;
        }
    }
}

/// `#[contract]` on an `impl`, a trait or a function.
pub fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let options = Options::default().with(arguments.clone(), &mut errors);
    let options = errors.check(options).unwrap_or_default();
    if let Some(variants) = conditional::split(&arguments, &item) {
        return variants;
    }
    if let Some(file) = &options.file
        && !matches!(syn::parse2(item.clone()), Ok(Item::Impl(_)))
    {
        errors
            .at(file, "OCL contract error: `file` goes on an `impl`, whose type names the context");
    }
    let options = options.of_item(&item);
    let expanded = with_weaver(&options, &mut errors, |weaver| match syn::parse2(item.clone()) {
        Ok(Item::Impl(mut block)) => {
            let beside = weaver.implement(&mut block);
            quote!(#block #beside)
        }
        Ok(Item::Trait(mut declared)) => {
            if options.returns_errors {
                weaver.errors.at(
                    &declared.ident,
                    "OCL contract error: `on_violation` goes on each `impl` of the trait",
                );
            }
            let beside = weaver.declare_trait(&mut declared);
            quote!(#declared #beside)
        }
        _ => function(
            weaver,
            Vec::new(),
            item,
            "`#[contract]` goes on an `impl`, a trait or a function",
        ),
    });
    let errors = errors.into_tokens();
    quote!(#expanded #errors)
}

/// The first clause of a function, which takes its other clauses along.
pub fn expand_clause(kind: &str, arguments: TokenStream, item: TokenStream) -> TokenStream {
    let (options, mut errors) = (Options::default().of_item(&item), Errors::default());
    let first = errors.check(Written::parse(
        kind,
        Clause::new(arguments, Span::call_site()),
        options.dialect,
    ));
    let misplaced = format!(
        "`#[{kind}]` goes on a function with a body, or on a method of a trait that is marked `#[contract]`"
    );
    let expanded = with_weaver(&options, &mut errors, |weaver| {
        function(weaver, first.into_iter().collect(), item, &misplaced)
    });
    let errors = errors.into_tokens();
    quote!(#expanded #errors)
}

fn with_weaver<T>(
    options: &Options,
    errors: &mut Errors,
    run: impl FnOnce(&mut Weaver<'_>) -> T,
) -> T {
    let environment = Environment { dialect: options.dialect, ..Environment::default() };
    run(&mut Weaver {
        options,
        environment: &environment,
        emitter: &mut Emitter::default(),
        errors,
    })
}

fn function(
    weaver: &mut Weaver<'_>,
    mut clauses: Vec<Written>,
    item: TokenStream,
    misplaced: &str,
) -> TokenStream {
    let Ok(mut function) = syn::parse2::<ImplItemFn>(item.clone()) else {
        weaver
            .errors
            .push(syn::Error::new(Span::call_site(), format!("OCL contract error: {misplaced}")));
        return item;
    };
    if let Some(word) = MethodOptions::take(&mut function.attrs, weaver.errors).message {
        weaver.errors.at(word, "OCL contract error: `message` needs `#[contract]` on the `impl`");
    }
    clauses.extend(Written::take(
        &mut function.attrs,
        CLAUSES,
        weaver.options.dialect,
        weaver.errors,
    ));
    let contract = Contract { clauses, ..Contract::default() };
    if !contract.is_empty() {
        let ImplItemFn { attrs: attributes, sig: signature, block: body, .. } = &mut function;
        weaver.weave(Function { attributes, signature, body }, &contract);
    }
    function.into_token_stream()
}
