//! Putting the checks around a function's body.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::{Attribute, Block, FnArg, Pat, parse_quote};

use super::{
    Options,
    checks::Checker,
    clauses::{Checks, Written},
    signature::{Passing, Signature},
};
use crate::{
    emit::{Emitter, code, reference},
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
    pub constants: bool,
    /// Whether `Self` must be in the model for those three, as a probe could not tell.
    pub generic: bool,
    /// The invariants that a rule file adds: a `&'static [Rule]`.
    pub rules: Option<TokenStream>,
    pub is_message: bool,
    /// For a method of a trait impl: the call that enters the trait's own contract, and the
    /// argument that leaves it.
    pub inherited: Option<(TokenStream, TokenStream)>,
}

impl Contract {
    fn checks_exit(&self) -> bool {
        self.invariants_of_receiver
            || self.invariants_of_result
            || self.constants
            || self.inherited.is_some()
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
    pub fn weave(&mut self, function: Function<'_>, contract: &Contract) {
        let Function { attributes, signature: rust, body } = function;
        if let Some(constness) = &rust.constness {
            let advice = if contract.clauses.is_empty() {
                "drop `const`, or mark it `#[ocl(no_invariants)]`"
            } else {
                "drop `const`"
            };
            return self.errors.at(
                constness,
                format!("OCL contract error: checks cannot run in a `const fn`; {advice}"),
            );
        }
        let signature = Signature::of(rust);
        let checks = Checks::lower(&contract.clauses, &signature, self.environment, self.errors);
        let tracked = !signature.is_async && rust.abi.is_none() && rust.ident != "main";
        if tracked && !attributes.iter().any(|attribute| attribute.path().is_ident("track_caller"))
        {
            attributes.insert(0, parse_quote!(#[track_caller]));
        }
        document(attributes, &contract.clauses);

        let (fail, result_type) = (self.fail(&signature), signature.result_type());
        let mut checker = Checker {
            checks: &checks,
            signature: &signature,
            emitter: self.emitter,
            fail: fail.clone(),
        };
        let variables = || {
            signature
                .parameters
                .iter()
                .enumerate()
                .map(|(index, parameter)| (reference(Var(index)), parameter))
        };
        let borrow_all: TokenStream = variables()
            .map(|(rust, parameter)| (rust, parameter.borrowed()))
            .map(|(rust, value)| code!(let #rust = #value;))
            .collect();
        let (preconditions, sent) =
            (checker.preconditions(), contract.is_message.then(|| send(rust, &signature)));
        let (enter, leave) = contract.inherited.clone().unzip();
        let enter = enter.map(|enter| code!(let __leave = match #enter { __ocl::Ok(__leave) => __leave, __ocl::Err(__violation) => { #fail } };));
        let on_entry = code!({ #borrow_all #preconditions #sent });

        let run = if signature.diverges || (checks.post.is_empty() && !contract.checks_exit()) {
            let body = statements(body);
            code!(#on_entry #body)
        } else {
            let (begin, locals, snapshots) =
                (checker.begin(), checker.kept_locals(), checker.snapshots());
            let copied: TokenStream = variables()
                .filter(|(_, it)| it.passing == Passing::Shared)
                .map(|(rust, it)| (rust, it.borrowed()))
                .map(|(rust, value)| code!(let #rust = #value;))
                .collect();
            let (exit, modelled) = (
                Exit::new(&signature, &checks),
                self_in_model(contract, &reference(Var(0)).into_token_stream()),
            );
            let postconditions =
                checker.postconditions(&exit.readable, |verdict| exit.guard(verdict));
            let (old_constants, constants) = contract
                .constants
                .then(|| {
                    let receiver = signature.receiver().map(|it| it.borrowed());
                    let receiver = self_in_model(contract, &code!(#receiver));
                    (
                        code!(let __constants = __entry.constants(__ON, #receiver);),
                        checked(&code!(__constants.check(__call, &__entry, #modelled)), &fail),
                    )
                })
                .unzip();
            let rules = contract.rules.clone().unwrap_or_else(|| code!(&[]));
            let invariants = |value: TokenStream| {
                checked(&code!(__ocl::check_invariants(__call, #value, #rules)), &fail)
            };
            let of_receiver = contract.invariants_of_receiver.then(|| invariants(modelled.clone()));
            let of_result = contract.invariants_of_result.then(|| {
                let check = invariants(self_in_model(contract, &code!(__made)));
                code!(if let __ocl::Some(__made) = __ocl::made::<Self, _>(__result).ocl_made(__result) { #check })
            });
            let leave = leave.map(|leave| checked(&code!(__leave(#leave)), &fail));
            let (Exit { before, borrow, .. }, body) = (&exit, run_body(rust, &signature, body));
            code! {
                #on_entry
                #begin
                let #locals = { #borrow_all #snapshots };
                #old_constants #copied #before
                let __returned: #result_type = #body;
                {
                    let __result = &__returned;
                    #borrow #leave #postconditions
                    if __ON { #constants #of_receiver #of_result }
                }
                __returned
            }
        };
        let (call, switch) = (call(rust, contract, tracked), self.options.switch());
        let prelude = std::mem::take(&mut self.emitter.names).prelude();
        let woven = code!(#prelude #switch let __call = #call; #enter #run);
        body.stmts = vec![syn::Stmt::Expr(syn::Expr::Verbatim(woven), None)];
    }

    /// What happens to `__violation`.
    fn fail(&self, signature: &Signature) -> TokenStream {
        match &signature.result {
            Some(ty)
                if self.options.returns_errors && !signature.diverges && ty.to_string() != "_" =>
            {
                code!(return __ocl::Failing::<#ty>::NEW.ocl_fail(__violation))
            }
            _ => code!(__ocl::violated(__violation)),
        }
    }
}

/// How the parameters are read once the body has run.
struct Exit {
    readable: Vec<Var>,
    /// Statements for before the body, and for after it.
    before: TokenStream,
    borrow: TokenStream,
    through_result: bool,
}

impl Exit {
    fn new(signature: &Signature, checks: &Checks) -> Self {
        let mut exit =
            Self { readable: Vec::new(), before: code!(), borrow: code!(), through_result: false };
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let (variable, rust, value) = (Var(index), reference(Var(index)), parameter.borrowed());
            match parameter.passing {
                Passing::Moved => continue,
                Passing::Shared => {}
                Passing::Mutable if parameter.stays_borrowed && checks.post_uses(variable) => {
                    exit.before = code!(let __receiver = __ocl::address_of(#value););
                    exit.borrow.extend(code!(let #rust = &**__result;));
                    exit.through_result = true;
                }
                Passing::Mutable if parameter.survives() || checks.post_uses(variable) => {
                    exit.borrow.extend(code!(let #rust = #value;))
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
}

fn checked(check: &TokenStream, fail: &TokenStream) -> TokenStream {
    code!(if let __ocl::Err(__violation) = #check { #fail })
}

/// A reference to a `Self`, or to `()` if that type is not in the model and so has no invariants.
fn self_in_model(contract: &Contract, value: &TokenStream) -> TokenStream {
    if contract.generic {
        value.clone()
    } else {
        code!(__ocl::parameter(#value).ocl_modelled(#value))
    }
}

pub(super) fn call(signature: &syn::Signature, contract: &Contract, tracked: bool) -> TokenStream {
    let owner = match &contract.owner {
        Some(owner) => code!(|| #owner),
        None if signature.receiver().is_some() => code!(__ocl::short_name::<Self>),
        None => code!(|| ""),
    };
    let (function, caller) = (
        names::unraw(&signature.ident),
        if tracked { code!(__ocl::Some(__ocl::Location::caller())) } else { code!(__ocl::None) },
    );
    code!(__ocl::Call { owner: #owner, function: #function, caller: #caller })
}

/// The user's statements, in braces that lints know to be generated.
fn statements(body: &Block) -> TokenStream {
    let statements = &body.stmts;
    code!({ #(#statements)* })
}

/// The body as an expression that `return` and `?` cannot leave, and that gives back each `&mut`.
fn run_body(rust: &mut syn::Signature, signature: &Signature, body: &Block) -> TokenStream {
    let (result, body) = (signature.result_type(), statements(body));
    let lends_self = signature.receiver().filter(|receiver| receiver.passing == Passing::Mutable);
    let (mut outside, mut inside) = (TokenStream::new(), TokenStream::new());
    for input in &mut rust.inputs {
        let FnArg::Typed(typed) = input else { continue };
        let Pat::Ident(pattern) = &mut *typed.pat else { continue };
        let Some(parameter) = signature
            .parameters
            .iter()
            .find(|it| it.ident == pattern.ident && it.position.is_some())
        else {
            continue;
        };
        // A future that only borrowed its parameters would need them to be `Sync`.
        let (ident, owned_inside) = (&parameter.ident, signature.is_async && lends_self.is_some());
        let mutability = if parameter.passing == Passing::Mutable || owned_inside {
            pattern.mutability.take()
        } else {
            None
        };
        if parameter.passing == Passing::Mutable {
            let mutability = mutability.filter(|_| !owned_inside);
            outside.extend(code!(let #mutability #ident = &mut *#ident;));
        }
        if owned_inside {
            inside.extend(code!(let #mutability #ident = #ident;));
        }
    }
    if !signature.is_async {
        return code!({ #outside __ocl::run_body(|| -> #result #body) });
    }
    let hint =
        code!(if let __ocl::Some(__never) = __ocl::result_hint::<#result>() { return __never; });
    match lends_self.map(|receiver| &receiver.ident) {
        Some(this) => code!({ #outside async { let _ = &mut *#this; #inside #hint #body }.await }),
        None => code!({ #outside async move { #hint #body }.await }),
    }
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
            Some(rust) => code!(__ocl::parameter(#rust).ocl_argument(#rust, __cx)),
            None => code!(__ocl::Err(__ocl::Undefined::Null)),
        }
    });
    code!(if !__UNCHECKED { __ocl::send(#key, #receiver, |__cx| __ocl::argument_list![#(#arguments),*]); })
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
