//! Masks of less than a byte a pixel, widened to bytes. A `u64` holds eight pixels at a time.

use crate::{MaskLayout, view::Rows};

const ONES: u64 = 0x0101_0101_0101_0101;

pub(super) fn widen(layout: MaskLayout, bytes: &Rows<'_>, bits: &Rows<'_>) {
    let skip = u32::from(bits.first_bit());
    match layout {
        MaskLayout::A4 => each_eight::<4>(bytes, bits, |stored| {
            let nibbles = stored.swap_bytes() << skip >> 32;
            let pairs = (nibbles | nibbles << 16) & 0x0000_ffff_0000_ffff;
            let pairs = (pairs | pairs << 8) & 0x00ff_00ff_00ff_00ff;
            ((pairs | pairs << 4) & (15 * ONES)).swap_bytes() * 17
        }),
        MaskLayout::A1Lsb => {
            each_eight::<1>(bytes, bits, |stored| spread(stored >> skip).swap_bytes())
        }
        _ => each_eight::<1>(bytes, bits, |stored| spread(stored.swap_bytes() << skip >> 56)),
    }
}

/// Copies nine bits apart bring bit 7 − n to the top of byte n.
#[inline]
fn spread(eight: u64) -> u64 {
    ((eight & 0xff).wrapping_mul(0x8040_2010_0804_0201) >> 7 & ONES) * 0xff
}

/// Writes the `weights` of the stored bytes from each eighth pixel on.
#[cfg_attr(inlines, inline(always))]
fn each_eight<const BITS: usize>(bytes: &Rows<'_>, bits: &Rows<'_>, weights: impl Fn(u64) -> u64) {
    for y in 0..bits.height() {
        let row = bits.row(y);
        for x in (0..bits.width()).step_by(8) {
            let rest = &row[x / 8 * BITS..];
            let stored = match rest.first_chunk() {
                Some(eight) => u64::from_le_bytes(*eight),
                None => rest[..rest.len().min(BITS + 1)]
                    .iter()
                    .rfold(0, |all, &byte| all << 8 | u64::from(byte)),
            };
            let weights = weights(stored).to_le_bytes();
            // The last few pixels are written in pieces of fixed sizes.
            match bits.width() - x {
                8.. => bytes.write(x, y, &weights),
                rest @ 4.. => [0, rest - 4]
                    .into_iter()
                    .for_each(|at| bytes.write(x + at, y, &weights[at..][..4])),
                rest => (0..rest).for_each(|at| bytes.write(x + at, y, &weights[at..][..1])),
            }
        }
    }
}
