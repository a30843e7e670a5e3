//! How to blend the rows of one source onto one destination.

use super::{Row, Scratch, Style, blend::Blend, choose, conversion::Conversion};
use crate::{
    Alpha, Backend, Format, MaskLayout, Op,
    engine::{Codec, Engine, Kernel, Params},
};

/// The decisions that hold for every row.
pub(crate) struct Plan {
    pub(super) engine: &'static dyn Engine,
    pub(super) op: Op,
    pub(super) dst: Format,
    pub(super) style: Style,
    pub(super) params: Params,
    route: Route,
}

enum Route {
    Fused(Kernel),
    Conversion,
    Pipeline,
}

impl Plan {
    pub(crate) fn new(backend: Backend, op: Op, dst: Format, mut style: Style) -> Self {
        let (engine, dst) = (backend.engine(), dst.canonical());
        if op == Op::Src && style.is_bare() {
            let Conversion { params, kernel, .. } = Conversion::new(engine, dst, style.format);
            let route = kernel.filter(|_| !style.is_solid).map_or(Route::Conversion, Route::Fused);
            return Self { engine, op, dst, style, params, route };
        }
        if op == Op::SrcOver && style.is_solid {
            // Opaque or not, a colour goes through the one kernel that a blender prepares.
            style.format =
                Format::new(style.format.layout(), Alpha::Straight, style.format.transfer());
        }
        let params = Params {
            opacity: style.opacity,
            weight: style.weight(),
            is_solid: style.is_solid,
            mask_is_coverage: style.coverage.is_some(),
            ..Params::new(Codec::new(dst), Codec::new(style.format))
        };
        let kernel = choose::blend(op, dst, &style).and_then(|fused| engine.kernel(fused));
        Self { engine, op, dst, style, params, route: kernel.map_or(Route::Pipeline, Route::Fused) }
    }

    /// The kernel that takes whole rows as they are stored, if there is one.
    #[inline]
    pub(crate) fn fused(&self) -> Option<(Kernel, Params)> {
        match self.route {
            Route::Fused(kernel) if !self.needs_scratch() => Some((kernel, self.params)),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn needs_scratch(&self) -> bool {
        match self.route {
            Route::Fused(_) => self.style.mask.or(self.style.coverage) == Some(MaskLayout::A1),
            Route::Conversion => !self.style.is_solid,
            Route::Pipeline => true,
        }
    }

    /// Blends `row` onto the `len` pixels of `dst`.
    #[inline]
    pub(crate) fn run(&self, scratch: &mut Scratch<'_>, dst: &mut [u8], len: usize, row: Row<'_>) {
        match (&self.route, row.mask.or(row.coverage)) {
            _ if len == 0 => {}
            (&Route::Fused(kernel), Some(mask)) if mask.layout == MaskLayout::A1 => {
                self.run_on_bits(kernel, scratch.spare, dst, row);
            }
            (Route::Fused(kernel), mask) => {
                let mask = mask.map_or(&[][..], |mask| &mask.bytes[..len]);
                kernel(dst, self.source_bytes(row, len), mask, &self.params);
            }
            (Route::Conversion, _) => {
                Conversion::new(self.engine, self.dst, self.style.format).run(
                    scratch,
                    dst,
                    &self.style,
                    row,
                );
            }
            (Route::Pipeline, _) => Blend::new(self).run(scratch, dst, row),
        }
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
