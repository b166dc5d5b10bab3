//! `#[contract]` on an `impl`: what each of its methods is checked for.

mod rule_file;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    Attribute, GenericArgument, ImplItem, ImplItemFn, ItemImpl, PathArguments, ReturnType, Type,
    Visibility,
};

use self::rule_file::FileWeaver;
use super::{
    CLAUSES,
    clauses::Written,
    signature::{Passing, Signature},
    traits,
    weave::{Contract, Function, Weaver},
};
use crate::{
    code::code,
    errors::Errors,
    names,
    tokens::{last_segment, mentions},
};

/// What `#[ocl(…)]` says of a method.
#[derive(Default)]
pub struct MethodOptions {
    pub no_invariants: bool,
    pub message: Option<syn::Path>,
}

impl MethodOptions {
    pub fn take(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Self {
        let mut options = Self::default();
        for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("ocl")) {
            errors.check(attribute.parse_nested_meta(|meta| {
                match meta.path.get_ident().map(ToString::to_string).as_deref() {
                    Some("no_invariants") => options.no_invariants = true,
                    Some("message") => options.message = Some(meta.path),
                    _ => {
                        return Err(meta.error(
                            "OCL contract error: a method takes `no_invariants` or `message`",
                        ));
                    }
                }
                Ok(())
            }));
        }
        options
    }
}

impl Weaver<'_> {
    /// Weaves the methods, and returns the items that go beside the `impl`.
    pub fn implement(&mut self, item: &mut ItemImpl) -> TokenStream {
        match &self.options.file {
            Some(path) => self.implement_with_file(item, path),
            None => self.weave_methods(item, None),
        }
    }

    fn weave_methods(
        &mut self,
        item: &mut ItemImpl,
        mut file: Option<&mut FileWeaver<'_>>,
    ) -> TokenStream {
        let actions =
            Written::take(&mut item.attrs, &["action"], self.options.dialect, self.errors);
        let of_trait = item.trait_.as_ref().and_then(|(path, _)| path.segments.last()).cloned();
        let is_drop = of_trait.as_ref().is_some_and(|of_trait| of_trait.ident == "Drop");
        let owner = last_segment(&item.self_ty).map(|last| names::unraw(&last.ident));
        let mut beside = of_trait
            .as_ref()
            .map(|of_trait| traits::marker_impl(item, of_trait))
            .unwrap_or_default();
        let made = with_any_lifetimes(item);
        let (ty, (generics, _, predicates)) = (&item.self_ty, item.generics.split_for_impl());
        let (mut actions_apply, mut needs_model) = (false, false);
        for method in item
            .items
            .iter_mut()
            .filter_map(|it| if let ImplItem::Fn(method) = it { Some(method) } else { None })
        {
            let options = MethodOptions::take(&mut method.attrs, self.errors);
            let own = self.options.of_function(&method.attrs);
            let mut contract = Contract {
                clauses: Written::take(&mut method.attrs, CLAUSES, own.dialect, self.errors),
                made: made.clone(),
                owner: owner.clone(),
                generic: item.generics.type_params().next().is_some(),
                outer: item.generics.clone(),
                is_message: options.message.is_some(),
                ..Contract::default()
            };
            let is_public = of_trait.is_some() || !matches!(method.vis, Visibility::Inherited);
            if !is_drop {
                self.add_model_checks(&mut contract, method, is_public && !options.no_invariants);
            }
            if options.no_invariants && contract.generic {
                // The opt-out is also the way for a generic type that is not in the model.
                contract.generic = false;
            }
            if contract.invariants_of_receiver {
                contract.clauses.extend(actions.iter().cloned());
                actions_apply = true;
            }
            if let Some(file) = &mut file {
                file.add(&mut contract, (ty, method), self.errors);
            }
            if let Some(of_trait) = &of_trait {
                let inherited = traits::inherited(of_trait, method, !contract.clauses.is_empty());
                contract.inherited = self.errors.check(inherited).flatten();
            }
            match (
                &options.message,
                method.sig.inputs.len().checked_sub(1).filter(|_| method.sig.receiver().is_some()),
            ) {
                (Some(_), Some(count)) => {
                    let (key, runtime) = (
                        names::key(&names::unraw(&method.sig.ident)),
                        crate::runtime_path::runtime(),
                    );
                    let conditions = method.attrs.iter().filter(|it| it.path().is_ident("cfg"));
                    beside.extend(code!(#(#conditions)* impl #generics #runtime::__private::Receives<#runtime::__private::Key<#key>, #count> for #ty #predicates {}));
                }
                (Some(word), None) => {
                    self.errors
                        .at(word, "OCL contract error: a message is a method that takes `self`");
                    contract.is_message = false;
                }
                (None, _) => {}
            }
            if !contract.is_empty() {
                let ImplItemFn { attrs: attributes, sig: signature, block: body, .. } = method;
                let function = Function { attributes, signature, body };
                needs_model |= self.with_options(&own, |weaver| weaver.weave(function, &contract));
            }
        }
        if !actions.is_empty() && !actions_apply {
            self.errors.at(ty, "OCL contract error: nothing would check the action, as this `impl` has no `pub` method that takes `&mut self`");
        }
        if needs_model && !is_drop {
            super::bounds::require(item);
        }
        beside
    }

    /// Adds the checks that come from the type's own invariants and constants.
    fn add_model_checks(&mut self, contract: &mut Contract, method: &ImplItemFn, invariants: bool) {
        let signature = Signature::of(&method.sig);
        if let Some(receiver) = signature
            .receiver()
            .filter(|receiver| receiver.passing == Passing::Mutable && !signature.diverges)
        {
            if receiver.stays_borrowed && invariants {
                let message = "OCL contract error: the result still borrows from `&mut self`, so invariants cannot be checked; \
                    mark the method `#[ocl(no_invariants)]`";
                self.errors.at(&method.sig.output, message);
            }
            contract.invariants_of_receiver = invariants && !receiver.stays_borrowed;
            let readable = receiver.survives() || signature.returns_self_mutably;
            contract.constants =
                contract.invariants_of_receiver || (readable && method.sig.constness.is_none());
        }
        let ReturnType::Type(_, result) = &method.sig.output else { return };
        let names_self = |token: &TokenTree| matches!(token, TokenTree::Ident(name) if name == "Self" || contract.owner.as_ref().is_some_and(|owner| name == owner));
        // Only rustc knows what a name stands for. Where a check cannot get in the way, it is asked.
        let is_plain_function = signature.receiver().is_none()
            && contract.outer.params.is_empty()
            && matches!(method.sig, syn::Signature { constness: None, abi: None, .. });
        let is_alias = last_segment(result).is_some_and(|last| {
            let name = last.ident.to_string();
            last.arguments.is_none()
                && (name.ends_with("Result")
                    || (is_plain_function && name.starts_with(char::is_uppercase)))
        });
        let may_be_self = mentions(result.to_token_stream(), &names_self) || is_alias;
        contract.invariants_of_result =
            invariants && may_be_self && super::signature::as_reference(result).is_none();
    }
}

/// The type of an `impl` with `'_` for its lifetime arguments, if it has any. With type parameters
/// that is of no use, as the `impl` then has the bound `Self: OclModel`.
fn with_any_lifetimes(item: &ItemImpl) -> Option<TokenStream> {
    let Type::Path(mut ty) = (*item.self_ty).clone() else { return None };
    let PathArguments::AngleBracketed(given) = &mut ty.path.segments.last_mut()?.arguments else {
        return None;
    };
    let mut has_any = false;
    for argument in &mut given.args {
        if let GenericArgument::Lifetime(lifetime) = argument
            && lifetime.ident != "static"
        {
            (lifetime.ident, has_any) = (Ident::new("_", lifetime.ident.span()), true);
        }
    }
    (has_any && item.generics.type_params().next().is_none()).then(|| ty.into_token_stream())
}
