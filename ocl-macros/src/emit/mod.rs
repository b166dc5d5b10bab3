//! From a lowered tree to Rust that calls the runtime. Nothing here can fail: rustc checks the types.
//!
//! The code expects `__ocl` for the runtime, `__ocl_names` for the [`Names`], `__cx` for the
//! context, `__tr` for the tracer, and a local for each free variable.

mod calls;
mod contracts;
mod gates;
mod iterators;
mod literals;
mod names;
mod notes;
mod operations;
mod rewritten;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub use self::{
    calls::{Extension, may_run_rust},
    contracts::{kept, reference, snapshot},
    names::{Names, kind_marker},
    notes::Notes,
};
use crate::lower::tree::{Expr, Name, Op, Var};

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

/// Goes before a closure. Values stay in registers only if the whole of a loop is one function.
fn inlined() -> TokenStream {
    code!(#[cfg_attr(not(debug_assertions), inline(always))])
}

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
        let value = self.boolean(expr, value);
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
            Op::Property { name, .. } | Op::Bare(name) => self.property(name, expr, None, notes),
            Op::Call { name, receivers, parentheses } => {
                self.call(name, &expr.origin, operands.split_at(*receivers), *parentheses, notes)
            }
            Op::Rust { path, parentheses } => {
                self.rust_function(path, parentheses.then_some(operands), span, notes)
            }
            Op::Dot { variable, safe } => {
                let (source, navigate) = (
                    self.emit(&operands[0], notes.for_source(&operands[1])),
                    navigate(*safe, span),
                );
                let (owned, body) =
                    (owned(expr, &operands[1]), self.emit(&operands[1], notes.quiet()));
                let (variable, inlined) = (local(*variable, span), inlined());
                quote_spanned!(span=> { let __source = #source; #owned __ocl::#navigate(__ocl::for_each_of(&__source, #inlined move |#variable| #body), __source) })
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
                self.iterator(iterator, *variable, label, expr, notes)
            }
            Op::Iterate { element, accumulator } => {
                self.iterate(*element, *accumulator, expr, notes)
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
                let (ty, marker) = (self.names.ty(ty), self.names.marker(name));
                let gate = self.literal_gate(&ty, name, &expr.origin);
                quote_spanned!(generated(name.span)=> { #gate __ocl::literal_of::<#ty, #marker>() })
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
                let gate = self.qualifier_gate(&expr.origin);
                quote_spanned!(span=> { let (__map, __qualifiers) = (#map, #qualifiers); #gate __ocl::qualify(__map, __qualifiers) })
            }
            Op::Qualifiers => {
                let qualifiers = self.arguments(operands, notes);
                quote_spanned!(span=> __ocl::qualifiers(#qualifiers))
            }
            Op::NamedQualifier { name, qualifier, owners } => {
                self.named_qualifier(name, qualifier, operands.split_at(*owners))
            }
            Op::Contract(op) => self.contract(op, expr, notes),
            Op::Rewritten(op) => self.rewritten(op, expr, notes),
        }
    }

    /// `source.name` or a bare name; with a cell, read only once unless it is a field.
    fn property(
        &mut self,
        name: &Name,
        expr: &Expr,
        cell: Option<Var>,
        notes: Notes,
    ) -> TokenStream {
        let (span, operands) = (generated(expr.origin.span), expr.operands.as_slice());
        let (source, table, read, passed) = match expr.op {
            Op::Property { safe, .. } => {
                let source = self.emit(&operands[0], notes.quiet());
                (source, "properties", navigate(safe, span), quote_spanned!(span=> __source))
            }
            _ => {
                let table = if operands.len() == 1 { "own_properties" } else { "in_scope" };
                (
                    self.scopes(operands),
                    table,
                    Ident::new("read", span),
                    quote_spanned!(span=> &__source),
                )
            }
        };
        let (table, entry) = (Ident::new(table, span), crate::names::entry(&name.text, name.span));
        let table = self.located(&expr.origin, quote_spanned!(span=> __ocl::#table(&__source)));
        let Some(cell) = cell.map(|cell| local(cell, span)) else {
            return quote_spanned!(span=> { let __source = #source; __ocl::#read(#table.#entry, #passed) });
        };
        quote_spanned!(span=> {
            use __ocl::NoField as _;
            let __source = #source;
            let __found = #table.#entry;
            __ocl::read_once(#cell, __found.ocl_is_field(), || __ocl::#read(__found, #passed))
        })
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
