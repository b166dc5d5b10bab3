//! The names that serde gives to fields and variants, which paths in reports follow.

use proc_macro2::{TokenStream, TokenTree};
use syn::{Attribute, LitStr, Token};

use crate::code::code;

#[derive(Clone)]
pub enum Step {
    Field(String),
    Index(usize),
}

pub fn steps(steps: &[Step]) -> TokenStream {
    let steps = steps.iter().map(|step| match step {
        Step::Field(name) => code!(__ocl::Step::Field(#name)),
        Step::Index(index) => code!(__ocl::Step::Index(#index)),
    });
    code!(&[#(#steps),*])
}

/// The `#[serde(…)]` options of one item. Whatever is wrong with them is for serde to say.
pub struct Serde(Vec<(String, Option<String>)>);

impl Serde {
    pub fn of(attributes: &[Attribute]) -> Self {
        let mut options = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("serde")) {
            let _ = attribute.parse_nested_meta(|meta| {
                let word = meta.path.get_ident().map(ToString::to_string).unwrap_or_default();
                let mut value = None;
                if meta.input.peek(Token![=]) && meta.input.peek2(LitStr) {
                    value = Some(meta.value()?.parse::<LitStr>()?.value());
                } else if meta.input.peek(syn::token::Paren) && word.starts_with("rename") {
                    // A report is about data that was read, so only that name counts.
                    meta.parse_nested_meta(|side| {
                        let name = side.value()?.parse::<LitStr>()?.value();
                        if side.path.is_ident("deserialize") {
                            value = Some(name);
                        }
                        Ok(())
                    })?;
                }
                while !meta.input.is_empty() && !meta.input.peek(Token![,]) {
                    meta.input.parse::<TokenTree>()?;
                }
                options.push((word, value));
                Ok(())
            });
        }
        Self(options)
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.iter().any(|(given, _)| given == word)
    }

    pub fn get(&self, word: &str) -> Option<&str> {
        self.0.iter().filter(|(given, _)| given == word).find_map(|(_, value)| value.as_deref())
    }

    /// Whether the field has no place in the data that is read.
    pub fn is_skipped(&self) -> bool {
        self.has("skip") || self.has("skip_deserializing")
    }

    /// The name of the field that has these options, under a `rename_all` rule.
    pub fn field_name(&self, name: &str, rule: Option<&str>) -> String {
        let words = || name.split('_').map(str::to_owned).collect::<Vec<_>>();
        match (self.get("rename"), rule) {
            (Some(name), _) => name.into(),
            (_, Some("UPPERCASE")) => name.to_ascii_uppercase(),
            (_, None | Some("lowercase" | "snake_case")) => name.into(),
            (_, Some(rule)) => joined(&words(), rule),
        }
    }

    /// The name of the variant that has these options, under a `rename_all` rule.
    pub fn variant_name(&self, name: &str, rule: Option<&str>) -> String {
        match (self.get("rename"), rule) {
            (Some(name), _) => name.into(),
            (_, None | Some("PascalCase")) => name.into(),
            (_, Some("lowercase")) => name.to_ascii_lowercase(),
            (_, Some("UPPERCASE")) => name.to_ascii_uppercase(),
            (_, Some("camelCase")) => with_first(name, char::to_ascii_lowercase),
            (_, Some(rule)) => {
                let mut words = Vec::<String>::new();
                for c in name.chars() {
                    match words.last_mut() {
                        Some(word) if !c.is_uppercase() => word.push(c),
                        _ => words.push(c.to_ascii_lowercase().into()),
                    }
                }
                joined(&words, rule)
            }
        }
    }

    /// The steps into the content of a variant, in an enum that has these options.
    pub fn variant_steps(&self, variant: &Self, name: String) -> Vec<Step> {
        match self.get("content") {
            _ if self.has("untagged") || variant.has("untagged") => Vec::new(),
            Some(content) => vec![Step::Field(content.into())],
            None if self.has("tag") => Vec::new(),
            None => vec![Step::Field(name)],
        }
    }
}

fn joined(words: &[String], rule: &str) -> String {
    let pascal =
        || words.iter().map(|word| with_first(word, char::to_ascii_uppercase)).collect::<String>();
    match rule {
        "PascalCase" => pascal(),
        "camelCase" => with_first(&pascal(), char::to_ascii_lowercase),
        "SCREAMING_SNAKE_CASE" => words.join("_").to_ascii_uppercase(),
        "kebab-case" => words.join("_").replace('_', "-"),
        "SCREAMING-KEBAB-CASE" => words.join("_").replace('_', "-").to_ascii_uppercase(),
        _ => words.join("_"),
    }
}

fn with_first(word: &str, change: fn(&char) -> char) -> String {
    word.chars().take(1).map(|c| change(&c)).chain(word.chars().skip(1)).collect()
}
