//! The features that a class computes: `def`s, opposite ends and ends of association classes.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::spanned::Spanned;

use super::{
    Derive,
    class::{this_object, with_this},
    input::Declaration,
    members::{Members, THIS},
    options::Association,
    quoted,
    table::Entry,
};
use crate::{
    code::{code, generated},
    emit::{Notes, Routes, pattern},
    lower::{
        Lowering, Role,
        tree::{Name, Type, Var},
    },
    names,
    syntax::{
        Source,
        ast::{self, CollectionKind},
        parse_definition,
    },
};

/// A definition, ready to be added to a class.
struct Defined {
    name: String,
    span: Span,
    /// Absent for a property.
    parameters: Option<(Vec<(Var, Type)>, String)>,
    result: TokenStream,
    body: TokenStream,
    /// Whether metadata shows it.
    listed: bool,
    /// For an opposite end that is a Set, the type of its objects.
    inverts: Option<TokenStream>,
    reads: Routes,
}

impl Derive {
    pub(super) fn definitions(
        &mut self,
        members: &mut Members,
        declaration: &Declaration,
        class: &TokenStream,
    ) {
        let mut defined = Vec::new();
        for (tokens, span) in &declaration.definitions {
            let definition = self.definition(declaration, tokens, *span);
            defined.extend(self.errors.check(definition));
        }
        for (tokens, span) in &declaration.options.opposites {
            let opposite = self.opposite(tokens, *span, defined.len());
            defined.extend(self.errors.check(opposite));
        }
        for association in &declaration.options.associations {
            self.association(association, &mut defined);
        }
        for (index, definition) in defined.into_iter().enumerate() {
            self.define(members, class, index, definition);
        }
    }

    fn definition(
        &mut self,
        declaration: &Declaration,
        tokens: &TokenStream,
        span: Span,
    ) -> syn::Result<Defined> {
        let unquoted = quoted::as_one_text(tokens, declaration, self.environment.dialect)?;
        let source = Source::new(
            unquoted.as_ref().map_or_else(|| tokens.clone(), ToTokens::to_token_stream),
            span,
        )?;
        let definition = parse_definition(&source, self.environment.dialect)?;
        let mut lowering = Lowering::new(&self.environment);
        lowering.declare("self", Role::Object);
        let declared = required_type(&source, &definition)?;
        let parameters = definition.parameters.as_deref().map(|parameters| {
            let each = parameters.iter().filter_map(|it| {
                Some(format!("{} : {}", it.name.text, source.text(&it.ty.as_ref()?.at)))
            });
            let signature = format!(
                "{}({}) : {}",
                definition.name.text,
                each.collect::<Vec<_>>().join(", "),
                source.text(&declared.at)
            );
            lowering.parameters(&source, parameters).map(|typed| (typed, signature))
        });
        let (parameters, ty) = (parameters.transpose()?, lowering.ty(&source, declared)?);
        // A body in error becomes `invalid`, so that the uses of the name add no errors of their own.
        let body = self.errors.check(lowering.definition(&source, &definition.body, &ty));
        let reads = body.as_ref().map(|body| self.emitter.routes(body, THIS)).unwrap_or_default();
        let body = match body {
            Some(body) => self.emitter.value(&body, Notes::Off, None),
            None => code!(__ocl::Val(__ocl::Err(__ocl::Undefined::Null))),
        };
        let result = self.emitter.names.ty(&ty);
        let body = match (unquoted, &ty) {
            (Some(text), Type::Rust(..)) => quoted::unless_string(&result, &text, &body),
            _ => body,
        };
        let (name, span) = (definition.name.text, definition.name.at.span);
        Ok(Defined { name, span, parameters, result, body, listed: true, inverts: None, reads })
    }

    /// `opposite(dogs: Set(Dog) = owner)`, which is definition `index`.
    fn opposite(&mut self, tokens: &TokenStream, span: Span, index: usize) -> syn::Result<Defined> {
        let source = Source::new(tokens.clone(), span)?;
        let definition = parse_definition(&source, self.environment.dialect)?;
        let ty =
            Lowering::new(&self.environment).ty(&source, required_type(&source, &definition)?)?;
        let (
            ast::ExprKind::Feature(ast::Feature { source: None, name: role, call: None, .. }),
            None,
        ) = (&definition.body.kind, &definition.parameters)
        else {
            return Err(source.error(&definition.body.at, "OCL model error: expected the role that leads here: `opposite(dogs: Set(Dog) = owner)`"));
        };
        let (class, convert) = match &ty {
            Type::Collection(CollectionKind::Bag, class) => (&**class, code!(__ocl::as_bag)),
            Type::Collection(CollectionKind::Sequence, class) => {
                (&**class, code!(__ocl::as_sequence))
            }
            Type::Collection(CollectionKind::OrderedSet, class) => {
                (&**class, code!(__ocl::as_ordered_set))
            }
            Type::Collection(_, class) => (&**class, code!(__ocl::val)),
            class => (class, code!(__ocl::at_most_one)),
        };
        let is_single = !matches!(ty, Type::Collection(..));
        let class = self.emitter.names.ty(class);
        let links = self.backlinks(&class, &role.into(), index, is_single);
        let (name, span, result) =
            (definition.name.text, definition.name.at.span, self.emitter.names.ty(&ty));
        Ok(Defined {
            name,
            span,
            parameters: None,
            body: code!({ let __all = #convert(#links, __cx); __ocl::coercion::<#result, _>(&__all).coerce(__all, __cx) }),
            result,
            listed: true,
            inverts: matches!(ty, Type::Collection(CollectionKind::Set, _)).then_some(class),
            reads: Routes::default(),
        })
    }

    fn define(
        &mut self,
        members: &mut Members,
        class: &TokenStream,
        index: usize,
        defined: Defined,
    ) {
        let Defined { name, span, parameters, result, body, listed, inverts, reads } = defined;
        let typed = parameters.as_ref().map_or(&[][..], |(typed, _)| typed);
        let (types, key, count) =
            (self.emitter.names.parameters(typed), names::key(&name), typed.len());
        let routes = reads.text();
        members
            .definitions
            .push(code!(__ocl::definition::<#types, #result>(#name, #key, #count, #routes)));
        members.reads.push((names::canonical(&name), reads));
        let (pattern, body) =
            (pattern(typed), with_this(&this_object(), code!(__ocl::val(#body, __cx))));
        let items = code! {
            #[inline(never)]
            fn body<'ocl>(__this: __ocl::Obj<'ocl, Self>, #pattern: <#types as __ocl::Parameters>::Values<'ocl>, __cx: __ocl::Cx<'ocl>) -> __ocl::Val<'ocl, #result>
            where Self: 'ocl { let __cx = __cx.quiet(); #body }
        };
        members.items.extend(
            self.implement_plainly(
                &code!(__ocl::Defines<#index, #types, #result> for #class),
                &items,
            ),
        );
        let feature = code!(__ocl::Def<#class, #index, #types, #result>);
        members.callees.push(feature.clone());
        let feature =
            inverts.map_or(feature, |source| code!(__ocl::Inverse<#class, #index, #source>));
        match &parameters {
            Some((_, signature)) => {
                members.operations.push(code!(__ocl::operation(#name, #signature)))
            }
            None if listed => {
                members.properties.push(code!(__ocl::derived_property::<#result>(#name, #key)))
            }
            None => {}
        }
        members.entries.push(Entry { name, span, feature, callable: parameters.is_some() });
    }
}

fn required_type<'d>(
    source: &Source,
    definition: &'d ast::Definition,
) -> syn::Result<&'d ast::Type> {
    let name = &definition.name;
    definition.ty.as_ref().ok_or_else(|| {
        source.error(
            &name.at,
            format!("OCL type error: `{0}` needs a type: `{0}: Integer = …`", name.text),
        )
    })
}

impl Derive {
    /// The entry for a role of `class`.
    fn role(&mut self, class: &TokenStream, role: &Name) -> TokenStream {
        let span = generated(role.span);
        let table =
            quote_spanned!(span=> __ocl::only_typed::<__ocl::types::PropertiesOf<#class>>());
        self.emitter.names.entry(
            role,
            &table,
            &quote_spanned!(span=> __ocl::PhantomData::<(#class, ())>),
        )
    }

    /// The Set of objects of `class` whose `role` leads to `__this`, as definition `index`.
    fn backlinks(
        &mut self,
        class: &TokenStream,
        role: &Name,
        index: usize,
        is_single: bool,
    ) -> TokenStream {
        let found = self.role(class, role);
        quote_spanned!(generated(role.span)=> __ocl::opposite(__this, (#index, #is_single), __ocl::PhantomData::<#class>, #found, __cx))
    }

    /// Adds `job[employer]` for each direction, and `job` unless the association is reflexive.
    fn association(
        &mut self,
        Association { class, directions }: &Association,
        defined: &mut Vec<Defined>,
    ) {
        let link = class
            .segments
            .last()
            .map(|last| names::literal(&names::unraw(&last.ident)))
            .unwrap_or_default();
        let ty = quote_spanned!(generated(class.span())=> __ocl::ModelType<#class>);
        let reflexive = directions.iter().any(|(near, _)| *near != directions[0].0);
        let directed = directions
            .iter()
            .map(|ends| (names::directed(&link, &names::unraw(&ends.1)), ends, false));
        let plain =
            directions.first().filter(|_| !reflexive).map(|ends| (link.clone(), ends, true));
        for (name, (near, far), listed) in directed.chain(plain) {
            let [near, far] =
                [near, far].map(|role| Name { text: names::unraw(role), span: role.span() });
            let (links, mut check) =
                (self.backlinks(&ty, &near, defined.len(), false), self.role(&ty, &far));
            if listed {
                check = quote_spanned!(generated(near.span)=> __ocl::not_reflexive::<Self, _, _, _>(#check));
            }
            let (result, body) =
                (code!(__ocl::types::OclSet<#ty>), code!({ let _ = #check; #links }));
            defined.push(Defined {
                name,
                span: near.span,
                parameters: None,
                result,
                body,
                listed,
                inverts: Some(ty.clone()),
                reads: Routes::default(),
            });
        }
    }
}
