//! The least that any blend must do, for the benchmarks to compare with.

/// Adds the source's bytes to the destination's, in the widest vectors that the CPU has.
#[multiversion::multiversion(targets("x86_64+avx512bw", "x86_64+avx2"))]
pub fn add_bytes(dst: &mut [u8], src: &[u8]) {
    for (dst, src) in dst.iter_mut().zip(src) {
        *dst = dst.wrapping_add(*src);
    }
}
