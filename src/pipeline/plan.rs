//! How to blend the rows of one source onto one destination.

use super::{Row, Scratch, Style, blend::Blend, choose, conversion};
use crate::{
    Alpha, Backend, Format, MaskLayout, Op,
    engine::{Block, Codec, Engine, Fused, Kernel, Params},
};

/// The decisions that hold for every row.
pub(crate) struct Plan {
    pub(super) engine: &'static dyn Engine,
    pub(super) dst: Format,
    pub(super) style: Style,
    pub(super) params: Params,
    is_conversion: bool,
    fused: Option<Fused>,
    kernel: Option<Kernel>,
}

impl Plan {
    pub(crate) fn new(backend: Backend, op: Op, dst: Format, style: Style) -> Self {
        Self::on_engine(backend.engine(), op, dst.canonical(), style)
    }

    pub(super) fn with_style(&self, style: Style) -> Self {
        Self::on_engine(self.engine, self.params.op, self.dst, style)
    }

    #[cfg_attr(optimized, inline(always))]
    fn on_engine(engine: &'static dyn Engine, op: Op, dst: Format, mut style: Style) -> Self {
        let is_conversion = op == Op::Src && style.is_bare();
        let (params, fused) = if is_conversion {
            let (dst, src) = Codec::for_conversion(dst, style.format);
            (Params::new(op, dst, src, false), choose::conversion(&dst, &src))
        } else {
            if op == Op::SrcOver && style.is_solid {
                // Opaque or not, a colour goes through the one kernel that a blender prepares.
                style.format =
                    Format::new(style.format.layout(), Alpha::Straight, style.format.transfer());
            }
            let params = Params {
                opacity: style.opacity,
                weight: style.weight(),
                mask_is_coverage: style.coverage.is_some(),
                ..Params::new(op, Codec::new(dst), Codec::new(style.format), style.is_solid)
            };
            (params, choose::blend(&params, &style))
        };
        let kernel = fused.and_then(|fused| engine.kernel(fused));
        Self { engine, dst, style, params, is_conversion, fused, kernel }
    }

    /// Whether the results may differ from those of the pipeline, within the error bounds.
    pub(super) fn rounds_in_its_own_way(&self) -> bool {
        self.is_conversion
            || match self.fused {
                Some(Fused::OverMixed { .. } | Fused::UnderMixed) => true,
                Some(Fused::Bytes { .. } | Fused::OverBytes { .. }) => !self.style.is_bare(),
                _ => false,
            }
    }

    /// The kernel that takes whole rows as they are stored, if there is one.
    #[inline]
    pub(crate) fn direct(&self) -> Option<(Kernel, &Params)> {
        let fills = self.is_conversion && self.style.is_solid;
        let has_bits = self.style.mask.or(self.style.coverage) == Some(MaskLayout::A1);
        Some((self.kernel.filter(|_| !fills && !has_bits)?, &self.params))
    }

    /// Blends `row` onto the `len` pixels of `dst`.
    pub(crate) fn run(&self, scratch: &mut Scratch<'_>, dst: &mut [u8], len: usize, row: Row<'_>) {
        match (self.direct(), self.kernel) {
            _ if len == 0 => {}
            (Some((kernel, params)), _) => {
                let mask = row.mask.or(row.coverage).map_or(&[][..], |mask| &mask.bytes[..len]);
                kernel(dst, self.source_bytes(row, len), mask, params);
            }
            _ if self.is_conversion => conversion::run(self, scratch, dst, row),
            (_, Some(kernel)) => self.run_on_bits(kernel, scratch.spare, dst, row),
            _ => Blend::new(self).run(scratch, dst, row),
        }
    }

    /// Runs a kernel or a conversion on whole groups, the latter by way of `block`.
    pub(super) fn run_on_groups(&self, dst: &mut [u8], src: &[u8], mask: &[u8], block: &mut Block) {
        if let Some(kernel) = self.kernel {
            return kernel(dst, src, mask, &self.params);
        }
        self.engine.load(&self.params.src, src, block);
        self.engine.store(&self.params.dst, block, dst);
    }

    /// Runs `kernel` on a 1-bit mask, widened to bytes a buffer at a time.
    fn run_on_bits(&self, kernel: Kernel, buffer: &mut [u8], dst: &mut [u8], row: Row<'_>) {
        let (size, capacity) = (self.params.dst.size(), buffer.len());
        for (i, dst) in dst.chunks_mut(capacity * size).enumerate() {
            let (row, weights) =
                (row.skip(&self.style, i * capacity), &mut buffer[..dst.len() / size]);
            if let Some(mask) = row.mask.or(row.coverage) {
                mask.copy_to(weights);
            }
            kernel(dst, self.source_bytes(row, weights.len()), weights, &self.params);
        }
    }

    #[inline]
    fn source_bytes<'a>(&self, row: Row<'a>, len: usize) -> &'a [u8] {
        if self.style.is_solid { row.pixels } else { &row.pixels[..len * self.params.src.size()] }
    }
}
