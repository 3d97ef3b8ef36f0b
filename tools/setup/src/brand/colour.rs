use std::str::FromStr;

use fos_core::Error;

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

impl FromStr for Colour {
    type Err = Error;

    fn from_str(typed: &str) -> Result<Self, Error> {
        let written = fos_catalog::typed::colour(typed).map_err(|why| Error::invalid("colour", why))?;
        let mut channels = [0; 3];
        hex::decode_to_slice(&written[1..], &mut channels).map_err(anyhow::Error::from)?;
        Ok(Self(channels))
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "#{}", hex::encode(self.0))
    }
}
