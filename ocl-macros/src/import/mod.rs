//! `ocl_model!`: a class model from a USE or Ecore file, as structs for the derive.
//!
//! `usefile` and `ecore` each read a file into the one `uml::Model`, `rules` adds a rule file to
//! it, and `generate` writes it out.

mod bodies;
mod ecore;
mod files;
mod generate;
mod inherited;
mod rules;
mod uml;
mod usefile;

use proc_macro2::{Ident, Span, TokenStream};
use syn::{
    Attribute, LitStr, Token, Visibility,
    ext::IdentExt,
    parse::{Parse, ParseStream},
};

use self::{
    files::Files,
    uml::{Format, Model},
};
use crate::{
    code::{code, warning},
    syntax::{Dialect, file::read_rules},
};

struct Input {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    path: LitStr,
    rules: Vec<LitStr>,
    dialect: Option<LitStr>,
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let (path, mut rules, mut dialect) = (input.parse()?, Vec::new(), None);
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let word = input.call(Ident::parse_any)?;
            input.parse::<Token![=]>()?;
            match word.to_string().as_str() {
                "rules" => rules.push(input.parse()?),
                "dialect" => dialect = Some(input.parse()?),
                "crate" => crate::runtime_path::parse_given(input)?,
                _ => return Err(syn::Error::new(word.span(), "unknown option")),
            }
        }
        Ok(Self { attributes, visibility, name, path, rules, dialect })
    }
}

pub fn expand(input: TokenStream) -> TokenStream {
    let input: Input = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => {
            let usage = r#"OCL syntax error: write `ocl_model!(pub mod name = "model.use")`, with `, rules = "rules.ocl"` or `, dialect = "2.4"` if needed"#;
            return syn::Error::new(error.span(), usage).into_compile_error();
        }
    };
    let Input { attributes, visibility, name, path, .. } = &input;
    let mut files = Files::new(path.span());
    let items = read(&input, &mut files).map_or_else(syn::Error::into_compile_error, |model| {
        let unchecked = unchecked(&model, path.span());
        generate::module(model).into_iter().chain(unchecked.into_iter().flatten()).collect()
    });
    let summary = format!(" The model in `{}`.", path.value());
    let summary =
        (!attributes.iter().any(|it| it.path().is_ident("doc"))).then(|| code!(#[doc = #summary]));
    // Cargo rebuilds a crate when a file that it includes has changed.
    let paths = files.read.iter().map(|it| it.to_string_lossy());
    code! {
        #summary
        #(#attributes)*
        #[allow(dead_code, non_camel_case_types, non_snake_case, unreachable_pub, clippy::all, clippy::pedantic)]
        #visibility mod #name {
            #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*
            #items
        }
    }
}

fn read(input: &Input, files: &mut Files) -> syn::Result<Model> {
    let (path, span) = (input.path.value(), input.path.span());
    let (format, usual) = match path.rsplit_once('.').map(|it| it.1.to_ascii_lowercase()).as_deref()
    {
        Some("use") => (Format::Use, Dialect::Use),
        Some("ecore") => (Format::Ecore, Dialect::Ocl24),
        _ => {
            return Err(syn::Error::new(
                span,
                "OCL model error: expected a `.use` or an `.ecore` file",
            ));
        }
    };
    let dialect = input.dialect.as_ref().map_or(Ok(usual), Dialect::from_literal)?;
    let mut model = Model::new(format, dialect, files.start_of(&path));
    let one_way = match format {
        Format::Use => usefile::read(&mut model, files, path.as_ref()).map(|()| None)?,
        Format::Ecore => Some(ecore::read(&mut model, files, path.as_ref())?),
    };
    let mut known = Vec::new();
    for path in &input.rules {
        for file in read_rules(path, dialect)? {
            if !known.contains(&file.path) {
                known.push(file.path.clone());
                files.read.push(file.path.clone());
                rules::add(&mut model, &file)?;
            }
        }
    }
    if let Some(one_way) = one_way {
        ecore::add_ways_back(&mut model, &one_way)?;
        ecore::store_and_bound(&mut model)?;
    }
    bodies::settle(&mut model);
    inherited::declare(&mut model)?;
    Ok(model)
}

/// The one warning for all that the import leaves out.
fn unchecked(model: &Model, span: Span) -> Option<TokenStream> {
    let mut all: Vec<_> = model.unchecked.iter().collect();
    all.sort_by_key(|(_, place)| (&place.file, place.line));
    let list: String = all.iter().map(|(what, place)| format!("\n  {place}: {what}")).collect();
    let lead = "these parts of the model are not checked, as nothing here runs them";
    (!all.is_empty()).then(|| warning(span, &format!("{lead}:{list}")))
}
