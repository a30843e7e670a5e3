//! What the others would be without a library.

use std::hint::black_box;

fn main() {
    let pixels = black_box(vec![0u32; 64]);
    black_box(u8::try_from(pixels[black_box(0)]).is_ok());
}
