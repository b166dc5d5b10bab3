//! What a class has besides its fields: its invariants, and what the options of its fields imply.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::spanned::Spanned;

use super::{
    Derive,
    class::Kind,
    input::{Declaration, Field},
    metadata::with_parts,
    serde::Step,
    table::Entry,
};
use crate::{
    code::{code, generated},
    emit::{Notes, Routes},
    lower::tree::{Name, OwnField, Var},
    names,
    tokens::{first_argument, last_segment, peeled},
};

/// The pieces of generated code that the members of one class add up to.
#[derive(Default)]
pub struct Members {
    pub entries: Vec<Entry>,
    /// `meta::Property` values for the derived properties.
    pub properties: Vec<TokenStream>,
    pub operations: Vec<TokenStream>,
    pub items: TokenStream,
    /// `Definition` values, and the feature for each.
    pub definitions: Vec<TokenStream>,
    pub callees: Vec<TokenStream>,
    /// `meta::Invariant` values.
    pub invariants: Vec<TokenStream>,
    /// The statement that checks each of those.
    pub verdicts: Vec<TokenStream>,
    /// The arms of `Class::message`.
    pub messages: Vec<TokenStream>,
    /// Whether an invariant has more than flat comparisons.
    pub has_loops: bool,
    /// By canonical name: what each definition reads, and the feature for each context.
    pub reads: Vec<(String, Routes)>,
    pub contexts: Vec<(String, TokenStream)>,
}

/// `self` is the first variable of every lowering here.
pub const THIS: Var = Var(0);

impl Derive {
    pub(super) fn members(
        &mut self,
        declaration: &Declaration,
        kind: &Kind,
        class: &TokenStream,
    ) -> Members {
        let mut members = Members::default();
        let is_plain = kind.transparent.is_none() && kind.variant.is_none();
        self.environment.dialect = declaration.options.dialect.unwrap_or_default();
        self.environment.features = declaration.feature_names();
        self.environment
            .features
            .extend(self.imported.computed.iter().map(|it| it.name.text.clone()));
        self.environment.inherits_nothing =
            is_plain && declaration.supertypes.is_empty() && self.environment.vocabulary.is_none();
        let fields = declaration.fields.iter().enumerate().filter(|_| is_plain);
        self.fields = fields.map(|(index, field)| Rc::new(field.own(index))).collect();
        self.contexts(&mut members, declaration, class);
        self.definitions(&mut members, declaration, class);
        // First, as a broken one is often why a written invariant fails.
        for (index, field) in declaration.fields.iter().enumerate() {
            let implied =
                self.implied(&mut members, field, class, (index, declaration.fields.len()));
            self.errors.check(implied);
        }
        Self::inheritance(&mut members, declaration);
        self.invariants(&mut members, declaration);
        members
    }

    /// Makes each context a feature.
    fn contexts(&mut self, members: &mut Members, declaration: &Declaration, class: &TokenStream) {
        for (ident, ty) in &declaration.options.contexts {
            let (name, span) = (names::unraw(ident), ident.span());
            let marker = self.emitter.names.marker(&Name { text: name.clone(), span });
            let feature =
                quote_spanned!(generated(ty.span())=> __ocl::Context::<#class, #ty, #marker>);
            let read =
                quote_spanned!(generated(ty.span())=> __ocl::PhantomData::<__ocl::ModelType<#ty>>);
            members.items.extend(
                (!self.is_generic()).then(|| code!(const _: fn() = || { let _ = #read; };)),
            );
            members.contexts.push((names::canonical(&name), feature.clone()));
            members.entries.push(Entry { name, span, feature, operation: None });
        }
    }

    /// The association end and the invariants that the options of field `index` imply.
    fn implied(
        &mut self,
        members: &mut Members,
        field: &Field,
        class: &TokenStream,
        (index, stored): (usize, usize),
    ) -> syn::Result<()> {
        let (name, span) = (&field.declared, field.span);
        let shown = if self.environment.wrapped.is_some() {
            "self".into()
        } else {
            names::written(&field.name)
        };
        let own = self.own_property(&field.name);
        if field.is_set() {
            let elements = self.lowered_text(&own, span)?;
            let elements = self.emitter.value(&elements, Notes::Off, None);
            let (text, verdict) = (
                format!("{shown}->isUnique(element | element)"),
                code!(__ocl::has_no_duplicates(#elements, __cx)),
            );
            members.has_loops = true;
            members.add_implied(name, "Set", &text, &field.place, verdict, None);
        }
        if let Some(bounds) = &field.options.multiplicity {
            self.multiplicity(members, &Name { text: name.clone(), span }, &field.name, bounds)?;
        }
        match (&field.options.refs, &field.role) {
            (Some(target), Some(role)) => self.keys(members, (field, class, index), target, role),
            (Some(_), None) => {
                let advice = "name what this key leads to: `#[ocl(refs = Person, role = owner)]`";
                return Err(syn::Error::new(span, format!("OCL model error: {advice}")));
            }
            (None, _) => {}
        }
        if field.options.composite || field.options.aggregate {
            let index =
                if field.role.is_some() { stored + members.properties.len() - 1 } else { index };
            Self::containment(members, field, index);
        }
        self.agreement(members, field)
    }

    /// What `refs = target` adds.
    fn keys(
        &mut self,
        members: &mut Members,
        (field, class, index): (&Field, &TokenStream, usize),
        target: &syn::Type,
        role: &str,
    ) {
        let (Field { declared, span, .. }, reader) = (field, field.reader(class, index));
        let ty = field.stored_type();
        let object = quote_spanned!(generated(target.span())=> __ocl::ModelType<#target>);
        let feature = code!(__ocl::Refs::<#class, #index, #reader, #ty, #object>);
        if !self.is_generic() {
            let (at, key) = (generated(ty.span()), field.ocl_type(class, index));
            let id = self.emitter.names.id_entry(&object, generated(target.span()));
            let refers =
                quote_spanned!(generated(target.span())=> <#object as __ocl::KeyTarget>::check(););
            let fits = quote_spanned!(at=> <<#key as __ocl::Type>::Leaf as __ocl::KeyFor<_>>::check(#id.id_type()););
            members.items.extend(code!(const _: fn() = || { #refers #fits };));
        }
        let displaced = (*declared != field.name).then(|| names::followed_key(&field.name));
        let followed = [names::followed_key(declared)]
            .into_iter()
            .chain(displaced)
            .filter(|_| self.environment.vocabulary.is_none());
        let entries = [role.into()].into_iter().chain(followed);
        members.entries.extend(entries.map(|name| Entry {
            name,
            span: *span,
            feature: feature.clone(),
            operation: None,
        }));
        let key = self.key(role);
        members
            .properties
            .push(with_parts(code!(#feature::property(#role, #key)), &field.association_parts()));
        let shown = self.own_property(role);
        let target = last_segment(target).map(|last| last.ident.to_string()).unwrap_or_default();
        let spelt = if let Some(Step::Field(serialized)) = field.steps.last() {
            serialized
        } else {
            declared
        };
        let words = format!("`{spelt}` holds a key that no {target} in scope has: ");
        let message = code!(#feature::tell_dangling(__this, #words, __message, __cx););
        let verdict = code!(#feature::lead_somewhere(__data, __this, #shown, __cx));
        members.add_implied(
            role,
            "Reference",
            &format!("not {shown}.oclIsInvalid()"),
            &field.place,
            verdict,
            Some(message),
        );
    }
}

impl Field {
    /// Field `index` as an invariant reads it.
    pub(super) fn own(&self, index: usize) -> OwnField {
        let (ty, member) =
            (peeled(&self.ty), self.whole.is_none().then(|| self.member.to_token_stream()));
        let spelling = ty.to_token_stream().to_string().replace(' ', "");
        let is_string =
            ["String", "Option<String>", "Box<str>", "&'staticstr"].contains(&spelling.as_str());
        let is_container =
            first_argument(ty).is_some_and(|(name, _)| name == "Option" || name == "Vec");
        OwnField {
            name: self.name.clone(),
            member,
            reader: self.reader(&code!(Self), index),
            is_string: is_string && !self.options.opaque,
            may_be_text: !is_container && self.whole.is_none() && !self.options.opaque,
        }
    }
}
