//! Checking a regular expression that is written as a literal.

use super::tree::Expr;
#[cfg(feature = "regex")]
use super::tree::{Constant, Op};
use crate::names::same_word;

pub(super) fn takes_pattern(name: &str) -> bool {
    ["matches", "replaceAll", "replaceFirst"].iter().any(|known| same_word(known, name))
}

#[cfg(feature = "regex")]
pub(super) fn mark_pattern(argument: &mut Expr) -> syn::Result<()> {
    if let Op::Constant(Constant::String(pattern)) = &argument.op {
        if let Err(error) = regex_syntax::parse(pattern) {
            let fault = match &error {
                regex_syntax::Error::Parse(error) => error.kind().to_string(),
                regex_syntax::Error::Translate(error) => error.kind().to_string(),
                other => other.to_string(),
            };
            return Err(argument.origin.error(format!("OCL pattern error: {fault}")));
        }
        argument.op = Op::Constant(Constant::Pattern(pattern.clone()));
    }
    Ok(())
}

/// Without the feature, the call fails to compile unless a class has its own operation of this name.
#[cfg(not(feature = "regex"))]
pub(super) fn mark_pattern(_: &mut Expr) -> syn::Result<()> {
    Ok(())
}
