//! Converting a row between formats: [`Op::Src`](crate::Op::Src) with no effects.

use super::{Piece, Row, Scratch, Style, choose, for_each_block, row::repeat_first};
use crate::{
    Alpha, Backend, Color, Format,
    engine::{Block, Codec, Engine, GROUP, Kernel, Params, TRANSPARENT},
    layout::MAX_PIXEL_SIZE,
};

#[derive(Clone, Copy)]
pub(super) struct Conversion {
    engine: &'static dyn Engine,
    pub(super) params: Params,
    pub(super) kernel: Option<Kernel>,
}

impl Conversion {
    pub(super) fn new(engine: &'static dyn Engine, dst: Format, src: Format) -> Self {
        let (dst, src) = Codec::for_conversion(dst.canonical(), src.canonical());
        let kernel = choose::conversion(&dst, &src).and_then(|fused| engine.kernel(fused));
        Self { engine, params: Params::new(dst, src), kernel }
    }

    /// Converts a row of at least one pixel.
    pub(super) fn run(
        &self,
        scratch: &mut Scratch<'_>,
        dst: &mut [u8],
        style: &Style,
        row: Row<'_>,
    ) {
        let size = self.params.dst.size();
        if style.is_solid {
            dst[..size].copy_from_slice(&self.one_pixel(row.pixels)[..size]);
            return repeat_first(dst, size);
        }
        for_each_block(dst, size, scratch.capacity(), |start, len, dst| {
            let piece =
                Piece { style, codec: &self.params.src, row: row.skip(style, start), lead: 0, len };
            let block = &mut scratch.result[..len.div_ceil(GROUP)];
            self.groups(dst, piece.pixels(scratch.bench.staged_pixels), block);
        });
    }

    /// Converts whole groups, by way of `block`.
    pub(super) fn groups(&self, dst: &mut [u8], src: &[u8], block: &mut Block) {
        if let Some(kernel) = self.kernel {
            return kernel(dst, src, &[], &self.params);
        }
        self.engine.load(&self.params.src, src, block);
        self.engine.store(&self.params.dst, block, dst);
    }

    fn one_pixel(&self, pixel: &[u8]) -> [u8; MAX_PIXEL_SIZE] {
        let [mut dst, mut src] = [[[0; MAX_PIXEL_SIZE]; GROUP]; 2];
        src[0][..pixel.len()].copy_from_slice(pixel);
        let dst_bytes = &mut dst.as_flattened_mut()[..GROUP * self.params.dst.size()];
        self.groups(dst_bytes, &src.as_flattened()[..GROUP * pixel.len()], &mut [TRANSPARENT]);
        dst[0]
    }
}

/// The bits of an opaque pixel of `format` that has this colour.
pub(crate) fn stored_color(color: Color, format: Format) -> u128 {
    let opaque = |format: Format| Format::new(format.layout(), Alpha::Opaque, format.transfer());
    let (dst, src) = (opaque(format), opaque(color.format(format.transfer())));
    u128::from_le_bytes(
        Conversion::new(Backend::best().engine(), dst, src).one_pixel(color.pixel()),
    )
}
