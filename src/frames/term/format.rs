//! The formats of `printf`, and numbers written as C writes them.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conversion {
    pub letter: u8,
    pub is_left_aligned: bool,
    pub pads_with_zeros: bool,
    pub is_alternate: bool,
    pub is_long: bool,
    /// What stands before a number that is not negative.
    pub sign: &'static str,
    pub width: Option<Size>,
    pub precision: Option<Size>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Given(usize),
    /// `*`: it is an argument of its own.
    Argument,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    Byte(u8),
    Conversion(Conversion),
}

/// No width or precision is larger.
pub const WIDEST: usize = 10_000;

fn size(rest: &mut &[u8]) -> Option<Size> {
    if let [b'*', after @ ..] = *rest {
        *rest = after;
        return Some(Size::Argument);
    }
    let (digits, after) =
        rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = after;
    let number = digits
        .iter()
        .fold(0, |number, digit| (number * 10 + usize::from(digit - b'0')).min(WIDEST));
    (!digits.is_empty()).then_some(Size::Given(number))
}

/// An error is the letter of a conversion that is not known, if there is any letter.
pub fn pieces(format: &[u8]) -> Result<Vec<Piece>, Option<u8>> {
    pieces_in(format, false)
}

/// As [`pieces`], for the letters of C and Java.
pub fn pieces_of_c(format: &[u8]) -> Result<Vec<Piece>, Option<u8>> {
    pieces_in(format, true)
}

impl Conversion {
    /// For a string, which its precision cuts.
    pub fn padded(self, text: &[u8]) -> Vec<u8> {
        let given = |size| if let Some(Size::Given(size)) = size { Some(size) } else { None };
        let text = &text[..given(self.precision).map_or(text.len(), |most| most.min(text.len()))];
        let padding = vec![b' '; given(self.width).unwrap_or(0).saturating_sub(text.len())];
        if self.is_left_aligned { [text, &padding].concat() } else { [&padding, text].concat() }
    }
}

fn pieces_in(mut rest: &[u8], is_c: bool) -> Result<Vec<Piece>, Option<u8>> {
    let mut pieces = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'%' {
            pieces.push(Piece::Byte(byte));
            continue;
        }
        let mut own = Conversion::default();
        while let [flag @ (b'-' | b'0' | b'+' | b' ' | b'#'), after @ ..] = rest {
            match flag {
                b'-' => own.is_left_aligned = true,
                b'0' => own.pads_with_zeros = true,
                b'#' => own.is_alternate = true,
                b'+' => own.sign = "+",
                _ => own.sign = if own.sign.is_empty() { " " } else { own.sign },
            }
            rest = after;
        }
        own.width = size(&mut rest);
        if let [b'.', after @ ..] = rest {
            rest = after;
            own.precision = size(&mut rest).or(Some(Size::Given(0)));
        }
        while let (&[length @ (b'l' | b'z' | b'h' | b'L'), ref after @ ..], true) = (rest, is_c) {
            (own.is_long, rest) = (length != b'h', after);
        }
        own.letter = *rest.split_off_first().ok_or(None)?;
        match own.letter {
            b'n' if is_c => pieces.push(Piece::Byte(b'\n')),
            b'b' if is_c => pieces.push(Piece::Conversion(Conversion { letter: b's', ..own })),
            letter if is_c && !b"%diuxXoscfeEgG".contains(&letter) => return Err(Some(letter)),
            b'%' | b'@' => pieces.push(Piece::Byte(own.letter)),
            b'!' | b',' => {}
            letter if own.is_alternate && !b"xXo".contains(&letter) => return Err(Some(b'#')),
            letter if b"diuxXosScCfFeEgGbB".contains(&letter) => {
                pieces.push(Piece::Conversion(own))
            }
            letter => return Err(Some(letter)),
        }
    }
    Ok(pieces)
}

/// `%e`, for a finite number.
pub fn scientific(number: f64, decimals: usize) -> String {
    let written = format!("{number:.decimals$e}");
    let (digits, exponent) = written.split_once('e').unwrap_or((&written, "0"));
    format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

/// `%g`, for a finite number.
pub fn general(number: f64, digits: usize) -> String {
    let (digits, trimmed) = (digits.max(1), |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
            .to_owned()
    });
    let written = scientific(number, digits - 1);
    let (mantissa, exponent) = written.split_once('e').unwrap_or((&written, "0"));
    match exponent.parse::<i64>().unwrap_or(0) {
        power if (-4..digits as i64).contains(&power) => {
            trimmed(&format!("{number:.*}", (digits as i64 - 1 - power) as usize))
        }
        _ => format!("{}e{exponent}", trimmed(mantissa)),
    }
}

/// With a point, so that it cannot be read as an integer.
pub fn with_point(written: String) -> String {
    if written.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') {
        written + "."
    } else {
        written
    }
}

/// As OCaml's toplevel writes it: with the fewest of 12, 15 or 18 digits that read back alike.
pub fn float_literal(number: f64) -> String {
    if !number.is_finite() {
        return if number.is_nan() {
            "nan"
        } else if number > 0.0 {
            "infinity"
        } else {
            "neg_infinity"
        }
        .to_owned();
    }
    let exact = [12, 15]
        .into_iter()
        .map(|digits| general(number, digits))
        .find(|own| own.parse() == Ok(number));
    with_point(exact.unwrap_or_else(|| general(number, 18)))
}

/// A byte as it stands between these quotes, in ASCII.
pub fn escaped(byte: u8, quote: u8) -> String {
    match byte {
        b'\n' => "\\n".to_owned(),
        b'\t' => "\\t".to_owned(),
        b'\r' => "\\r".to_owned(),
        8 => "\\b".to_owned(),
        _ if byte == quote || byte == b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03}"),
    }
}

pub fn character_literal(byte: u8) -> String {
    format!("'{}'", escaped(byte, b'\''))
}
