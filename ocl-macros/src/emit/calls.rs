//! Calls, which rustc resolves among Rust methods, definitions and the library.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote_spanned};

use super::{Emitter, Notes, code, gates::Demand, generated, list};
use crate::{
    lower::{
        is_library, library,
        tree::{Expr, Name, Op, Origin},
    },
    names,
};

/// How many of a receiver's classes, and how many of its subclasses, are searched for a Rust
/// method. Each costs compile time, which the many calls of library operations should not pay.
const CLASSES: usize = 4;
const SUBCLASSES: usize = 12;

/// A property or operation that a rule file adds to a class.
pub struct Extension {
    /// In its canonical spelling.
    pub name: String,
    pub is_operation: bool,
    /// The OCL type of the class.
    pub owner: TokenStream,
    /// A type that implements `Feature`.
    pub feature: TokenStream,
}

impl Emitter {
    pub(super) fn call(
        &mut self,
        name: &Name,
        origin: &Origin,
        (receivers, arguments): (&[Expr], &[Expr]),
        parentheses: bool,
        notes: Notes,
    ) -> TokenStream {
        let (span, marker) = (generated(name.span), self.names.marker(name));
        let (evaluated, locals) = self.evaluated(arguments, notes);
        let method = names::method(&name.text, generated(name.span));
        let import = self.names.optional_method(&method, arguments.len());
        let offer = quote_spanned!(span=> .offer(|__it| __ocl::Ok(__it.#method(#(__ocl::argument(&#locals, __cx)?),*))));
        let (classes, subclasses) = match parentheses {
            false => (0, 0),
            true if is_library(&name.text) => (1, 0),
            true => (CLASSES, SUBCLASSES),
        };
        let searches = receivers.iter().map(|receiver| {
            let receiver = self.emit(receiver, Notes::Off);
            let (extensions, offers) = (self.extensions(name, parentheses, span), std::iter::repeat_n(&offer, classes));
            let entry = self.names.optional_entry(&name.text, &quote_spanned!(span=> __scopes), span);
            quote_spanned! {span=>
                let __scopes = (#receiver, ());
                #extensions
                let __found = __ocl::methods(__found, &__scopes, __cx) #(#offers)* .found();
                let __found = __ocl::Search::or(__found, __ocl::entry::<#parentheses, _, _>(#entry, &__scopes));
            }
        });
        let mut searches: TokenStream = searches.collect();
        if receivers.len() == 1 && subclasses > 0 {
            searches.extend(quote_spanned! {span=>
                use __ocl::NoLastResort as _;
                let __found = __ocl::methods(__found, &__scopes, __cx)
                    .ocl_last_resort(|__it| __ocl::Ok((*__it).#method(#(__ocl::argument(&#locals, __cx)?),*)));
            });
        }
        let (innermost, offers) =
            (self.emit(&receivers[0], Notes::Off), std::iter::repeat_n(&offer, subclasses));
        let passed = list(
            locals.iter().map(|local| quote_spanned!(local.span()=> __ocl::Clone::clone(&#local))),
        );
        let (exists, fits) = self.call_gates(name, origin, parentheses, &innermost, &passed);
        quote_spanned!(span=> {
            #evaluated
            {
                #import
                use __ocl::ListsSubclasses as _;
                let __found = __ocl::Missing;
                #searches
                #exists
                let __callee = __ocl::resolved_for::<#marker, _, _>(__ocl::static_type(&#innermost), __found);
                #fits
                __ocl::overrides(&__callee, __ocl::subclass_probe(&__callee).ocl_subclasses())
                    #(#offers)*
                    .or_call::<#marker, _, _, _>(__callee, #passed)
            }
        })
    }

    /// The gates for whether the operation exists, and whether it takes these arguments.
    fn call_gates(
        &mut self,
        name: &Name,
        origin: &Origin,
        parentheses: bool,
        receiver: &TokenStream,
        arguments: &TokenStream,
    ) -> (Option<TokenStream>, Option<TokenStream>) {
        let (span, marker, text) = (
            generated(name.span),
            self.names.marker_inside(name),
            name.text.replace(['{', '}'], ""),
        );
        let what = if parentheses { "operation" } else { "property" };
        let exists = (origin.excerpt.is_some() || !is_library(&text)).then(|| {
            let message = format!("`{{B}}` has no {what} `{text}`");
            let demand = Demand {
                message,
                label: advice(&text),
                bounds: code!(A: __ocl::Resolved<#marker, B>),
            };
            self.gate(
                origin,
                demand,
                &quote_spanned!(span=> __ocl::rust_type_and(&__found, &#receiver)),
            )
        });
        let fits = origin.excerpt.is_some().then(|| {
            let (message, label) = (
                format!("wrong arguments for `{text}`"),
                "their number or their types do not fit".into(),
            );
            let demand = Demand { message, label, bounds: code!(A: __ocl::Callee<'a, B, Way>) };
            self.gate(
                origin,
                demand,
                &quote_spanned!(span=> __ocl::rust_types_of(&__callee, &#arguments)),
            )
        });
        (exists, fits)
    }

    /// Offers each definition of the name in the rule file, if the receiver is of its class.
    fn extensions(&self, name: &Name, parentheses: bool, span: Span) -> TokenStream {
        let canonical = names::canonical(&name.text);
        let named = self
            .extensions
            .iter()
            .filter(|it| it.name == canonical && (it.is_operation || !parentheses));
        named
            .map(|Extension { owner, feature, .. }| quote_spanned!(span=> let __found = {
                use __ocl::Extension as _;
                let __probe = __ocl::extension_probe::<#owner, _>(&__scopes.0);
                __ocl::Search::or(__found, __probe.ocl_extension(__ocl::PhantomData::<#feature>, &__scopes.0))
            };))
            .collect()
    }

    /// Statements that evaluate the arguments once, and the locals that then hold them.
    fn evaluated(&mut self, arguments: &[Expr], notes: Notes) -> (TokenStream, Vec<Ident>) {
        let each = arguments.iter().enumerate().map(|(at, argument)| {
            let (span, value) = (generated(argument.origin.span), self.emit(argument, notes));
            let local = format_ident!("__argument{at}", span = span);
            (quote_spanned!(span=> let #local = __ocl::keep(#value);), local)
        });
        each.unzip()
    }

    /// A Rust function, or with no list of arguments a Rust constant.
    pub(super) fn rust_function(
        &mut self,
        path: &TokenStream,
        arguments: Option<&[Expr]>,
        span: Span,
        notes: Notes,
    ) -> TokenStream {
        let (evaluated, locals) = self.evaluated(arguments.unwrap_or_default(), notes);
        let call =
            arguments.map(|_| quote_spanned!(span=> (#(__ocl::argument(&#locals, __cx)?),*)));
        quote_spanned!(span=> { #evaluated __ocl::ask(__cx, || __ocl::Ok(#path #call)) })
    }

    pub(super) fn named_qualifier(
        &mut self,
        name: &Name,
        qualifier: &Name,
        (owners, scopes): (&[Expr], &[Expr]),
    ) -> TokenStream {
        let span = generated(qualifier.span);
        let (owners, scopes) = (self.scopes(owners), self.scopes(scopes));
        let (of_owners, of_scopes) =
            (quote_spanned!(span=> __owners), quote_spanned!(span=> __scopes));
        let role = self.names.optional_entry(
            &crate::model::directed(&name.text, &qualifier.text),
            &of_owners,
            span,
        );
        let map = self.names.optional_entry(&name.text, &of_owners, span);
        let key = self.names.optional_entry(&qualifier.text, &of_scopes, span);
        quote_spanned!(span=> {
            let (__owners, __scopes) = (#owners, #scopes);
            __ocl::qualification((#role, #map, #key), &__owners, &__scopes)
        })
    }
}

/// What was probably meant by an operation that does not exist.
fn advice(name: &str) -> String {
    let of_collections =
        library::ITERATORS.iter().map(|it| it.name).chain(library::ARROW.iter().map(|it| it.name));
    let from_rust = library::RUST_SPELLINGS.iter().find(|(rust, _)| names::same_word(rust, name));
    match (of_collections.into_iter().find(|known| names::same_word(known, name)), from_rust) {
        (Some(known), _) => {
            format!("an operation on a collection follows an arrow: `->{known}(…)`")
        }
        (_, Some((_, "size"))) => {
            "OCL writes `.size()` for a string, and `->size()` for a collection".into()
        }
        (_, Some((_, "includes"))) => {
            "OCL writes `.indexOf(…) > 0` for a string, and `->includes(…)` for a collection".into()
        }
        (_, Some((_, known))) => format!("for a collection, OCL writes `->{known}(…)`"),
        _ => {
            match names::nearest(name, library::DOT.iter().copied()).filter(|near| *near != name) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "neither in the library, nor a `def`, nor a Rust method that takes `&self`"
                    .into(),
            }
        }
    }
}

pub fn may_run_rust(expr: &Expr) -> bool {
    match &expr.op {
        Op::Call { name, .. } => !is_library(&name.text),
        op => matches!(op, Op::Rust { parentheses: true, .. }),
    }
}

/// Whether the node opens cells itself, and not only through operands that let go of them.
pub(super) fn may_hold_locks(expr: &Expr) -> bool {
    match &expr.op {
        Op::Library(operation) if operation.is(library::SCALAR) => false,
        Op::Junction { .. } => false,
        _ => expr.any(&mut |node| node.op.reads_state()),
    }
}
