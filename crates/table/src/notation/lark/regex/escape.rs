//! What follows a backslash.

use super::class::{Item, class_of};
use super::{Translator, assertion};
use crate::Diagnostic;
use crate::notation::lark::fragment::{Fragment, Width};
use crate::word_boundary::{BOUNDARY, NO_BOUNDARY};

impl Translator<'_> {
    /// An escape outside a class.
    pub(super) fn escaped_atom(&mut self, start: usize) -> Result<Fragment, Diagnostic> {
        const ASCII_BOUNDARY: &str =
            "(?-i:(?<=[0-9A-Za-z_])(?![0-9A-Za-z_])|(?<![0-9A-Za-z_])(?=[0-9A-Za-z_]))";
        const UNICODE_BOUNDARY: &str = r"(?-i:(?<=\w)(?!\w)|(?<!\w)(?=\w))";
        if let Some(letter) = self.next_if(|next| "AZzbB".contains(next)) {
            return Ok(match (letter, self.flags.ascii) {
                ('A', _) => assertion(r"\A"),
                ('b', false) if self.is_for_regex_package => assertion(UNICODE_BOUNDARY),
                ('B', false) if self.is_for_regex_package => {
                    assertion(UNICODE_BOUNDARY).grouped("(?!")
                }
                ('b', false) => assertion(BOUNDARY),
                ('B', false) => assertion(NO_BOUNDARY),
                ('b', true) => assertion(ASCII_BOUNDARY),
                ('B', true) => assertion(ASCII_BOUNDARY).grouped("(?!"),
                _ => assertion(r"\z"),
            });
        }
        // Digits name a group, unless they start with 0 or are three octal ones.
        let octal_digits = self.rest.chars().take(3).filter(|next| next.is_digit(8));
        if octal_digits.count() < 3 && self.rest.starts_with(|next| matches!(next, '1'..='9')) {
            let (number, _) = self.digits(10, 2);
            return self.reference(Some(number as usize - 1), start);
        }
        // Ignoring case would add to the word characters, as the Kelvin sign to ASCII's.
        let keeps_case = self.flags.caseless && self.rest.starts_with(['w', 'W']);
        Ok(match self.escaped_item(start)? {
            Item::Set(set) if keeps_case => Fragment::atom(set, Width::exactly(1)).grouped("(?-i:"),
            Item::Set(set) => Fragment::atom(set, Width::exactly(1)),
            Item::Code(code) => {
                char::from_u32(code).map_or_else(|| class_of("", false), Fragment::character)
            }
        })
    }

    /// An escape that means the same inside a class and out.
    pub(super) fn escaped_item(&mut self, start: usize) -> Result<Item, Diagnostic> {
        if let (code, 1..) = self.digits(8, 3) {
            return Ok(Item::Code(code));
        }
        let Some(letter) = self.next_if(|_| true) else {
            return Err(self.malformed(start, "it ends with a backslash"));
        };
        Ok(Item::Code(match letter {
            'a' => 0x07,
            'b' => 0x08,
            't' => 0x09,
            'n' => 0x0a,
            'v' => 0x0b,
            'f' => 0x0c,
            'r' => 0x0d,
            'x' => self.hexadecimal(2, start)?,
            'u' => self.hexadecimal(4, start)?,
            'U' => self.hexadecimal(8, start)?,
            'd' | 'D' | 's' | 'S' | 'w' | 'W' => return Ok(self.category(letter)),
            'p' | 'P' => return self.property(letter, start),
            'N' => return Err(self.unsupported(start, r"a character by name, `\N{…}`,")),
            _ if letter.is_ascii_alphanumeric() => {
                return Err(self.malformed(start, &format!(r"there is no escape `\{letter}`")));
            }
            _ => letter.into(),
        }))
    }

    /// Python's own sets: its `\w` has no combining marks, and its `\s` has four separators more.
    fn category(&self, letter: char) -> Item {
        let members = match (letter.to_ascii_lowercase(), self.flags.ascii) {
            ('d', false) => r"\d",
            ('d', true) => "0-9",
            ('s', false) if self.is_for_regex_package => r"\s",
            ('w', false) if self.is_for_regex_package => r"\w",
            ('s', false) => r"\s\x1C-\x1F",
            ('s', true) => r" \t-\r",
            (_, false) => r"\p{L}\p{N}_",
            (_, true) => "0-9A-Za-z_",
        };
        Item::Set(class_of(members, letter.is_ascii_uppercase()).regex)
    }

    /// `\p{Greek}`, which Lark has with Python's `regex` package.
    fn property(&mut self, letter: char, start: usize) -> Result<Item, Diagnostic> {
        let name = if self.eat("{") {
            let name = self.take_while(|next| next != '}');
            self.eat("}").then(|| name.to_owned())
        } else {
            self.next_if(char::is_alphabetic).map(String::from)
        };
        let set = name.map(|name| format!(r"\{letter}{{{name}}}"));
        set.filter(|set| regex_syntax::parse(set).is_ok())
            .map(Item::Set)
            .ok_or_else(|| self.malformed(start, "there is no such Unicode property"))
    }

    fn hexadecimal(&mut self, length: usize, start: usize) -> Result<u32, Diagnostic> {
        match self.digits(16, length) {
            (_, read) if read < length => {
                Err(self.malformed(start, &format!("expected {length} hexadecimal digits")))
            }
            (0x11_0000.., _) => Err(self.malformed(start, "Unicode has no such character")),
            (code, _) => Ok(code),
        }
    }

    /// The value of up to `most` digits, and how many there were.
    fn digits(&mut self, radix: u32, most: usize) -> (u32, usize) {
        let digits = std::iter::from_fn(|| self.next_if(|c| c.is_digit(radix))?.to_digit(radix));
        digits.take(most).fold((0, 0), |(value, read), digit| {
            (value * radix + digit, read + 1)
        })
    }
}
