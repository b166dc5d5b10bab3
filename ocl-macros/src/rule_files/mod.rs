//! Rule files: `ocl_rules!`, and what `#[contract(file = …)]` shares with it.
//!
//! No macro call can see another, so each one compiles the file for itself, into items on a private
//! marker type. Whether some `impl` weaves a clause is a question for rustc: see `woven`.

mod definitions;
mod entry;
mod invariants;
mod woven;

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::{
    Attribute, LitStr, Token, Visibility,
    parse::{Parse, ParseStream},
};

pub use self::{entry::Entry, woven::Methods};
use crate::{
    code::{code, generated, warning},
    emit::Emitter,
    errors::Errors,
    lower::Environment,
    syntax::{
        Dialect,
        file::{
            ast::{ClauseKind, RuleFile},
            read_rules,
        },
    },
};

/// The arguments of `ocl_rules!`.
struct Input {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    path: LitStr,
    dialect: Option<LitStr>,
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attributes, visibility, name) =
            (input.call(Attribute::parse_outer)?, input.parse()?, input.parse()?);
        input.parse::<Token![=]>()?;
        let (path, mut dialect) = (input.parse()?, None);
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let word = input.call(<Ident as syn::ext::IdentExt>::parse_any)?;
            input.parse::<Token![=]>()?;
            match word.to_string().as_str() {
                "dialect" => dialect = Some(input.parse()?),
                "crate" => crate::runtime_path::parse_given(input)?,
                _ => return Err(syn::Error::new(word.span(), "expected `dialect` or `crate`")),
            }
        }
        Ok(Self { attributes, visibility, name, path, dialect })
    }
}

pub fn expand(input: TokenStream) -> TokenStream {
    let Input { attributes, visibility, name, path, dialect } = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => {
            let usage = r#"OCL syntax error: write `ocl_rules!(pub Name = "rules.ocl")`, with `, dialect = "1.3"` if needed"#;
            return syn::Error::new(error.span(), usage).into_compile_error();
        }
    };
    let mut errors = Errors::default();
    let dialect = dialect.and_then(|dialect| errors.check(Dialect::from_literal(&dialect)));
    let files = errors.check(read_rules(&path, dialect.unwrap_or_default())).unwrap_or_default();
    let book = Book::new(&files, &path, dialect.unwrap_or_default(), 0, &mut errors);
    let (items, rules) = (book.items(None, &mut errors), book.all_rules(false));
    let (errors, runtime) = (errors.into_tokens(), crate::runtime_path::runtime());
    let summary = format!(" The rules in `{}`.", path.value());
    let summary =
        (!attributes.iter().any(|it| it.path().is_ident("doc"))).then(|| code!(#[doc = #summary]));
    let conditions =
        attributes.iter().filter(|it| it.path().is_ident("cfg") || it.path().is_ident("allow"));
    let (model, report) = (
        code!(#runtime::OclModel + ?::core::marker::Sized),
        code!(::core::result::Result<(), #runtime::Report>),
    );
    code! {
        #errors
        #summary
        #(#attributes)*
        #[derive(Clone, Copy, Debug)]
        #visibility struct #name;

        #(#conditions)*
        const _: () = {
            #items
            impl #name {
                /// Checks the types' own invariants and the file's, for every object reachable from `value`.
                ///
                /// # Errors
                ///
                /// A report of the invariants that are false or undefined.
                #visibility fn validate<__T: #model>(value: &__T) -> #report {
                    Self::validate_with(value, #runtime::Options::new())
                }

                /// As [`validate`](Self::validate), with other options.
                ///
                /// # Errors
                ///
                /// A report of the invariants that are false or undefined.
                #visibility fn validate_with<__T: #model>(value: &__T, options: #runtime::Options) -> #report {
                    #runtime::__private::validate_by(value, #rules, options)
                }

                /// Whether [`validate`](Self::validate) would succeed. It stops at the first violation.
                #visibility fn is_valid<__T: #model>(value: &__T) -> ::core::primitive::bool {
                    #runtime::__private::is_valid_by(value, #rules)
                }
            }
        };
    }
}

/// A rule file with its imports.
pub struct Book<'f> {
    files: &'f [RuleFile],
    /// The clauses that stand where they can.
    pub entries: Vec<Entry<'f>>,
    pub environment: Environment,
    /// The type that carries the generated items.
    marker: Ident,

    /// The literal that names the file, and generated code there.
    path: Span,
    span: Span,
}

/// What one `impl` has woven.
pub struct Share<'s> {
    pub class: &'s str,
    /// The files whose leads are among that.
    pub leads: Vec<usize>,
}

fn file_constant(file: usize) -> Ident {
    format_ident!("FILE_{file}", span = Span::mixed_site())
}

impl<'f> Book<'f> {
    /// `site` tells this macro call from the others in its module.
    pub fn new(
        files: &'f [RuleFile],
        path: &LitStr,
        dialect: Dialect,
        site: u64,
        errors: &mut Errors,
    ) -> Self {
        let all = || {
            files.iter().enumerate().flat_map(|(file, it)| {
                it.clauses.iter().map(move |clause| Entry { file, source: &it.source, clause })
            })
        };
        let mut packages: Vec<_> =
            all().flat_map(|it| &it.clause.package).map(|name| name.text.clone()).collect();
        packages.sort();
        packages.dedup();
        let mut book = Self {
            files,
            entries: all()
                .filter(|entry| errors.check(entry.check_placement()).is_some())
                .collect(),
            environment: Environment { dialect, packages, ..Environment::default() },
            marker: format_ident!("__OclRules{site:x}", span = Span::mixed_site()),

            path: path.span(),
            span: generated(path.span()),
        };
        book.announce_definitions(errors);
        book
    }

    /// An emitter that knows the file's definitions.
    pub fn emitter(&self) -> Emitter {
        let mut emitter = Emitter::default();
        emitter.extensions = self.extensions(&emitter);
        emitter
    }

    /// The runtime's `Rules`: the invariants, and for a new object the `init`s of its class too.
    pub fn all_rules(&self, new_object: bool) -> TokenStream {
        let marker = &self.marker;
        if new_object { code!(#marker::FOR_NEW) } else { code!(#marker::RULES) }
    }

    /// The `&'static [Rule]` for the invariants of one file.
    pub fn file_rules(&self, file: usize) -> TokenStream {
        let (marker, constant) = (&self.marker, file_constant(file));
        code!(#marker::#constant)
    }

    /// The marker types, and all that is implemented for them: for `ocl_rules!` everything, and
    /// for an `impl` its share.
    pub fn items(&self, share: Option<&Share<'_>>, errors: &mut Errors) -> TokenStream {
        let mut emitter = self.emitter();
        let leads: Vec<_> = (0..self.files.len())
            .map(|file| {
                self.lead(file).filter(|_| share.is_some_and(|it| !it.leads.contains(&file)))
            })
            .collect();
        let is_here = |entry: Entry<'_>| leads[entry.file].is_none();
        let is_own = |entry: Entry<'_>| share.is_some_and(|it| it.class == entry.class_name());
        let is_init = |entry: Entry<'_>| matches!(entry.clause.kind, ClauseKind::Init(_));
        let users = leads.iter().any(Option::is_some).then(|| {
            self.entries
                .iter()
                .copied()
                .filter(|it| is_here(*it) || (is_own(*it) && it.methods().is_some()))
                .collect()
        });
        let definitions = self.definitions(users, &mut emitter, errors);
        let (constants, mut lists): (Vec<_>, Vec<_>) =
            ((0..leads.len()).map(file_constant).collect(), Vec::new());
        for (file, lead) in leads.iter().enumerate() {
            lists.push(match lead {
                Some(lead) => self.rules_of(*lead),
                None => self.rules(|it| it.file == file && !is_init(it), &mut emitter, errors),
            });
        }
        let inits =
            self.rules(|it| is_init(it) && (share.is_none() || is_own(it)), &mut emitter, errors);
        let demands =
            self.demands(|it| leads[it.file].is_none_or(|lead| lead.is_woven_with(it)), errors);
        // Cargo rebuilds a crate when a file that it includes has changed.
        let paths = self.files.iter().map(|file| file.path.to_string_lossy());
        let is_empty =
            !self.files.is_empty() && self.files.iter().all(|file| file.clauses.is_empty());
        let unread = self.files.iter().flat_map(|file| &file.unread).map(|path| {
            let advice =
                "is taken for a model, and not read; the name of a rule file ends in `.ocl`";
            warning(self.path, &format!("the import `{path}` {advice}"))
        });
        let warning = is_empty.then(|| {
            warning(
                self.path,
                "this file has no rules, so it checks nothing; add a `context` with a clause",
            )
        });
        let (marker, holders, prelude) = (&self.marker, self.holders(), emitter.names.prelude());
        code! {
            enum #marker {}
            #holders
            const _: () = {
                #prelude
                #warning #(#unread)*
                #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*
                #definitions
                impl #marker {
                    #(const #constants: &'static [__ocl::Rule] = #lists;)*
                    const INITS: &'static [__ocl::Rule] = #inits;
                    const RULES: __ocl::Rules = __ocl::Rules(&[#(Self::#constants,)*]);
                    const FOR_NEW: __ocl::Rules = __ocl::Rules(&[#(Self::#constants,)* Self::INITS]);
                }
                #demands
            };
        }
    }

    /// An item that compiles only if the constant `condition` is true.
    fn demand(&self, condition: &TokenStream, message: &str, label: &str) -> TokenStream {
        let message = message.replace('{', "{{").replace('}', "}}");
        quote::quote_spanned!(self.span=> const _: fn() = {

            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            trait RuleFile { fn check() {} }
            #[diagnostic::do_not_recommend]
            impl RuleFile for __ocl::Known<true> {}
            <__ocl::Known<{ #condition }> as RuleFile>::check
        };)
    }
}
