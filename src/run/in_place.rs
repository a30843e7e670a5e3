//! Mixing stored pixels where they lie, a stretch of a row at a time.

use super::plan::{Body, InPlace, Route, Step};
use crate::{
    error::broken,
    job::{Bits, GROUP, Job, Line, MASK, Operands, STRETCH, ShareLines, Weighing},
    kernel::moves,
    pixel::layout::MAX_PIXEL_SIZE,
    view::Rows,
};
use wide::f32x16;

/// Whole groups need no copying. The column that is left is gathered into one row.
pub(crate) const IN_STRETCHES: &Step = &Step {
    name: "in stretches",
    run: |route, operands| {
        let mut mixer = Mixer::new(route, operands);
        let (width, height) = (operands.dst.width(), operands.dst.height());
        let whole = width - width % GROUP;
        mixer.draw(operands, whole);
        if whole < width {
            mixer.gather_and_draw(&operands.part(whole, 0, width - whole, height));
        }
    },
};

struct Mixer<'a> {
    job: &'a Job,
    stages: &'a InPlace,
    weighing: Weighing,
    /// Those of the source and the destination.
    alphas: [Line; 2],
    shares: ShareLines,
    /// How many of the shares need not be made again, since they are the same all over.
    known: usize,
}

impl<'a> Mixer<'a> {
    #[inline]
    fn new(Route { job, body, .. }: &'a Route, operands: &Operands<'_>) -> Self {
        let Body::InPlace(stages) = body else { broken() };
        let code = if job.src.is_opaque() { u8::MAX } else { (operands.quad() >> 24) as u8 };
        let alphas = [[f32x16::splat(f32::from(code) * (1.0 / 255.0)); _], [f32x16::ONE; _]];
        let weighing = Weighing::new(stages.rule, job, operands);
        Self { job, stages, weighing, alphas, shares: ShareLines::default(), known: 0 }
    }

    /// Draws so many `columns`, which are whole groups.
    fn draw(&mut self, operands: &Operands<'_>, columns: usize) {
        let (job, color) = (self.job, operands.quad().to_le_bytes());
        let (size, src_size) = (operands.dst.pixel_size(), operands.src.pixel_size());
        for y in 0..if columns > 0 { operands.dst.height() } else { 0 } {
            // SAFETY: nothing else uses the row meanwhile, since the source is read-only.
            #[allow(unsafe_code)]
            let dst = unsafe { operands.dst.row_mut(y) };
            let src = (!job.is_solid).then(|| operands.src.row(y));
            let mask = job.has_masks().then(|| operands.masks[job.first_mask()].row(y));
            for x in (0..columns).step_by(STRETCH) {
                let len = STRETCH.min(columns - x);
                let src = src.map_or(&color[..], |row| &row[x * src_size..][..len * src_size]);
                self.stretch(
                    &mut dst[x * size..][..len * size],
                    src,
                    mask.map(|row| &row[x..][..len]),
                    len,
                );
            }
        }
    }

    #[inline]
    fn stretch(&mut self, dst: &mut [u8], src: &[u8], mask: Option<&[u8]>, len: usize) {
        let InPlace { codecs, alphas: [of_src, of_dst], share, mix, .. } = self.stages;
        let coverage = mask.filter(|_| self.job.masks[MASK].is_none());
        if coverage
            .is_some_and(|codes| codes[0] == 0 && codes.iter().fold(0, |all, code| all | code) == 0)
        {
            return;
        }
        if let Some(share) = share
            && self.known < len
        {
            of_src.inspect(|read| read(&codecs[1], src, &mut self.alphas[0]));
            of_dst.inspect(|read| read(&codecs[0], dst, &mut self.alphas[1]));
            share(&self.weighing, &self.alphas, mask, len, &mut self.shares);
            let is_even = of_src.is_none() && of_dst.is_none() && mask.is_none();
            self.known = if is_even { len } else { 0 };
        }
        match coverage.filter(|_| self.stages.keep.is_some()) {
            Some(coverage) => self.mix_covered(dst, src, coverage),
            None => mix(codecs, &self.shares, dst, src),
        }
    }

    /// Where coverage is 0, even the bytes that the arithmetic would tidy must stay.
    #[inline(never)]
    fn mix_covered(&self, dst: &mut [u8], src: &[u8], coverage: &[u8]) {
        let (InPlace { codecs, mix, keep, .. }, mut flags) = (self.stages, [0; STRETCH]);
        let mut any = 0;
        for (flag, &code) in flags.iter_mut().zip(coverage) {
            *flag = if code == 0 { u8::MAX } else { 0 };
            any |= *flag;
        }
        let Some(keep) = keep.filter(|_| any != 0) else {
            return mix(codecs, &self.shares, dst, src);
        };
        let saved = &mut [0; STRETCH * MAX_PIXEL_SIZE][..dst.len()];
        saved.copy_from_slice(dst);
        mix(codecs, &self.shares, dst, src);
        keep(Bits::all(codecs[0].size()), &flags, saved, dst);
    }

    #[inline(never)]
    fn gather_and_draw(&mut self, column: &Operands<'_>) {
        const BYTES: usize = 64 * MAX_PIXEL_SIZE;
        let (copy, place) = (moves::copy(self.job.backend), self.job.first_mask());
        let (mut dst, mut src, mut mask) = ([0; BYTES], [0; BYTES], [0; STRETCH]);
        let capacity = BYTES / column.dst.pixel_size().max(column.src.pixel_size()) / GROUP * GROUP;
        column.for_each_chunk(capacity.min(STRETCH), &mut |part| {
            let (width, height) = (part.dst.width(), part.dst.height());
            let (len, size) = (part.pixels().next_multiple_of(GROUP), part.dst.pixel_size());
            let gather = |rows: &Rows<'_>, buffer: &mut [u8]| {
                copy(
                    &Rows::line_mut(buffer, len, rows.pixel_size()).fold(width, height, width),
                    rows,
                );
            };
            gather(&part.dst, &mut dst);
            match self.job.is_solid {
                true => src[..4].copy_from_slice(&part.quad().to_le_bytes()),
                false => gather(&part.src, &mut src),
            }
            let has_mask = self.job.has_masks();
            if has_mask {
                gather(&part.masks[place], &mut mask);
            }
            self.stretch(&mut dst[..len * size], &src, has_mask.then_some(&mask[..len]), len);
            copy(&part.dst, &Rows::line(&dst, len, size).fold(width, height, width));
        });
    }
}
