//! The names of encodings, as the web and Python spell them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The value of `--encoding`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NamedEncoding {
    /// Each byte is the character of its number, as ABNF's octets need. The web's table of
    /// labels would give Windows-1252.
    Latin1,
    /// Windows-1252, as on the web, except that `--strict-encoding` takes no byte above 127.
    Ascii,
    Web(&'static Encoding),
}

impl NamedEncoding {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Latin1 => "Latin-1",
            Self::Ascii => WINDOWS_1252.name(),
            Self::Web(encoding) => encoding.name(),
        }
    }

    pub(super) fn is_utf16(self) -> bool {
        self == Self::Web(UTF_16LE) || self == Self::Web(UTF_16BE)
    }
}

/// The web's label, and Python's other names for it without their `_` and `-`.
const PYTHON_NAMES: &[(&str, &[&str])] = &[
    ("utf-8", &["u8", "utf", "utf8sig", "cp65001"]),
    (
        "utf-16le",
        &["u16", "utf16", "utf16le", "unicodelittleunmarked"],
    ),
    ("utf-16be", &["utf16be", "unicodebigunmarked"]),
    ("shift_jis", &["shiftjis", "cp932", "932", "mskanji"]),
    ("euc-jp", &["eucjp", "ujis"]),
    ("iso-2022-jp", &["iso2022jp"]),
    (
        "euc-kr",
        &[
            "euckr",
            "cp949",
            "949",
            "ms949",
            "uhc",
            "ksx1001",
            "ksc56011987",
        ],
    ),
    (
        "gbk",
        &[
            "cp936",
            "936",
            "ms936",
            "euccn",
            "eucgb2312cn",
            "gb231280",
            "gb23121980",
        ],
    ),
    ("gb18030", &["gb180302000"]),
    (
        "big5",
        &["big5tw", "big5hkscs", "hkscs", "cp950", "950", "ms950"],
    ),
    ("windows-874", &["cp874", "tis620", "thai"]),
    ("ibm866", &["csibm866"]),
    ("koi8-r", &["koi8r"]),
    ("koi8-u", &["koi8u"]),
    ("macintosh", &["macroman"]),
    ("x-mac-cyrillic", &["maccyrillic"]),
    ("iso-8859-13", &["latin7", "l7"]),
    ("iso-8859-14", &["latin8", "l8"]),
    ("iso-8859-15", &["latin9"]),
    ("iso-8859-16", &["iso885916", "latin10", "l10"]),
];

pub(super) fn encoding_named(label: &str) -> Result<NamedEncoding, String> {
    let bare = label.replace(['-', '_', ' '], "").to_ascii_lowercase();
    match bare.as_str() {
        "latin1" | "latin" | "l1" | "iso88591" | "8859" => return Ok(NamedEncoding::Latin1),
        "ascii" | "usascii" | "646" => return Ok(NamedEncoding::Ascii),
        _ => {}
    }
    let python = PYTHON_NAMES.iter().find(|it| it.1.contains(&&*bare));
    [label, &bare, &label.replace('_', "-")]
        .into_iter()
        .chain(python.map(|it| it.0))
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .map(NamedEncoding::Web)
        .ok_or_else(|| "try utf-8, utf-16le, windows-1251, iso-8859-2, shift_jis or gbk".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pythons_names_give_the_webs_encodings() {
        let spellings = [
            ("euc_kr", "EUC-KR"),
            ("cp949", "EUC-KR"),
            ("utf_16_be", "UTF-16BE"),
            ("utf-8-sig", "UTF-8"),
            ("iso8859_15", "ISO-8859-15"),
            ("latin_2", "ISO-8859-2"),
            ("iso2022_jp", "ISO-2022-JP"),
            ("mac_roman", "macintosh"),
            ("cp1251", "windows-1251"),
            ("cp932", "Shift_JIS"),
            ("latin_1", "Latin-1"),
        ];
        for (python, web) in spellings {
            assert_eq!(encoding_named(python).map(NamedEncoding::name), Ok(web));
        }
        for (_, names) in PYTHON_NAMES {
            assert!(names.iter().all(|name| encoding_named(name).is_ok()));
        }
        assert!(encoding_named("cp437").is_err());
    }
}
