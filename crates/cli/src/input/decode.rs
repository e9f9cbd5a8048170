//! From bytes to text. Nothing but a byte-order mark is removed: line ends stay as they are.

use encoding_rs::mem::decode_latin1;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use forkline::Location;

use crate::failure::Failure;
use crate::output::Message;

/// The value of `--encoding`.
#[derive(Clone, Copy)]
pub(crate) enum NamedEncoding {
    /// Each byte is the character of its number, as ABNF's octets need. The web's table of
    /// labels would give Windows-1252.
    Latin1,
    Web(&'static Encoding),
}

pub(crate) fn encoding_named(label: &str) -> Result<NamedEncoding, String> {
    let bare = label.replace(['-', '_'], "").to_ascii_lowercase();
    if matches!(bare.as_str(), "latin1" | "l1" | "iso88591") {
        return Ok(NamedEncoding::Latin1);
    }
    [label, &bare]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .map(NamedEncoding::Web)
        .ok_or_else(|| "try utf-8, utf-16le, windows-1251, iso-8859-2, shift_jis or gbk".to_owned())
}

#[derive(Clone, Copy)]
pub(crate) struct Decoder {
    /// The encoding of text that neither has a byte-order mark nor is UTF-8.
    pub(crate) named: Option<NamedEncoding>,
}

impl Decoder {
    /// Like [`decode`](Self::decode), and prints the note.
    pub(crate) fn decode_aloud(self, bytes: Vec<u8>, name: &str) -> Result<String, Failure> {
        let (text, note) = self.decode(bytes, name)?;
        note.iter().for_each(Message::print);
        Ok(text)
    }

    /// The text of the file `name`, and a note if its encoding is a guess. UTF-8 is not copied.
    pub(crate) fn decode(
        self,
        mut bytes: Vec<u8>,
        name: &str,
    ) -> Result<(String, Option<Message>), Failure> {
        if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
            return Err(
                Failure::invalid(format!("{name} is UTF-32")).help("save it as UTF-8 or UTF-16")
            );
        }
        if let Some((encoding, mark)) = Encoding::for_bom(&bytes) {
            bytes.drain(..mark);
            if encoding != UTF_8 {
                return Ok((strictly(encoding, &bytes, name)?, None));
            }
        } else if let Some(NamedEncoding::Web(encoding)) = self.named {
            // Text in UTF-16 or ISO-2022 can be valid UTF-8 too, but then it is full of controls.
            let is_control = |&byte: &u8| byte < b'\t' || byte == 0x1b;
            if !encoding.is_ascii_compatible() && bytes.iter().any(is_control) {
                return Ok((strictly(encoding, &bytes, name)?, None));
            }
        } else if self.named.is_none()
            && let Some(encoding) = unmarked_utf16(&bytes)
            && let Ok(text) = strictly(encoding, &bytes, name)
        {
            let note = format!("{name} looks like {}, and is read as that", encoding.name());
            let note = Message::note(note).help("--encoding utf-8 takes its bytes as they are");
            return Ok((text, Some(note)));
        }

        let error = match String::from_utf8(bytes) {
            Ok(text) => return Ok((text, None)),
            Err(error) => error,
        };
        let bytes = error.as_bytes();
        match self.named {
            Some(NamedEncoding::Web(encoding)) => {
                return Ok((strictly(encoding, bytes, name)?, None));
            }
            Some(NamedEncoding::Latin1) => return Ok((decode_latin1(bytes).into_owned(), None)),
            None => {}
        }
        let valid = error.utf8_error().valid_up_to();
        let place = Location::of(&String::from_utf8_lossy(&bytes[..valid]), valid);
        let (text, what) = if is_mostly_utf8(bytes) {
            let chunks = bytes.utf8_chunks();
            let mended = chunks.flat_map(|chunk| {
                [
                    chunk.valid().into(),
                    WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
                ]
            });
            (mended.collect::<String>(), "its stray bytes are")
        } else {
            (strictly(WINDOWS_1252, bytes, name)?, "it is")
        };
        let note = format!("{name} is not UTF-8 ({place}), so {what} read as Windows-1252");
        Ok((
            text,
            Some(Message::note(note).help("--encoding names another encoding")),
        ))
    }
}

/// One pasted byte should not garble all other accents, nor one chance pair a file in Windows-1252.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    valid >= stray
}

/// Fails at the first malformed sequence: a replacement character would be a silent misreading.
fn strictly(encoding: &'static Encoding, mut bytes: &[u8], name: &str) -> Result<String, Failure> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.reserve(bytes.len() + 16);
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => bytes = &bytes[read..],
            DecoderResult::Malformed(..) => {
                let (encoding, place) = (encoding.name(), Location::of(&text, text.len()));
                return Err(Failure::invalid(format!(
                    "{name} is not valid {encoding} at {place}"
                )));
            }
        }
    }
}

/// In UTF-16, most characters of alphabetic scripts have a high byte that other text never holds.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE_BYTES: usize = 4096;
    if bytes.len() < 4 || !bytes.len().is_multiple_of(2) {
        return None;
    }
    let units = || bytes[..bytes.len().min(SAMPLE_BYTES)].chunks_exact(2);
    let fits = |high: usize| {
        let is_ascii = |unit: &[u8]| unit[high] == 0 && unit[1 - high] >= b'\t';
        let is_control = |unit: &[u8]| unit[high] == 0 && unit[1 - high] < b'\t';
        let alphabetic = units().filter(|unit| unit[high] < b'\t').count();
        alphabetic * 2 > units().len() && units().any(is_ascii) && !units().any(is_control)
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find_map(|(encoding, high)| fits(high).then_some(encoding))
}
