//! The numbers that take R′G′B′ to a frame's codes.

use super::format::{FrameFormat, Matrix, Range};
use crate::{
    Format,
    job::video::{Conversion, OPAQUE},
};

/// A frame's matrix and range. Codes have the bits of fraction that fill 15.
pub(super) struct Coding {
    /// Those of red, green and blue in luma.
    weights: [f64; 3],
    /// The codes of black and of no colour.
    black: f64,
    neutral: f64,
    /// From black to white, and across all chroma.
    luma_span: f64,
    chroma_span: f64,
    /// One code.
    unit: f64,
}

fn nearest(value: f64) -> u16 {
    (value + 0.5) as u16
}

/// The gain that takes `white` to the alpha of `opacity`.
pub(super) fn strength(opacity: f64, white: u16) -> u16 {
    // The product is rounded down, so this aims half a step above.
    nearest(opacity * (f64::from(OPAQUE) + 0.5) * 65536.0 / f64::from(white))
}

impl Coding {
    pub(super) fn new(format: FrameFormat) -> Self {
        let [red, blue] = match format.matrix {
            Matrix::Bt601 => [0.299, 0.114],
            Matrix::Bt709 => [0.2126, 0.0722],
            Matrix::Bt2020 => [0.2627, 0.0593],
        };
        let depth = format.layout.depth();
        let unit = f64::from(1 << depth.fraction());
        let all = f64::from(depth.max()) * unit;
        let [black, luma_span, chroma_span] = match format.range {
            Range::Limited => [16.0, 219.0, 224.0].map(|code| code * 128.0),
            Range::Full => [0.0, all, all],
        };
        Self {
            weights: [red, 1.0 - red - blue, blue],
            black,
            neutral: 16384.0,
            luma_span,
            chroma_span,
            unit,
        }
    }

    /// What takes blue and red less luma to Cb and Cr.
    fn chroma_gains(&self) -> [f64; 2] {
        [2, 0].map(|channel| self.chroma_span / (2.0 - 2.0 * self.weights[channel]))
    }

    /// For pixels of `format` as inputs up to `white`, with a straight `tint`.
    pub(super) fn of_image(
        &self,
        format: Format,
        white: u16,
        tint: [f64; 3],
        opacity: f64,
    ) -> Conversion {
        let gain = |channel: usize| tint[channel] * self.luma_span * 65536.0 / f64::from(white);
        Conversion {
            luma: [0, 1, 2].map(|channel| nearest(gain(channel) * self.weights[channel])),
            primaries: [2, 0].map(|channel| nearest(gain(channel))),
            chroma: self.chroma_gains().map(|gain| nearest(gain / self.luma_span * 32768.0)),
            // The 1 makes up for products that are rounded down.
            base: [self.neutral, self.neutral, self.black + 1.0].map(nearest),
            strength: strength(opacity, white),
            format,
            ahead: 0,
        }
    }

    /// The Cb, Cr and Y′ of a straight colour.
    pub(super) fn of_color(&self, rgb @ [r, _, b]: [f64; 3]) -> [u16; 3] {
        let luma: f64 = (0..3).map(|channel| rgb[channel] * self.weights[channel]).sum();
        let [blue, red] = self.chroma_gains();
        let exact = [
            self.neutral + blue * (b - luma),
            self.neutral + red * (r - luma),
            self.black + self.luma_span * luma,
        ];
        // Kept clear of a tie, an opaque colour comes out as its nearest code.
        exact.map(|value| {
            let (code, room) =
                (f64::from(nearest(value / self.unit)) * self.unit, self.unit / 2.0 - 3.0);
            nearest(value.clamp(code - room, code + room)).min(OPAQUE)
        })
    }
}
