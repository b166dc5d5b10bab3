//! Constants, and collection and tuple literals.

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote_spanned;

use super::{Emitter, Notes, names::kind_marker};
use crate::code::{code, generated, list};
use crate::lower::tree::{Constant, Expr, Name, Op};

impl Emitter {
    pub(super) fn constant(&mut self, constant: &Constant, at: Span) -> TokenStream {
        let span = generated(at);
        match constant {
            Constant::Boolean(value) => quote_spanned!(span=> __ocl::truth(#value)),
            Constant::Integer(value) => quote_spanned!(span=> __ocl::integer(#value)),
            Constant::Real(digits) => {
                let double = digits.parse::<f64>().unwrap_or_default().to_bits();
                let single = digits.parse::<f32>().unwrap_or_default().to_bits();
                let decimal = match decimal(digits) {
                    Some((digits, scale)) => code!(__ocl::Some((#digits, #scale))),
                    None => code!(__ocl::None),
                };
                quote_spanned!(span=> __ocl::real(&const { __ocl::RealLiteral::from_bits(#double, #single, #decimal) }))
            }
            Constant::String(text) => {
                let text = Literal::string(text);
                quote_spanned!(span=> __ocl::string(#text))
            }
            #[cfg(feature = "regex")]
            Constant::Pattern(text) => quote_spanned!(span=> {
                static __PATTERN: __ocl::CompiledPattern = __ocl::CompiledPattern::new();
                __ocl::LiteralPattern(#text, &__PATTERN)
            }),
            Constant::Literal(text) => {
                let name = self.names.marker(&Name { text: text.clone(), span: at });
                quote_spanned!(span=> __ocl::literal::<#name>())
            }
            Constant::Null => quote_spanned!(span=> __ocl::null()),
            Constant::Invalid => quote_spanned!(span=> __ocl::invalid()),
            Constant::Unlimited => quote_spanned!(span=> __ocl::unlimited()),
        }
    }

    pub(super) fn literal(&mut self, expr: &Expr, notes: Notes) -> TokenStream {
        let (span, operands) = (generated(expr.origin.span), expr.operands.as_slice());
        match &expr.op {
            Op::Range(kind) => {
                let (first, last) = (
                    self.operand('i', &operands[0], notes, false),
                    self.operand('i', &operands[1], notes, false),
                );
                let kind = kind_marker(*kind);
                quote_spanned!(span=> __ocl::range::<#kind>(#first, #last))
            }
            Op::Constants(kind) => {
                let (kind, count, ty) =
                    (kind_marker(*kind), operands.len(), self.literals_type(operands));
                let elements = operands.iter().map(|element| self.emit(element, Notes::Off));
                match ty {
                    Some(ty) => {
                        quote_spanned!(span=> __ocl::constants::<#kind, #ty, #count>([#(__ocl::Val(#elements.0)),*]))
                    }
                    None => {
                        quote_spanned!(span=> __ocl::constants::<#kind, _, #count>([#(#elements),*]))
                    }
                }
            }
            Op::Tuple(names) => {
                let parts: Vec<_> = names
                    .iter()
                    .zip(operands)
                    .map(|(name, part)| (self.names.part(name), self.emit(part, notes)))
                    .collect();
                let parts = list(
                    parts
                        .into_iter()
                        .map(|(name, part)| quote_spanned!(span=> __ocl::part::<#name, _>(#part))),
                );
                quote_spanned!(span=> __ocl::tuple(#parts, __cx))
            }
            Op::Empty(kind) => {
                let kind = kind_marker(*kind);
                quote_spanned!(span=> __ocl::empty::<#kind>())
            }
            _ => self.emit(expr, notes),
        }
    }

    /// The common type of `#literals`, as a balanced tree, so that many do not nest deeply.
    fn literals_type(&mut self, literals: &[Expr]) -> Option<TokenStream> {
        if let [only] = literals {
            let Op::Constant(Constant::Literal(text)) = &only.op else { return None };
            let name = self.names.marker(&Name { text: text.clone(), span: only.origin.span });
            return Some(code!(__ocl::types::OclLiteral<#name>));
        }
        let (first, second) = literals.split_at(literals.len() / 2);
        let (first, second) = (self.literals_type(first)?, self.literals_type(second)?);
        Some(code!(__ocl::types::OclLiterals<#first, #second>))
    }
}

/// The digits and scale of a Real literal, if they fit 128 bits.
fn decimal(text: &str) -> Option<(i128, u32)> {
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
    let scale = i64::try_from(fraction.len()).ok()?.checked_sub(exponent.parse().ok()?)?;
    match u32::try_from(scale) {
        Ok(scale) => Some((digits, scale)),
        Err(_) => Some((
            digits.checked_mul(10_i128.checked_pow(u32::try_from(scale.checked_neg()?).ok()?)?)?,
            0,
        )),
    }
}
