//! Rule files: `ocl_rules!`, and what `#[contract(file = …)]` shares with it.
//!
//! No macro call can see another, so each one compiles the file for itself, into items on a private
//! marker type. Whether some `impl` weaves a clause is a question for rustc: see `anchors`.

mod anchors;
mod definitions;
mod entry;
mod invariants;

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::{
    Attribute, LitStr, Token, Visibility,
    parse::{Parse, ParseStream},
};

pub use self::{anchors::Anchor, entry::Entry};
use crate::{
    emit::{Emitter, code, generated},
    errors::Errors,
    lower::Environment,
    syntax::{
        Dialect,
        file::{ast::RuleFile, read_rules},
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
        if input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let word: Ident = input.parse()?;
            if word != "dialect" {
                return Err(syn::Error::new(word.span(), "expected `dialect`"));
            }
            input.parse::<Token![=]>()?;
            dialect = Some(input.parse()?);
            input.parse::<Option<Token![,]>>()?;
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
    let mut book = Book::new(&files, &path, dialect.unwrap_or_default(), 0, &mut errors);
    let (items, rules) = (book.items(&mut errors), book.rules(None));
    let (errors, runtime) = (errors.into_tokens(), crate::runtime_path::runtime());
    let summary = format!(" The rules in `{}`.", path.value());
    let summary =
        (!attributes.iter().any(|it| it.path().is_ident("doc"))).then(|| code!(#[doc = #summary]));
    let conditions = attributes.iter().filter(|it| it.path().is_ident("cfg"));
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
    /// The entries for which `items` has made a `Rule`.
    compiled: Vec<usize>,
    span: Span,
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
            files.iter().flat_map(|file| {
                file.clauses.iter().map(|clause| Entry { source: &file.source, clause })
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
            compiled: Vec::new(),
            span: generated(path.span()),
        };
        book.announce_definitions(errors);
        book
    }

    /// An emitter that knows the file's definitions.
    pub fn emitter(&self) -> Emitter {
        let mut emitter = Emitter::default();
        emitter.extensions = self.extensions();
        emitter
    }

    /// The marker types, and all that is implemented for them.
    pub fn items(&mut self, errors: &mut Errors) -> TokenStream {
        let mut emitter = self.emitter();
        let (definitions, invariants, demands) = (
            self.definitions(&mut emitter, errors),
            self.invariants(&mut emitter, errors),
            self.demands(errors),
        );
        // Cargo rebuilds a crate when a file that it includes has changed.
        let paths = self.files.iter().map(|file| file.path.to_string_lossy());
        let (marker, holders, prelude) = (&self.marker, self.holders(), emitter.names.prelude());
        code! {
            enum #marker {}
            #holders
            const _: () = {
                #prelude
                #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*
                #definitions #invariants #demands
            };
        }
    }

    /// An item that compiles only if the constant `condition` is true.
    fn demand(&self, condition: &TokenStream, message: &str, label: &str) -> TokenStream {
        let message = message.replace('{', "{{").replace('}', "}}");
        quote::quote_spanned!(self.span=> const _: fn() = {
            use __ocl::Unwoven as _;
            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            trait RuleFile { fn check() {} }
            #[diagnostic::do_not_recommend]
            impl RuleFile for __ocl::Known<true> {}
            <__ocl::Known<{ #condition }> as RuleFile>::check
        };)
    }
}
