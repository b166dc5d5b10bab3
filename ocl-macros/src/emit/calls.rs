//! Calls, which rustc resolves among Rust methods, definitions and the library.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote_spanned};

use super::{Emitter, Notes, wording::Demand};
use crate::{
    code::{code, generated, list, typed_only},
    lower::{
        is_library, library,
        tree::{Constant, Expr, Name, Op, Origin},
    },
    names,
    tokens::is_punct,
};

/// How many subclasses of a receiver are searched for a Rust method. Each costs compile time, which
/// the many calls of library operations do not pay.
const SUBCLASSES: usize = 12;

/// A property or operation that a rule file adds to a class.
pub struct Extension {
    pub name: String,
    /// The number of its parameters; absent for a property.
    pub parameters: Option<usize>,
    /// The OCL type of the class.
    pub owner: TokenStream,
    /// A type that implements `Feature`.
    pub feature: TokenStream,
    /// What its body reads of `self`.
    pub reads: super::Routes,
}

/// A call that is being emitted.
struct Call<'c> {
    name: &'c Name,
    parentheses: bool,
    count: usize,
    is_library: bool,
    /// The Rust method that it may mean, with its arguments.
    method: TokenStream,
    /// The same as it is spelt in OCL, if that differs.
    as_spelt: Option<TokenStream>,
}

/// Which spellings a pass over the receivers looks for.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    Exact,
    Loose,
    Both,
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
        let (span, marker, text) = (generated(name.span), self.names.marker(name), &name.text);
        let (evaluated, locals, lent) = self.evaluated(arguments, notes);
        let method = names::method(text, span);
        let (is_library, count) =
            (is_library(text) && text.trim_matches('_') == text, arguments.len());
        let as_spelt =
            Some(names::identifier(text, span)).filter(|it| *it != method && !is_library);
        let asks_rust = parentheses && self.vocabulary.is_none();
        let spellings = [&method].into_iter().chain(&as_spelt).filter(|_| asks_rust);
        let import: TokenStream =
            spellings.map(|it| self.names.optional_method(it, count)).collect();
        let with_arguments = |method| quote_spanned!(span=> #method(#(#lent),*));
        let call = Call {
            name,
            parentheses,
            count,
            is_library,
            method: with_arguments(method),
            as_spelt: as_spelt.map(with_arguments),
        };
        let searches = self.searches(&call, receivers, !origin.text.is_empty());
        let innermost = self.emit(&receivers[0], Notes::Off);
        let passed = list(
            locals.iter().map(|local| quote_spanned!(local.span()=> __ocl::Clone::clone(&#local))),
        );
        let (exists, fits) = self.call_checks(&call, origin, &innermost, &passed);
        let key = names::key(text);
        let spelling = quote_spanned!(span=> __ocl::Spelling(#text, #key));
        let choice = (count > 0).then(|| {
            let how = typed_only(
                &quote_spanned!(span=> __ocl::choosing(&__callee, &#passed).ocl_choose()),
                span,
            );
            quote_spanned!(span=> let __callee = __ocl::chosen(#how, __callee);)
        });
        let result = if asks_rust {
            let subclasses = typed_only(
                &quote_spanned!(span=> __ocl::subclass_probe(&__callee).ocl_subclasses()),
                span,
            );
            let offers = std::iter::repeat_n(call.closure(), SUBCLASSES);
            let offers = match call.is_library {
                true => quote_spanned!(span=> __ocl::no_offers),
                false => {
                    quote_spanned!(span=> |__overrides| __overrides #(.offer(#offers))*.rest())
                }
            };
            quote_spanned!(span=> let __subclasses = #subclasses; __ocl::or_call(__callee, __subclasses, #offers, (#spelling, #passed), __cx))
        } else {
            quote_spanned!(span=> __ocl::Callee::call(__callee, #spelling, #passed, __cx))
        };
        quote_spanned!(span=> {
                    #evaluated
                    {
                        #import
                        let __found = __ocl::Missing;
                        #searches
                        #exists
                        let __callee = __ocl::callee(__ocl::PhantomData::<#marker>, __ocl::static_type(&#innermost), __found);
                        #choice
        #fits #result
                    }
                })
    }

    /// Statements that offer `__found` each place where the operation could be, nearest first.
    fn searches(&mut self, call: &Call<'_>, receivers: &[Expr], is_bare: bool) -> TokenStream {
        let (span, text) = (generated(call.name.span), &call.name.text);
        let may_be_constant =
            is_bare && !call.parentheses && names::is_all_caps(text) && self.vocabulary.is_none();
        let mut round = |round| -> TokenStream {
            receivers.iter().map(|it| self.search(call, it, round)).collect()
        };
        if may_be_constant {
            let (exact, loose, constant) =
                (round(Round::Exact), round(Round::Loose), names::identifier(text, span));
            let warns = Ident::new("ocl_matches_loosely", call.name.span);
            // The module's own constant of that name, if there is one, hides the stand-in.
            return quote_spanned! {span=>
                #exact
                let __found = __ocl::Search::or(__found, {
                    const #constant: __ocl::Missing = __ocl::Missing;
                    { use self::*; let __value = const { &#constant }; __ocl::probe(__value).ocl_constant(__value, __cx) }
                });
                let __before = __ocl::type_of_search(&__found);
                #loose
                if false { __ocl::loosely(__before, &__found).#warns(); }
            };
        }
        let mut searches = match receivers.len() > 1 && !call.is_library {
            true => [round(Round::Exact), round(Round::Loose)].into_iter().collect(),
            false => round(Round::Both),
        };
        let named = |all: &[&'static str]| {
            all.iter().find(|it| names::same_word(it, text)).map(|it| names::method(it, span))
        };
        let format = named(library::FORMATS)
            .filter(|_| call.parentheses)
            .map(|it| (code!(OclString), code!(formats::#it)));
        let split = (text == "split").then(|| (code!(OclString), code!(undefined::Split)));
        let power = named(library::POWERS).map(|it| (code!(OclReal), code!(powers::#it)));
        if let Some((owner, feature)) = format.or(split).or(power) {
            let place = extension(
                &code!(__ocl::types::#owner),
                &quote_spanned!(span=> __ocl::#feature),
                span,
            );
            for receiver in receivers {
                let receiver = self.emit(receiver, Notes::Off);
                searches.extend(quote_spanned!(span=> let __scopes = (#receiver, ()); let __found = __ocl::Search::or(__found, #place);));
            }
        }
        let method = &call.method;
        if call.is_library || !call.parentheses || receivers.len() > 1 || self.vocabulary.is_some()
        {
            return searches;
        }
        quote_spanned! {span=>
            #searches
            let __found = __ocl::last_resort(__found, &__scopes).ocl_last_resort(&__scopes, |__it| __ocl::Ok((*__it).#method), __cx);
        }
    }

    fn search(&mut self, call: &Call<'_>, receiver: &Expr, round: Round) -> TokenStream {
        let (span, text, parentheses) =
            (generated(call.name.span), &call.name.text, call.parentheses);
        let is_due = |is_exact: bool| round == Round::Both || is_exact == (round == Round::Exact);
        let key = names::key(text);
        let named = self
            .extensions
            .iter()
            .filter(|it| names::key(&it.name) == key && is_due(it.name == *text));
        let wanted = parentheses.then_some(call.count);
        // One that takes other arguments comes last, so that the error is about those.
        let (added, unfit): (Vec<_>, Vec<_>) = named
            .filter(|it| it.parameters.is_some() || !parentheses)
            .partition(|it| it.parameters == wanted);
        let [mut places, unfit] = [added, unfit].map(|all| {
            all.iter().map(|it| extension(&it.owner, &it.feature, span)).collect::<Vec<_>>()
        });
        if parentheses && self.vocabulary.is_none() && is_due(!text.contains(char::is_uppercase)) {
            let closure = call.closure();
            places.push(match call.is_library {
                true => quote_spanned!(span=> __ocl::method(&__scopes, #closure, __cx)),
                false => quote_spanned!(span=> __ocl::methods(&__scopes, #closure, #closure, #closure, #closure, __cx)),
            });
        }
        let types = quote_spanned!(span=> __ocl::scope_types(&__scopes));
        let spellings = (round != Round::Loose && !call.is_library, round != Round::Exact);
        let operation = parentheses
            .then(|| self.names.operation_entry((text, call.count), spellings, &types, span));
        let named = match round {
            Round::Exact => (!parentheses).then(|| self.names.exact_entry(text, &types, span)),
            Round::Both if !call.is_library && !parentheses => {
                Some(self.names.optional_entry(text, &types, span))
            }
            _ => Some(self.names.optional_entry(&names::canonical(text), &types, span)),
        };
        let place = |entry| quote_spanned!(span=> __ocl::entry::<#parentheses, _, _>(#entry, &__scopes, __cx));
        places.extend(
            operation.map(place).into_iter().chain(unfit.iter().filter(|_| !parentheses).cloned()),
        );
        places
            .extend(named.map(place).into_iter().chain(unfit.into_iter().filter(|_| parentheses)));
        let receiver = self.emit(receiver, Notes::Off);
        quote_spanned!(span=> let __scopes = (#receiver, ()); #(let __found = __ocl::Search::or(__found, #places);)*)
    }

    /// The checks for whether the operation exists, and whether it takes these arguments.
    fn call_checks(
        &mut self,
        call: &Call<'_>,
        origin: &Origin,
        receiver: &TokenStream,
        arguments: &TokenStream,
    ) -> (TokenStream, Option<TokenStream>) {
        let (span, marker) = (generated(call.name.span), self.names.marker_inside(call.name));
        let (text, is_bare) = (call.name.text.replace(['{', '}'], ""), !origin.text.is_empty());
        let what = if call.parentheses { "operation" } else { "property" };
        let mut exists = |found: TokenStream, label: String| {
            let demand = Demand {
                message: format!("`{{B}}` has no {what} `{text}`"),
                label,
                bounds: code!(A: __ocl::Resolved<#marker, B>),
            };
            self.worded_check(
                origin,
                demand,
                &quote_spanned!(span=> __ocl::rust_type_and(#found, &#receiver)),
            )
        };
        let exists = if origin.excerpt.is_none() && call.is_library {
            TokenStream::new()
        } else if is_about_collections(&text) && !is_bare {
            let of_text = exists(
                quote_spanned!(span=> __ocl::by_source(__source_type).ocl_split(&__found).0),
                advice_for_text(&text),
            );
            let of_others = exists(
                quote_spanned!(span=> __ocl::by_source(__source_type).ocl_split(&__found).1),
                advice(&text, call.parentheses, false),
            );
            code!(#of_text #of_others)
        } else {
            exists(quote_spanned!(span=> &__found), advice(&text, call.parentheses, is_bare))
        };
        let fits = origin.excerpt.is_some().then(|| {
            let (message, label) = (
                format!("wrong arguments for `{text}`"),
                "their number or their types do not fit".into(),
            );
            let demand = Demand { message, label, bounds: code!(A: __ocl::Callee<'a, B, Way>) };
            self.worded_check(
                origin,
                demand,
                &quote_spanned!(span=> __ocl::rust_types_of(&__callee, &#arguments)),
            )
        });
        (exists, fits)
    }

    /// Statements that evaluate the arguments once, the locals that then hold them, and each as
    /// Rust code gets it.
    fn evaluated(
        &mut self,
        arguments: &[Expr],
        notes: Notes,
    ) -> (TokenStream, Vec<Ident>, Vec<TokenStream>) {
        let (mut statements, mut locals, mut lent) = (TokenStream::new(), Vec::new(), Vec::new());
        for (at, argument) in arguments.iter().enumerate() {
            let (span, value) = (generated(argument.origin.span), self.emit(argument, notes));
            let local = format_ident!("__argument{at}", span = span);
            statements.extend(quote_spanned!(span=> let #local = __ocl::keep(#value, __cx);));
            lent.push(match &argument.op {
                Op::Constant(Constant::String(text)) => {
                    quote_spanned!(span=> __ocl::text_argument(#text, __cx)?)
                }
                _ => quote_spanned!(span=> __ocl::argument(&#local, __cx)?),
            });
            locals.push(local);
        }
        (statements, locals, lent)
    }

    /// A Rust function, or with no list of arguments a Rust constant.
    pub(super) fn rust_function(
        &mut self,
        path: &TokenStream,
        arguments: Option<&[Expr]>,
        span: Span,
        notes: Notes,
    ) -> TokenStream {
        let Some(arguments) = arguments else {
            // A static cannot be moved, and a constant of a generic type cannot be borrowed for good.
            let is_item = !is_punct(path.clone().into_iter().next().as_ref(), '<');
            return match is_item {
                true => quote_spanned!(span=> __ocl::constant(const { &#path }, __cx)),
                false => quote_spanned!(span=> __ocl::Answer::read(#path, __cx)),
            };
        };
        let (evaluated, _, lent) = self.evaluated(arguments, notes);
        quote_spanned!(span=> { #evaluated __ocl::ask(__cx, || __ocl::Ok(#path(#(#lent),*))) })
    }
}

impl Call<'_> {
    /// A closure that calls the Rust method, or its stand-in.
    fn closure(&self) -> TokenStream {
        let (method, span) = (&self.method, generated(self.name.span));
        match &self.as_spelt {
            Some(exact) => {
                quote_spanned!(span=> |__it| __ocl::Ok(__ocl::Answer::or(__it.#exact, __it.#method)))
            }
            None => quote_spanned!(span=> |__it| __ocl::Ok(__it.#method)),
        }
    }
}

/// The search for a feature that no table lists, which applies if `__scopes` is an `owner`.
fn extension(owner: &TokenStream, feature: &TokenStream, span: Span) -> TokenStream {
    quote_spanned!(span=> __ocl::extension_probe::<#owner, _>(&__scopes.0).ocl_extension(__ocl::PhantomData::<#feature>, &__scopes.0, __cx))
}

/// The operation after `->` that has this name, in OCL or in Rust.
fn of_collections(name: &str) -> Option<&'static str> {
    let known =
        library::ITERATORS.iter().map(|it| it.name).chain(library::ARROW.iter().map(|it| it.name));
    let mut spellings = known.map(|it| (it, it)).chain(library::RUST_SPELLINGS.iter().copied());
    spellings.find(|(spelling, _)| names::same_word(spelling, name)).map(|(_, known)| known)
}

/// Whether the advice for a call that fails depends on whether its source is a string.
pub(super) fn is_about_collections(name: &str) -> bool {
    of_collections(name).is_some() && !is_library(name)
}

fn advice_for_text(name: &str) -> String {
    let ocl = match of_collections(name) {
        Some("size") => "`.size()`",
        Some("isEmpty") => "`.size() = 0`",
        Some("notEmpty") => "`.size() > 0`",
        Some("includes") => "`.indexOf(…) > 0`",
        Some("excludes") => "`.indexOf(…) = 0`",
        _ => return "`.characters()` gives the characters of a string as a Sequence".into(),
    };
    format!("for a string, OCL writes {ocl}")
}

/// What was probably meant by an operation that does not exist.
fn advice(name: &str, parentheses: bool, is_bare: bool) -> String {
    let near = names::nearest(name, library::DOT.iter().chain(library::FORMATS).copied())
        .filter(|near| *near != name);
    match (name, of_collections(name), near) {
        _ if library::FORMATS.iter().any(|it| names::same_word(it, name)) => {
            "it applies to a String".into()
        }
        ("None", ..) => "OCL writes `null`".into(),
        ("Some" | "unwrap", ..) => "an `Option` is its value, or null".into(),
        ("is_none" | "is_some", ..) => "OCL writes `= null` and `<> null`".into(),
        _ if !parentheses && names::is_all_caps(name) => {
            "neither a property nor a constant of this module".into()
        }
        (_, Some(known), _) => {
            format!("an operation on a collection follows an arrow: `->{known}(…)`")
        }
        (.., Some(near)) => format!("did you mean `{near}`?"),
        _ if is_bare && parentheses => {
            format!(
                "neither a `def` nor a Rust method that takes `&self`; a Rust function needs its module: `self::{name}(…)`"
            )
        }
        _ => "neither in the library, nor a `def`, nor a Rust method that takes `&self`".into(),
    }
}
