//! Changing order and depth between any two layouts of up to 8 bits a channel.

use crate::{
    Alpha, Backend, Format, Layout, Transfer, kernel::moves, pixel::layout::Family, view::Rows,
};

/// One loop if there is one, and otherwise two, by way of pixels of four bytes.
#[derive(Clone, Copy)]
pub(crate) struct Repack(moves::Repack, Option<moves::Repack>);

const BETWEEN: Format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);

impl Repack {
    pub(crate) const fn new(backend: Backend, to: Format, from: Format) -> Self {
        let is_narrowed = to.is_in(Family::Packed) && from.is_in(Family::Rgb888);
        match to.is_in(Family::Rgba8888) || from.is_in(Family::Rgba8888) || is_narrowed {
            true => Self(moves::repack(backend, to, from), None),
            false => Self(
                moves::repack(backend, BETWEEN, from),
                Some(moves::repack(backend, to, BETWEEN)),
            ),
        }
    }

    /// The formats are those of `dst` and `src`.
    #[inline]
    pub(crate) fn run(&self, formats: [Format; 2], dst: &Rows<'_>, src: &Rows<'_>) {
        match self.1 {
            None => (self.0)(&formats, dst, src),
            Some(second) => by_way_of_8888([self.0, second], formats, dst, src),
        }
    }
}

#[inline(never)]
fn by_way_of_8888(
    [first, second]: [moves::Repack; 2],
    [to, from]: [Format; 2],
    dst: &Rows<'_>,
    src: &Rows<'_>,
) {
    const CHUNK: usize = 512;
    let mut rgba = [0; 4 * CHUNK];
    let width = dst.width().min(CHUNK);
    for (x, y, width, height) in dst.tiles(width, CHUNK / width) {
        let between = Rows::line_mut(&mut rgba, CHUNK, 4).fold(width, height, width);
        first(&[BETWEEN, from], &between, &src.part(x, y, width, height));
        second(&[to, BETWEEN], &dst.part(x, y, width, height), &between);
    }
}
