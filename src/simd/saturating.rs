//! Saturating sums and differences of the bytes or the halves of an ordinary register.

/// Defines a function that is one instruction with Arm's DSP extension.
macro_rules! instruction {
    (fn $name:ident($a:ident, $b:ident) = $instruction:literal or $body:expr) => {
        #[cfg_attr(inlines, inline(always))]
        pub(super) fn $name($a: u32, $b: u32) -> u32 {
            #[cfg(has_dsp)]
            // SAFETY: the target has the instruction, and it works on registers alone.
            unsafe {
                let result;
                core::arch::asm!(
                    concat!($instruction, " {}, {}, {}"),
                    lateout(reg) result,
                    in(reg) $a,
                    in(reg) $b,
                    options(pure, nomem, nostack, preserves_flags),
                );
                result
            }
            #[cfg(not(has_dsp))]
            $body
        }
    };
}

instruction!(fn add_u8(a, b) = "uqadd8" or match a.checked_add(b) {
    // Few sums carry into the next byte.
    Some(sum) if (a ^ b ^ sum) & 0x0101_0100 == 0 => sum,
    _ => !sub_u8(!a, b),
});

instruction!(fn sub_u8(a, b) = "uqsub8" or {
    const TOPS: u32 = 0x8080_8080;
    let low = (a | TOPS) - (b & !TOPS);
    let are_above = (a & !b | !(a ^ b) & low) & TOPS;
    (low ^ !(a ^ b) & TOPS) & ((are_above >> 7) * 0xff)
});

instruction!(fn add_u16(a, b) = "uqadd16" or !sub_u16(!a, b));

instruction!(fn sub_u16(a, b) = "uqsub16" or {
    (a & 0xffff).saturating_sub(b & 0xffff) | (a >> 16).saturating_sub(b >> 16) << 16
});

/// The sums of two pairs of products, up to 255². Only the second pair may exceed that.
#[cfg_attr(inlines, inline(always))]
pub(super) fn add_products(a: u32, b: u32) -> u32 {
    const ONES: u32 = 255 * 255 * 0x1_0001;
    let room = ONES - a;
    // Nearly every sum has room.
    if !cfg!(has_dsp) && b <= room && b as u16 <= room as u16 {
        return a + b;
    }
    ONES - sub_u16(room, b)
}
