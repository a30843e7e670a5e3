//! Drawing in row bands on a rayon pool.

use crate::{Error, Expr, Image, ImageMut, Layer, Op, error::check_size, expr::Program};
use rayon::iter::{ParallelBridge, ParallelIterator};

/// Below this many pixels, a band is not worth waking a thread for.
const MIN_BAND_PIXELS: usize = 1 << 16;

/// More bands than threads even out work that is not spread evenly.
const BANDS_PER_THREAD: usize = 8;

/// These run on the current rayon pool, so [`rayon::ThreadPool::install`] chooses another. They
/// write the same bytes and return the same errors as their serial forms. An image of fewer than
/// 131,072 pixels is drawn on the calling thread.
impl ImageMut<'_> {
    /// [`composite`](Self::composite) on several threads.
    pub fn par_composite(&mut self, op: Op, layer: Layer<'_>) -> Result<(), Error> {
        layer.check()?;
        layer.source.check_operator(op)?;
        let rect = layer.rect();
        let drawn = if layer.is_unbounded { Some(self.rect()) } else { rect.overlap(self.rect()) };
        let Some(drawn) = drawn else { return Ok(()) };
        let (width, height) = (drawn.width() as u32, (drawn.bottom - drawn.top) as u32);
        self.sub_image(drawn.left as u32, drawn.top as u32, width, height)?.in_bands(
            |top, mut band| {
                band.composite(
                    op,
                    layer.seen_from(drawn.left as usize, drawn.top as usize + top as usize),
                )
            },
        )
    }

    /// [`convert_from`](Self::convert_from) on several threads.
    pub fn par_convert_from(&mut self, src: Image<'_>) -> Result<(), Error> {
        check_size("source", src.size(), self.size())?;
        self.par_composite(Op::Src, Layer::image(src))
    }

    /// [`render`](Self::render) on several threads.
    pub fn par_render(&mut self, expr: &Expr<'_>) -> Result<(), Error> {
        let program = Program::new(expr, self)?;
        self.in_bands(|top, mut band| {
            program.render(&mut band, top);
            Ok(())
        })
    }

    fn in_bands(
        &mut self,
        draw: impl Fn(u32, ImageMut<'_>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let (width, height) = self.size();
        let most_bands = width as usize * height as usize / MIN_BAND_PIXELS;
        // The size comes first, since asking for the number of threads starts the global pool.
        if most_bands < 2 || rayon::current_num_threads() < 2 {
            return draw(0, self.sub_image(0, 0, width, height)?);
        }
        let bands = most_bands.min(BANDS_PER_THREAD * rayon::current_num_threads());
        self.bands(height.div_ceil(bands as u32))?
            .par_bridge()
            .try_for_each(|(top, band)| draw(top, band))
    }
}
