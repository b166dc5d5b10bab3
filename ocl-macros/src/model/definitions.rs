//! The features that a class computes: `def`s, opposite ends and ends of association classes.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::spanned::Spanned;

use super::{
    Derive,
    input::Declaration,
    members::{Members, THIS, derived_property, directed},
    options::Association,
    quoted,
    table::Entry,
};
use crate::{
    emit::{Notes, code, generated, list, local},
    lower::{
        Lowering, Role,
        tree::{Type, Var},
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
            let opposite = self.opposite(tokens, *span);
            defined.extend(self.errors.check(opposite));
        }
        defined.extend(declaration.options.associations.iter().flat_map(association));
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
        let body = match self.errors.check(lowering.definition(&source, &definition.body, &ty)) {
            Some(body) => self.emitter.value(&body, Notes::Off, None),
            None => code!(__ocl::Val(__ocl::Err(__ocl::Undefined::Null))),
        };
        let result = self.emitter.names.ty(&ty);
        let body = match (unquoted, &ty) {
            (Some(text), Type::Rust(..)) => quoted::unless_string(&result, &text, &body),
            _ => body,
        };
        let (name, span) = (definition.name.text, definition.name.at.span);
        Ok(Defined { name, span, parameters, result, body, listed: true })
    }

    /// `opposite(dogs: Set(Dog) = owner)`.
    fn opposite(&mut self, tokens: &TokenStream, span: Span) -> syn::Result<Defined> {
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
            Type::Collection(_, class) => (&**class, code!(__ocl::conform)),
            class => (class, code!(__ocl::at_most_one)),
        };
        let links = backlinks(&self.emitter.names.ty(class), &role.text, role.at.span);
        let (name, span, result) =
            (definition.name.text, definition.name.at.span, self.emitter.names.ty(&ty));
        Ok(Defined {
            name,
            span,
            parameters: None,
            body: code!({ let __all: __ocl::Val<'_, #result> = #convert(#links); __all }),
            result,
            listed: true,
        })
    }

    fn define(
        &mut self,
        members: &mut Members,
        class: &TokenStream,
        index: usize,
        defined: Defined,
    ) {
        let Defined { name, span, parameters, result, body, listed } = defined;
        let typed = parameters.as_ref().map_or(&[][..], |(typed, _)| typed);
        let (types, key, this) =
            (self.emitter.names.parameters(typed), names::key(&name), local(THIS, span));
        let pattern =
            list(typed.iter().map(|(variable, _)| local(*variable, span).into_token_stream()));
        let items = code! {
            const NAME: ::core::primitive::u64 = #key;

            #[inline]
            fn body(__this: __ocl::Obj<'ocl, Self>, #pattern: <#types as __ocl::Parameters<'ocl>>::Values) -> __ocl::Val<'ocl, #result> {
                let (__cx, #this) = (__this.cx(), __ocl::Val::<__ocl::types::Object<Self>>::new(__this));
                __ocl::Expr::into_val(#body)
            }
        };
        let header = code!(__ocl::Definition<'ocl, #index, #types, #result> for #class);
        let ty = &self.ty;
        members.items.extend(self.implement(&[code!('ocl)], &header, &code!(#ty: 'ocl), &items));
        members.definitions.push(
            code!(#key => __ocl::define_any::<Self, #index, #types, #result>(__this, __arguments),),
        );
        match &parameters {
            Some((_, signature)) => {
                members.operations.push(code!(__ocl::operation(#name, #signature)))
            }
            None if listed => members.properties.push(derived_property(&name, &result, &code!())),
            None => {}
        }
        members.entries.push(Entry {
            name,
            span,
            feature: code!(__ocl::Def<#class, #index, #types, #result>),
            callable: parameters.is_some(),
        });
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

/// The Set of objects of `class` whose `role` leads to `__this`.
fn backlinks(class: &TokenStream, role: &str, span: Span) -> TokenStream {
    let role = names::entry(role, span);
    quote_spanned!(generated(span)=> {
        static __SITE: __ocl::Site = __ocl::Site::new();
        __ocl::opposite(__this, &__SITE, __ocl::PhantomData::<#class>, |__link| __ocl::navigate(__ocl::properties(&__link).#role, __link))
    })
}

/// `job[employer]` for each direction, and `job` unless the association is reflexive.
fn association(association: &Association) -> Vec<Defined> {
    let Association { class, directions } = association;
    let link = class
        .segments
        .last()
        .map(|last| names::literal(&names::unraw(&last.ident)))
        .unwrap_or_default();
    let ty = quote_spanned!(generated(class.span())=> <#class as __ocl::OclModel>::Type);
    let end = |name, near: &syn::Ident, far: &syn::Ident, listed| {
        let (links, far) = (
            backlinks(&ty, &names::unraw(near), near.span()),
            names::entry(&names::unraw(far), far.span()),
        );
        let far = code!(__ocl::properties(&__links).#far);
        let check = if listed {
            quote_spanned!(generated(near.span())=> __ocl::not_reflexive::<Self, _, _, _>(#far))
        } else {
            far
        };
        let body = code!({ let __links = #links; let _ = #check; __links });
        Defined {
            name,
            span: near.span(),
            parameters: None,
            result: code!(__ocl::types::Set<#ty>),
            body,
            listed,
        }
    };
    let reflexive = directions.iter().any(|(near, _)| *near != directions[0].0);
    let plain = directions
        .first()
        .filter(|_| !reflexive)
        .map(|(near, far)| end(link.clone(), near, far, true));
    directions
        .iter()
        .map(|(near, far)| end(directed(&link, &names::unraw(far)), near, far, false))
        .chain(plain)
        .collect()
}
