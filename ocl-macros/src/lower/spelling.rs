//! What the spelling of a name decides: which of several things it means, and how it is read.
//!
//! An exact spelling wins over one by convention. Where only rustc knows whether a property has a
//! name, lowering offers both meanings.

use quote::ToTokens;

use super::{
    Pass, library,
    tree::{Constant, Expr, Op, Origin},
};
use crate::{names, syntax::ast};

impl Pass<'_, '_> {
    /// `owner.name`, if `owner` is `self` and the name is certain to be one of its own fields.
    pub(super) fn own_field(&self, owner: &Expr, name: &str, origin: &Origin) -> Option<Expr> {
        let lowering = &*self.lowering;
        if !matches!(owner.op, Op::Variable(it) if Some(&it) == lowering.implicit.first()) {
            return None;
        }
        let mut fields = lowering.fields.iter();
        let field = fields.clone().find(|field| field.name == name).or_else(|| {
            let wanted = lowering.environment.inherits_nothing.then(|| names::canonical(name))?;
            fields.find(|field| names::canonical(&field.name) == wanted)
        })?;
        Some(Expr::new(Op::Field(field.clone()), vec![owner.clone()], origin))
    }

    /// Whether the class that is being derived declares a feature with exactly this name.
    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.lowering.environment.features.iter().any(|it| it == name)
    }

    /// The scopes of a bare name, without `self` where that is known to lack it. It stays for a
    /// name that may be a misspelling of its own, so that rustc can say so.
    pub(super) fn possible_owners(&self, mut scopes: Vec<Expr>, name: &str) -> Vec<Expr> {
        let environment = self.lowering.environment;
        if scopes.len() > 1 && environment.inherits_nothing {
            let known: Vec<_> =
                environment.features.iter().map(|it| names::canonical(it)).collect();
            if names::nearest(&names::canonical(name), known.iter().map(String::as_str)).is_none() {
                scopes.pop();
            }
        }
        scopes
    }

    /// The Rust constant that a bare name in capitals is certain to be. One word, such as `ID`,
    /// may also be a property, which a call then searches for.
    pub(super) fn rust_constant(&self, name: &ast::Name, origin: &Origin) -> Option<Expr> {
        let (text, environment) = (name.text.as_str(), self.lowering.environment);
        let is_no_property = || match self.lowering.implicit.len() {
            0 => true,
            1 if environment.inherits_nothing => {
                environment.features.iter().all(|it| names::key(it) != names::key(text))
            }
            _ => false,
        };
        let is_constant = environment.constants.iter().any(|it| it == text)
            || (names::is_all_caps(text) && (text.contains('_') || is_no_property()));
        let path = (is_constant && !self.is_declared(text) && self.vocabulary().is_none())
            .then(|| names::identifier(text, name.at.span).into_token_stream())?;
        Some(Expr::new(Op::Rust { path, parentheses: false }, Vec::new(), origin))
    }

    /// `otherwise`, unless a property in scope has exactly this name.
    pub(super) fn unless_property(&self, name: &ast::Name, otherwise: Expr) -> Expr {
        let origin = otherwise.origin.clone();
        let mut operands = self.scopes(&origin);
        if operands.is_empty() {
            return otherwise;
        }
        let at_pre = otherwise.at_pre;
        operands.push(Expr { origin: origin.unwritten(), ..otherwise });
        Expr { at_pre, ..Expr::new(Op::Prefer(name.into()), operands, &origin) }
    }

    /// `variable`, which was found as `name`; or the property of exactly that name, if the
    /// variable is spelt otherwise.
    ///
    /// What a postcondition keeps of a parameter depends on what it does with it. So there a
    /// property is preferred only where that cannot matter, or an underscore tells the two apart.
    pub(super) fn variable_or_property(
        &self,
        name: &ast::Name,
        variable: Expr,
        is_operand: bool,
    ) -> Expr {
        let lowering = &*self.lowering;
        let named = |exactly: bool| {
            let mut known = lowering.names.iter().map(|(known, _)| known);
            known.find(|it| {
                if exactly { **it == name.text } else { names::key(it) == names::key(&name.text) }
            })
        };
        let (None, Some(declared), Op::Variable(_)) = (named(true), named(false), &variable.op)
        else {
            return variable;
        };
        let is_simple =
            || (is_operand && !self.is_in_body()) || declared.trim_matches('_') == name.text;
        if lowering.post.is_none() || (!lowering.loses_self && is_simple()) {
            self.unless_property(name, variable)
        } else {
            variable
        }
    }

    fn is_in_body(&self) -> bool {
        let is_local = |(_, binding): &(String, super::Binding)| !matches!(binding, super::Binding::Value(it) if self.lowering.roles[it.0] != super::Role::Local);
        self.lowering.implicit.len() > 1 || self.lowering.names.iter().any(is_local)
    }

    /// `source.name(arguments)` as an operation of String, if `source` is known to be one.
    pub(super) fn of_string(
        &mut self,
        source: &Expr,
        feature: &ast::Feature,
        origin: &Origin,
    ) -> syn::Result<Option<Expr>> {
        let given = feature.call.as_ref().map_or(&[][..], |call| &call.arguments);
        let operation = library::OF_STRINGS.iter().find(|it| it.name == feature.name.text);
        let Some(operation) = operation.filter(|it| it.arguments() == given.len()) else {
            return Ok(None);
        };
        if !is_string(source) || feature.at_pre.is_some() || feature.call.is_none() {
            return Ok(None);
        }
        Ok(Some(Expr::library(
            operation,
            [vec![source.clone()], self.all(given)?].concat(),
            origin,
        )))
    }
}

fn is_string(expr: &Expr) -> bool {
    match &expr.op {
        Op::Field(field) => field.is_string,
        Op::Library(operation) => operation.is(library::GIVES_STRING),
        op => matches!(op, Op::Constant(Constant::String(_))),
    }
}
