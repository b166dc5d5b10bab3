//! The same state in other bytes, and bytes that are no state.

use alloc::{format, string::String, vec::Vec};

use super::{HARBOUR, shown, soil::SAMPLE, xmi::sample};
use crate::import::{soil, xmi};

fn encodings(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    [
        text.into(),
        marked.clone().into(),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    for (read, text) in
        [(soil::read as fn(_, &[u8]) -> _, String::from(SAMPLE)), (xmi::read, sample())]
    {
        let expected = read(&HARBOUR, text.as_bytes()).unwrap();
        for bytes in ["\n", "\r\n", "\r"].iter().flat_map(|end| encodings(&text.replace('\n', end)))
        {
            assert_eq!(read(&HARBOUR, &bytes).unwrap(), expected);
        }
    }
}

#[test]
fn a_declared_encoding_is_honoured() {
    for (label, name, expected) in [
        ("ISO-8859-1", &b"\xC3\xA9"[..], "/:Port name='Ã©'"),
        ("ISO-8859-15", b"\xA4", "/:Port name='€'"),
        ("ASCII", b"\xC3\xA9", "/:Port name='é'"),
        ("UTF-16", b"\xC3\xA9", "/:Port name='é'"),
        ("UTF-8", b"\xE9", "line 2: the file is UTF-8, but these bytes are not"),
        ("UTF-8", b"\0", "line 2: the file is binary or UTF-32; save it as UTF-8 text"),
        ("morse", b"", "line 1: the encoding `morse` is unknown"),
    ] {
        let head = format!("<?xml version='1.0' encoding='{label}'?>\r<Port name='");
        assert_eq!(shown(xmi::read(&HARBOUR, &[head.as_bytes(), name, b"'/>"].concat())), expected);
    }
}

/// Reads copies of `sample` in which a few pieces are dropped, moved or replaced.
fn mutate(sample: &[u8], read: impl Fn(&[u8]) -> bool) {
    const ROUNDS: usize = 5_000;
    let mut seed = 0x9E37_79B9_7F4A_7C15_u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % bound
    };
    let mut accepted = 0;
    for _ in 0..ROUNDS {
        let mut bytes = sample.to_vec();
        for _ in 0..=below(3) {
            let (at, from) = (below(bytes.len() + 1), below(sample.len()));
            let end = bytes.len().min(at + below(12));
            let piece = match below(4) {
                0 => Vec::new(),
                1 => [below(256) as u8].into(),
                2 => "é".into(),
                _ => sample[from..sample.len().min(from + below(40))].into(),
            };
            bytes.splice(at..end, piece);
            if below(20) == 0 {
                bytes.truncate(at);
            }
        }
        accepted += usize::from(read(&bytes));
    }
    assert!(0 < accepted && accepted < ROUNDS);
}

#[test]
fn no_input_panics() {
    mutate(SAMPLE.as_bytes(), |bytes| soil::read(&HARBOUR, bytes).is_ok());
    mutate(&encodings(SAMPLE)[4], |bytes| soil::read(&HARBOUR, bytes).is_ok());
    mutate(sample().as_bytes(), |bytes| xmi::read(&HARBOUR, bytes).is_ok());
    #[cfg(feature = "serde")]
    {
        let text = super::json::written(&soil::read(&HARBOUR, SAMPLE.as_bytes()).unwrap());
        mutate(text.as_bytes(), |bytes| super::json::parse(bytes).is_ok());
    }
}
