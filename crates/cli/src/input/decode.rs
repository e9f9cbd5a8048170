//! From bytes to text. Nothing but a byte-order mark is removed: line ends stay as they are.

use encoding_rs::mem::decode_latin1;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use forkline::Location;

use super::encoding::{NamedEncoding, encoding_named};
use crate::failure::Failure;
use crate::output::{Message, Print};

/// The text, and a note if its encoding is a guess or not the one that was named.
type Decoded = Result<(String, Option<Message>), Failure>;

/// What some bytes are, which says how far `--encoding` binds them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    GrammarArgument,
    GrammarFile,
    InputArgument,
    InputFile,
}

#[derive(Clone, Copy, clap::Args)]
pub(crate) struct Decoder {
    /// The encoding of files that are not UTF-8 [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding_named, help_heading = "Grammar")]
    encoding: Option<NamedEncoding>,
    /// Hold files to --encoding, or else to UTF-8, whatever they look like; a malformed byte is an error
    #[arg(long, help_heading = "Grammar")]
    strict_encoding: bool,
}

impl Decoder {
    /// Like [`decode`](Self::decode), and prints the note.
    pub(crate) fn decode_aloud(
        self,
        bytes: Vec<u8>,
        name: &str,
        content: Content,
    ) -> Result<String, Failure> {
        let (text, note) = self.decode(bytes, name, content)?;
        note.iter().for_each(Message::print);
        Ok(text)
    }

    /// The text of the file `name`. UTF-8 is not copied.
    pub(crate) fn decode(self, mut bytes: Vec<u8>, name: &str, content: Content) -> Decoded {
        let named = self.encoding.filter(|named| {
            // An argument cannot hold the zero bytes of UTF-16, and a grammar in it is full of them.
            !named.is_utf16() || content == Content::InputFile || bytes.contains(&0)
        });
        let is_strict = self.strict_encoding && content != Content::GrammarArgument;
        let binding = is_strict.then(|| named.unwrap_or(NamedEncoding::Web(UTF_8)));
        let mark = Encoding::for_bom(&bytes).filter(|&(marked, _)| {
            let is_utf16 = marked != UTF_8;
            content == Content::GrammarFile
                || binding.is_none_or(|binding| {
                    binding == NamedEncoding::Web(marked) || binding.is_utf16() && is_utf16
                })
        });
        if bytes.starts_with(b"\xff\xfe\0\0") && mark.is_some()
            || bytes.starts_with(b"\0\0\xfe\xff") && binding.is_none()
        {
            let failure = Failure::invalid(format!("{name} is UTF-32"));
            return Err(failure.help("save it as UTF-8 or UTF-16"));
        }
        if let Some((marked, length)) = mark {
            bytes.drain(..length);
            if marked != UTF_8 || is_strict {
                return Ok((strictly(marked, &bytes, name)?, None));
            }
        } else if let Some(binding) = binding {
            return Ok((bindingly(binding, &bytes, name)?, None));
        } else if let Some(NamedEncoding::Web(encoding)) = named {
            if outweighs_utf8(encoding, &bytes) {
                return Ok((strictly(encoding, &bytes, name)?, None));
            }
        } else if self.encoding.is_none()
            && let Some(encoding) = unmarked_utf16(&bytes)
            && let Ok(text) = strictly(encoding, &bytes, name)
        {
            let note = format!("{name} looks like {}, and is read as that", encoding.name());
            let note = Message::note(note).help("--encoding utf-8 takes its bytes as they are");
            return Ok((text, Some(note)));
        }

        let error = match String::from_utf8(bytes) {
            Ok(text) => {
                let note = named.filter(|_| content == Content::InputFile);
                let note = note.and_then(|named| override_note(named, &text, name));
                return Ok((text, note));
            }
            Err(error) => error,
        };
        let bytes = error.as_bytes();
        match self.encoding {
            Some(NamedEncoding::Ascii) => Ok((strictly(WINDOWS_1252, bytes, name)?, None)),
            Some(named) => Ok((bindingly(named, bytes, name)?, None)),
            None => as_windows_1252(bytes, error.utf8_error().valid_up_to(), name),
        }
    }
}

fn bindingly(named: NamedEncoding, bytes: &[u8], name: &str) -> Result<String, Failure> {
    match named {
        NamedEncoding::Web(encoding) => strictly(encoding, bytes, name),
        NamedEncoding::Ascii if !bytes.is_ascii() => {
            let valid = Encoding::ascii_valid_up_to(bytes);
            Err(malformed(name, "ASCII", &decode_latin1(&bytes[..valid])))
        }
        NamedEncoding::Ascii | NamedEncoding::Latin1 => Ok(decode_latin1(bytes).into_owned()),
    }
}

/// Whether bytes are in the named encoding, even if they are valid UTF-8 too.
fn outweighs_utf8(named: &'static Encoding, bytes: &[u8]) -> bool {
    let is_control = |&byte: &u8| byte < b'\t' || byte == 0x1b;
    if named.is_ascii_compatible() || bytes.iter().any(is_control) {
        return !named.is_ascii_compatible();
    }
    // UTF-16 without zero bytes has no line feeds, so a last byte 10 is one of UTF-8. In Gurmukhi
    // and Gujarati, though, every other byte is 10.
    let ends_a_line = bytes.ends_with(b"\n") && !bytes.chunks(2).all(|unit| unit.ends_with(b"\n"));
    NamedEncoding::Web(named).is_utf16() && bytes.len().is_multiple_of(2) && !ends_a_line
}

/// Says that `text` was read as UTF-8, if the named encoding would have given another text.
fn override_note(named: NamedEncoding, text: &str, name: &str) -> Option<Message> {
    let differs = named != NamedEncoding::Web(UTF_8) && (named.is_utf16() || !text.is_ascii());
    differs.then(|| {
        let named = named.name();
        Message::note(format!(
            "{name} is valid UTF-8, and is read as that, not as {named}"
        ))
        .help("--strict-encoding holds it to --encoding")
    })
}

/// For bytes that stop being UTF-8 at `valid`.
fn as_windows_1252(bytes: &[u8], valid: usize, name: &str) -> Decoded {
    let place = Location::of(&String::from_utf8_lossy(&bytes[..valid]), valid);
    let (text, what) = if is_mostly_utf8(bytes) {
        let mended = bytes.utf8_chunks().flat_map(|chunk| {
            let stray = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
            [chunk.valid().into(), stray.0]
        });
        (mended.collect(), "its stray bytes are")
    } else {
        (strictly(WINDOWS_1252, bytes, name)?, "it is")
    };
    let note = format!("{name} is not UTF-8 ({place}), so {what} read as Windows-1252");
    let note = Message::note(note).help("--encoding names another encoding");
    Ok((text, Some(note)))
}

/// One pasted byte should not garble all other accents, nor one chance pair a file in Windows-1252.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        // A stray byte is most often a letter or an opening quote.
        let mut before = if stray > 0 { 'A' } else { ' ' };
        if !chunk.valid().is_ascii() {
            for character in chunk.valid().chars() {
                valid += usize::from(!character.is_ascii() && !ends_a_word(before, character));
                before = character;
            }
        }
        stray += chunk.invalid().len();
    }
    valid >= stray
}

/// Whether in Windows-1252 the bytes of `character` are a word's last letter and punctuation, as `É”` is.
fn ends_a_word(before: char, character: char) -> bool {
    /// `… ‹ ‘ ’ “ ” – — ™ ›`, the no-break space, and `© « ® »`.
    const PUNCTUATION: &[u8] = b"\x85\x8b\x91\x92\x93\x94\x96\x97\x99\x9b\xa0\xa9\xab\xae\xbb";
    let mut buffer = [0; 4];
    let bytes = character.encode_utf8(&mut buffer).as_bytes();
    let is_lowercase = char::from(bytes[0]).is_lowercase();
    (before.is_ascii_uppercase() || before.is_ascii_lowercase() && is_lowercase)
        // `Â` and `Ã` start the commonest characters of UTF-8, and seldom end a word.
        && bytes[0] > 0xc3
        && bytes[1..].iter().all(|byte| PUNCTUATION.contains(byte))
}

fn malformed(name: &str, encoding: &str, text_before: &str) -> Failure {
    let place = Location::of(text_before, text_before.len());
    Failure::invalid(format!("{name} is not valid {encoding} at {place}"))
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
            DecoderResult::Malformed(..) => return Err(malformed(name, encoding.name(), &text)),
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
