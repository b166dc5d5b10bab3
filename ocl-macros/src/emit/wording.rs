//! Wording type errors.
//!
//! Each rule of the runtime words its own error. But in a string or a file rustc can underline only
//! the whole literal, and some errors want advice that depends on a name. There an operation first
//! passes a check by a local trait with the same bound, whose message quotes the OCL. Of two errors
//! for one bound at one place, rustc shows the first.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};

use super::Emitter;
use crate::code::{code, generated, typed_only};
use crate::lower::{
    library::{self, Operation},
    tree::{Constant, Expr, Name, Op, Origin},
};

/// What a check demands of the types `A` and `B`, and says otherwise of `{Self}` and `{B}`.
pub(super) struct Demand {
    pub message: String,
    pub label: String,
    pub bounds: TokenStream,
}

impl Emitter {
    /// A statement that compiles if the `Types` value `types` meets the demand.
    pub(super) fn worded_check(
        &mut self,
        origin: &Origin,
        demand: Demand,
        types: &TokenStream,
    ) -> TokenStream {
        let Demand { message, label, bounds } = demand;
        let message = format!("OCL type error: {message}");
        let note =
            origin.excerpt.as_ref().map(|excerpt| excerpt.replace('{', "{{").replace('}', "}}"));
        let note = note.map(|note| code!(note = #note)).unwrap_or_default();
        let check = format_ident!(
            "OclRule{:08x}",
            crate::names::hash(&format!("{message}{label}{note}{bounds}")) >> 16,
            span = Span::mixed_site()
        );
        let (parameter, way) = if bounds.to_string().contains("Way") {
            (code!(Way), code!(Way))
        } else {
            (code!(), code!(()))
        };
        self.names.declare(
            &check,
            code! {
                #[diagnostic::on_unimplemented(message = #message, label = #label, #note)]
                pub trait #check<'a, B, Way> { fn check(_: __ocl::Types<'a, Self, B>) {} }
                #[diagnostic::do_not_recommend]
                impl<'a, A, B: 'a, #parameter> #check<'a, B, #way> for A where #bounds {}
            },
        );
        quote_spanned!(generated(origin.span)=> if false { __ocl_names::#check::check(#types); })
    }

    /// For the value of `expr` in `__value`, which must conform to the type `ty`.
    pub(super) fn conformance_check(&mut self, expr: &Expr, ty: &TokenStream) -> TokenStream {
        let demand = Demand {
            message: "expected `{B}`, found `{Self}`".into(),
            label: "`{Self}` does not conform to `{B}`".into(),
            bounds: code!(B: __ocl::Type, A: __ocl::Conforms<B, Way>),
        };
        self.worded_check(
            &expr.origin,
            demand,
            &quote_spanned!(generated(expr.origin.span)=> __ocl::type_and::<#ty, _>(&__value)),
        )
    }

    /// For an operation whose source is in `__source` and whose last operand is in `other`, the
    /// statement that is its check.
    pub(super) fn operation_check(
        &mut self,
        operation: &Operation,
        expr: &Expr,
        other: Option<&TokenStream>,
    ) -> Option<TokenStream> {
        let has_literal = matches!(expr.operands.last()?.op, Op::Constant(Constant::Literal(_)));
        let (label, bounds) =
            (expr.origin.excerpt.is_some() || has_literal).then(|| demand_of(operation))??;
        let (name, origin) = (operation.name, &expr.origin);
        let origin = &Origin { span: culprit(expr), ..origin.clone() };
        let span = generated(origin.span);
        let (message, label) = match (other, expr.operands.last().map(|last| &last.op)) {
            (Some(_), Some(Op::Constant(Constant::Literal(literal))))
                if operation.is(library::IDENTITY) =>
            {
                (
                    format!("`{{Self}}` has no literal `#{}`", literal.replace(['{', '}'], "")),
                    "the literal is not one of its variants",
                )
            }
            (Some(_), _) => (format!("`{name}` does not apply to `{{Self}}` and `{{B}}`"), label),
            (None, _) => (format!("`{name}` does not apply to `{{Self}}`"), label),
        };
        let other = other.cloned().unwrap_or_else(|| code!(__source));
        let demand = Demand {
            message,
            label: label.into(),
            bounds: code!(A: __ocl::Type, B: __ocl::Type, #bounds),
        };
        let check = self.worded_check(
            origin,
            demand,
            &quote_spanned!(span=> __ocl::types_of(&__source, &#other)),
        );
        Some(check)
    }

    /// For the value in `__next` of the body of an iterator, whose variable has the type in `__type`.
    /// For `iterate` that is the accumulator.
    pub(super) fn body_check(&mut self, iterator: &str, origin: &Origin) -> Option<TokenStream> {
        origin.excerpt.as_ref()?;
        let (message, label, bounds) = match iterator {
            "iterate" => (
                "expected `{B}`, found `{Self}`",
                "the body must have the type of the accumulator",
                code!(B: __ocl::Type, A: __ocl::Conforms<B, Way>),
            ),
            "closure" => (
                "`closure` over `{B}` cannot lead to `{Self}`",
                "the body must give elements like those of the source",
                code!(A: __ocl::Type, B: __ocl::Type, <A as __ocl::Type>::Leaf: __ocl::Conforms<B, Way>),
            ),
            "sortedBy" => (
                "`sortedBy` cannot sort by `{Self}`",
                "the keys must be numbers, or strings, or of a Rust type that is `PartialOrd`",
                code!(A: __ocl::Ordered),
            ),
            _ => return None,
        };
        let types = quote_spanned!(generated(origin.span)=> __ocl::type_beside(&__next, __type));
        let demand = Demand { message: message.into(), label: label.into(), bounds };
        Some(self.worded_check(origin, demand, &types))
    }

    /// For `Type::name`.
    pub(super) fn literal_check(
        &mut self,
        ty: &TokenStream,
        name: &Name,
        origin: &Origin,
    ) -> Option<TokenStream> {
        origin.excerpt.as_ref()?;
        let (marker, origin) =
            (self.names.marker(name), Origin { span: name.span, ..origin.clone() });
        let demand = Demand {
            message: format!("`{{Self}}` has no literal `{}`", name.text.replace(['{', '}'], "")),
            label: "not a variant of an enum".into(),
            bounds: code!(A: __ocl::HasLiterals<B>),
        };
        Some(self.worded_check(
            &origin,
            demand,
            &quote_spanned!(generated(name.span)=> __ocl::named_types::<#ty, #marker>()),
        ))
    }

    /// For `__map[__qualifiers]`.
    pub(super) fn qualifier_check(&mut self, origin: &Origin) -> Option<TokenStream> {
        origin.excerpt.as_ref()?;
        let demand = Demand {
            message: "`[…]` needs a map, and a key of its key type".into(),
            label: "an element of a sequence is `->at(n)`, counted from 1".into(),
            bounds: code!(A: __ocl::Qualified<'a, B>),
        };
        Some(self.worded_check(
            origin,
            demand,
            &quote_spanned!(generated(origin.span)=> __ocl::rust_types_of(&__map, &__key)),
        ))
    }

    /// In an imported model, the entry for a property of the scopes with these `types`. It words
    /// the error itself, as rustc's would speak of Rust fields that the reader has not written.
    pub(super) fn imported_entry(
        &mut self,
        name: &Name,
        origin: &Origin,
        types: &TokenStream,
    ) -> Option<TokenStream> {
        let (features, excerpt) = (&self.vocabulary.as_ref()?.features, origin.excerpt.as_ref()?);
        let near = (!features.contains(&name.text))
            .then(|| crate::names::nearest(&name.text, features.iter().map(String::as_str)));
        let label = near
            .flatten()
            .map_or_else(|| "unknown property".into(), |it| format!("did you mean `{it}`?"));
        let [text, label, note] =
            [&*name.text, &*label, &**excerpt].map(|it| it.replace('{', "{{").replace('}', "}}"));
        let message = format!("OCL type error: `{{B}}` has no property `{text}`");
        let check = format_ident!(
            "OclRule{:08x}",
            crate::names::hash(&format!("{message}{note}")) >> 16,
            span = Span::mixed_site()
        );
        self.names.declare(&check, code! {
            #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
            pub trait #check<B>: ::core::marker::Sized { type Entry; fn check<Rest>(_: __ocl::PhantomData<(B, Rest)>, _: Self) -> Self::Entry { __ocl::only_typed() } }
            #[diagnostic::do_not_recommend]
            impl<D, F, C, B> #check<B> for __ocl::Found<D, F, C> { type Entry = Self; }
        });
        let span = generated(origin.span);
        let entry = self.names.optional_entry(&name.text, types, span);
        Some(typed_only(&quote_spanned!(span=> __ocl_names::#check::check(#types, #entry)), span))
    }

    /// In a file, wraps a table in a type that is named after the line, as rustc's error for a
    /// misspelt name shows nothing of the generated code but that type.
    pub(super) fn located(&mut self, origin: &Origin, table: TokenStream) -> TokenStream {
        let place = origin.excerpt.as_deref().and_then(|excerpt| {
            let mut parts = excerpt.lines().next()?.rsplitn(3, ':');
            let (_column, line) =
                (parts.next()?.parse::<u32>().ok()?, parts.next()?.parse::<u32>().ok()?);
            Some((parts.next()?, line))
        });
        let Some((file, line)) = place else { return table };
        let file = file.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let wrapper = format_ident!("in_{file}_line_{line}", span = Span::mixed_site());
        self.names.declare(&wrapper, code! {
                pub struct #wrapper<T> { table: T }

                impl<T> __ocl::Deref for #wrapper<T> { type Target = T; fn deref(&self) -> &T { &self.table } }
            });
        quote_spanned!(generated(origin.span)=> __ocl::located::<__ocl_names::#wrapper<_>, _>(#table))
    }
}

/// What a type error in an operation underlines: a `#literal` that it is given, or else its name.
pub(super) fn culprit(operation: &Expr) -> Span {
    let literal = operation
        .operands
        .last()
        .filter(|last| matches!(last.op, Op::Constant(Constant::Literal(_))));
    literal.unwrap_or(operation).origin.span
}

/// The bounds of an operation, which follow from the trait that it is in. Those of any other trait
/// are still checked in the runtime, only without the quotation.
fn demand_of(operation: &Operation) -> Option<(&'static str, TokenStream)> {
    let (element, others) =
        (code!(<A as __ocl::Type>::Element), code!(<B as __ocl::Type>::Element));
    let rule = operation.path.rsplit("::").nth(1)?;
    Some(match (rule, operation.signature.chars().last()?) {
        ("Equality", 'x') => {
            ("no element can equal the argument", code!(#element: __ocl::Equality<B>))
        }
        ("Equality", 'y') => (
            "it takes a collection whose elements can equal these",
            code!(B: __ocl::CollectionArgument, #element: __ocl::Equality<#others>),
        ),
        ("Equality", _) => (
            "no value has both types, or a Rust type lacks `PartialEq`",
            code!(A: __ocl::Equality<B>),
        ),
        ("Ordered", _) => (
            "both must be numbers, or strings, or of one Rust type that is `PartialOrd`",
            code!(A: __ocl::Ordered<B>),
        ),
        ("Add" | "Subtract" | "Multiply" | "Divide", _) => {
            let rule = format_ident!("{rule}", span = Span::mixed_site());
            ("the operator is not defined for these types", code!(A: __ocl::#rule<'a, B>))
        }
        ("Negate", _) => ("not a number", code!(A: __ocl::Negate)),
        ("CollectionArgument", _) => ("it takes a collection", code!(B: __ocl::CollectionArgument)),
        ("Summable", _) => ("it needs numbers", code!(#element: __ocl::Summable<'a>)),
        ("Extremes", _) => {
            ("the elements have no order", code!(#element: __ocl::Ordered<#element>))
        }
        ("Positional", 'i') => (
            "it needs a Sequence, an OrderedSet or a String",
            code!(A: __ocl::undefined::Positional),
        ),
        ("Positional", _) => (
            "it needs an ordered collection or a String, whose elements can equal the argument",
            code!(A: __ocl::undefined::Positional, #element: __ocl::Equality<B>),
        ),
        ("OrderedCollection", 'x') => (
            "it needs an ordered collection whose elements can equal the argument",
            code!(A: __ocl::OrderedCollection, #element: __ocl::Equality<B>),
        ),
        ("OrderedCollection", _) => (
            "it needs a Sequence or an OrderedSet, as `->asSequence()` and `->sortedBy(…)` give",
            code!(A: __ocl::OrderedCollection),
        ),
        _ => return None,
    })
}
