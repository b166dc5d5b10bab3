//! A piece of OCL: its text, its tokens and where it came from.

use std::{fmt::Display, rc::Rc};

use proc_macro2::{Span, TokenStream};

use super::ast::Location;
use super::error::SyntaxError;
use super::excerpt::Lines;
use super::lex;
use super::token::{Token, TokenKind};

/// The OCL that every [`Location`] of one syntax tree refers to.
#[derive(Clone, Debug)]
pub struct Source {
    form: Form,
    text: Rc<str>,
    lines: Rc<Lines>,
    /// Ends with [`TokenKind::End`].
    tokens: Rc<[Token]>,
}

#[derive(Clone, Debug)]
enum Form {
    Tokens,
    String,
    /// With a line, the text is all on that one, as the value of an attribute in XML is.
    File {
        name: String,
        line: Option<u32>,
    },
}

impl Source {
    /// Reads a macro's input: the contents of a lone string literal, or else the tokens themselves.
    /// Empty input is an error at `fallback`.
    pub fn new(input: TokenStream, fallback: Span) -> syn::Result<Self> {
        let (text, tokens) = lex::rust_tokens(input, fallback)
            .map_err(|error| syn::Error::new(error.at.span, prefixed(&error)))?;
        match tokens.as_slice() {
            [_end] => Err(syn::Error::new(fallback, "OCL syntax error: expected an expression")),
            [Token { kind: TokenKind::String(ocl), at }, _end] if !text.starts_with('\'') => {
                Self::from_text(ocl, at.span)
            }
            _ => Ok(Self {
                form: Form::Tokens,
                lines: Lines::new(&text).into(),
                text: text.into(),
                tokens: tokens.into(),
            }),
        }
    }

    /// Reads OCL text. Errors are reported at `span`.
    pub fn from_text(text: &str, span: Span) -> syn::Result<Self> {
        Self::quoted(Form::String, text.to_owned(), span)
    }

    /// Reads the decoded text of the file that errors call `name`.
    pub fn from_file(name: String, text: String, span: Span) -> syn::Result<Self> {
        Self::quoted(Form::File { name, line: None }, text, span)
    }

    /// Reads text that errors place on one line of a file.
    pub fn on_line(name: String, line: u32, text: &str, span: Span) -> syn::Result<Self> {
        Self::quoted(Form::File { name, line: Some(line) }, text.into(), span)
    }

    fn quoted(form: Form, text: String, span: Span) -> syn::Result<Self> {
        let mut source = Self {
            form,
            lines: Lines::new(&text).into(),
            text: text.into(),
            tokens: Rc::default(),
        };
        source.tokens =
            lex::text(&source.text, span).map_err(|error| source.report(&error))?.into();
        Ok(source)
    }

    /// The OCL at `at` on one line, without comments.
    pub fn text(&self, at: &Location) -> String {
        let first = self.tokens.partition_point(|token| token.at.range.start < at.range.start);
        let mut text = String::new();
        let mut previous_end = None;
        for range in self.tokens[first..].iter().map(|token| token.at.range.clone()) {
            if range.end > at.range.end || range.is_empty() {
                break;
            }
            if previous_end.is_some_and(|end| end < range.start) {
                text.push(' ');
            }
            previous_end = Some(range.end);
            text.push_str(&self.text[range]);
        }
        // Only a string can still hold a line break.
        text.replace('\n', "\\n").replace('\r', "\\r")
    }

    /// Whether the OCL is in a string or a file, where rustc cannot underline a part of it.
    pub fn is_quoted(&self) -> bool {
        !matches!(self.form, Form::Tokens)
    }

    /// The file's name and the line, from 1, on which `at` starts. `None` unless this is a file.
    pub fn file_and_line(&self, at: &Location) -> Option<(&str, u32)> {
        let Form::File { name, line } = &self.form else { return None };
        let counted = || u32::try_from(self.lines.number(at.range.start)).unwrap_or(u32::MAX);
        Some((name, line.unwrap_or_else(counted)))
    }

    /// The line on which `at` starts, with carets under `at`; for a file, after `name:line:column`.
    pub fn excerpt(&self, at: &Location) -> String {
        let excerpt = self.lines.excerpt(&self.text, &at.range);
        match self.file_and_line(at) {
            Some((name, line)) => {
                let column = self.lines.column(&self.text, at.range.start);
                format!("{name}:{line}:{column}\n{excerpt}")
            }
            None => excerpt,
        }
    }

    /// An error at `at`, which quotes the OCL if rustc cannot underline it.
    pub fn error(&self, at: &Location, message: impl Display) -> syn::Error {
        if self.is_quoted() {
            syn::Error::new(at.span, format!("{message}\n{}", self.excerpt(at)))
        } else {
            syn::Error::new(at.span, message)
        }
    }

    pub(super) fn report(&self, error: &SyntaxError) -> syn::Error {
        self.error(&error.at, prefixed(error))
    }

    pub(super) fn tokens(&self) -> &[Token] {
        &self.tokens
    }
}

fn prefixed(error: &SyntaxError) -> String {
    format!("OCL syntax error: {}", error.message)
}
