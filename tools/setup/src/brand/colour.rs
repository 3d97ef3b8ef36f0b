use std::str::FromStr;

use fos_core::{Error, say};

#[derive(Clone, Copy)]
pub struct Colour([u8; 3]);

impl Colour {
    /// Black or white, whichever reads better on this. One of them always reaches WCAG's 4.5 to 1.
    pub fn text_on_it(self) -> Self {
        let shifted = self.luminance() + 0.05;
        Self(if 1.05 / shifted >= shifted / 0.05 { [255; 3] } else { [0; 3] })
    }

    fn luminance(self) -> f64 {
        let [red, green, blue] = self.0.map(|channel| match f64::from(channel) / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            share => ((share + 0.055) / 1.055).powf(2.4),
        });
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }
}

/// Three or six hex digits, with or without `#`.
impl FromStr for Colour {
    type Err = Error;

    fn from_str(typed: &str) -> Result<Self, Error> {
        let digits = typed.strip_prefix('#').unwrap_or(typed);
        let six: String = if digits.len() == 3 { digits.chars().flat_map(|c| [c, c]).collect() } else { digits.into() };
        let channels = hex::decode(six).ok().and_then(|bytes| bytes.try_into().ok());
        channels.map(Self).ok_or_else(|| Error::invalid("colour", say!("enter-a-colour-in-hex")))
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "#{}", hex::encode(self.0))
    }
}
