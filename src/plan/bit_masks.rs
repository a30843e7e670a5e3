//! Masks of less than a byte a pixel, widened to bytes.

use crate::view::Rows;

pub(super) fn widen(bytes: &Rows<'_>, bits: &Rows<'_>) {
    for y in 0..bits.height() {
        let row = bits.row(y);
        for x in (0..bits.width()).step_by(8) {
            let pair = u16::from_be_bytes([row[x / 8], row.get(x / 8 + 1).copied().unwrap_or(0)]);
            let eight = u64::from((pair << bits.first_bit()) >> 8);
            // Copies nine bits apart bring bit 7 − n to the top of byte n.
            let ones = eight.wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101;
            let weights = (ones * 0xff).to_le_bytes();
            match bits.width() - x {
                8.. => bytes.write(x, y, &weights),
                rest => bytes.write(x, y, &weights[..rest]),
            }
        }
    }
}
