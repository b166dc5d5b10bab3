//! From a lowered tree to Rust that calls the runtime. Nothing here can fail: rustc checks the types.
//!
//! The code expects `__ocl` for the runtime, `__ocl_names` for the [`Names`], `__cx` for the context,
//! and a local for each free variable. An own field is read from `__data`.

mod calls;
mod contracts;
mod iterators;
mod literals;
mod names;
mod notes;
mod operations;
mod properties;
mod rewritten;
mod routes;
mod rules;
mod wording;

use std::collections::BTreeSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

pub use self::{
    calls::Extension,
    contracts::{kept, reference, snapshot},
    names::{Names, kind_marker},
    notes::Notes,
    properties::under_arrow,
    routes::Routes,
    rules::Invariant,
};
use crate::{
    code::{code, generated, list, typed_only},
    lower::{
        may_run_rust,
        tree::{Expr, Op, Type, Var},
    },
};

/// The local that holds a variable.
pub fn local(variable: Var, span: Span) -> Ident {
    format_ident!("__v{}", variable.0, span = generated(span))
}

/// The pattern that binds the parameters of a function.
pub fn pattern(parameters: &[(Var, Type)]) -> TokenStream {
    list(
        parameters
            .iter()
            .map(|(variable, _)| local(*variable, Span::call_site()).into_token_stream()),
    )
}

/// Emits the expressions of one macro call.
#[derive(Default)]
pub struct Emitter {
    pub names: Names,
    /// The features that a rule file adds to classes.
    pub extensions: Vec<Extension>,
    /// Whether to leave out the `rewrite` stage.
    pub as_written: bool,
    /// For an imported model, whose OCL calls no Rust code: its names.
    pub vocabulary: Option<std::rc::Rc<crate::lower::Vocabulary>>,
    /// The variable for `self`, whose own properties are safe to show.
    this: Option<Var>,
    /// Whether a Rust method may run, and so may want a lock that an operand has taken.
    releases: bool,
    /// Whether any code so far uses the local for the first variable, which in a class is `self`.
    pub reads_self: bool,
}

impl Emitter {
    /// An expression whose value implements `Expr`.
    pub fn value(&mut self, expr: &Expr, notes: Notes, this: Option<Var>) -> TokenStream {
        expr.any(&mut |node| {
            self.names.warn(&node.origin);
            false
        });
        let expr = &if self.as_written { expr.clone() } else { crate::rewrite::rewrite(expr) };
        self.this = this;
        self.releases = self.vocabulary.is_none() && expr.any(&mut may_run_rust);
        self.emit(expr, notes)
    }

    /// As `value`, for a constraint: a `Verdict`.
    pub fn verdict(&mut self, expr: &Expr, notes: Notes, this: Option<Var>) -> TokenStream {
        let value = self.value(expr, notes, this);
        self.boolean(expr, value)
    }

    fn emit(&mut self, expr: &Expr, notes: Notes) -> TokenStream {
        if let Op::Field(field) = &expr.op {
            return Self::own_field(field, expr, notes);
        }
        let value = self.node(expr, notes);
        notes.around(expr, self.this, properties::unless_text(expr, value))
    }

    fn node(&mut self, expr: &Expr, notes: Notes) -> TokenStream {
        let (span, operands) = (generated(expr.origin.span), expr.operands.as_slice());
        match &expr.op {
            Op::Constant(constant) => self.constant(constant, expr.origin.span),
            Op::Variable(variable) => {
                let variable = self.read(*variable, span);
                quote_spanned!(span=> __ocl::Clone::clone(&#variable))
            }
            Op::Take(variable) => self.read(*variable, span).into_token_stream(),
            Op::Field(field) => Self::own_field(field, expr, Notes::Off),
            Op::Property { name, .. } | Op::Bare(name) => self.property(name, expr, None, notes),
            Op::Prefer(name) => self.preferred(name, operands),
            Op::Call { name, receivers, parentheses } => {
                self.call(name, &expr.origin, operands.split_at(*receivers), *parentheses, notes)
            }
            Op::Rust { path, parentheses } => {
                self.rust_function(path, parentheses.then_some(operands), span, notes)
            }
            Op::Dot { variable, safe, .. } => self.dot(*variable, *safe, expr, notes),
            Op::Library(operation) => self.operation(operation, expr, notes),
            Op::Junction { decisive } => {
                let terms: Vec<_> =
                    operands.iter().map(|it| self.operand('b', it, notes, true)).collect();
                quote_spanned!(span=> {
                    let mut __junction = __ocl::Junction::new(#decisive, __cx);
                    let _ = #(__junction.add(#terms, __cx))&&*;
                    __junction.end()
                })
            }
            Op::If => {
                let condition = self.operand('b', &operands[0], notes, true);
                let (then, otherwise) =
                    (self.emit(&operands[1], notes), self.emit(&operands[2], notes));
                let unified = typed_only(
                    &quote_spanned!(span=> __ocl::unify_branches(&__branch).ocl_unify()),
                    span,
                );
                quote_spanned!(span=> {
                    let __branch = match __ocl::condition(#condition) {
                        __ocl::Ok(true) => __ocl::Branch::Then(#then),
                        __ocl::Ok(false) => __ocl::Branch::Else(#otherwise),
                        __ocl::Err(__reason) => __ocl::Branch::Neither(__reason),
                    };
                    __ocl::taken(#unified, __branch, __cx)
                })
            }
            Op::Let(variable) => {
                let variable = local(*variable, span);
                let (value, body) =
                    (self.emit(&operands[0], notes.quiet()), self.emit(&operands[1], notes));
                quote_spanned!(span=> { let #variable = __ocl::keep(#value, __cx); #body })
            }
            Op::LetFunction { function, parameters } => {
                let (function, types) = (local(*function, span), self.names.parameters(parameters));
                let pattern = pattern(parameters);
                let (owned, value) = (
                    self.owned(&operands[..1], &expr.op.bound(), span),
                    self.emit(&operands[0], notes.quiet()),
                );
                let body = self.emit(&operands[1], notes);
                quote_spanned!(span=> {
                    let #function = { #owned __ocl::let_function::<#types, _, _>(__cx, move |#pattern, __cx| __ocl::val(#value, __cx)) };
                    #body
                })
            }
            Op::CallFunction(function) => {
                let (function, arguments) =
                    (local(*function, span), self.arguments(operands, notes));
                quote_spanned!(span=> #function.call(#arguments, __cx))
            }
            Op::Iterator { iterator, variable, label } => {
                self.iterator(iterator, *variable, label, expr, notes)
            }
            Op::Iterate { element, accumulator } => {
                self.iterate(*element, *accumulator, expr, notes)
            }
            Op::SelectBy { ty, exactly } => {
                let (ty, source) = (self.names.ty(ty), self.emit(&operands[0], notes.quiet()));
                let how = typed_only(
                    &quote_spanned!(span=> __ocl::casting::<#ty, _>(__ocl::element_type(&__source)).ocl_cast()),
                    span,
                );
                quote_spanned!(span=> { let __source = #source; __ocl::select_by::<#exactly, _, _>(#how, __source) })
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
            Op::LiteralOf(ty, name) => self.literal_of(ty, name, &expr.origin),
            Op::InState(path) => {
                let states: Vec<_> = path.iter().map(|state| self.names.marker(state)).collect();
                let nested = states.iter().rfold(quote!(()), |rest, state| quote_spanned!(span=> __ocl::StatePath<<#state as __ocl::Name>::Key, #rest>));
                let (last, object) = (states.last(), self.emit(&operands[0], notes.quiet()));
                quote_spanned!(span=> __ocl::in_state::<#nested, #last, _, _>(#object, __cx))
            }
            Op::Qualified => {
                let (map, key) =
                    (self.emit(&operands[0], notes.quiet()), self.emit(&operands[1], notes));
                let check = self.qualifier_check(&expr.origin);
                quote_spanned!(span=> {
                    let (__map, __key) = (#map, #key);
                    #check
                    __ocl::Qualified::at(__map, __key, __cx)
                })
            }

            Op::NamedQualifier { name, qualifier, owners } => {
                self.named_qualifier(name, qualifier, operands.split_at(*owners))
            }
            Op::Contract(op) => self.contract(op, expr, notes),
            Op::Rewritten(op) => self.rewritten(op, expr, notes),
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

    /// The local of a variable, for code that reads it.
    fn read(&mut self, variable: Var, span: Span) -> Ident {
        self.reads_self |= variable == Var(0);
        local(variable, span)
    }

    /// Clones the variables of `bodies`, but for the `bound` ones.
    fn owned(&mut self, bodies: &[Expr], bound: &[Var], span: Span) -> TokenStream {
        let free: BTreeSet<_> = bodies.iter().flat_map(Expr::free_variables).collect();
        let outer = free.into_iter().filter(|it| !bound.contains(it));
        let outer: Vec<_> = outer.map(|it| self.read(it, span)).collect();
        quote_spanned!(span=> #(let #outer = __ocl::Clone::clone(&#outer);)*)
    }
}

/// Goes before the closure for `body`. Values stay in registers only if an innermost loop is one
/// function; forcing the outer ones as well would only multiply code.
fn inlined(body: &Expr) -> Option<TokenStream> {
    (!body.has_iterator()).then(|| code!(#[cfg_attr(not(debug_assertions), inline(always))]))
}
