//! `called` and `action`, as postconditions about the messages that were sent.

use super::{
    Lowering, Pass, operators, pre,
    tree::{Constant, ContractOp, Expr, Op, Origin},
};
use crate::syntax::{
    Source,
    ast::{self, Access, BinaryOp, ExprKind},
};

impl Lowering<'_> {
    /// That the messages in a list were sent.
    pub fn called(&mut self, source: &Source, messages: &ast::Expr) -> syn::Result<Expr> {
        self.in_source(source, |pass| pass.messages(messages))
    }

    /// That the messages were sent if the condition has become true. It belongs to the class, so
    /// the parameters of the method at hand must not hide properties.
    pub fn action(
        &mut self,
        condition: (&Source, &ast::Expr),
        messages: (&Source, &ast::Expr),
    ) -> syn::Result<Expr> {
        let this = self.names.iter().filter(|(name, _)| name == "self").cloned().collect();
        let all = std::mem::replace(&mut self.names, this);
        let action = self.called(messages.0, messages.1).and_then(|sent| self.on(condition, sent));
        self.names = all;
        action
    }

    fn on(
        &mut self,
        (source, condition): (&Source, &ast::Expr),
        messages: Expr,
    ) -> syn::Result<Expr> {
        let now = self.expression(source, condition)?;
        let origin = now.origin.unwritten();
        let mut before = pre::at_entry(self.expression(source, condition)?);
        before.origin.text = format!("({})@pre", now.origin.text).into();
        let became = operators::junction(false, operators::not(before, &origin), now, &origin);
        Ok(operators::implies(became, messages, &origin))
    }
}

impl Pass<'_, '_> {
    fn messages(&mut self, list: &ast::Expr) -> syn::Result<Expr> {
        let origin = self.origin(&list.at);
        match &list.kind {
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), first, rest) => {
                Ok(operators::junction(*op == BinaryOp::Or, self.messages(first)?, self.messages(rest)?, &origin))
            }
            ExprKind::If { condition, then, otherwise } => {
                let (condition, then) = (self.lower(condition)?, self.messages(then)?);
                let nothing = Expr::constant(Constant::Boolean(true), &origin);
                let otherwise = otherwise.as_ref().map_or(Ok(nothing), |list| self.messages(list))?;
                Ok(Expr::new(Op::If, vec![condition, then, otherwise], &origin))
            }
            ExprKind::Feature(ast::Feature { source, name, at_pre: None, call: Some(call) }) if call.variables.is_empty() => {
                let target = match source {
                    Some((target, Access::Dot)) => self.lower(target)?,
                    None if let Some(this) = self.scopes(&origin).pop() => this,
                    _ => return self.fail(&list.at, "OCL contract error: a message goes to an object: `target.name(…)`"),
                };
                self.sent(target, name, call.arguments.iter().map(Some), &origin)
            }
            ExprKind::Sent { .. } => self.lower(list),
            _ => self.fail(&list.at, "OCL contract error: expected a message, such as `customer.notify()`, or an `if` with messages"),
        }
    }

    pub(super) fn sent<'x>(
        &mut self,
        target: Expr,
        message: &ast::Name,
        arguments: impl Iterator<Item = Option<&'x ast::Expr>> + Clone,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let given = arguments.clone().map(|argument| argument.is_some()).collect();
        let operands = [vec![target], self.all(arguments.flatten())?].concat();
        Ok(Expr::contract(ContractOp::Sent { message: message.into(), given }, operands, origin))
    }
}
