//! The clauses of a rule file, as members of the imported classes.

use super::{
    files::Place,
    uml::{Form, Model, Operation, Property, Ty},
};
use crate::{
    clause::Options,
    derive::{Body, Rule},
    rule_files::Entry,
    syntax::{
        Source,
        ast::{self, Definition, Expr, ExprKind, Name},
        file::ast::{Clause, ClauseKind, Member, RuleFile},
    },
};

pub fn add(model: &mut Model, file: &RuleFile) -> syn::Result<()> {
    for clause in &file.clauses {
        let (source, package) = (&file.source, clause.package.last().map_or("", |it| &it.text));
        let entry = Entry { file: 0, source, clause };
        entry.check_placement()?;
        let class = model.class(source, &clause.context.class, package)?;
        let place = Place::of(source, &clause.at);
        let mut adder = Adder { model, source, clause, package, class, place };
        match (&clause.kind, &clause.context.member) {
            (ClauseKind::Invariant(body), _) => adder.invariant(body),
            (ClauseKind::Definition { is_static, definition }, _) => {
                adder.definition(definition, *is_static)?
            }
            (ClauseKind::Derive(body), Some(Member::Property { name, ty })) => {
                adder.derive(name, ty.as_ref(), body)?
            }
            (ClauseKind::Body(body), Some(Member::Operation { name, parameters, result })) => {
                adder.body((name, parameters), result.as_ref(), body)?
            }
            _ => {
                let member =
                    entry.member().map(|(name, _)| format!("::{}", name.text)).unwrap_or_default();
                let what = format!("the `{}` of `{}{member}`", entry.keyword(), entry.class_name());
                adder.model.leave_unchecked(what, &adder.place);
            }
        }
    }
    Ok(())
}

struct Adder<'a> {
    model: &'a mut Model,
    source: &'a Source,
    clause: &'a Clause,
    package: &'a str,
    class: usize,
    place: Place,
}

impl Adder<'_> {
    fn invariant(&mut self, body: &Expr) {
        let Self { source, clause, class, .. } = *self;
        let unnamed = || {
            format!(
                "inv{}",
                self.model.classes[class].rules.iter().filter(|it| it.kind == "Invariant").count()
                    + 1
            )
        };
        let name = clause.name.as_ref().map_or_else(unnamed, |it| it.text.clone());
        let rule = Rule {
            options: Options::in_file(source, clause),
            variables: clause.context.variables.clone(),
            ..Rule::new(
                name,
                (source.clone(), body.clone()),
                self.place.tokens(),
                self.model.dialect,
            )
        };
        self.model.add_invariant(
            class,
            with_status(rule),
            clause.options.is_existential,
            &self.place,
        );
    }

    fn definition(&mut self, definition: &Definition, is_static: bool) -> syn::Result<()> {
        let Definition { name, parameters, ty, body } = definition;
        match parameters {
            None if !is_static => self.derive(name, ty.as_ref(), body),
            Some(parameters) if !is_static => self.body((name, parameters), ty.as_ref(), body),
            _ => {
                let typed = self.model.parameters(
                    self.source,
                    parameters.as_deref().unwrap_or_default(),
                    self.package,
                )?;
                let result = self.declared(name, None, ty.as_ref())?;
                let operation =
                    Operation::new(&name.text, typed, Some(result), self.ocl(body), &self.place);
                self.model.add_operation(
                    self.class,
                    Operation { is_static, has_parentheses: parameters.is_some(), ..operation },
                )
            }
        }
    }

    /// The type that the model has for a feature, or else the one that the clause writes.
    fn declared(
        &self,
        name: &Name,
        known: Option<&Ty>,
        written: Option<&ast::Type>,
    ) -> syn::Result<Ty> {
        match (known, written) {
            (Some(known), _) => Ok(known.clone()),
            (_, Some(ty)) => self.model.ty(self.source, ty, self.package),
            _ => Err(self.source.error(
                &name.at,
                format!("OCL type error: `{}` is not in the model, so it needs a type", name.text),
            )),
        }
    }

    fn derive(&mut self, name: &Name, ty: Option<&ast::Type>, body: &Expr) -> syn::Result<()> {
        let (known, form) =
            (self.model.property(self.class, &name.text), Form::Derived(self.ocl(body)));
        let Some(own) = known.filter(|it| it.0 == self.class) else {
            let ty = self.declared(name, known.map(|it| &self.model[it].ty), ty)?;
            return self
                .model
                .add_property(self.class, Property::new(&name.text, ty, form, &self.place))
                .map(drop);
        };
        let property = &mut self.model[own];
        if property.stands_apart || matches!(property.form, Form::Derived(Body::Ocl(..))) {
            return Err(self
                .place
                .error(format!("`{}` has its value already, from {}", name.text, property.place)));
        }
        property.form = form;
        Ok(())
    }

    fn body(
        &mut self,
        (name, parameters): (&Name, &[ast::Variable]),
        result: Option<&ast::Type>,
        body: &Expr,
    ) -> syn::Result<()> {
        let (typed, classes) =
            (self.model.parameters(self.source, parameters, self.package)?, &self.model.classes);
        let all = classes[self.class].lineage.iter().flat_map(|&class| {
            classes[class].operations.iter().enumerate().map(move |(at, it)| (class, at, it))
        });
        let known = all.clone().find(|(.., it)| it.name == name.text && it.takes_the_same(&typed));
        let result = self.declared(name, known.and_then(|it| it.2.result.as_ref()), result)?;
        let bodiless = known
            .filter(|(class, _, it)| *class == self.class && matches!(it.body, Body::Missing))
            .map(|it| it.1);
        bodiless.map(|at| self.model.classes[self.class].operations.remove(at));
        self.model.add_operation(
            self.class,
            Operation::new(&name.text, typed, Some(result), self.ocl(body), &self.place),
        )
    }

    /// A body in which the context's variable, if it has one, is `self`.
    fn ocl(&self, body: &Expr) -> Body {
        let mut body = body.clone();
        if let Some(variable) = self.clause.context.variables.first() {
            let name = Name { text: "self".into(), at: variable.at.clone() };
            let this =
                ExprKind::Feature(ast::Feature { source: None, name, at_pre: None, call: None });
            let this = Expr { kind: this, at: variable.at.clone() };
            let alias =
                Definition { name: variable.clone(), parameters: None, ty: None, body: this };
            body = Expr { at: body.at.clone(), kind: ExprKind::Let(alias.into(), body.into()) };
        }
        Body::Ocl((self.source.clone(), body).into(), self.model.dialect, None)
    }
}

/// Reads Eclipse's `Tuple{message = …, status = …}.status` as a condition with a message.
pub fn with_status(mut rule: Rule) -> Rule {
    let (source, body) = &rule.body;
    if let ExprKind::Feature(ast::Feature { source: Some((tuple, _)), name, call: None, .. }) =
        &body.kind
        && let (ExprKind::Tuple(parts), "status") = (&tuple.kind, name.text.as_str())
    {
        let part = |name| parts.iter().find(|it| it.name.text == name)?.value.as_ref();
        if let (Some(message), Some(status)) = (part("message"), part("status")) {
            rule.options.set_message(source, message);
            rule.body.1 = status.clone();
        }
    }
    rule
}
