//! Putting the checks around a function's body.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::{Attribute, Block, parse_quote};

use super::{
    Options, body,
    checks::Checker,
    clauses::{Checks, Written},
    lifetimes,
    signature::{Parameter, Passing, Signature},
};
use crate::{
    code::{code, promise, site},
    emit::{Emitter, reference},
    errors::Errors,
    lower::{Environment, tree::Var},
    names,
};

/// All that is to be checked for one function.
#[derive(Default)]
pub struct Contract {
    pub clauses: Vec<Written>,
    /// The name of the type or trait, if the macro can see it.
    pub owner: Option<String>,
    pub invariants_of_receiver: bool,
    pub invariants_of_result: bool,
    /// The type to find in the result, if not `Self`. A constructor may give it other lifetimes.
    pub made: Option<TokenStream>,
    pub constants: bool,
    /// Whether `Self` must be in the model for those three, as a probe could not tell.
    pub generic: bool,
    /// The invariants that a rule file adds: the runtime's `Rules`.
    pub rules: Option<TokenStream>,
    pub is_message: bool,
    /// The generics of the `impl` or trait, if the macro can see them.
    pub outer: syn::Generics,
    /// For a method of a trait impl: the call that enters the trait's own contract, and the
    /// argument that leaves it.
    pub inherited: Option<(TokenStream, TokenStream)>,
}

impl Contract {
    fn checks_model(&self) -> bool {
        self.invariants_of_receiver || self.invariants_of_result || self.constants
    }

    fn checks_exit(&self) -> bool {
        self.checks_model() || self.inherited.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty() && !self.checks_exit() && !self.is_message
    }
}

/// The parts of a function that weaving changes.
pub struct Function<'f> {
    pub attributes: &'f mut Vec<Attribute>,
    pub signature: &'f mut syn::Signature,
    pub body: &'f mut Block,
}

pub struct Weaver<'w> {
    pub options: &'w Options,
    pub environment: &'w Environment,
    pub emitter: &'w mut Emitter,
    pub errors: &'w mut Errors,
}

impl Weaver<'_> {
    /// Returns whether the checks need `Self` to be in the model.
    pub fn weave(&mut self, function: Function<'_>, contract: &Contract) -> bool {
        let Function { attributes, signature: rust, body } = function;
        if let Err(error) = can_be_woven(rust, contract) {
            self.errors.push(error);
            return false;
        }
        let signature = Signature::of(rust);
        let checks = Checks::lower(
            &contract.clauses,
            &signature,
            &self.environment.with_constants([&contract.outer, &rust.generics]),
            self.errors,
        );
        let tracked = !signature.is_async && rust.abi.is_none() && rust.ident != "main";
        let tracks = tracked && !attributes.iter().any(|it| it.path().is_ident("track_caller"));
        if tracks {
            attributes.insert(0, parse_quote!(#[track_caller]));
        }
        if signature.parameters.iter().any(|parameter| parameter.name.starts_with('_')) {
            // It is a part of the scope, whatever the body does with it.
            attributes.insert(0, parse_quote!(#[allow(clippy::used_underscore_binding)]));
        }
        document(attributes, &contract.clauses);

        let (fail, unwraps) = (self.fail(&signature), body::unwraps(body));
        let mut checker = Checker {
            checks: &checks,
            signature: &signature,
            emitter: self.emitter,
            fail: fail.clone(),
            unwraps,
        };
        let (borrow, preconditions) = (references(&signature, |_| true), checker.preconditions());
        let sent = contract.is_message.then(|| send(rust, &signature));
        let enter = contract.inherited.as_ref().map(|(enter, _)| {
            code!(let __leave = match #enter { __ocl::Ok(__leave) => __leave, __ocl::Err(__violation) => { #fail } };)
        });
        let run = if !signature.diverges && (!checks.post.is_empty() || contract.checks_exit()) {
            run_and_check(&mut checker, contract, &body::enclosed(rust, &signature, body))
        } else if tracks {
            body::untracked(&signature, body)
        } else {
            body::statements(body)
        };
        let (call, switch) = (call(rust, &signature, contract, tracked), self.options.switch());
        let prelude = std::mem::take(&mut self.emitter.names).prelude();
        let owns = lifetimes::declare(&signature, checks.result, [&contract.outer, &rust.generics]);
        let woven = code!(#prelude #switch #owns let __call = #call; #enter { #borrow #preconditions #sent } #run);
        body.stmts = vec![syn::Stmt::Expr(syn::Expr::Verbatim(woven), None)];
        (contract.generic && contract.checks_model())
            || (signature.receiver().is_some() && checks.read_property_of(Var(0)))
    }

    /// Runs `weave` with the options of one function.
    pub fn with_options<T>(
        &mut self,
        options: &Options,
        weave: impl FnOnce(&mut Weaver<'_>) -> T,
    ) -> T {
        let changed = (options.dialect != self.options.dialect)
            .then(|| Environment { dialect: options.dialect, ..self.environment.clone() });
        let environment = changed.as_ref().unwrap_or(self.environment);
        weave(&mut Weaver { options, environment, emitter: self.emitter, errors: self.errors })
    }

    /// What happens to `__violation`.
    fn fail(&self, signature: &Signature) -> TokenStream {
        match &signature.result {
            Some(ty)
                if self.options.returns_errors && !signature.diverges && ty.to_string() != "_" =>
            {
                code!(return __ocl::Probe::<#ty>::NEW.ocl_fail(__violation))
            }
            _ => code!(__ocl::violated(__violation)),
        }
    }
}

fn can_be_woven(rust: &syn::Signature, contract: &Contract) -> syn::Result<()> {
    if let Some(constness) = &rust.constness {
        let advice = if contract.clauses.is_empty() {
            "drop `const`, or mark it `#[ocl(no_invariants)]`"
        } else {
            "drop `const`"
        };
        let message = format!("OCL contract error: checks cannot run in a `const fn`; {advice}");
        return Err(syn::Error::new_spanned(constness, message));
    }
    // The checks would run before the future does.
    if rust.generics.lifetimes().any(|it| it.lifetime.ident == "async_trait") {
        let message = "OCL contract error: put `#[contract]` above `#[async_trait]`";
        return Err(syn::Error::new_spanned(&rust.ident, message));
    }
    Ok(())
}

/// Declares the `reference` of each parameter that is `wanted`.
fn references(signature: &Signature, wanted: impl Fn(&Parameter) -> bool) -> TokenStream {
    let each = signature.numbered().filter(|(_, it)| wanted(it)).map(|(variable, parameter)| {
        let (rust, value) = (reference(variable), parameter.borrowed());
        code!(let #rust = #value;)
    });
    each.collect()
}

/// Takes the snapshots, evaluates `body`, and makes every check that follows it.
fn run_and_check(
    checker: &mut Checker<'_>,
    contract: &Contract,
    body: &TokenStream,
) -> TokenStream {
    let (signature, fail) = (checker.signature, checker.fail.clone());
    let (begin, snapshots) =
        (checker.begin(true), checker.snapshots(&references(signature, |_| true)));
    let copied = references(signature, |it| it.passing == Passing::Shared);
    let exit = Exit::new(signature, checker.checks, contract);
    let postconditions = checker.postconditions(&exit.readable, |verdict| exit.guard(verdict));

    let modelled = self_in_model(contract, &reference(Var(0)).into_token_stream());
    let (old_constants, constants) = contract
        .constants
        .then(|| {
            let receiver = signature.receiver().map(Parameter::borrowed);
            let receiver = self_in_model(contract, &code!(#receiver));
            let check = checked(&code!(__constants.check(__call, &__entry, #modelled)), &fail);
            let keep = code! {
                __ocl::Probe::<Self>::NEW.ocl_are_readable();
                let __constants = __entry.constants(__ON, #receiver);
            };
            (keep, exit.if_receiver(check))
        })
        .unzip();
    let rules = contract.rules.clone().unwrap_or_else(|| code!(__ocl::Rules::NONE));
    let invariants =
        |value| checked(&code!(__ocl::check_invariants(__call, #value, #rules)), &fail);
    let of_receiver = contract.invariants_of_receiver.then(|| invariants(modelled.clone()));
    let of_result = contract.invariants_of_result.then(|| {
        let check = invariants(self_in_model(contract, &code!(__made)));
        let made = contract.made.clone().unwrap_or_else(|| code!(Self));
        code!(if let __ocl::Some(__made) = __ocl::made::<#made, _>(__result).ocl_made(__result) { #check })
    });
    let leave = contract.inherited.as_ref().map(|(_, it)| checked(&code!(__leave(#it)), &fail));
    let (Exit { before, borrow, .. }, result_type) = (&exit, signature.result_type());
    code! {
        #begin #snapshots #old_constants #copied #before
        let __returned: #result_type = #body;
        {
            let __result = &__returned;
            #borrow #leave #postconditions
            if __ON { #constants #of_receiver #of_result }
        }
        __returned
    }
}

/// How the parameters are read once the body has run.
#[derive(Default)]
struct Exit {
    readable: Vec<Var>,
    /// Statements for before the body, and for after it.
    before: TokenStream,
    borrow: TokenStream,
    /// Whether `self` is read through a result of type `&mut Self`.
    through_result: bool,
}

impl Exit {
    fn new(signature: &Signature, checks: &Checks, contract: &Contract) -> Self {
        let mut exit = Self::default();
        for (variable, parameter) in signature.numbered() {
            let (rust, value) = (reference(variable), parameter.borrowed());
            let needed = checks.post_needs(variable)
                || (parameter.is_receiver()
                    && (contract.constants || contract.invariants_of_receiver));
            match parameter.passing {
                Passing::Moved => continue,
                Passing::Shared => {}
                Passing::Mutable if parameter.stays_borrowed && needed => {
                    exit.before = code!(let __receiver = __ocl::address_of(#value););
                    exit.borrow.extend(code!(let #rust = &**__result;));
                    exit.through_result = true;
                }
                Passing::Mutable if parameter.survives() || needed => {
                    exit.borrow.extend(code!(let #rust = #value;));
                }
                Passing::Mutable => continue,
            }
            exit.readable.push(variable);
        }
        exit
    }

    fn guard(&self, verdict: TokenStream) -> TokenStream {
        if self.through_result {
            code!(__ocl::if_receiver(&**__result, __receiver, #verdict))
        } else {
            verdict
        }
    }

    fn if_receiver(&self, check: TokenStream) -> TokenStream {
        if self.through_result {
            code!(if __ocl::address_of(&**__result) == __receiver { #check })
        } else {
            check
        }
    }
}

fn checked(check: &TokenStream, fail: &TokenStream) -> TokenStream {
    code!(if let __ocl::Err(__violation) = #check { #fail })
}

/// A reference to a `Self`, or to `()` if that type is not in the model and so has no invariants.
fn self_in_model(contract: &Contract, value: &TokenStream) -> TokenStream {
    if contract.generic { value.clone() } else { code!(__ocl::probe(#value).ocl_modelled(#value)) }
}

fn call(
    rust: &syn::Signature,
    signature: &Signature,
    contract: &Contract,
    tracked: bool,
) -> TokenStream {
    let owner = match &contract.owner {
        Some(owner) => code!(|| #owner),
        None if signature.receiver().is_some() => code!(__ocl::short_name::<Self>),
        None => code!(|| ""),
    };
    let (function, caller) = (
        names::unraw(&rust.ident),
        if tracked { code!(__ocl::Some(__ocl::Location::caller())) } else { code!(__ocl::None) },
    );
    let receiver =
        signature.receiver().filter(|it| it.passing != Passing::Moved).map(Parameter::borrowed);
    let (receiver, site) =
        (receiver.map_or_else(|| code!(0), |it| code!(__ocl::address_of(#it))), site());
    code!(__ocl::Call { owner: #owner, function: #function, caller: #caller, site: #site, receiver: #receiver })
}

/// Records the call of a method that is marked `#[ocl(message)]`.
fn send(rust: &syn::Signature, signature: &Signature) -> TokenStream {
    let (key, receiver) = (names::key(&names::unraw(&rust.ident)), reference(Var(0)));
    let arguments = (0..rust.inputs.len().saturating_sub(1)).map(|position| {
        match signature
            .parameters
            .iter()
            .position(|parameter| parameter.position == Some(position))
            .map(|index| reference(Var(index)))
        {
            Some(rust) => code!(__ocl::probe(#rust).ocl_argument(#rust, __cx)),
            None => code!(__ocl::Err(__ocl::Undefined::Null)),
        }
    });
    let promise = promise();
    code!(if !__UNCHECKED { __ocl::send(#promise, #key, #receiver, |__cx, _| __ocl::argument_list![#(#arguments),*]); })
}

/// Adds the clauses to the function's documentation.
pub(super) fn document(attributes: &mut Vec<Attribute>, clauses: &[Written]) {
    let lines = clauses.iter().map(|clause| {
        let name = clause.name.as_ref().map(|name| format!(" {name}")).unwrap_or_default();
        format!(" {}{name}: {}", clause.keyword(), clause.text())
    });
    if !clauses.is_empty() {
        let text = ["", " # Contract", "", " ````text"]
            .map(String::from)
            .into_iter()
            .chain(lines)
            .chain([" ````".into()]);
        attributes.extend(
            text.map(|line| syn::parse_quote_spanned!(Span::mixed_site()=> #[doc = #line])),
        );
    }
}
