//! Names: variables, properties and operations, bare or after `.`.

use super::{
    Binding, Pass, Role, arguments, library,
    patterns::{mark_pattern, takes_pattern},
    tree::{Expr, Name, Op, Origin, Type, TypeOp},
    types::bare_name,
};
use crate::{
    names::{self, same_word},
    syntax::{
        Dialect,
        ast::{self, Access, Feature},
    },
};

impl Pass<'_, '_> {
    pub(super) fn feature(&mut self, feature: &Feature, origin: &Origin) -> syn::Result<Expr> {
        if let Some(at) = &feature.at_pre {
            self.require_postcondition(at, "`@pre`")?;
        }
        let declares = feature
            .call
            .as_ref()
            .is_some_and(|call| !call.variables.is_empty() || call.accumulator.is_some());
        let name = feature.name.text.as_str();

        match &feature.source {
            Some((source, Access::Dot)) if self.is_dotted_iterator(feature, declares) => {
                self.arrow(source, false, feature, origin)
            }
            Some((source, access @ (Access::Arrow | Access::SafeArrow))) => {
                let arrow = self.arrow(source, *access == Access::SafeArrow, feature, origin)?;
                Ok(if feature.at_pre.is_some() { super::pre::at_entry(arrow) } else { arrow })
            }
            _ if declares => self.fail(
                &feature.name.at,
                format!(
                    "OCL syntax error: an iterator follows `->`: write `collection->{name}(…)`"
                ),
            ),
            None => self.bare(feature, origin),
            Some((source, Access::Key)) => {
                let name = Name {
                    text: names::followed_key(&feature.name.text),
                    span: feature.name.at.span,
                };
                Ok(timed(
                    Expr::new(
                        Op::Property { name, safe: false },
                        vec![self.lower(source)?],
                        origin,
                    ),
                    feature,
                ))
            }
            Some((source, access)) => {
                self.dotted(source, *access == Access::SafeDot, feature, origin)
            }
        }
    }

    fn bare(&mut self, feature: &Feature, origin: &Origin) -> syn::Result<Expr> {
        let (name, at) = (feature.name.text.as_str(), &feature.name.at);
        let variable =
            |variable| timed(Expr::new(Op::Variable(variable), Vec::new(), origin), feature);
        match (self.lookup(name), &feature.call) {
            (binding, None) if name == "result" && !self.hides_result(binding, feature) => {
                return self.result(feature, origin);
            }
            (Some(Binding::Value(found)), None) => {
                return Ok(self.variable_or_property(&feature.name, variable(found), false));
            }
            (Some(Binding::Function(function, count)), _) => {
                let given = self.arguments(feature, count)?;
                let call = Expr::new(Op::CallFunction(function), self.all(given)?, origin);
                return Ok(timed(call, feature));
            }
            (Some(Binding::Unfinished), Some(_)) => {
                return self.fail(at, format!("OCL name error: a `let` function cannot call itself; declare `{name}` with `def`"));
            }
            (_, None) if name == "self" => {
                return self.fail(at, "OCL name error: there is no `self` here; a query binds it with `ocl!(self = &value; …)`");
            }
            (_, None) if let Some(ty) = Self::basic_type_value(name, origin) => return Ok(ty),
            (_, None) if let Some(constant) = self.rust_constant(&feature.name, origin) => {
                return Ok(constant);
            }
            (_, Some(_)) if matches!(name, "oclEmpty" | "oclUndefined" | "null") => {
                return self.typed_nothing(feature, origin);
            }
            (_, Some(call))
                if let Some(value) = self.constructed(
                    std::slice::from_ref(&feature.name),
                    &call.arguments,
                    origin,
                )? =>
            {
                return Ok(value);
            }
            _ => {}
        }
        let scopes = self.scopes(origin);
        let Some(innermost) = scopes.first() else { return self.unknown(&feature.name) };
        if let Some(standard) = self.of_any_value(innermost.clone(), feature, origin)? {
            return Ok(standard);
        }
        // A constant may have the name, or it may be Rust's way to say null.
        let needs_search = (names::is_all_caps(name) || name == "None")
            && !self.is_declared(name)
            && self.vocabulary().is_none();
        if feature.call.is_none() && !self.is_unlisted(name) && !needs_search {
            let scopes = self.possible_owners(scopes, name);
            if let [only] = scopes.as_slice()
                && let Some(field) = self.own_field(only, name, origin)
            {
                return Ok(field);
            }
            return Ok(timed(Expr::new(Op::Bare((&feature.name).into()), scopes, origin), feature));
        }
        self.call(scopes, feature, origin)
    }

    /// Whether `result` means a variable: a local one, or a parameter where the result is not meant.
    fn hides_result(&self, binding: Option<Binding>, feature: &Feature) -> bool {
        match binding {
            Some(Binding::Value(variable)) if self.lowering.roles[variable.0] != Role::Local => {
                self.lowering.post.flatten().is_none() || feature.at_pre.is_some()
            }
            None => self.lowering.post.is_none() && self.is_imported_feature("result"),
            Some(_) => true,
        }
    }

    fn result(&self, feature: &Feature, origin: &Origin) -> syn::Result<Expr> {
        let at = &feature.name.at;
        self.require_postcondition(at, "`result`")?;
        match (self.lowering.post.flatten(), &feature.at_pre) {
            (Some(result), None) => Ok(Expr::new(Op::Variable(result), Vec::new(), origin)),
            (Some(_), Some(_)) => {
                self.fail(at, "OCL contract error: there is no `result` before the call")
            }
            (None, _) => self.fail(
                at,
                "OCL contract error: this function returns nothing, so there is no `result`",
            ),
        }
    }

    fn unknown<T>(&self, name: &ast::Name) -> syn::Result<T> {
        let known = self.lowering.names.iter().map(|(name, _)| name.as_str());
        let advice = match names::nearest(&name.text, known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("a query binds a Rust variable with `ocl!({}; …)`", name.text),
        };
        self.fail(
            &name.at,
            format!(
                "OCL name error: `{}` is not a variable, and there is no `self`; {advice}",
                name.text
            ),
        )
    }

    pub(super) fn dotted(
        &mut self,
        source: &ast::Expr,
        safe: bool,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let name = feature.name.text.as_str();
        if let ast::ExprKind::Feature(Feature { source: object, name: inner, .. }) = &source.kind
            && inner.text == "oclType"
            && name == "allInstances"
        {
            let object = object
                .as_ref()
                .map(|(it, _)| self.lower(it))
                .or_else(|| self.scopes(origin).into_iter().next().map(Ok));
            if let Some(object) = object {
                return Ok(Expr::library(&library::INSTANCES_LIKE, vec![object?], origin));
            }
        }
        let of_types = library::OF_TYPES.iter().any(|known| same_word(known, name));
        let is_property = bare_name(source).is_some_and(|it| self.is_declared(&it.text))
            && !same_word(name, "allInstances");
        let source = match (
            self.as_class(source)?.filter(|_| !is_property),
            bare_name(source),
            &feature.call,
        ) {
            (Some(ty), ..) if same_word(name, "allInstances") => {
                self.arguments(feature, 0)?;
                return Ok(timed(Expr::new(Op::AllInstances(ty), Vec::new(), origin), feature));
            }
            (Some(ty), class, _) if of_types => {
                let value = Expr::new(Op::TypeValue(ty), Vec::new(), &self.origin(&source.at));
                match class {
                    Some(class) => self.unless_property(class, value),
                    None => value,
                }
            }
            (Some(Type::Rust(..)), Some(class), Some(call))
                if !is_library(name) && self.vocabulary().is_none() =>
            {
                return Ok(timed(
                    self.rust_function(
                        std::slice::from_ref(class),
                        &feature.name,
                        &call.arguments,
                        origin,
                    )?,
                    feature,
                ));
            }
            _ if self.is_wrapped(source, feature) => {
                return Ok(timed(Expr { origin: origin.clone(), ..self.lower(source)? }, feature));
            }
            _ => self.lower(source)?,
        };
        let whole = library::find(library::OF_ANY_VALUE, name)
            .is_some_and(|it| it.is(library::PREDICATE) && self.dialect() != Dialect::Use)
            || self.names_collection_type(feature);
        if whole
            && !safe
            && let Some(standard) = self.of_any_value(source.clone(), feature, origin)?
        {
            return Ok(standard);
        }
        if !safe && let Some(operation) = self.of_string(&source, feature, origin)? {
            return Ok(operation);
        }
        let variable = self.lowering.fresh(Role::Local);
        let each = Expr::variable(variable, &source.origin);
        let body = match self.of_any_value(each.clone(), feature, &origin.unwritten())? {
            Some(standard) => standard,
            None if feature.call.is_some() || self.is_unlisted(name) => {
                self.call(vec![each], feature, &origin.unwritten())?
            }
            None if !safe && let Some(field) = self.own_field(&source, name, origin) => {
                return Ok(field);
            }
            None => {
                return Ok(timed(
                    Expr::new(
                        Op::Property { name: (&feature.name).into(), safe },
                        vec![source],
                        origin,
                    ),
                    feature,
                ));
            }
        };
        Ok(Expr::new(Op::Dot { variable, safe, is_divided: false }, vec![source, body], origin))
    }

    /// `self.0` in a newtype, where `self` is already what it wraps.
    fn is_wrapped(&self, source: &ast::Expr, feature: &Feature) -> bool {
        let field = self.lowering.environment.wrapped.as_deref();
        bare_name(source).is_some_and(|name| name.text == "self")
            && feature.call.is_none()
            && field.is_some_and(|field| {
                names::canonical(field) == names::canonical(&feature.name.text)
            })
    }

    /// Whether a name without parentheses may be one that no type's own table has.
    fn is_unlisted(&self, name: &str) -> bool {
        let of_any_value =
            ["toString", "isDefined", "isUndefined", "oclContainer", "oclContents", "allInstances"];
        of_any_value.iter().any(|known| same_word(known, name))
            || self.is_operation_of_use(name)
            || self.lowering.environment.added_properties.contains(&names::canonical(name))
    }

    pub(super) fn arguments<'f>(
        &self,
        feature: &'f Feature,
        count: usize,
    ) -> syn::Result<&'f [ast::Expr]> {
        let (name, at) = (&feature.name.text, &feature.name.at);
        let given = feature.call.as_ref().map_or(&[][..], |call| &call.arguments);
        if feature.call.as_ref().is_some_and(|call| !call.variables.is_empty()) {
            return self.fail(
                at,
                format!("OCL syntax error: `{name}` is no iterator, and declares no variable"),
            );
        }
        if given.len() != count {
            return self.fail(
                at,
                format!("OCL type error: `{name}` takes {}, not {}", arguments(count), given.len()),
            );
        }
        Ok(given)
    }

    fn call(
        &mut self,
        receivers: Vec<Expr>,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let given = feature.call.as_ref().map_or(&[][..], |call| &call.arguments);
        let mut arguments = self.all(given)?;
        let is_own = self.is_imported_feature(&feature.name.text);
        if let (true, Some(first)) =
            (takes_pattern(&feature.name.text) && !is_own, arguments.first_mut())
        {
            mark_pattern(first)?;
        }
        let name = Name::from(&feature.name);
        let (name, narrowed) = self.of_ecore(&name).unwrap_or((name, None));
        let op = Op::Call { name, receivers: receivers.len(), parentheses: feature.call.is_some() };
        let call = timed(Expr::new(op, [receivers, arguments].concat(), origin), feature);
        let Some(ty) = narrowed else { return Ok(call) };
        let call = Expr { origin: origin.unwritten(), ..call };
        Ok(Expr::new(Op::Typed(TypeOp::AsType, ty), vec![call], origin))
    }
}

/// Whether a name after `.` may be an operation of the standard library.
pub fn is_library(name: &str) -> bool {
    name.starts_with("ocl")
        || library::DOT.iter().any(|known| names::canonical(known) == names::canonical(name))
}

/// Whether the node may run a Rust method or function, if only through a definition.
pub fn may_run_rust(expr: &Expr) -> bool {
    match &expr.op {
        Op::Call { name, .. } => !is_library(&name.text),
        op => matches!(op, Op::Rust { parentheses: true, .. }),
    }
}

pub(super) fn timed(expr: Expr, feature: &Feature) -> Expr {
    Expr { at_pre: feature.at_pre.is_some(), ..expr }
}
