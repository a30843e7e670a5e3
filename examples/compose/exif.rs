//! The few things that are needed of Exif data.

#[derive(Clone, Copy)]
pub(crate) struct Exif<'a>(pub(crate) &'a [u8]);

impl Exif<'_> {
    fn number(self, at: usize, len: usize) -> Option<usize> {
        let bytes = self.0.get(at..)?.get(..len)?.iter();
        let append = |number: usize, &byte| number << 8 | usize::from(byte);
        Some(if self.0[0] == b'M' { bytes.fold(0, append) } else { bytes.rfold(0, append) })
    }

    /// Where the value of `tag` lies. A directory is a count, and then entries of twelve bytes.
    fn find(self, directory: usize, tag: usize) -> Option<usize> {
        let mut entries = (0..self.number(directory, 2)?).map(|i| directory + 2 + 12 * i);
        entries.find(|&entry| self.number(entry, 2) == Some(tag)).map(|entry| entry + 8)
    }

    fn first_directory(self) -> Option<usize> {
        self.number(4, 4)
    }

    /// Where the link to the thumbnail lies.
    pub(crate) fn thumbnail_link(self) -> Option<usize> {
        let first = self.first_directory()?;
        Some(first + 2 + 12 * self.number(first, 2)?)
    }

    /// Pixels per unit, across and down, and that unit in JFIF's terms: none, inch or centimetre.
    pub(crate) fn resolution(self) -> Option<([f64; 2], u8)> {
        let first = self.first_directory()?;
        let ratio = |tag| {
            let at = self.number(self.find(first, tag)?, 4)?;
            Some(self.number(at, 4)? as f64 / self.number(at + 4, 4)? as f64)
                .filter(|ratio| ratio.is_normal())
        };
        let unit = self.find(first, 0x128).map_or(Some(2), |at| self.number(at, 2))?;
        Some(([ratio(0x11a)?, ratio(0x11b)?], u8::try_from(unit.checked_sub(1)?).ok()?))
    }

    /// Cameras say so by a colour space of 2, or by none together with the index `R03`.
    pub(crate) fn names_adobe_rgb(self) -> bool {
        let follow = |directory, tag| self.number(self.find(directory, tag)?, 4);
        let Some(camera) = self.first_directory().and_then(|first| follow(first, 0x8769)) else {
            return false;
        };
        let index =
            follow(camera, 0xa005).and_then(|directory| self.0.get(self.find(directory, 1)?..));
        self.find(camera, 0xa001).and_then(|at| self.number(at, 2)) == Some(2)
            || index.is_some_and(|index| index.starts_with(b"R03"))
    }
}
