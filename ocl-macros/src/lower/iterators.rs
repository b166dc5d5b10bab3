//! Iterators and their variables.

use super::{
    Pass, Role,
    accumulator::{concat_as_plus, take_last_use},
    library::{self, Iterator},
    tree::{Constant, Expr, Op, Origin, Type, TypeOp, Var},
};
use crate::syntax::{
    Dialect,
    ast::{self, Feature},
};

impl Pass<'_, '_> {
    /// The same elements, declared to be of a more general type.
    fn retyped(&mut self, source: Expr, ty: Type, origin: &Origin) -> Expr {
        let variable = self.lowering.fresh(Role::Local);
        let body = Expr::new(
            Op::Typed(TypeOp::Declared, ty),
            vec![Expr::variable(variable, origin)],
            origin,
        );
        let op = Op::Iterator { iterator: &library::RETYPE, variable, label: "element".into() };
        Expr::new(op, vec![source, body], origin)
    }

    fn body<'f>(&self, feature: &'f Feature) -> syn::Result<(&'f ast::Call, &'f ast::Expr)> {
        match &feature.call {
            Some(call) if call.arguments.len() == 1 => Ok((call, &call.arguments[0])),
            _ => self.fail(
                &feature.name.at,
                format!("OCL syntax error: `{0}` takes one body: `{0}(x | …)`", feature.name.text),
            ),
        }
    }

    pub(super) fn iterator(
        &mut self,
        iterator: &'static Iterator,
        mut source: Expr,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let (call, body) = self.body(feature)?;
        if let Some(accumulator) = &call.accumulator {
            return self
                .fail(&accumulator.name.at, "OCL syntax error: only `iterate` has an accumulator");
        }
        if (self.dialect(), iterator) == (Dialect::Use, &library::ONE) && call.variables.len() > 1 {
            return self.one_combination(source, &call.variables, body, origin);
        }
        let several = [&library::FOR_ALL, &library::EXISTS].contains(&iterator);
        if let (false, Some(second)) = (several, call.variables.get(1)) {
            return self.fail(
                &second.name.at,
                format!("OCL syntax error: `{}` takes one variable", iterator.name),
            );
        }
        if let (true, [ast::Variable { ty: Some(ty), .. }]) =
            (iterator == &library::CLOSURE, call.variables.as_slice())
        {
            // The body may lead to any object of the declared type.
            source = self.retyped(source, self.ty(ty)?, &origin.unwritten());
        }
        let is_classic = (self.dialect(), iterator) == (Dialect::Classic, &library::CLOSURE);
        let iterator = if is_classic { &library::CLOSURE_BEYOND } else { iterator };
        let elements = self.elements(&call.variables);
        let body = self.lower(body)?;
        self.nest(source, elements, body, origin, |element, source, body, origin| {
            let op = Op::Iterator { iterator, variable: element.raw, label: element.label.into() };
            Expr::new(op, vec![source, body], origin)
        })
    }

    /// USE's `one(a, b | body)`, as `collect(a | select(b | body))->one(true)`.
    fn one_combination(
        &mut self,
        source: Expr,
        variables: &[ast::Variable],
        body: &ast::Expr,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let (elements, plain) = (self.elements(variables), origin.unwritten());
        let (body, mut next) = (self.lower(body)?, &library::SELECT);
        let found =
            self.nest(source, elements, body, &plain, |element, source, body, origin| {
                let iterator = std::mem::replace(&mut next, &library::COLLECT);
                let op =
                    Op::Iterator { iterator, variable: element.raw, label: element.label.into() };
                Expr::new(op, vec![source, body], origin)
            })?;
        let variable = self.lowering.fresh(Role::Local);
        let op = Op::Iterator { iterator: &library::ONE, variable, label: "element".into() };
        Ok(Expr::new(op, vec![found, Expr::constant(Constant::Boolean(true), &plain)], origin))
    }

    pub(super) fn iterate(
        &mut self,
        source: Expr,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let (call, body) = self.body(feature)?;
        let Some(ast::Variable { name, ty, value: Some(start) }) = call.accumulator.as_deref()
        else {
            return self.fail(&feature.name.at, "OCL syntax error: `iterate` needs an accumulator: `iterate(x; sum : Integer = 0 | …)`");
        };
        let start = self.declared(start, ty.as_ref())?;
        let elements = self.elements(&call.variables);
        let (mut accumulator, mut left) = (self.bind(&name.text), elements.len());
        let outer: Vec<_> = (1..left).map(|_| self.lowering.fresh(Role::Local)).collect();
        let mut body = self.lower(body)?;
        if matches!(
            start.op,
            Op::Typed(_, Type::Basic("OclString")) | Op::Constant(Constant::String(_))
        ) {
            concat_as_plus(&mut body, accumulator);
        }
        self.nest(source, elements, body, origin, |element, source, mut body, origin| {
            take_last_use(&mut body, accumulator);
            let op = Op::Iterate { element: element.raw, accumulator };
            left -= 1;
            // An inner loop starts from the accumulator of the loop around it.
            let from = left.checked_sub(1).map_or_else(
                || start.clone(),
                |level| {
                    accumulator = outer[level];
                    Expr::variable(accumulator, origin)
                },
            );
            Expr::new(op, vec![source, from, body], origin)
        })
    }

    /// Declares the iterator variables; with none, the implicit one.
    fn elements<'v>(&mut self, variables: &'v [ast::Variable]) -> Vec<Element<'v>> {
        if variables.is_empty() {
            let raw = self.lowering.fresh(Role::Local);
            self.lowering.implicit.push(raw);
            return vec![Element { raw, typed: None, label: "element" }];
        }
        let declare = |variable: &'v ast::Variable| {
            let named = self.bind(&variable.name.text);
            let typed = variable.ty.as_ref().map(|ty| (named, ty));
            let raw = if typed.is_some() { self.lowering.fresh(Role::Local) } else { named };
            Element { raw, typed, label: &variable.name.text }
        };
        variables.iter().map(declare).collect()
    }

    /// One loop for each variable, the first outermost, all over one evaluation of the source.
    fn nest<'v>(
        &mut self,
        source: Expr,
        elements: Vec<Element<'v>>,
        mut body: Expr,
        origin: &Origin,
        mut looped: impl FnMut(&Element<'v>, Expr, Expr, &Origin) -> Expr,
    ) -> syn::Result<Expr> {
        let (plain, shared) =
            (origin.unwritten(), (elements.len() > 1).then(|| self.lowering.fresh(Role::Local)));
        for element in elements.iter().rev() {
            if let Some((named, ty)) = element.typed {
                let value =
                    self.with_type(Expr::variable(element.raw, &self.origin(&ty.at)), Some(ty))?;
                body = Expr::new(Op::Let(named), vec![value, body], &plain);
            }
            let source =
                shared.map_or_else(|| source.clone(), |all| Expr::variable(all, &source.origin));
            body = looped(element, source, body, if shared.is_some() { &plain } else { origin });
        }
        Ok(match shared {
            Some(all) => Expr::new(Op::Let(all), vec![source, body], origin),
            None => body,
        })
    }

    /// `context a, b : C inv`: the body for every combination of objects.
    pub(super) fn for_all_instances(
        &mut self,
        iterator: &'static Iterator,
        ty: &Type,
        variables: &[ast::Name],
        body: &ast::Expr,
    ) -> syn::Result<Expr> {
        let origin = self.origin(&body.at).unwritten();
        let mut bound: Vec<_> =
            variables.iter().map(|name| (self.bind(&name.text), name.text.as_str())).collect();
        if *iterator == library::EXISTS {
            if bound.is_empty() {
                bound.push((self.lowering.fresh(Role::Local), "self"));
            }
            self.lowering.alias("self", bound[0].0);
        }
        if self.dialect() == Dialect::Use || *iterator == library::EXISTS {
            self.lowering.implicit.extend(bound.last().map(|last| last.0));
        }
        Ok(bound.into_iter().rev().fold(self.lower(body)?, |body, (variable, label)| {
            let all = Expr::new(Op::AllInstances(ty.clone()), Vec::new(), &origin);
            Expr::new(
                Op::Iterator { iterator, variable, label: label.into() },
                vec![all, body],
                &origin,
            )
        }))
    }
}

struct Element<'v> {
    raw: Var,
    /// The variable that the body names, if it has a declared type.
    typed: Option<(Var, &'v ast::Type)>,
    label: &'v str,
}
