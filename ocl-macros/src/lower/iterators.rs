//! What follows `->`: collection operations and iterators.

use super::{
    Pass, Role,
    library::{self, Iterator},
    tree::{Constant, Expr, Op, Origin, Type, TypeOp, Var},
};
use crate::{
    names::{self, same_word},
    syntax::{
        Dialect,
        ast::{self, Feature},
    },
};

impl Pass<'_, '_> {
    pub(super) fn arrow(
        &mut self,
        source: &ast::Expr,
        safe: bool,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let name = feature.name.text.as_str();
        if same_word(name, "allInstances")
            && let Some(ty) = self.as_class(source)?
        {
            return Ok(Expr::new(Op::AllInstances(ty), Vec::new(), origin));
        }
        if self.dialect() == Dialect::Use
            && let Some(expr) = self.arrow_of_use(source, feature, origin)?
        {
            return Ok(expr);
        }
        let mut source = self.lower(source)?;
        if self.dialect() == Dialect::Use && matches!(source.op, Op::Constant(Constant::Null)) {
            source.op = Op::Empty(ast::CollectionKind::Bag);
        }
        // These make a collection of one value on purpose.
        if !["as", "including", "union", "product", "toString", "ocl"]
            .iter()
            .any(|it| name.starts_with(it))
        {
            source.origin.arrow = Some(feature.name.at.span);
        }
        if safe {
            let origin = source.origin.unwritten();
            source = Expr::library(&library::WITHOUT_NULLS, vec![source], &origin);
        }
        if let Some(operation) = library::find(library::ARROW, name) {
            let given = self.arguments(feature, operation.arguments())?;
            let source = if operation.name == "toString" { as_source(source) } else { source };
            let operands = [vec![source], self.all(given)?].concat();
            Ok(self.operation(operation, operands, origin))
        } else if let Some(iterator) =
            library::ITERATORS.iter().find(|iterator| same_word(iterator.name, name))
        {
            self.nested(|pass| pass.iterator(iterator, source, feature, origin))
        } else if name == "iterate" {
            self.nested(|pass| pass.iterate(source, feature, origin))
        } else if same_word(name, "selectByKind") || same_word(name, "selectByType") {
            let (ty, exactly) = (self.type_argument(feature)?, same_word(name, "selectByType"));
            Ok(Expr::new(Op::SelectBy { ty, exactly }, vec![source], origin))
        } else {
            let source = as_source(source);
            self.of_any_value(source, feature, origin)?
                .map_or_else(|| self.unknown_operation(&feature.name), Ok)
        }
    }

    fn unknown_operation(&self, name: &ast::Name) -> syn::Result<Expr> {
        let text = name.text.as_str();
        let known = library::ARROW.iter().map(|operation| operation.name);
        let known = known.chain(library::ITERATORS.iter().map(|iterator| iterator.name)).chain([
            "iterate",
            "selectByKind",
            "selectByType",
        ]);
        let from_rust = library::RUST_SPELLINGS
            .iter()
            .find(|(rust, _)| same_word(rust, text))
            .map(|(_, ocl)| *ocl);
        let advice = match from_rust.or_else(|| names::nearest(text, known)) {
            Some(near) if !super::is_library(text) => format!("did you mean `{near}`?"),
            _ => format!("a property, or an operation of one value, follows a dot: `.{text}`"),
        };
        self.fail(
            &name.at,
            format!("OCL name error: collections have no operation `{text}`; {advice}"),
        )
    }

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

    fn iterator(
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

    fn iterate(&mut self, source: Expr, feature: &Feature, origin: &Origin) -> syn::Result<Expr> {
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

    /// What USE alone takes after `->`: the operations of a single value, and `single`.
    fn arrow_of_use(
        &mut self,
        source: &ast::Expr,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Option<Expr>> {
        let (name, count) = (
            feature.name.text.as_str(),
            feature.call.as_ref().map_or(0, |call| call.arguments.len()),
        );
        let is_navigation = match &source.kind {
            ast::ExprKind::Feature(Feature { source: None, name, call: None, .. }) => {
                self.lookup(&name.text).is_none()
            }
            ast::ExprKind::Feature(Feature { source: Some((_, access)), call, .. }) => {
                *access == ast::Access::Dot && call.is_none()
            }
            kind => matches!(kind, ast::ExprKind::Qualified(..)),
        };
        let is_of_collections = name != "toString"
            && library::find(library::ARROW, name).is_some_and(|it| it.arguments() == count);
        let is_of_values =
            library::DOT.iter().chain(library::POWERS).chain(&["split"]).any(|it| *it == name);
        Ok(Some(match name {
            "single" => Expr::library(&library::SINGLE, vec![self.lower(source)?], origin),
            "isDefined" | "isUndefined" | "oclIsUndefined" => {
                let (source, plain) = (vec![self.lower(source)?], origin.unwritten());
                let test = if is_navigation {
                    &library::END_IS_DEFINED
                } else {
                    &library::OF_ANY_VALUE[0]
                };
                match (name == "isDefined") == is_navigation {
                    true => Expr::library(test, source, origin),
                    false => super::operators::not(Expr::library(test, source, &plain), origin),
                }
            }
            _ if name.starts_with("ocl") => {
                let source = self.lower(source)?;
                return self.of_any_value(source, feature, origin);
            }
            _ if is_of_values && !is_of_collections => {
                self.dotted(source, false, feature, origin)?
            }
            _ => return Ok(None),
        }))
    }
}

/// The source of an operation that would take a single value as it is, not as a Set.
fn as_source(source: Expr) -> Expr {
    let origin = source.origin.unwritten();
    Expr::library(&library::AS_SOURCE, vec![source], &origin)
}

struct Element<'v> {
    raw: Var,
    /// The variable that the body names, if it has a declared type.
    typed: Option<(Var, &'v ast::Type)>,
    label: &'v str,
}

/// Turns `text.concat(a).concat(b)` into `text + a + b`, which can append in place where a call,
/// which keeps a copy of its receiver, cannot. Tells whether `expr` starts with the String `text`.
fn concat_as_plus(expr: &mut Expr, text: Var) -> bool {
    let starts: Vec<_> = expr.operands.iter_mut().map(|it| concat_as_plus(it, text)).collect();
    match (&expr.op, expr.operands.as_slice()) {
        (Op::Variable(variable), _) => *variable == text,
        (Op::Library(operation), _) => **operation == library::ADD && starts[0],
        (Op::Dot { safe: false, .. }, [source, call]) if starts[0] => {
            match (&call.op, call.operands.as_slice()) {
                (Op::Call { name, .. }, [_, tail]) if name.text == "concat" && !call.at_pre => {
                    *expr = Expr::library(
                        &library::ADD,
                        vec![source.clone(), tail.clone()],
                        &expr.origin,
                    );
                    true
                }
                _ => false,
            }
        }
        _ => false,
    }
}

/// Lets the last use of an accumulator move it, so that `acc->including(x)` can add in place.
fn take_last_use(expr: &mut Expr, accumulator: Var) {
    let others_use = |operands: &[Expr]| operands.iter().any(|operand| operand.uses(accumulator));
    match (&expr.op, expr.operands.as_mut_slice()) {
        (Op::Variable(variable), _) if *variable == accumulator => expr.op = Op::Take(accumulator),
        (Op::If, [_, branches @ ..]) | (Op::Let(_), [_, branches @ ..]) => {
            branches.iter_mut().for_each(|branch| take_last_use(branch, accumulator));
        }
        // These evaluate their arguments before their source.
        (Op::Library(operation), [source, ..]) if operation.signature.ends_with(['e', 'c']) => {
            take_last_use(source, accumulator)
        }
        (Op::Library(_) | Op::Typed(TypeOp::Declared, _), [source, rest @ ..])
            if !others_use(rest) =>
        {
            take_last_use(source, accumulator)
        }
        (Op::Iterate { .. }, [_, start, body]) if !body.uses(accumulator) => {
            take_last_use(start, accumulator)
        }
        _ => {}
    }
}
