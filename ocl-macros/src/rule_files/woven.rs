//! Making sure that some `impl` weaves each clause that is about calls.
//!
//! `#[contract(file = …)]` implements `Weaves<HASH>` for what it has woven, and every macro that
//! reads the file demands those impls. Several `impl`s may weave the same clauses, as `new` and
//! `Default::default` do with an `init`, but Rust allows one impl of a trait. So such a clause has
//! several hashes, each `impl` takes the one that its method points to, and any will do.
//!
//! The same impls keep a file from being compiled once for each `impl`. The first such clause of a
//! file is its lead. An `impl` that weaves it compiles the file's invariants, and the others find
//! them in its `Weaves`.

use proc_macro2::TokenStream;

use super::{Book, Entry};
use crate::{code::code, errors::Errors, lower::tree::Type, names, syntax::file::ast::ClauseKind};

/// The methods that a clause is about.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Methods {
    /// The one with this canonical name.
    Operation(String),
    Constructors,
    /// Those that take `&mut self`.
    Mutators,
}

impl Methods {
    fn slots(&self) -> u64 {
        if matches!(self, Self::Operation(_)) { 8 } else { 64 }
    }
}

impl Entry<'_> {
    /// Whether the two are about the same methods, and in one file.
    pub fn is_woven_with(self, other: Self) -> bool {
        self.file == other.file
            && self.class_path().eq(other.class_path())
            && self.methods() == other.methods()
    }

    pub fn methods(self) -> Option<Methods> {
        match self.clause.kind {
            ClauseKind::Pre(_)
            | ClauseKind::Post(_)
            | ClauseKind::Called(_)
            | ClauseKind::Body(_) => {
                Some(Methods::Operation(names::canonical(&self.member()?.0.text)))
            }
            ClauseKind::Init(_) => Some(Methods::Constructors),
            ClauseKind::Constant { .. } | ClauseKind::Action { .. } => Some(Methods::Mutators),
            _ => None,
        }
    }
}

impl<'f> Book<'f> {
    /// The trait that says that `method`, of the trait `of_trait` if any, has the clause woven in.
    pub fn woven(&self, entry: Entry<'f>, of_trait: &str, method: &str) -> Option<TokenStream> {
        let methods = entry.methods()?;
        let is_first = of_trait.is_empty() && (method == "new" || methods.slots() < 64);
        let spread = names::hash(&format!("{of_trait} {method}")) % (methods.slots() - 1);
        let hash = self.hash(entry).wrapping_add(if is_first { 0 } else { 1 + spread });
        let runtime = crate::runtime_path::runtime();
        Some(code!(#runtime::__private::Weaves<#hash>))
    }

    /// The clauses for the class of an `impl`. A macro cannot resolve a path, so the module counts
    /// only where the file spells it as the `impl` does, and names another too.
    pub fn entries_of(&self, class: &str, module: Option<&str>) -> Vec<Entry<'f>> {
        let module_of = |entry: Entry<'f>| {
            entry
                .class_path()
                .nth(1)
                .filter(|it| !self.environment.packages.iter().any(|package| package == it))
        };
        let named = self.entries.iter().copied().filter(|it| it.class_name() == class);
        let is_spelt = module.is_some() && named.clone().any(|it| module_of(it) == module);
        named.filter(|it| !is_spelt || module_of(*it).is_none_or(|it| Some(it) == module)).collect()
    }

    /// The clauses in the same file that are woven together with `entry`.
    fn group(&self, entry: Entry<'f>) -> impl Iterator<Item = Entry<'f>> {
        self.entries.iter().copied().filter(move |it| it.is_woven_with(entry))
    }

    /// Of the text, so that it is the same wherever the file is and however it is reached. A lead
    /// stands for its whole file.
    fn hash(&self, entry: Entry<'f>) -> u64 {
        let is_lead = self.lead(entry.file).is_some_and(|lead| lead.is_woven_with(entry));
        let hashed = self
            .entries
            .iter()
            .filter(|it| if is_lead { it.file == entry.file } else { it.is_woven_with(entry) });
        names::hash(
            &hashed
                .map(|it| it.source.text(&it.clause.context.at) + &it.source.text(&it.clause.at))
                .collect::<String>(),
        )
    }

    /// The clause whose `impl` compiles the invariants of this file. One about an operation has
    /// the fewest slots.
    pub fn lead(&self, file: usize) -> Option<Entry<'f>> {
        let candidates = self
            .entries
            .iter()
            .copied()
            .filter(|it| it.file == file && !matches!(it.clause.kind, ClauseKind::Body(_)));
        candidates
            .filter_map(|it| Some((it.methods()?.slots(), it)))
            .min_by_key(|(slots, _)| *slots)
            .map(|(_, it)| it)
    }

    /// The `&'static [Rule]` that the `impl` for `lead` has compiled.
    pub(super) fn rules_of(&self, lead: Entry<'f>) -> TokenStream {
        let (Some(methods), Ok(Type::Rust(ty, _))) =
            (lead.methods(), lead.class_type(&self.environment))
        else {
            return code!(&[]);
        };
        let hash = self.hash(lead);
        let hashes = (0..methods.slots()).map(|slot| hash.wrapping_add(slot));
        code!(__ocl::first_compiled(&[#(__ocl::Weaving::<#ty, #hashes>::RULES),*]))
    }

    /// Demands that the clauses that are `wanted` are woven somewhere.
    pub(super) fn demands(
        &self,
        wanted: impl Fn(Entry<'f>) -> bool,
        errors: &mut Errors,
    ) -> TokenStream {
        let mut demands = TokenStream::new();
        for &entry in self.entries.iter().filter(|entry| wanted(**entry)) {
            let Some(methods) = entry.methods() else { continue };
            // A `body` that other clauses call has its use as a definition.
            let needs_weaving = |it: &Entry<'_>| {
                !(matches!(it.clause.kind, ClauseKind::Body(_)) && self.is_used(*it))
            };
            if self
                .group(entry)
                .find(needs_weaving)
                .is_some_and(|first| std::ptr::eq(first.clause, entry.clause))
            {
                demands.extend(errors.check(self.demand_weaving(entry, &methods)));
            }
        }
        demands
    }

    fn demand_weaving(&self, entry: Entry<'f>, methods: &Methods) -> syn::Result<TokenStream> {
        let (keyword, class) = (entry.keyword(), entry.class_name());
        let Type::Rust(ty, _) = entry.class_type(&self.environment)? else {
            return Err(entry.error(format!(
                "nothing would check this `{keyword}`, as `{class}` has no `impl` of its own"
            )));
        };
        let method = match (methods, entry.member()) {
            (Methods::Operation(_), Some((name, _))) => {
                format!("a method `{}`", names::method(&name.text, name.at.span))
            }
            (Methods::Constructors, _) => {
                "a `pub` function without `self` that returns `Self`".into()
            }
            _ => "a `pub` method that takes `&mut self`".into(),
        };
        let message = format!(
            "nothing checks this `{keyword}`: no `impl {class}` with `#[contract(file = …)]` has {method}"
        );
        let (hash, slots) = (self.hash(entry), 0..methods.slots());
        let hashes = slots.map(|slot| hash.wrapping_add(slot));
        let woven = code!(#(__ocl::Weaving::<#ty, #hashes>::WOVEN)|*);
        Ok(self.demand(&woven, &entry.error(message).to_string(), "in this file"))
    }
}
