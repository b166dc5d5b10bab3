//! From a lowered tree to Rust that calls the runtime. Nothing here can fail: rustc checks the types.
//!
//! The code expects `__ocl` for the runtime, `__ocl_names` for the [`Names`], `__cx` for the
//! context, `__tr` for the tracer, and a local for each free variable.

mod calls;
mod contracts;
mod literals;
mod names;
mod notes;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub use self::{
    calls::Extension,
    contracts::{kept, reference, snapshot},
    names::{Names, kind_marker},
    notes::Notes,
};
use crate::lower::{
    library::{IteratorKind, Operation},
    tree::{Expr, Op, Type, TypeOp, Var},
};

/// A span that shows as `span` in errors, but whose locals cannot meet the user's, and whose code
/// lints leave alone.
pub fn generated(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// As `quote!`, for generated code that belongs to no particular token of the user's.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

pub(crate) use code;

/// The local that holds a variable.
pub fn local(variable: Var, span: Span) -> Ident {
    format_ident!("__v{}", variable.0, span = generated(span))
}

/// The file and line of `span`, as two arguments.
pub fn place(span: Span) -> TokenStream {
    quote_spanned!(span=> ::core::file!(), ::core::line!())
}

/// `(first, (second, ()))`, as a value, pattern or type.
pub fn list(items: impl DoubleEndedIterator<Item = TokenStream>) -> TokenStream {
    items.rfold(code!(()), |rest, first| code!((#first, #rest)))
}

/// Emits the expressions of one macro call.
#[derive(Default)]
pub struct Emitter {
    pub names: Names,
    /// The features that a rule file adds to classes.
    pub extensions: Vec<Extension>,
    /// Whether to leave out the `rewrite` stage.
    pub as_written: bool,
    /// The variable for `self`, whose own properties are safe to show.
    this: Option<Var>,
    /// Whether a Rust method may run, and so may want a lock that an operand has taken.
    releases: bool,
}

impl Emitter {
    /// An expression whose value implements `Expr`. It defines `__tr` unless it takes notes.
    pub fn value(&mut self, expr: &Expr, notes: Notes, this: Option<Var>) -> TokenStream {
        let expr = &if self.as_written { expr.clone() } else { crate::rewrite::rewrite(expr) };
        self.this = this;
        self.releases = expr.any(&mut calls::may_run_rust);
        let value = self.emit(expr, notes);
        if notes == Notes::Off {
            code!({ let __tr = __ocl::Tracer::<false>(__cx); #value })
        } else {
            value
        }
    }

    /// As `value`, for a constraint: a `Res<bool>`.
    pub fn verdict(&mut self, expr: &Expr, notes: Notes, this: Option<Var>) -> TokenStream {
        let (span, value) = (generated(expr.origin.span), self.value(expr, notes, this));
        quote_spanned!(span=> { let __verdict = #value; __ocl::boolean(__verdict) })
    }

    fn emit(&mut self, expr: &Expr, notes: Notes) -> TokenStream {
        let value = self.node(expr, notes);
        notes.around(expr, self.this, value)
    }

    fn node(&mut self, expr: &Expr, notes: Notes) -> TokenStream {
        let (span, operands) = (generated(expr.origin.span), expr.operands.as_slice());
        match &expr.op {
            Op::Constant(constant) => self.constant(constant, expr.origin.span),
            Op::Variable(variable) => {
                let variable = local(*variable, span);
                quote_spanned!(span=> __ocl::Clone::clone(&#variable))
            }
            Op::Take(variable) => quote::ToTokens::into_token_stream(local(*variable, span)),
            Op::Property { name, safe } => {
                let (source, entry) = (
                    self.emit(&operands[0], notes.quiet()),
                    crate::names::entry(&name.text, name.span),
                );
                let navigate = navigate(*safe, span);
                quote_spanned!(span=> { let __source = #source; __ocl::#navigate(__ocl::properties(&__source).#entry, __source) })
            }
            Op::Bare(name) => {
                let (scopes, entry) =
                    (self.scopes(operands), crate::names::entry(&name.text, name.span));
                match operands {
                    [only] => {
                        let this = self.emit(only, Notes::Off);
                        quote_spanned!(span=> { let __scopes = (#this, ()); __ocl::read(__ocl::own_properties(&__scopes).#entry, &__scopes) })
                    }
                    _ => {
                        quote_spanned!(span=> { let __scopes = #scopes; __ocl::read(__ocl::in_scope(&__scopes).#entry, &__scopes) })
                    }
                }
            }
            Op::Call { name, receivers, parentheses } => {
                self.call(name, operands.split_at(*receivers), *parentheses, notes)
            }
            Op::Rust { path, parentheses } => {
                self.rust_function(path, parentheses.then_some(operands), span, notes)
            }
            Op::Dot { variable, safe } => {
                let (source, navigate) =
                    (self.emit(&operands[0], notes.quiet()), navigate(*safe, span));
                let (owned, body) =
                    self.owning_closure(expr, &operands[1], &[*variable], notes.quiet());
                quote_spanned!(span=> { let __source = #source; #owned __ocl::#navigate(__ocl::for_each_of(&__source, #body), __source) })
            }
            Op::Library(operation) => self.operation(operation, expr, notes),
            Op::Junction { decisive } => {
                let terms: Vec<_> = operands
                    .iter()
                    .map(|operand| self.operand('b', operand, notes, true))
                    .collect();
                quote_spanned!(span=> {
                    let mut __junction = __ocl::Junction::new(#decisive, __tr);
                    let _ = #(__junction.add(#terms))&&*;
                    __junction.end()
                })
            }
            Op::If => {
                let condition = self.operand('b', &operands[0], notes, true);
                let (then, otherwise) =
                    (self.emit(&operands[1], notes), self.emit(&operands[2], notes));
                quote_spanned!(span=> {
                    use __ocl::Join as _;
                    let __branch = match __ocl::condition(#condition) {
                        __ocl::Ok(true) => __ocl::Branch::Then(#then),
                        __ocl::Ok(false) => __ocl::Branch::Else(#otherwise),
                        __ocl::Err(__reason) => __ocl::Branch::Neither(__reason),
                    };
                    __ocl::join_branches(&__branch).ocl_join().taken(__branch)
                })
            }
            Op::Let(variable) => {
                let (variable, value, body) = (
                    local(*variable, span),
                    self.emit(&operands[0], notes.quiet()),
                    self.emit(&operands[1], notes),
                );
                quote_spanned!(span=> { let #variable = __ocl::keep(#value); #body })
            }
            Op::LetFunction { function, parameters } => {
                let (function, types) = (local(*function, span), self.names.parameters(parameters));
                let pattern = list(parameters.iter().map(|(parameter, _)| {
                    quote::ToTokens::into_token_stream(local(*parameter, span))
                }));
                let (owned, value) =
                    (owned(expr, &operands[0]), self.emit(&operands[0], notes.quiet()));
                let body = self.emit(&operands[1], notes);
                quote_spanned!(span=> {
                    let #function = { #owned __ocl::let_function::<#types, _, _>(__cx, move |#pattern| __ocl::Expr::into_val(#value)) };
                    #body
                })
            }
            Op::CallFunction(function) => {
                let (function, arguments) =
                    (local(*function, span), self.arguments(operands, notes));
                quote_spanned!(span=> #function.call(#arguments))
            }
            Op::Iterator { iterator, variable, label } => {
                let (function, label) = (Ident::new(iterator.function, span), &**label);
                let source = self.emit(&operands[0], notes.quiet());
                if iterator.kind == IteratorKind::Lazy {
                    let (owned, body) =
                        self.owning_closure(expr, &operands[1], &[*variable], notes.quiet());
                    return quote_spanned!(span=> { let __source = #source; #owned __ocl::#function(__source, #body, __cx) });
                }
                let deciding = iterator.kind == IteratorKind::Deciding;
                let (variable, body) = (
                    local(*variable, span),
                    self.emit(&operands[1], if deciding { notes } else { notes.quiet() }),
                );
                let rest = match (deciding, notes) {
                    (true, Notes::All) => quote_spanned!(span=> __tr, #label),
                    (true, _) => quote_spanned!(span=> __ocl::Tracer::<false>(__cx), #label),
                    (false, _) => quote_spanned!(span=> __cx),
                };
                quote_spanned!(span=> __ocl::#function(#source, |#variable| #body, #rest))
            }
            Op::Iterate { element, accumulator } => {
                let (source, start) = (
                    self.emit(&operands[0], notes.quiet()),
                    self.emit(&operands[1], notes.quiet()),
                );
                let (element, accumulator) = (local(*element, span), local(*accumulator, span));
                let (body, at) =
                    (self.emit(&operands[2], notes.quiet()), generated(operands[2].origin.span));
                let next = quote_spanned!(at=> { let __next = #body; __ocl::Expr::into_val(__ocl::coercion_to(__type, &__next).coerce(__next)) });
                quote_spanned!(span=> {
                    let (__source, __start) = (#source, __ocl::Expr::into_val(#start));
                    let __type = __ocl::static_type(&__start);
                    __ocl::iterate(__source, __start, |#element, #accumulator| #next)
                })
            }
            Op::Empty(_) | Op::Constants(_) | Op::Range(_) | Op::Tuple(_) => {
                self.literal(expr, notes)
            }
            Op::Typed(op, ty) => self.typed(*op, ty, &operands[0], span, notes),
            Op::TypeValue(ty) => {
                let ty = self.names.ty(ty);
                quote_spanned!(span=> __ocl::type_value::<#ty>())
            }
            Op::AllInstances(ty) => {
                let ty = self.names.ty(ty);
                quote_spanned!(span=> __ocl::all_instances::<#ty>(__cx))
            }
            Op::LiteralOf(ty, name) => {
                let (ty, name, span) =
                    (self.names.ty(ty), self.names.marker(name), generated(name.span));
                quote_spanned!(span=> __ocl::literal_of::<#ty, #name>())
            }
            Op::InState(path) => {
                let states: Vec<_> = path.iter().map(|state| self.names.marker(state)).collect();
                let nested = states.iter().rfold(quote!(()), |rest, state| quote_spanned!(span=> __ocl::StatePath<<#state as __ocl::Name>::Key, #rest>));
                let (last, object) = (states.last(), self.emit(&operands[0], notes.quiet()));
                quote_spanned!(span=> __ocl::in_state::<#nested, #last, _, _>(#object))
            }
            Op::Qualified => {
                let (map, qualifiers) =
                    (self.emit(&operands[0], notes.quiet()), self.arguments(&operands[1..], notes));
                quote_spanned!(span=> __ocl::qualify(#map, #qualifiers))
            }
            Op::Qualifiers => {
                let qualifiers = self.arguments(operands, notes);
                quote_spanned!(span=> __ocl::qualifiers(#qualifiers))
            }
            Op::NamedQualifier { name, qualifier, owners } => {
                self.named_qualifier(name, qualifier, operands.split_at(*owners))
            }
            Op::Contract(op) => self.contract(op, expr, notes),
        }
    }

    fn operation(&mut self, operation: &Operation, expr: &Expr, notes: Notes) -> TokenStream {
        let (span, signature) = (generated(expr.origin.span), operation.signature);
        let (function, scalar) =
            (Ident::new(operation.function, span), operation.is(crate::lower::library::SCALAR));
        let typed = signature.chars().zip(&expr.operands).enumerate();
        let operands = typed.map(|(at, (letter, operand))| {
            self.operand(letter, operand, notes.for_operand(operation, at), scalar)
        });
        let operands: Vec<_> = operands.collect();
        match (signature.chars().last(), operands.as_slice()) {
            (Some(letter @ ('e' | 'c')), [source, position @ .., other]) => {
                let join =
                    Ident::new(if letter == 'e' { "join_element" } else { "join_elements" }, span);
                let argument = Ident::new(
                    "__other",
                    generated(expr.operands[expr.operands.len() - 1].origin.span),
                );
                let position = position.first().map(|position| {
                    (
                        quote_spanned!(span=> let __position = #position;),
                        quote_spanned!(span=> __position,),
                    )
                });
                let (evaluated, passed) = position.unzip();
                quote_spanned!(span=> {
                    use __ocl::Join as _;
                    let #argument = #other;
                    #evaluated
                    let __source = #source;
                    __ocl::#function(__ocl::#join(&__source, &#argument).ocl_join(), __source, #passed #argument)
                })
            }
            (Some('x'), _) => quote_spanned!(span=> __ocl::#function(#(#operands,)* __cx)),
            _ => quote_spanned!(span=> __ocl::#function(#(#operands),*)),
        }
    }

    /// An operand as its letter in a signature asks. With `whole`, all of its value is used at once.
    fn operand(&mut self, letter: char, operand: &Expr, notes: Notes, whole: bool) -> TokenStream {
        let (span, mut value) = (generated(operand.origin.span), self.emit(operand, notes));
        if whole && self.releases && calls::may_hold_locks(operand) {
            value = quote_spanned!(span=> __ocl::released(__cx, || #value));
        }
        match letter {
            'b' => quote_spanned!(span=> __ocl::boolean(#value)),
            'i' => quote_spanned!(span=> __ocl::conform::<__ocl::types::Integer, _, _>(#value)),
            _ => value,
        }
    }

    fn typed(
        &mut self,
        op: TypeOp,
        ty: &Type,
        value: &Expr,
        span: Span,
        notes: Notes,
    ) -> TokenStream {
        let ty = self.names.ty(ty);
        let value = self.emit(value, if op == TypeOp::Declared { notes } else { notes.quiet() });
        let cast = |method: TokenStream| {
            quote_spanned!(span=> {
                use __ocl::Cast as _;
                let __value = #value;
                __ocl::casting::<#ty, _>(&__value).#method(__value)
            })
        };
        match op {
            TypeOp::Declared => {
                quote_spanned!(span=> { let __value = #value; __ocl::coercion::<#ty, _>(&__value).coerce(__value) })
            }
            TypeOp::IsKindOf => quote_spanned!(span=> __ocl::is_kind_of::<#ty, _>(#value)),
            TypeOp::IsTypeOf => quote_spanned!(span=> __ocl::is_type_of::<#ty, _>(#value)),
            TypeOp::AsType => cast(quote_spanned!(span=> ocl_as_type)),
            TypeOp::Narrow => cast(quote_spanned!(span=> ocl_narrow)),
        }
    }

    fn arguments(&mut self, arguments: &[Expr], notes: Notes) -> TokenStream {
        list(
            arguments
                .iter()
                .map(|argument| self.emit(argument, notes))
                .collect::<Vec<_>>()
                .into_iter(),
        )
    }

    fn scopes(&mut self, scopes: &[Expr]) -> TokenStream {
        self.arguments(scopes, Notes::Off)
    }

    /// A closure that may outlive the variables it uses, after the statements that clone them for it.
    fn owning_closure(
        &mut self,
        owner: &Expr,
        body: &Expr,
        variables: &[Var],
        notes: Notes,
    ) -> (TokenStream, TokenStream) {
        let span = generated(body.origin.span);
        let (variables, value) =
            (variables.iter().map(|variable| local(*variable, span)), self.emit(body, notes));
        (owned(owner, body), quote_spanned!(span=> move |#(#variables),*| #value))
    }
}

/// Clones the variables of `body` that come from outside `owner`.
fn owned(owner: &Expr, body: &Expr) -> TokenStream {
    let bound = owner.op.bound();
    let outer = body.free_variables().into_iter().filter(|variable| !bound.contains(variable));
    let outer = outer.map(|variable| local(variable, Span::call_site()));
    code!(#(let #outer = __ocl::Clone::clone(&#outer);)*)
}

fn navigate(safe: bool, span: Span) -> Ident {
    Ident::new(if safe { "navigate_safely" } else { "navigate" }, span)
}
