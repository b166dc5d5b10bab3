//! Finding what a subclass has in place of a definition or a Rust method.

use super::{
    Rival,
    added::InFile,
    definition::{Defined, Implementation},
};
use crate::{
    context::Cx,
    meta::{
        self,
        parts::{Definition, Role, Spelling},
    },
    outcome::Res,
    scope::{follow, successor},
    value::{Any, Arguments, Instance},
};

/// Whether `oclAsType` may have named a class between `actual` and `found` that has a definition of
/// its own. That happens only if a rule file redefines a name above the line that defines it.
pub(super) fn is_ambiguous(actual: &meta::Class, found: &meta::Class, rivals: &[Rival]) -> bool {
    let mut passed_over =
        rivals.iter().filter(|it| !it.preferred).map(|it| (it.definition)().class);
    passed_over
        .any(|class| class != actual && actual.conforms_to(class) && class.conforms_to(found))
}

/// An operation or property of `class` that a subclass may redefine.
pub(super) struct Redefinable {
    class: &'static meta::Class,
    name: Spelling,
    /// Absent for a Rust method. No field redefines that, as it may well be the field's getter.
    about: Option<&'static Definition>,
    /// The definitions of that name in a rule file.
    rivals: &'static [Rival],
}

impl Redefinable {
    pub(super) fn definition(defined: &Defined<'_>, rivals: &'static [Rival]) -> Self {
        Self { class: defined.class, name: defined.about.name, about: Some(defined.about), rivals }
    }

    #[inline]
    pub(super) fn method(class: &'static meta::Class, name: Spelling) -> Self {
        Self { class, name, about: None, rivals: &[] }
    }

    /// The most specific redefinition, from class `at` up to but without `self.class`.
    fn search(&self, at: &'static meta::Class, count: usize) -> Option<Redefinition> {
        if at == self.class || !at.conforms_to(self.class) {
            return None;
        }
        let own = self.in_class(at, count).map(|feature| Redefinition { class: at, feature });
        own.or_else(|| {
            let inherited = at.supertypes().filter_map(|parent| self.search(parent, count));
            inherited.reduce(
                |first, next| if next.class.conforms_to(first.class) { next } else { first },
            )
        })
    }

    fn has_signature(&self, signature: u64, is_strict: bool) -> bool {
        self.about.is_none_or(|own| own.signature == signature || !(own.is_strict || is_strict))
    }

    /// What `class` itself has for a call with `count` arguments.
    fn in_class(&self, class: &'static meta::Class, count: usize) -> Option<Redefining> {
        let fits = |it: &Definition| {
            it.name.redefines(self.name)
                && it.parameters == count
                && self.has_signature(it.signature, it.is_strict)
        };
        let mut added = self.rivals.iter().map(|rival| (rival.definition)());
        if let Some(added) = added.find(|it| it.class == class && fits(it.about)) {
            return Some(Redefining::Added(added));
        }
        if let Some(index) = class.__parts.definitions.iter().position(fits) {
            return Some(Redefining::Definition(index));
        }
        let mut properties = class.properties().iter().map(|it| &it.__parts).enumerate();
        let (index, property) = properties
            .find(|(_, it)| Spelling(it.name, it.key).redefines(self.name))
            .filter(|_| count == 0 && self.has_signature(0, false))?;
        match property.role {
            Some(role) => Some(Redefining::Role(role())),
            None => (self.about.is_some() && !property.derived).then_some(Redefining::Field(index)),
        }
    }
}

struct Redefinition {
    class: &'static meta::Class,
    feature: Redefining,
}

enum Redefining {
    Added(InFile),
    Definition(usize),
    Role(&'static Role),
    Field(usize),
}

/// Arguments for an operation other than the one that rustc has checked them against.
struct Unchecked<'g, 'a>(&'g dyn Arguments<'a>);

impl<'a> Arguments<'a> for Unchecked<'_, 'a> {
    fn count(&self) -> usize {
        self.0.count()
    }

    fn get(&self, index: usize, cx: Cx<'a>) -> Res<Any<'a>> {
        self.0.get(index, cx)
    }
}

/// What the most specific redefinition gives, if the class of `this` has one.
pub(super) fn redefinition<'a>(
    this: Instance<'a>,
    of: &Redefinable,
    arguments: &dyn Arguments<'a>,
    cx: Cx<'a>,
) -> Option<Res<Any<'a>>> {
    let Redefinition { class, feature } = of.search(this.class(), arguments.count())?;
    let (arguments, now) = (&Unchecked(arguments), || successor(this, cx).ok());
    Some(match feature {
        Redefining::Added(added) => added.defined().call(this, this.class(), arguments, cx),
        Redefining::Definition(index) => {
            let (about, now) = (&class.__parts.definitions[index], now()?);
            Defined { class, about, body: Implementation::Own(index) }.call(
                now,
                now.class(),
                arguments,
                cx,
            )
        }
        Redefining::Role(role) => follow(now()?, role, cx),
        Redefining::Field(index) => now()?.field(class, index, cx),
    })
}
