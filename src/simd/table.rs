//! A lookup table, laid out for each way that CPUs read one.

use bytemuck::Pod;
use core::hint::black_box;

/// 256 floats.
#[repr(C, align(64))]
pub(crate) struct Table {
    pub(crate) values: [f32; 256],
    /// Byte `i` of every value, for CPUs whose byte permutes span a whole table.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub(super) planes: [[u8; 256]; 4],
}

impl Table {
    /// [`Simd::lookup256`](super::Simd::lookup256) by a load for each lane.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn lookup<const LANES: usize, V: Pod>(&self, indices: V) -> [V; 3] {
        // Loading the indices back from memory is faster than extracting them from a register.
        let indices = bytemuck::bytes_of(black_box(&indices));
        let mut values = [[0.0; LANES]; 3];
        for (byte, values) in values.iter_mut().enumerate() {
            for (lane, value) in values.iter_mut().enumerate() {
                *value = self.values[usize::from(indices[4 * lane + byte])];
            }
        }
        bytemuck::cast(values)
    }

    pub(crate) const fn new(values: [f32; 256]) -> Self {
        Self {
            values,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            planes: {
                let mut planes = [[0; 256]; 4];
                let mut i = 0;
                while i < 4 * 256 {
                    planes[i % 4][i / 4] = values[i / 4].to_le_bytes()[i % 4];
                    i += 1;
                }
                planes
            },
        }
    }
}
