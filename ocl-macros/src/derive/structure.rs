//! The invariants that the class model implies: multiplicities, containment and inheritance.

use proc_macro2::TokenStream;

use super::{
    Derive,
    input::{Declaration, Field},
    members::{Members, THIS},
    multiplicity,
};
use crate::{
    code::{code, place},
    emit::Notes,
    lower::tree::Name,
    names,
    syntax::ast::Multiplicity,
};

impl Derive {
    /// `self.name`; in a newtype, `self`.
    pub(super) fn own_property(&self, name: &str) -> String {
        match self.environment.wrapped {
            Some(_) => "self".into(),
            None => format!("self.{}", names::written(name)),
        }
    }

    fn implied_text(
        &mut self,
        members: &mut Members,
        (name, place): (&Name, &TokenStream),
        kind: &str,
        text: &str,
    ) -> syn::Result<()> {
        let mut expr = self.lowered_text(text, name.span)?;
        // `multiplicity = 1` on a String says what the type does, and is no mistake.
        expr.for_each_mut(&mut |node| node.origin.arrow = None);
        members.has_loops |= !expr.is_flat();
        let verdict = self.emitter.verdict(&expr, Notes::All, Some(THIS));
        members.add_implied(&name.text, kind, text, place, verdict, None);
        Ok(())
    }

    /// That `property` has as many values as it may.
    pub(super) fn multiplicity(
        &mut self,
        members: &mut Members,
        name: &Name,
        property: &str,
        bounds: &Multiplicity,
    ) -> syn::Result<()> {
        // An import states it as a rule, with the line of its file.
        if self.environment.vocabulary.is_some() {
            return Ok(());
        }
        let text =
            multiplicity::condition(bounds, &format!("{}->size()", self.own_property(property)));
        text.map_or(Ok(()), |text| {
            self.implied_text(members, (name, &place(name.span)), "Multiplicity", &text)
        })
    }

    /// That the field holds the objects whose `opposite` field holds this one.
    pub(super) fn agreement(&mut self, members: &mut Members, field: &Field) -> syn::Result<()> {
        let (Some(role), Some(_)) = (&field.role, &field.options.opposite) else { return Ok(()) };
        let (own, back) = (self.own_property(role), self.own_property(&names::leading_back(role)));
        let name = Name { text: role.clone(), span: field.span };
        self.implied_text(
            members,
            (&name, &field.place),
            "Reference",
            &format!("{own}->asSet() = {back}"),
        )
    }

    /// That the parts in property `index` have no other container, and do not contain themselves.
    pub(super) fn containment(members: &mut Members, field: &Field, index: usize) {
        let name = field.role.as_ref().unwrap_or(&field.name);
        let text = match field.options.composite {
            true => format!("self.{}->forAll(oclContainer() = self)", names::written(name)),
            false => format!("self.{}->closure(parts)->excludes(self)", names::written(name)),
        };
        let message = code!(__ocl::tell_faulty_part(__this, #index, __message, __cx););
        let verdict = code!(__ocl::contains_soundly(__this, #index, __cx));
        members.add_implied(name, "Containment", &text, &field.place, verdict, Some(message));
    }

    /// That the object is of a subclass, and holds each superclass, where its type leaves that open.
    pub(super) fn inheritance(members: &mut Members, declaration: &Declaration) {
        if let Some(span) = declaration.options.is_abstract {
            let text = format!("not self.oclIsTypeOf({})", names::written(&declaration.name));
            members.add_implied(
                "abstract",
                "Abstract",
                &text,
                &place(span),
                code!(__ocl::is_of_subclass(__this)),
                None,
            );
        }
        for (index, field) in
            declaration.supertypes.iter().enumerate().filter(|(_, it)| it.is_optional_base)
        {
            let verdict: TokenStream = code!(__ocl::has_superclass(__this, #index));
            let words = format!("`{}` is `None`, and no other superclass holds it", field.name);
            let (text, message) =
                (format!("{} <> null", field.name), code!(__message.push_str(#words);));
            members.add_implied(
                &field.name,
                "Multiplicity",
                &text,
                &field.place,
                verdict,
                Some(message),
            );
        }
    }
}
