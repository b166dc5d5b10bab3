//! What may follow the body of a constraint: `message`, `code`, `severity`, `at` and `crate`.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::parse::Parser;

use super::{
    Piece, Quoted,
    message::{pieces_of_sum, pieces_of_template},
    quoted,
};
use crate::{
    code::code,
    names,
    syntax::{Dialect, Source, file::ast::Clause},
    tokens::is_punct,
};

#[derive(Clone, Default)]
pub struct Options {
    pub message: Vec<Piece<Quoted>>,
    /// A constant `&str`.
    pub code: Option<TokenStream>,
    /// Where `severity = warning` stands.
    pub warning: Option<Span>,
    /// The fields that the constraint is about.
    pub at: Vec<Quoted>,
}

impl Options {
    pub const WORDS: [&str; 5] = ["message", "code", "severity", "at", "crate"];

    pub(super) fn of(given: &[(Ident, TokenStream)], dialect: Dialect) -> syn::Result<Self> {
        let mut options = Self::default();
        for (position, (word, value)) in given.iter().enumerate() {
            let fail = |advice: &str| {
                syn::Error::new(word.span(), format!("OCL syntax error: `{word}` {advice}"))
            };
            let text = || {
                let is_text = |it: &syn::Expr| !matches!(it, syn::Expr::Lit(it) if !matches!(it.lit, syn::Lit::Str(_)));
                let parsed = syn::parse2(value.clone()).ok().filter(is_text);
                parsed
                    .map(|_| value.clone())
                    .ok_or_else(|| fail("takes a string, or a constant that is one"))
            };
            if word != "at" && given[..position].iter().any(|(earlier, _)| earlier == word) {
                return Err(fail("is given twice"));
            }
            match word.to_string().as_str() {
                "message" => {
                    options.message = match syn::parse2(value.clone()) {
                        Ok(template) => pieces_of_template(&template, dialect)?,
                        Err(_) => vec![Piece::Text(text()?)],
                    }
                }
                "code" => options.code = Some(text()?),
                "severity" => match value.to_string().trim_matches('"') {
                    "warning" => options.warning = Some(word.span()),
                    "error" => {}
                    _ => return Err(fail("is `error` or `warning`")),
                },
                "at" => {
                    for field in listed(value) {
                        options.at.push(quoted(field, word.span(), dialect)?);
                    }
                }
                "crate" => crate::runtime_path::parse_given.parse2(value.clone())?,
                other => {
                    return Err(fail(&match names::nearest(other, Self::WORDS) {
                        Some(near) => format!("is not an option; did you mean `{near}`?"),
                        None => {
                            "is not an option; there are `message`, `code`, `severity` and `at`"
                                .into()
                        }
                    }));
                }
            }
        }
        Ok(options)
    }

    /// Those of a clause in a rule file.
    pub fn in_file(source: &Source, clause: &Clause) -> Self {
        let options = &clause.options;
        Self {
            message: clause
                .message
                .as_ref()
                .map(|it| pieces_of_sum(source, it))
                .unwrap_or_default(),
            code: options.code.as_ref().map(|text| code!(#text)),
            warning: options.warning.as_ref().map(|at| at.span),
            at: options.at.iter().map(|field| (source.clone(), field.clone())).collect(),
        }
    }

    /// Gives the constraint a message that is written in OCL.
    #[cfg(feature = "import")]
    pub fn set_message(&mut self, source: &Source, message: &crate::syntax::ast::Expr) {
        self.message = pieces_of_sum(source, message);
    }

    /// The runtime's `Invariant` with these options. `fields` are more members of its `RuleOptions`.
    pub fn applied_to(&self, invariant: TokenStream, fields: &TokenStream) -> TokenStream {
        let code = self.code.as_ref().map(|it| code!(code: __ocl::Some(#it),));
        let severity = self.warning.map(|_| code!(severity: __ocl::Severity::Warning,));
        if code.is_none() && severity.is_none() && fields.is_empty() {
            return invariant;
        }
        code!(__ocl::with_options(#invariant, &__ocl::RuleOptions { #code #severity #fields ..__ocl::RuleOptions::NONE }))
    }
}

/// The items of `(a, b)` or `[a, b]`, or else the one value.
fn listed(value: &TokenStream) -> Vec<TokenStream> {
    match value.clone().into_iter().collect::<Vec<_>>().as_slice() {
        [TokenTree::Group(list)] if list.delimiter() != Delimiter::Brace => {
            let tokens: Vec<_> = list.stream().into_iter().collect();
            let items = tokens.split(|token| is_punct(Some(token), ','));
            items
                .filter(|item| !item.is_empty())
                .map(|item| item.iter().cloned().collect())
                .collect()
        }
        _ => vec![value.clone()],
    }
}
