//! The words of a shader script or of a map's entities.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Open,
    Close,
    /// A word, or the text between quotes.
    Word(&'a str),
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    rest: &'a str,
    /// The line that has been reached, from 1.
    pub line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text.trim_start_matches('\u{feff}'), line: 1 }
    }

    /// The text from the next token on.
    pub fn rest(&mut self) -> &'a str {
        loop {
            let bytes = self.rest.as_bytes();
            let blank = match bytes {
                [b'/', b'/', ..] => memchr::memchr2(b'\n', b'\r', bytes),
                [b'/', b'*', body @ ..] => memchr::memmem::find(body, b"*/").map(|end| end + 4),
                [..=b' ', ..] => bytes.iter().position(|&byte| byte > b' '),
                _ => return self.rest,
            };
            self.advance(blank.unwrap_or(bytes.len()));
        }
    }

    /// The next token, if it is a word on the same line.
    pub fn argument(&mut self) -> Option<&'a str> {
        let mut ahead = self.clone();
        ahead.rest();
        match (ahead.line == self.line).then(|| ahead.next()) {
            Some(Some(Token::Word(word))) => {
                *self = ahead;
                Some(word)
            }
            _ => None,
        }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(length);
        let bytes = passed.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        self.line += (0..length).filter(ends_line).count();
        passed
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let bytes = self.rest().as_bytes();
        let (token, length) = match bytes.first()? {
            b'{' => (Token::Open, 1),
            b'}' => (Token::Close, 1),
            b'"' => match memchr::memchr(b'"', &bytes[1..]) {
                Some(end) => (Token::Word(&self.rest[1..=end]), end + 2),
                None => (Token::Word(&self.rest[1..]), bytes.len()),
            },
            _ => {
                // A brace may be part of a texture's name, so it ends only a word that it is last in.
                let ends_word = |&at: &usize| match bytes[at..] {
                    [b'{' | b'}', ..=b' ' | b'{' | b'}', ..] | [b'{' | b'}'] => true,
                    [byte, ..] => byte <= b' ',
                    [] => true,
                };
                let length = (1..bytes.len()).find(ends_word).unwrap_or(bytes.len());
                (Token::Word(&self.rest[..length]), length)
            }
        };
        self.advance(length);
        Some(token)
    }
}

/// The number that a word starts with, or else 0, as the game reads it.
pub(super) fn number(word: &str) -> f32 {
    let digits = word.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    digits.parse().ok().filter(|number: &f32| number.is_finite()).unwrap_or(0.0)
}
