//! Contracts that a trait declares, which bind every implementor.
//!
//! The trait gets a hidden method for each such method. It checks the preconditions, takes the
//! snapshots, and returns a closure that checks the postconditions. Every `#[contract] impl` of a
//! trait calls it; for a trait without contracts, the call resolves to a stand-in that does
//! nothing. A supertrait that only `#[contract]` implements keeps any impl from going unchecked.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident};
use syn::{FnArg, ItemImpl, ItemTrait, TraitItem, TraitItemFn, Type, parse_quote};

use super::{
    CLAUSES,
    checks::Checker,
    clauses::{Checks, Written},
    signature::{Passing, Signature, as_reference, is_plain},
    weave::{Contract, Function, Weaver, document},
};
use crate::{
    code::code,
    emit::reference,
    lower::tree::Var,
    names,
    tokens::{is_word, last_segment, mentions, peeled},
};

fn hook(of_trait: &Ident, method: &Ident) -> Ident {
    format_ident!(
        "__ocl_contract_{:x}_{}",
        names::key(&names::unraw(of_trait)),
        method,
        span = Span::mixed_site()
    )
}

/// The type arguments of a trait where it is implemented.
fn type_arguments(of_trait: &syn::PathSegment) -> Vec<TokenStream> {
    let syn::PathArguments::AngleBracketed(given) = &of_trait.arguments else { return Vec::new() };
    let types = given.args.iter().filter(|it| matches!(it, syn::GenericArgument::Type(_)));
    types.map(ToTokens::to_token_stream).collect()
}

/// Names the type arguments of the trait and of the method, which no parameter need mention.
fn chosen_types(of_trait: Vec<TokenStream>, method: &syn::Generics) -> TokenStream {
    let all = of_trait.into_iter().chain(method.type_params().map(|it| it.ident.to_token_stream()));
    code!(::core::marker::PhantomData::<(#(::core::marker::PhantomData<#all>,)*)>)
}

fn marker(of_trait: &Ident, arguments: impl Iterator<Item = TokenStream>) -> TokenStream {
    let (runtime, key) = (crate::runtime_path::runtime(), names::key(&names::unraw(of_trait)));
    code!(#runtime::__private::Contracted<#key, (#(::core::marker::PhantomData<#arguments>,)*)>)
}

impl Weaver<'_> {
    /// Gives what goes beside the trait.
    pub fn declare_trait(&mut self, item: &mut ItemTrait) -> Option<TokenStream> {
        let mut hooks = Vec::<TraitItem>::new();
        for method in item
            .items
            .iter_mut()
            .filter_map(|it| if let TraitItem::Fn(method) = it { Some(method) } else { None })
        {
            let own = self.options.of_function(&method.attrs);
            let clauses = Written::take(&mut method.attrs, CLAUSES, own.dialect, self.errors);
            if clauses.is_empty() {
                continue;
            }
            let contract =
                Contract { clauses, outer: item.generics.clone(), ..Contract::default() };
            let declared = self.with_options(&own, |it| {
                it.hook_for(method, &item.ident, &item.generics, &contract)
            });
            hooks.extend(self.errors.check(declared).map(TraitItem::Verbatim));
            match &mut method.default {
                Some(body) => {
                    let (attributes, signature) = (&mut method.attrs, &mut method.sig);
                    self.with_options(&own, |it| {
                        it.weave(Function { attributes, signature, body }, &contract)
                    });
                }
                None => {
                    document(&mut method.attrs, &contract.clauses);
                    // Declared here, it also reaches callers through `dyn`.
                    if method.sig.asyncness.is_none()
                        && !method.attrs.iter().any(|it| it.path().is_ident("track_caller"))
                    {
                        method.attrs.push(parse_quote!(#[track_caller]));
                    }
                }
            }
        }
        let marker =
            marker(&item.ident, item.generics.type_params().map(|it| it.ident.to_token_stream()));
        (!hooks.is_empty()).then(|| super::mocks::add_hooks(item, &marker, hooks))?
    }

    fn hook_for(
        &mut self,
        method: &TraitItemFn,
        of_trait: &Ident,
        trait_generics: &syn::Generics,
        contract: &Contract,
    ) -> syn::Result<TokenStream> {
        let refuse = |what| {
            Err(syn::Error::new(
                method.sig.ident.span(),
                format!("OCL contract error: {what}; put the clauses on each implementation"),
            ))
        };
        let signature = Signature::of(&method.sig);
        if signature.receiver().is_none() {
            return refuse("a trait cannot have a contract on a function without `self`");
        }
        if mentions(method.sig.to_token_stream(), &|token| is_word(token, "impl")) {
            return refuse(
                "a trait cannot have a contract on a method with `impl Trait` in its signature",
            );
        }
        let checks = Checks::lower(
            &contract.clauses,
            &signature,
            &self.environment.with_constants([trait_generics, &method.sig.generics]),
            self.errors,
        );
        let numbered = || signature.numbered();
        if numbered().any(|(variable, parameter)| {
            parameter.passing == Passing::Mutable
                && !parameter.survives()
                && checks.post_needs(variable)
        }) {
            return refuse(
                "this postcondition reads a `&mut` that may still be borrowed when the method returns",
            );
        }
        let types: Vec<_> = method
            .sig
            .inputs
            .iter()
            .filter_map(|input| {
                if let FnArg::Typed(typed) = input { Some(borrowed_type(&typed.ty)) } else { None }
            })
            .collect();
        let at_entry = (0..types.len()).map(|position| {
            match numbered().find(|(_, parameter)| parameter.position == Some(position)) {
                Some((variable, _)) => reference(variable).into_token_stream(),
                None => code!(_),
            }
        });
        let at_entry: Vec<_> = at_entry.collect();
        let named = Signature::of(&with_plain_parameters(method.sig.clone()).0);
        let surviving = named.parameters.iter().filter(|parameter| parameter.survives());
        let (exit_names, exit_types): (Vec<_>, Vec<_>) = surviving
            .map(|it| {
                it.position.map_or_else(
                    || (reference(Var(0)).into_token_stream(), code!(&Self)),
                    |at| (at_entry[at].clone(), types[at].clone()),
                )
            })
            .unzip();
        let readable: Vec<_> = numbered()
            .filter(|(_, parameter)| parameter.survives())
            .map(|(variable, _)| variable)
            .collect();

        let mut checker = Checker {
            checks: &checks,
            signature: &signature,
            emitter: self.emitter,
            fail: code!(return __ocl::Err(__violation)),
            unwraps: false,
        };
        let (preconditions, begin) = (checker.preconditions(), checker.begin(false));
        let snapshots = checker.snapshots(&code!());
        let postconditions = checker.postconditions(&readable, |verdict| verdict);
        let (prelude, switch, runtime) = (
            std::mem::take(&mut self.emitter.names).prelude(),
            self.options.switch(),
            crate::runtime_path::runtime(),
        );
        let (name, this, result) =
            (hook(of_trait, &method.sig.ident), reference(Var(0)), signature.result_type());
        let (generics, predicates) = (
            &method.sig.generics,
            method.sig.generics.where_clause.iter().flat_map(|clause| &clause.predicates),
        );
        let lifetimes = trait_generics
            .lifetimes()
            .chain(
                generics
                    .lifetimes()
                    .filter(|it| mentions_lifetime(&exit_types, &result, &it.lifetime)),
            )
            .map(|it| &it.lifetime);
        let captured = [trait_generics, generics].map(|it| {
            it.type_params().map(|it| &it.ident).chain(it.const_params().map(|it| &it.ident))
        });
        let (captured, conditions) = (
            captured.into_iter().flatten(),
            method.attrs.iter().filter(|it| it.path().is_ident("cfg")),
        );
        let owns = super::lifetimes::declare(&signature, checks.result, [trait_generics, generics]);
        let of_trait = trait_generics.type_params().map(|it| it.ident.to_token_stream());
        let chosen = chosen_types(of_trait.collect(), generics);
        Ok(code! {
            #(#conditions)*
            #[doc(hidden)]
            #[inline(always)]
            fn #name #generics(&self, __call: #runtime::__private::Call, _: #chosen, (#(#at_entry,)*): (#(#types,)*)) -> ::core::result::Result<
                impl ::core::ops::FnOnce((&#result, #(#exit_types,)*)) -> #runtime::__private::Outcome + use<#(#lifetimes,)* Self, #(#captured,)*>,
                #runtime::ContractViolation,
            >
            where Self: ::core::marker::Sized, #(#predicates,)*
            {
                #prelude #switch #owns
                let #this = self;
                #preconditions #begin #snapshots
                __ocl::Ok(move |(__result, #(#exit_names,)*): (&#result, #(#exit_types,)*)| { #postconditions __ocl::Ok(()) })
            }
        })
    }
}

fn mentions_lifetime(
    types: &[TokenStream],
    result: &TokenStream,
    lifetime: &syn::Lifetime,
) -> bool {
    types
        .iter()
        .chain([result])
        .any(|ty| mentions(ty.clone(), &|token| is_word(token, &lifetime.ident.to_string())))
}

/// The type of `Parameter::borrowed`.
fn borrowed_type(ty: &Type) -> TokenStream {
    match peeled(ty) {
        Type::Reference(syn::TypeReference { elem, .. }) => code!(&#elem),
        ty => code!(&#ty),
    }
}

/// Gives every parameter a name, with the statements that then bind the patterns.
fn with_plain_parameters(mut signature: syn::Signature) -> (syn::Signature, TokenStream) {
    let mut patterns = TokenStream::new();
    for (index, input) in signature.inputs.iter_mut().enumerate() {
        if let FnArg::Typed(syn::PatType { pat, .. }) = input
            && !is_plain(pat)
        {
            let name = format_ident!("__argument{index}", span = Span::mixed_site());
            let pattern = std::mem::replace(&mut **pat, parse_quote!(#name));
            patterns.extend(code!(let #pattern = #name;));
        }
    }
    (signature, patterns)
}

/// For a method of an impl of `of_trait`: the call that enters the trait's contract, and the
/// argument that leaves it. Patterns among the parameters move into the body.
pub fn inherited(
    of_trait: &syn::PathSegment,
    method: &mut syn::ImplItemFn,
    has_own_clauses: bool,
) -> syn::Result<Option<(TokenStream, TokenStream)>> {
    let Some(receiver) = method.sig.receiver() else { return Ok(None) };
    let this = &receiver.self_token;
    let this = match &receiver.kind {
        syn::ReceiverKind::Value => code!(&#this),
        syn::ReceiverKind::Typed(_, ty)
            if as_reference(ty).is_none()
                && last_segment(ty).is_some_and(|last| last.ident == "Self") =>
        {
            code!(&#this)
        }
        _ => code!(&*#this),
    };
    let (plain, patterns) = with_plain_parameters(method.sig.clone());
    let binds_names = Signature::of(&method.sig)
        .parameters
        .iter()
        .any(|it| it.position.is_none() && !it.is_receiver());
    if has_own_clauses && binds_names {
        return Err(syn::Error::new_spanned(
            &method.sig.inputs,
            "OCL contract error: in a trait impl with clauses, give each parameter a name, not a pattern",
        ));
    }
    method.sig = plain;
    method.block.stmts.insert(0, syn::Stmt::Expr(syn::Expr::Verbatim(patterns), None));
    let signature = Signature::of(&method.sig);
    let arguments =
        signature.parameters.iter().filter(|it| !it.is_receiver()).map(|it| it.borrowed());
    let surviving = signature
        .parameters
        .iter()
        .enumerate()
        .filter(|(_, it)| it.survives())
        .map(|(index, _)| reference(Var(index)));
    let hook = hook(&of_trait.ident, &method.sig.ident);
    let chosen = chosen_types(type_arguments(of_trait), &method.sig.generics);
    let enter = code!({
        trait __NoContract {
            #[inline(always)]
            fn #hook<T, A, B>(&self, _: __ocl::Call, _: T, _: A) -> __ocl::Result<fn(B) -> __ocl::Outcome, __ocl::ContractViolation> {
                __ocl::Ok(|_| __ocl::Ok(()))
            }
        }
        impl<T: ?::core::marker::Sized> __NoContract for &T {}
        let __this: &Self = #this;
        __this.#hook(__call, #chosen, (#(#arguments,)*))
    });
    Ok(Some((enter, code!((__result, #(#surviving,)*)))))
}

/// The supertrait's impl. The orphan rule allows none for a type from another crate.
pub fn marker_impl(item: &ItemImpl, of_trait: &syn::PathSegment) -> TokenStream {
    const FOREIGN: &str = "bool char str String f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize Vec VecDeque HashMap BTreeMap \
        HashSet BTreeSet Option Result Box Rc Arc Cell RefCell Mutex RwLock Cow Pin";
    let is_foreign = |name: &Ident| {
        FOREIGN.split(' ').any(|foreign| name == foreign)
            || item.generics.type_params().any(|it| it.ident == *name)
    };
    if last_segment(&item.self_ty).is_none_or(|last| is_foreign(&last.ident)) {
        return TokenStream::new();
    }
    let arguments = type_arguments(of_trait);
    // `impl From<Local> for Foreign` and its like: such a trait has no contracts.
    const STANDARD: &str =
        "From TryFrom FromIterator PartialEq PartialOrd Add Sub Mul Div AddAssign SubAssign";
    let module = item.trait_.as_ref().and_then(|(path, _)| path.segments.iter().rev().nth(1));
    // `fmt::Write` and `io::Write` would have the same marker.
    let is_write =
        of_trait.ident == "Write" && module.is_some_and(|it| it.ident == "fmt" || it.ident == "io");
    if is_write || (!arguments.is_empty() && STANDARD.split(' ').any(|name| of_trait.ident == name))
    {
        return TokenStream::new();
    }
    let marker = marker(&of_trait.ident, arguments.into_iter());
    let (ty, (generics, _, predicates)) = (&item.self_ty, item.generics.split_for_impl());
    code!(#[automatically_derived] impl #generics #marker for #ty #predicates {})
}
