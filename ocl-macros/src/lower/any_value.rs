//! The operations that every value has, most of which take a type.

use super::{
    Pass, Vocabulary,
    features::timed,
    library,
    tree::{Constant, ContractOp, Expr, Name, Op, Origin, Type, TypeOp},
    types::bare_name,
};
use crate::{
    names::same_word,
    syntax::{
        Dialect,
        ast::{self, Feature},
    },
};

impl Pass<'_, '_> {
    /// USE's `oclEmpty(Set(T))` and `oclUndefined(T)`.
    pub(super) fn typed_nothing(
        &mut self,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let ty = self.type_argument(feature)?;
        let op = match (&ty, feature.name.text.as_str()) {
            (Type::Collection(kind, _), "oclEmpty") => Op::Empty(*kind),
            _ => Op::Constant(Constant::Null),
        };
        Ok(Expr::new(
            Op::Typed(TypeOp::Declared, ty),
            vec![Expr::new(op, Vec::new(), origin)],
            origin,
        ))
    }

    pub(super) fn names_collection_type(&self, feature: &Feature) -> bool {
        let argument = feature.call.as_ref().and_then(|call| call.arguments.first());
        matches!(
            argument,
            Some(ast::Expr {
                kind: ast::ExprKind::Type(ast::Type { kind: ast::TypeKind::Collection(..), .. }),
                ..
            })
        )
    }

    /// The operations whose names start with `ocl`, which no class can redefine.
    pub(super) fn of_any_value(
        &mut self,
        value: Expr,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Option<Expr>> {
        let name = feature.name.text.as_str();
        let is = |wanted| same_word(name, wanted);
        let node = |op, value| Ok(Some(Expr::new(op, vec![value], origin)));
        if let Some(operation) = library::find(library::OF_ANY_VALUE, name)
            .or((is("oclType") || self.is_of_ecore(name, "eClass")).then_some(&library::OCL_TYPE))
        {
            self.arguments(feature, 0)?;
            let value = if feature.at_pre.is_some() { super::pre::at_entry(value) } else { value };
            node(Op::Library(operation), value)
        } else if let Some(op) = self.type_operation(name) {
            node(Op::Typed(op, self.type_argument(feature)?), value)
        } else if is("oclInState") || is("oclIsInState") {
            Ok(Some(timed(
                Expr::new(Op::InState(self.state(feature)?), vec![value], origin),
                feature,
            )))
        } else if is("oclIsNew") {
            self.require_postcondition(&feature.name.at, "`oclIsNew`")?;
            self.arguments(feature, 0)?;
            node(Op::Contract(ContractOp::IsNew), value)
        } else if name == "isNew" && self.lowering.post.is_some() && feature.at_pre.is_none() {
            let standard =
                Expr::contract(ContractOp::IsNew, vec![value.clone()], &origin.unwritten());
            Ok(Some(Expr::contract(
                ContractOp::OwnOr((&feature.name).into()),
                vec![value, standard],
                origin,
            )))
        } else {
            Ok(None)
        }
    }

    fn type_operation(&self, name: &str) -> Option<TypeOp> {
        let is_imported = self.vocabulary().is_some();
        // In USE and Eclipse a cast changes nothing but the static type.
        let keeps_binding = is_imported || self.dialect() == Dialect::Use;
        let all = [
            ("oclIsKindOf", TypeOp::IsKindOf),
            ("oclIsTypeOf", TypeOp::IsTypeOf),
            ("oclAsType", if keeps_binding { TypeOp::AsType } else { TypeOp::AsSuperclass }),
        ];
        let own =
            (is_imported && name == Vocabulary::AS_SUPERCLASS).then_some(TypeOp::AsSuperclass);
        own.or(all.into_iter().find(|(known, _)| same_word(name, known)).map(|it| it.1))
    }

    pub(super) fn type_argument(&self, feature: &Feature) -> syn::Result<Type> {
        let argument = &self.arguments(feature, 1)?[0];
        match self.as_type(argument)? {
            Some(ty) => Ok(ty),
            None => self.fail(
                &argument.at,
                format!("OCL type error: `{}` takes the name of a type", feature.name.text),
            ),
        }
    }

    fn state(&self, feature: &Feature) -> syn::Result<Vec<Name>> {
        let argument = &self.arguments(feature, 1)?[0];
        match (&argument.kind, bare_name(argument)) {
            (ast::ExprKind::Path(path, None), _) => Ok(path.iter().map(Name::from).collect()),
            (ast::ExprKind::Literal(name), _) | (_, Some(name)) => Ok(vec![name.into()]),
            _ => {
                self.fail(&argument.at, "OCL type error: expected a state, such as `Off::Standby`")
            }
        }
    }
}
