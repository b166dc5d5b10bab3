//! How the runtime reaches a class's fields, superclasses and state machines.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::spanned::Spanned;

use super::{
    Derive,
    class::Kind,
    input::{Declaration, Field, opaque_core},
};
use crate::{
    emit::{code, generated},
    names,
    tokens::last_segment,
};

impl Derive {
    /// The impls through which the runtime reaches each field.
    pub(super) fn accessors(
        &self,
        declaration: &Declaration,
        class: &TokenStream,
        kind: &Kind,
    ) -> TokenStream {
        let mut items = TokenStream::new();
        for (index, field @ Field { member, ty, .. }) in declaration.fields.iter().enumerate() {
            let get = match &kind.variant {
                Some((_, pattern)) => {
                    code!(#[allow(irrefutable_let_patterns)] if let #pattern { #member: __field, .. } = __data { __ocl::Some(__field) } else { __ocl::None })
                }
                None => code!(__ocl::Some(&__data.#member)),
            };
            let getter = code!(#[inline(always)] fn get(__data: &<Self as __ocl::Class>::Data) -> __ocl::Option<&#ty> { #get });
            items.extend(
                self.implement_plainly(&code!(__ocl::Get<#index, #ty> for #class), &getter),
            );
            if field.options.opaque {
                let core = opaque_core(ty).0;
                let ops = quote_spanned!(generated(core.span())=> __ocl::ops_of!(__ocl::Abilities::<#core>::NEW));
                items.extend(self.implement_plainly(
                    &code!(__ocl::Describes<#index> for #class),
                    &code!(#[inline(always)] fn ops() -> &'static __ocl::Ops { #ops }),
                ));
            }
            if field.options.state {
                items.extend(self.states(field, class, index));
            }
        }
        for (index, Field { member, ty, .. }) in declaration.supertypes.iter().enumerate() {
            let embedded = code!(#[inline(always)] fn embedded(&self) -> &#ty { &self.#member });
            items.extend(
                self.implement_plainly(&code!(__ocl::Embeds<#index, #ty> for #class), &embedded),
            );
        }
        items
    }

    /// The states of a machine, also behind the name of its field or of its type.
    fn states(&self, field: &Field, class: &TokenStream, index: usize) -> TokenStream {
        let (ty, slot) = (&field.ty, index as u64);
        let mut prefixes = vec![names::key(&field.name)];
        prefixes.extend(
            last_segment(opaque_core(ty).0)
                .map(|last| names::key(&names::unraw(&last.ident)))
                .filter(|key| *key != prefixes[0]),
        );
        let prefixed = prefixes.iter().map(|key| code!(__ocl::StatePath<__ocl::Key<#key>, __Path>, (__ocl::Key<#slot>, __ocl::Key<#key>, __Way)));
        let is_in = code! {
            #[inline]
            fn is_in<'ocl>(__data: &'ocl <Self as __ocl::Class>::Data, __cx: __ocl::Cx<'ocl>) -> __ocl::Try<::core::primitive::bool> where Self: 'ocl {
                <Self as __ocl::Get<#index, #ty>>::get(__data).map_or(__ocl::Ok(false), |__machine| __ocl::Machine::<__Path, __Way>::is_in(__machine, __cx))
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
