//! The versions of OCL that can be chosen.

/// Which source to follow where the sources disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// OCL 2.4, which also accepts the older spellings.
    #[default]
    Ocl24,
    /// OCL as chapter 7 of UML 1.3 defines it.
    Ocl13,
    /// OCL 1.x as the Amsterdam Manifesto amends it.
    Amsterdam,
    /// OCL as the tool USE evaluates it, with one undefined value.
    Use,
    /// OCL 2.4 as the classic engine of Eclipse has it, whose `closure` leaves out its source.
    /// Only the annotations of an Ecore file choose it.
    #[cfg_attr(not(feature = "import"), allow(dead_code))]
    Classic,
}

impl Dialect {
    /// Whether it is one of the versions before 2.0.
    pub fn is_old(self) -> bool {
        matches!(self, Self::Ocl13 | Self::Amsterdam)
    }

    /// Reads the value of `dialect = "…"`.
    pub fn from_literal(literal: &syn::LitStr) -> syn::Result<Self> {
        match literal.value().as_str() {
            "2.4" => Ok(Self::Ocl24),
            "1.3" => Ok(Self::Ocl13),
            "amsterdam" => Ok(Self::Amsterdam),
            "use" => Ok(Self::Use),
            other => Err(syn::Error::new(
                literal.span(),
                format!(
                    r#"OCL has no dialect {other:?}; write "2.4", "1.3", "amsterdam" or "use""#
                ),
            )),
        }
    }
}
