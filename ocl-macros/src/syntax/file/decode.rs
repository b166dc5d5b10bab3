//! From the bytes of a file to its text.

/// What Windows-1252 has at 0x80 to 0x9F. Every other byte is its own code point.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// Decodes UTF-8, UTF-16 or Windows-1252 to text whose lines end in `\n`. The error is the cause.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => str::from_utf8(rest)
            .map_err(|_| "it is marked as UTF-8 but holds other bytes; save it as UTF-8")?
            .to_owned(),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if has_high_bytes_at(1, bytes) => utf16(bytes, u16::from_le_bytes)?,
        _ if has_high_bytes_at(0, bytes) => utf16(bytes, u16::from_be_bytes)?,
        _ => eight_bit(bytes),
    };
    if text.contains('\0') {
        return Err("it is binary or UTF-32; save it as UTF-8 text");
    }
    // DOS tools end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// Whether this is UTF-16 with the high byte of each unit at `index`. OCL's keywords and spaces
/// make that byte zero often, whatever the script of the comments, and the other one seldom.
fn has_high_bytes_at(index: usize, bytes: &[u8]) -> bool {
    let units = bytes.as_chunks::<2>().0;
    let zeros = |index: usize| units.iter().filter(|unit| unit[index] == 0).count();
    zeros(index) > units.len() / 8 && zeros(index) > zeros(1 - index)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    const DAMAGED: &str = "it looks like UTF-16 but is cut short or damaged; save it as UTF-8";
    let (units, []) = bytes.as_chunks() else { return Err(DAMAGED) };
    char::decode_utf16(units.iter().copied().map(unit)).map(|c| c.map_err(|_| DAMAGED)).collect()
}

/// Decodes UTF-8 or Windows-1252, whichever explains more of the bytes. One byte pasted into a UTF-8
/// file must not garble its other strings, nor may a chance UTF-8 sequence garble a Windows file.
fn eight_bit(bytes: &[u8]) -> String {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if invalid >= valid {
        return windows_1252(bytes);
    }
    bytes.utf8_chunks().map(|run| run.valid().to_owned() + &windows_1252(run.invalid())).collect()
}

fn windows_1252(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    bytes.iter().map(character).collect()
}
