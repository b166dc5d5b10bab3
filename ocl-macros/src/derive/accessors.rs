//! How the runtime reaches a class's opaque fields, superclasses and state machines.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::spanned::Spanned;

use super::{
    Derive,
    class::Kind,
    input::{Declaration, Field, opaque_core},
};
use crate::{
    code::{code, generated},
    names,
    tokens::last_segment,
};

impl Derive {
    /// The impls that the options of the fields ask for.
    pub(super) fn accessors(
        &self,
        declaration: &Declaration,
        class: &TokenStream,
        kind: &Kind,
    ) -> TokenStream {
        let mut items = TokenStream::new();
        for (index, field @ Field { ty, .. }) in declaration.fields.iter().enumerate() {
            if field.options.opaque {
                let core = opaque_core(ty).0;
                let ops = quote_spanned!(generated(core.span())=> { let __probe = __ocl::Probe::<#core>::NEW; __ocl::ops(&__probe, __ocl::abilities!(__probe)) });
                items.extend(self.implement_plainly(
                    &code!(__ocl::Describes<#index> for #class),
                    &code!(#[inline(always)] fn ops() -> &'static __ocl::Ops { #ops }),
                ));
            }
            items.extend(self.getter(field, class, index));
            if field.options.state {
                items.extend(self.states(field, class, kind, index));
            }
        }
        for (index, Field { member, ty, is_optional_base, .. }) in
            declaration.supertypes.iter().enumerate()
        {
            let base = if *is_optional_base {
                code!(self.#member.as_ref()?)
            } else {
                code!(&self.#member)
            };
            let embedded = code!(#[inline(always)] fn embedded(&self) -> __ocl::Option<&#ty> { let __base: &#ty = #base; __ocl::Some(__base) });
            items.extend(
                self.implement_plainly(&code!(__ocl::Embeds<#index, #ty> for #class), &embedded),
            );
        }
        items
    }

    /// The states of a machine, also behind the name of its field or of its type.
    fn states(&self, field: &Field, class: &TokenStream, kind: &Kind, index: usize) -> TokenStream {
        let (Field { member, ty, .. }, slot, own) = (field, index as u64, &self.data);
        let mut prefixes = vec![names::key(&field.name)];
        prefixes.extend(
            last_segment(opaque_core(ty).0)
                .map(|last| names::key(&names::unraw(&last.ident)))
                .filter(|key| *key != prefixes[0]),
        );
        let prefixed = prefixes.iter().map(|key| code!(__ocl::StatePath<__ocl::Key<#key>, __Path>, (__ocl::Key<#slot>, __ocl::Key<#key>, __Way)));
        let pattern = kind.variant.as_ref().map(|(_, pattern)| pattern.clone());
        let remote = || self.remote.clone().map(super::remote::pattern_path).map(|it| code!(#it));
        let pattern = pattern.or_else(remote).unwrap_or_else(|| code!(Self));
        let is_in = code! {
            fn is_in<'ocl>(__data: &'ocl #own, __opener: __ocl::Opener<'ocl>) -> __ocl::Try<__ocl::bool> where Self: 'ocl {
                #[allow(unreachable_patterns)]
                match __data {
                    #pattern { #member: __machine, .. } => __ocl::Machine::<__Path, __Way>::is_in(__machine, __opener),
                    _ => __ocl::Ok(false),
                }
            }
        };
        let each = prefixed.chain([code!(__Path, (__ocl::Key<#slot>, __Way))]).map(|arguments| {
            self.implement(
                &[code!(__Path), code!(__Way)],
                &code!(__ocl::OwnStates<#arguments> for #class),
                &code!(#ty: __ocl::Machine<__Path, __Way>),
                &is_in,
            )
        });
        each.collect()
    }
}
