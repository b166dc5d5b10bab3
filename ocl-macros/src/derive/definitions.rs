//! The code for the features that a class computes.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::{
    Derive,
    class::this_object,
    computed::{Body, Computed},
    input::Declaration,
    members::{Members, THIS},
    metadata::with_parts,
    multiplicity, quoted,
    table::{Entry, Operation},
};
use crate::{
    code::{code, generated},
    emit::{Notes, Routes, pattern},
    lower::{
        Lowering, Role,
        tree::{Name, Type, Var},
    },
    names,
    syntax::ast::CollectionKind,
};

/// The body of a definition, as code.
struct Emitted {
    parameters: Vec<(Var, Type)>,
    value: TokenStream,
    reads: Routes,
    has_loops: bool,
}

impl Derive {
    pub(super) fn definitions(
        &mut self,
        members: &mut Members,
        declaration: &Declaration,
        class: &TokenStream,
    ) {
        let all = self.computed(declaration);
        let defined = all.iter().map(|it| &it.name.text);
        let stored =
            declaration.fields.iter().flat_map(|it| [&it.name].into_iter().chain(&it.role));
        let keys: Vec<_> = defined.chain(stored).map(|name| self.key(name)).collect();
        for (index, computed) in all.iter().enumerate() {
            let key = self.key(&computed.name.text);
            let is_overloaded = keys.iter().filter(|other| **other == key).count() > 1;
            self.define(members, (class, index), computed, is_overloaded);
        }
        for Computed { name, multiplicity, .. } in &all {
            if let Some(multiplicity) = multiplicity {
                let checked = self.multiplicity(members, name, &name.text, multiplicity);
                self.errors.check(checked);
            }
        }
    }

    fn body(&mut self, computed: &Computed, index: usize, result: &TokenStream) -> Emitted {
        let mut lowering = Lowering::new(&self.environment);
        lowering.declare("self", Role::Object);
        let declared = computed.parameters.iter().flat_map(|it| &it.each);
        let parameters =
            declared.map(|(name, ty)| (lowering.declare(name, Role::Local), ty.clone())).collect();
        let (mut reads, mut has_loops) = (Routes::default(), false);
        let value = match &computed.body {
            Body::Ocl(text, dialect, literal) => {
                let (source, body) = &**text;
                lowering.dialect = *dialect;
                let lowered = self.errors.check(lowering.definition(source, body, &computed.ty));
                // A body in error becomes null, so that the uses of the name add no errors of their own.
                let mut value = code!(__ocl::Val(__ocl::Err(__ocl::Undefined::Null)));
                if let Some(body) = lowered {
                    (reads, has_loops) = (self.emitter.routes(&body, THIS), body.has_iterator());
                    value = self.emitter.value(&body, Notes::Off, None);
                }
                match (literal, &computed.ty) {
                    (Some(text), Type::Rust(..)) => quoted::unless_string(result, text, &value),
                    _ => value,
                }
            }
            #[cfg(feature = "import")]
            Body::Only(text) => {
                let all = self.errors.check(lowering.expression(&text.0, &text.1));
                let all = all.map(|all| {
                    reads = self.emitter.routes(&all, THIS);
                    self.emitter.value(&all, Notes::Off, None)
                });
                code!(__ocl::at_most_one(#all, __cx))
            }
            #[cfg(feature = "import")]
            Body::Missing => {
                code!(__ocl::Val(__ocl::Err(__ocl::Undefined::Invalid(__ocl::Reason::NoBody))))
            }
            Body::Opposite(role) => {
                let convert = match &computed.ty {
                    Type::Collection(CollectionKind::Sequence | CollectionKind::OrderedSet, _)
                        if self.environment.vocabulary.is_some() =>
                    {
                        code!(import::in_order::<_, #result>)
                    }
                    Type::Collection(CollectionKind::Bag, _) => code!(as_bag),
                    Type::Collection(CollectionKind::Sequence, _) => code!(as_sequence),
                    Type::Collection(CollectionKind::OrderedSet, _) => code!(as_ordered_set),
                    Type::Collection(..) => code!(val),
                    _ => code!(at_most_one),
                };
                let links = self.backlinks(&computed.ty, role, index);
                code!({
                    let __all = __ocl::#convert(#links, __cx);
                    __ocl::coercion::<#result, _>(&__all).coerce(__all, __cx)
                })
            }
            Body::Links { near, far } => {
                let (links, mut check) =
                    (self.backlinks(&computed.ty, near, index), self.role(&computed.ty, far));
                if computed.is_listed {
                    check = quote_spanned!(generated(near.span)=> __ocl::not_reflexive::<Self, _, _, _>(#check));
                }
                code!({ let _ = #check; #links })
            }
        };
        Emitted { parameters, value, reads, has_loops }
    }

    fn define(
        &mut self,
        members: &mut Members,
        (class, index): (&TokenStream, usize),
        computed: &Computed,
        is_overloaded: bool,
    ) {
        let (Name { text: name, span }, result) =
            (&computed.name, self.emitter.names.ty(&computed.ty));
        let Emitted { parameters, value, reads, has_loops } = self.body(computed, index, &result);
        let (types, key, count) =
            (self.emitter.names.parameters(&parameters), self.key(name), parameters.len());
        let written = computed.parameters.as_ref().map_or(0, |it| names::signature(&it.types));
        let (signature, is_strict) =
            (computed.signature.unwrap_or(written), is_overloaded || computed.signature.is_some());
        let routes = reads.text();
        members.definitions.push(code!(__ocl::definition::<#types, #result>(#name, #key, (#count, #signature, #is_strict), #routes)));
        members.reads.push((names::canonical(name), reads));

        let (pattern, body) =
            (pattern(&parameters), self.with_this(&this_object(), code!(__ocl::val(#value, __cx))));
        let inline = if has_loops { code!(#[inline(never)]) } else { code!(#[inline]) };
        let items = code! {
            #inline
            fn body<'ocl>(__this: __ocl::Obj<'ocl, Self>, #pattern: <#types as __ocl::Parameters>::Values<'ocl>, __cx: __ocl::Cx<'ocl>) -> __ocl::Val<'ocl, #result> where Self: 'ocl {
                let __cx = __cx.quiet();
                #body
            }
        };
        members.items.extend(
            self.implement_plainly(
                &code!(__ocl::Defines<#index, #types, #result> for #class),
                &items,
            ),
        );

        let mut feature = code!(__ocl::Def<#class, #index, #types, #result>);
        members.callees.push(feature.clone());
        if let (
            Body::Opposite(_) | Body::Links { .. },
            Type::Collection(CollectionKind::Set, source),
        ) = (&computed.body, &computed.ty)
        {
            let source = self.emitter.names.ty(source);
            feature = code!(__ocl::OppositeEnd<#class, #index, #source>);
        } else if matches!((&computed.body, &computed.ty), (Body::Opposite(_), Type::Rust(..))) {
            feature = code!(__ocl::SingleOppositeEnd<#class, #index, #result>);
        }
        match computed.parameters.as_ref().map(|it| &it.heading) {
            _ if !computed.is_listed => {}
            Some(heading) => members.operations.push(code!(__ocl::operation(#name, #heading))),
            None => members.properties.push(with_parts(
                code!(__ocl::derived_property::<#result>(#name, #key)),
                &multiplicity::member(computed.multiplicity.as_ref()).unwrap_or_default(),
            )),
        }
        let operation =
            computed.parameters.as_ref().map(|_| Operation { count, types, signature: written });
        members.entries.push(Entry { name: name.clone(), span: *span, feature, operation });
    }

    /// The type of the objects that an end of type `ty` leads to.
    fn far_class(&mut self, ty: &Type) -> TokenStream {
        self.emitter.names.ty(if let Type::Collection(_, class) = ty { class } else { ty })
    }

    /// The entry for a role of those objects.
    fn role(&mut self, ty: &Type, role: &Name) -> TokenStream {
        let (span, class) = (generated(role.span), self.far_class(ty));
        let table =
            quote_spanned!(span=> __ocl::only_typed::<__ocl::types::PropertiesOf<#class>>());
        self.emitter.names.entry(
            role,
            &table,
            &quote_spanned!(span=> __ocl::PhantomData::<(#class, ())>),
        )
    }

    /// The Set of those objects whose `role` leads to `__this`, as definition `index`.
    fn backlinks(&mut self, ty: &Type, role: &Name, index: usize) -> TokenStream {
        let (class, found, is_single) =
            (self.far_class(ty), self.role(ty, role), !matches!(ty, Type::Collection(..)));
        quote_spanned!(generated(role.span)=> __ocl::opposite(__this, (#index, #is_single), __ocl::PhantomData::<#class>, #found, __cx))
    }
}
