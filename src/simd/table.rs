//! A lookup table, laid out for each way that CPUs read one.

/// 256 floats.
#[repr(C, align(64))]
pub(crate) struct Table {
    pub(crate) values: [f32; 256],
    /// Byte `i` of every value, for CPUs whose byte permutes span a whole table.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub(super) planes: [[u8; 256]; 4],
}

impl Table {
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
