//! What needs checking on WebAssembly: its vectors or their absence, its 32-bit `usize`, and the library without
//! `std`.

#[path = "../../../tests/support/mod.rs"]
mod support;

use overblend::{Alpha, Backend, ErrorKind, Image, Layout};
use support::{dice::Dice, digest, geometry::check_clipping, job::Job, pixels::linear};

/// Returns how many back ends passed, and traps if one does not.
#[unsafe(no_mangle)]
pub extern "C" fn check() -> usize {
    // These sizes in bytes wrap to 0 in 32 bits.
    for (width, height) in [(1 << 30, 1), (1 << 15, 1 << 15)] {
        let image = Image::new(&[0u8; 8], width, height, linear(Layout::Rgba8, Alpha::Straight));
        assert_eq!(image.unwrap_err().kind(), ErrorKind::SizeOverflow);
    }
    let mut dice = Dice::seeded(9);
    for offset in 0..5000 {
        check_clipping(&mut dice);
        Job::any(&mut dice).assert_back_ends_agree(offset % 64, 3);
    }
    for backend in Backend::available() {
        assert_eq!(digest::digest(backend), digest::EXPECTED);
    }
    Backend::available().count()
}
