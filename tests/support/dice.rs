//! Choices that a fuzzer or proptest can steer.

/// Takes choices from a script of bytes while it lasts, and then from a generator that is the
/// same on every platform.
pub struct Dice<'a> {
    script: &'a [u8],
    state: u64,
}

impl<'a> Dice<'a> {
    pub fn new(script: &'a [u8], seed: u64) -> Self {
        Self { script, state: seed }
    }

    pub fn seeded(seed: u64) -> Self {
        Self::new(&[], seed)
    }

    pub fn byte(&mut self) -> u8 {
        self.script.split_off_first().copied().unwrap_or_else(|| {
            // Knuth's MMIX generator, whose top bits are good.
            self.state = self
                .state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (self.state >> 56) as u8
        })
    }

    pub fn word(&mut self) -> u32 {
        u32::from_le_bytes([self.byte(), self.byte(), self.byte(), self.byte()])
    }

    pub fn below(&mut self, limit: usize) -> usize {
        if limit <= 64 { usize::from(self.byte()) % limit } else { self.word() as usize % limit }
    }

    /// False for a byte of 0, so that shrinking turns options off.
    pub fn one_in(&mut self, n: usize) -> bool {
        self.below(n) == n - 1
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// From 0 to 1, both of which are likely.
    pub fn fraction(&mut self) -> f64 {
        match self.below(12) {
            0 => 0.0,
            1 => 1.0,
            _ => f64::from(self.word()) / f64::from(u32::MAX),
        }
    }
}
