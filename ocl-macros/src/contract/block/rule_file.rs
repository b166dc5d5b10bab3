//! The clauses that `#[contract(file = …)]` adds to the methods of an `impl`.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{FnArg, ImplItemFn, ItemImpl, LitStr, Type};

use crate::{
    code::code,
    contract::{
        clauses::{Body, Written},
        signature::is_plain,
        weave::{Contract, Weaver},
    },
    errors::Errors,
    names,
    rule_files::{Book, Entry, Methods, Share},
    syntax::file::{ast::ClauseKind, read_rules},
    tokens::last_segment,
};

impl Weaver<'_> {
    pub(super) fn implement_with_file(
        &mut self,
        item: &mut ItemImpl,
        path: &LitStr,
    ) -> TokenStream {
        let (options, errors) = (self.options, &mut *self.errors);
        let files = errors.check(read_rules(path, options.dialect)).unwrap_or_default();
        let site = names::hash(&item.to_token_stream().to_string());
        let book = Book::new(&files, path, options.dialect, site, errors);
        let emitter = &mut book.emitter();
        let of_trait = item.trait_.as_ref().map(|(path, _)| path.to_token_stream().to_string());
        let mut file = FileWeaver {
            book: &book,
            of_trait: of_trait.unwrap_or_default(),
            woven: BTreeMap::new(),
        };
        let beside = Weaver { options, environment: &book.environment, emitter, errors }
            .weave_methods(item, Some(&mut file));
        let (ty, (generics, _, predicates)) = (&item.self_ty, item.generics.split_for_impl());
        let (class, runtime) = (
            last_segment(ty).map(|last| names::unraw(&last.ident)).unwrap_or_default(),
            crate::runtime_path::runtime(),
        );
        let mut share = Share { class: &class, leads: Vec::new() };
        let markers = file.woven.values().map(|(entry, marker)| {
            let rules =
                book.lead(entry.file).is_some_and(|lead| lead.is_woven_with(*entry)).then(|| {
                    share.leads.push(entry.file);
                    let rules = book.file_rules(entry.file);
                    code!(const RULES: &'static [#runtime::__private::Rule] = #rules;)
                });
            code!(impl #generics #marker for #ty #predicates { #rules })
        });
        let markers: Vec<_> = markers.collect();
        let items = book.items(Some(&share), errors);
        code!(#beside #items #(#markers)*)
    }
}

pub struct FileWeaver<'b> {
    book: &'b Book<'b>,
    /// The trait that the `impl` is of, as written; else empty.
    of_trait: String,
    /// The marker traits for what has been woven: one for each group of methods in each file.
    woven: BTreeMap<(usize, String), (Entry<'b>, TokenStream)>,
}

impl FileWeaver<'_> {
    /// Adds to `contract`, which already says whether invariants are checked.
    pub fn add(
        &mut self,
        contract: &mut Contract,
        (ty, method): (&Type, &ImplItemFn),
        errors: &mut Errors,
    ) {
        let Some(class) = contract.owner.clone() else { return };
        let name = names::unraw(&method.sig.ident);
        let constructs = contract.invariants_of_result && method.sig.receiver().is_none();
        contract.rules = Some(self.book.all_rules(constructs));
        for entry in self.book.entries_of(&class, module_of(ty).as_deref()) {
            let Some(methods) = entry.methods() else { continue };
            let applies = match &methods {
                Methods::Operation(operation) => *operation == names::canonical(&name),
                Methods::Constructors => constructs,
                Methods::Mutators => contract.invariants_of_receiver,
            };
            if applies && let Some(marker) = self.book.woven(entry, &self.of_trait, &name) {
                let group = format!("{methods:?} {:?}", entry.class_path().collect::<Vec<_>>());
                self.woven.entry((entry.file, group)).or_insert((entry, marker));
                contract.clauses.extend(errors.check(self.written(entry, method)).flatten());
            }
        }
    }

    fn written(&self, entry: Entry<'_>, method: &ImplItemFn) -> syn::Result<Option<Written>> {
        let mut name = entry.clause.name.as_ref().map(|name| name.text.clone());
        let in_file = |body| (entry.source.clone(), body);
        let restated = |text: String| {
            let restated = entry.restated(&text, self.book.environment.dialect);
            restated.map(|(source, post)| (source, Body::Post(post)))
        };
        let (source, body) = match &entry.clause.kind {
            ClauseKind::Pre(body) => in_file(Body::Pre(body.clone())),
            ClauseKind::Post(body) => in_file(Body::Post(body.clone())),
            ClauseKind::Called(list) => in_file(Body::Called(list.clone())),
            ClauseKind::Action { condition, messages } => in_file(Body::Action {
                condition: Box::new((entry.source.clone(), (**condition).clone())),
                messages: messages.clone(),
            }),
            ClauseKind::Body(value) => {
                name.get_or_insert_with(|| "body".into());
                restated(entry.equation("result", value))?
            }
            ClauseKind::Constant { feature, is_query } => {
                name.get_or_insert_with(|| feature.text.clone());
                let (read, call) =
                    (entry.source.text(&feature.at), if *is_query { "()" } else { "" });
                restated(format!("self.{read}{call} = self.{read}@pre{call}"))?
            }
            _ => return Ok(None),
        };
        Ok(Some(Written {
            name,
            body,
            source,
            options: crate::clause::Options::in_file(entry.source, entry.clause),
            place: entry.place(),
            aliases: aliases(entry, method)?,
            on_error: matches!(entry.clause.kind, ClauseKind::Constant { .. }),
        }))
    }
}

/// The module that the path of a type names last.
fn module_of(ty: &Type) -> Option<String> {
    let Type::Path(ty) = ty else { return None };
    ty.path.segments.iter().rev().nth(1).map(|it| names::unraw(&it.ident))
}

/// The file names the parameters by their positions.
fn aliases(entry: Entry<'_>, method: &ImplItemFn) -> syn::Result<Vec<(String, Option<usize>)>> {
    let variables = entry.clause.context.variables.iter().map(|name| name.text.clone());
    let mut aliases: Vec<_> = variables.chain(["self".into()]).map(|name| (name, None)).collect();
    let Some(declared) = entry.parameters() else { return Ok(aliases) };
    let patterns = method.sig.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(typed) => Some(&*typed.pat),
        FnArg::Receiver(_) => None,
    });
    let (ident, count) = (&method.sig.ident, patterns.clone().count());
    if count != declared.len() {
        let message = format!(
            "the file and the method `{ident}` differ in their number of parameters: {} and {count}",
            declared.len()
        );
        return Err(entry.error_at(&entry.clause.context.at, message));
    }
    for (position, (parameter, pattern)) in declared.iter().zip(patterns).enumerate() {
        let name = &parameter.name.text;
        if !is_plain(pattern) && entry.mentions(name) {
            let message =
                format!("`{ident}` has a pattern for `{name}`; give the parameter a name");
            return Err(entry.error_at(&parameter.name.at, message));
        }
        aliases.push((name.clone(), Some(position)));
    }
    Ok(aliases)
}
