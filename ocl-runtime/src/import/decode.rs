//! From the bytes of a file to its text. It guesses as the macros do for the model's file, so that
//! a string means the same in a constraint and in a state.

use alloc::{borrow::Cow, format, string::String};

use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{
    error::{Fault, LoadError},
    limits::FILE_BYTES,
};

/// Text whose lines end in `\n`. A byte-order mark and UTF-16 go before what the file `declared`,
/// because tools convert files without a look at their contents.
pub fn decode<'b>(bytes: &'b [u8], declared: Option<&str>) -> Result<Cow<'b, str>, LoadError> {
    let refusal = |cause| Fault(0, cause).in_text("");
    if bytes.len() > FILE_BYTES {
        return Err(refusal(format!("the file has more than {FILE_BYTES} bytes")));
    }
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    let text = match (marked, declared) {
        (Some((encoding, mark)), _) => strictly(encoding, &bytes[mark..])?,
        (None, Some(label)) if !says_nothing(label) => {
            let encoding = Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| refusal(format!("the encoding `{label}` is unknown")))?;
            strictly(encoding, bytes)?
        }
        (None, _) => eight_bit(bytes),
    };
    let mut text = with_unix_lines(text);
    if let Some(offset) = text.find('\0') {
        let cause = "the file is binary or UTF-32; save it as UTF-8 text";
        return Err(Fault(offset, cause.into()).in_text(&text));
    }
    // DOS tools end a file with Ctrl-Z.
    while text.ends_with('\u{1A}') {
        text.to_mut().pop();
    }
    Ok(text)
}

/// ASCII leaves open what other bytes mean, and UTF-16 is untrue of a file that does not look it.
fn says_nothing(label: &str) -> bool {
    let label = label.to_ascii_lowercase();
    label.ends_with("ascii") || label.starts_with("utf-16")
}

fn with_unix_lines(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

/// Keywords and markup make the high byte of a unit zero often, and the other one seldom.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes.as_chunks::<2>().0;
    let [first, second] = [0, 1].map(|index| units.iter().filter(|unit| unit[index] == 0).count());
    (first.max(second) > units.len() / 8 && first != second).then_some(if first > second {
        UTF_16BE
    } else {
        UTF_16LE
    })
}

fn strictly<'b>(encoding: &'static Encoding, bytes: &'b [u8]) -> Result<Cow<'b, str>, LoadError> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        // Once more, for the text before the damage.
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let mut before = String::with_capacity(bytes.len().saturating_mul(3));
        let _: (DecoderResult, _) =
            decoder.decode_to_string_without_replacement(bytes, &mut before, true);
        let cause = format!("the file is {}, but these bytes are not", encoding.name());
        Fault(usize::MAX, cause).in_text(&with_unix_lines(before.into()))
    })
}

/// UTF-8 or Windows-1252, whichever explains more of the bytes.
fn eight_bit(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let windows = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if invalid >= valid {
        return windows(bytes);
    }
    let runs = bytes.utf8_chunks().flat_map(|run| [run.valid().into(), windows(run.invalid())]);
    runs.collect::<String>().into()
}
