//! What a contract needs to know of a function's signature, as far as its spelling tells.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{FnArg, Pat, ReceiverKind, ReturnType, Type};

use crate::{
    code::code,
    lower::{Role, tree::Var},
    names,
    tokens::{first_argument, is_punct, is_word, last_segment, mentions, peeled},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Shared,
    Mutable,
    Moved,
}

/// `self`, a parameter, or a name that a parameter's pattern binds.
pub struct Parameter {
    pub name: String,
    pub ident: Ident,
    pub passing: Passing,
    pub role: Role,
    /// Its type, or for a reference what that points to.
    pub pointee: TokenStream,
    /// Its place among the arguments after `self`, if it is a whole argument.
    pub position: Option<usize>,
    /// Whether it is moved and has a `&mut` inside, which cannot be read once the body has run.
    pub hides_mutable: bool,
    /// Whether it is a `&mut` that the result, or something else, may still hold at exit.
    pub stays_borrowed: bool,
    /// Whether it is a `&mut` that the body may store, or that an `impl Trait` result may hide.
    pub may_be_stored: bool,
}

impl Parameter {
    pub fn is_receiver(&self) -> bool {
        self.ident == "self"
    }

    /// A shared reference to the value, or to what a reference points to.
    pub fn borrowed(&self) -> TokenStream {
        let ident = &self.ident;
        if self.passing == Passing::Moved { code!(&#ident) } else { code!(&*#ident) }
    }

    /// Whether it can be read at exit, whatever the body does.
    pub fn survives(&self) -> bool {
        self.passing != Passing::Moved && !self.stays_borrowed && !self.may_be_stored
    }
}

pub struct Signature {
    pub parameters: Vec<Parameter>,
    /// The result type with `_` for each `impl Trait`; absent for `()`.
    pub result: Option<TokenStream>,
    pub returns_self_mutably: bool,
    pub diverges: bool,
    pub is_async: bool,
}

impl Signature {
    pub fn of(signature: &syn::Signature) -> Self {
        let result = match &signature.output {
            ReturnType::Type(_, ty) if !matches!(peeled(ty), Type::Tuple(unit) if unit.elems.is_empty()) => {
                Some(peeled(ty))
            }
            _ => None,
        };
        let has_lender = signature.receiver().is_some_and(|receiver| reference(receiver).is_some());
        let has =
            |word| result.is_some_and(|ty| mentions(ty.to_token_stream(), &|it| is_word(it, word)));
        let captures = has("impl") && !has("use") && !has("static");
        let mut parameters = Vec::new();
        for (at, input) in signature.inputs.iter().enumerate() {
            let (idents, reference, ty) = match input {
                FnArg::Receiver(receiver) => {
                    let ty = if let ReceiverKind::Typed(_, ty) = &receiver.kind {
                        Some(&**ty)
                    } else {
                        None
                    };
                    (vec![Ident::new("self", receiver.self_token.span)], reference(receiver), ty)
                }
                FnArg::Typed(typed) => {
                    let whole = is_plain(&typed.pat).then(|| as_reference(&typed.ty)).flatten();
                    (bound_names(&typed.pat), whole, Some(&*typed.ty))
                }
            };
            let position = at.checked_sub(usize::from(signature.receiver().is_some()));
            let position =
                position.filter(|_| matches!(input, FnArg::Typed(typed) if is_plain(&typed.pat)));
            let passing = reference.as_ref().map_or(Passing::Moved, |(mutable, _)| {
                if *mutable { Passing::Mutable } else { Passing::Shared }
            });
            let lifetime = reference.and_then(|(_, lifetime)| lifetime).filter(|name| name != "_");
            let elided_lender = matches!(input, FnArg::Receiver(_)) || !has_lender;
            let lends = result.is_some_and(|result| {
                borrows(result.to_token_stream(), lifetime.as_deref(), elided_lender)
            });
            parameters.extend(idents.into_iter().map(|ident| Parameter {
                name: names::unraw(&ident),
                role: role(passing, ty.filter(|_| ident != "self")),
                pointee: match ty.map(peeled) {
                    Some(Type::Reference(it)) if passing != Passing::Moved => {
                        it.elem.to_token_stream()
                    }
                    Some(ty) => ty.to_token_stream(),
                    None => code!(Self),
                },
                ident,
                passing,
                position,
                hides_mutable: passing == Passing::Moved
                    && ty.is_some_and(|ty| {
                        mentions(ty.to_token_stream(), &|token| is_word(token, "mut"))
                    }),
                stays_borrowed: passing == Passing::Mutable && lends,
                may_be_stored: passing == Passing::Mutable
                    && (captures || (lifetime.is_some() && !matches!(input, FnArg::Receiver(_)))),
            }));
        }
        Self {
            parameters,
            result: result.map(|ty| without_impl(ty.to_token_stream())),
            returns_self_mutably: matches!(result, Some(Type::Reference(it)) if it.mutability.is_some() && last_segment(&it.elem).is_some_and(|last| last.ident == "Self")),
            diverges: matches!(result, Some(Type::Never(_))),
            is_async: signature.asyncness.is_some(),
        }
    }

    pub fn receiver(&self) -> Option<&Parameter> {
        self.parameters.first().filter(|first| first.is_receiver())
    }

    /// The parameters with the variables that stand for them.
    pub fn numbered(&self) -> impl DoubleEndedIterator<Item = (Var, &Parameter)> + Clone {
        self.parameters.iter().enumerate().map(|(index, parameter)| (Var(index), parameter))
    }

    /// Whether OCL could call the function.
    pub fn is_query(&self) -> bool {
        self.receiver().is_none_or(|receiver| receiver.passing == Passing::Shared)
            && self.parameters.iter().all(|parameter| parameter.passing != Passing::Mutable)
            && self.result.is_some()
            && !self.is_async
    }

    /// The result type as a closure states it.
    pub fn annotation(&self) -> Option<TokenStream> {
        self.result.as_ref().map(|result| code!(-> #result))
    }

    pub fn result_type(&self) -> TokenStream {
        self.result.clone().unwrap_or_else(|| code!(()))
    }
}

/// Whether a pattern is just a name.
pub fn is_plain(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none())
}

/// Whether it is `mut`, and its lifetime.
type Reference = (bool, Option<String>);

pub fn as_reference(ty: &Type) -> Option<Reference> {
    let Type::Reference(it) = peeled(ty) else { return None };
    Some((it.mutability.is_some(), it.lifetime.as_ref().map(|lifetime| lifetime.ident.to_string())))
}

fn reference(receiver: &syn::Receiver) -> Option<Reference> {
    match &receiver.kind {
        ReceiverKind::Reference(_, lifetime, mutability) => {
            Some((mutability.is_some(), lifetime.as_ref().map(|it| it.ident.to_string())))
        }
        ReceiverKind::Typed(_, ty) => as_reference(ty),
        _ => None,
    }
}

fn role(passing: Passing, ty: Option<&Type>) -> Role {
    const CONTAINERS: [&str; 12] = [
        "Vec",
        "VecDeque",
        "LinkedList",
        "BinaryHeap",
        "HashSet",
        "BTreeSet",
        "IndexSet",
        "HashMap",
        "BTreeMap",
        "IndexMap",
        "SmallVec",
        "Option",
    ];
    let target = ty.and_then(|ty| {
        if let Type::Reference(it) = peeled(ty) { Some(peeled(&it.elem)) } else { None }
    });
    let contains = |ty: &Type| {
        matches!(ty, Type::Slice(_) | Type::Array(_))
            || first_argument(ty).is_some_and(|(name, _)| CONTAINERS.contains(&name.as_str()))
    };
    match passing {
        Passing::Moved => Role::Moved,
        Passing::Mutable if target.is_some_and(contains) => Role::Container,
        _ => Role::Object,
    }
}

fn bound_names(pattern: &Pat) -> Vec<Ident> {
    let all = |patterns: &mut dyn Iterator<Item = &Pat>| {
        patterns.flat_map(bound_names).collect::<Vec<_>>()
    };
    match pattern {
        Pat::Ident(it) => {
            [vec![it.ident.clone()], all(&mut it.subpat.iter().map(|(_, inner)| &**inner))].concat()
        }
        Pat::Tuple(it) => all(&mut it.elems.iter()),
        Pat::TupleStruct(it) => all(&mut it.elems.iter()),
        Pat::Slice(it) => all(&mut it.elems.iter()),
        Pat::Struct(it) => all(&mut it.fields.iter().map(|field| &*field.pat)),
        Pat::Or(it) => all(&mut it.cases.iter().take(1)),
        Pat::Reference(syn::PatReference { pat, .. }) | Pat::Paren(syn::PatParen { pat, .. }) => {
            all(&mut [&**pat].into_iter())
        }
        _ => Vec::new(),
    }
}

/// Whether a result type has the lifetime `named`, or, if `elided` counts, one that is left out.
fn borrows(result: TokenStream, named: Option<&str>, elided: bool) -> bool {
    let tokens: Vec<_> = result.into_iter().collect();
    let is = |at: usize, wanted| is_punct(tokens.get(at), wanted);
    tokens.iter().enumerate().any(|(at, token)| match token {
        // The arguments of `Fn(&T)` borrow nothing from this call.
        TokenTree::Group(_) if at > 0 && matches!(&tokens[at - 1], TokenTree::Ident(name) if ["Fn", "FnMut", "FnOnce", "fn"].iter().any(|it| name == it)) => false,
        TokenTree::Group(group) => borrows(group.stream(), named, elided),
        TokenTree::Ident(name) if at > 0 && is(at - 1, '\'') => (elided && name == "_") || named.is_some_and(|named| name == named),
        _ => elided && is(at, '&') && !is(at + 1, '\''),
    })
}

/// Replaces each `impl Trait` with `_`, as a closure's result type must.
fn without_impl(ty: TokenStream) -> TokenStream {
    let (mut result, mut skipping, mut after_minus) = (TokenStream::new(), None::<usize>, false);
    for token in ty {
        let punct = if let TokenTree::Punct(punct) = &token { Some(punct.as_char()) } else { None };
        let closes = punct == Some('>') && !after_minus;
        after_minus = punct == Some('-');
        skipping = match skipping {
            Some(0) if closes || matches!(punct, Some(',' | ';')) => None,
            Some(depth) => Some(depth + usize::from(punct == Some('<')) - usize::from(closes)),
            None => None,
        };
        match token {
            _ if skipping.is_some() => {}
            token if is_word(&token, "impl") => {
                result.extend([TokenTree::from(Ident::new("_", Span::mixed_site()))]);
                skipping = Some(0);
            }
            TokenTree::Group(group) => {
                let mut inner =
                    proc_macro2::Group::new(group.delimiter(), without_impl(group.stream()));
                inner.set_span(group.span());
                result.extend([TokenTree::from(inner)]);
            }
            token => result.extend([token]),
        }
    }
    result
}
