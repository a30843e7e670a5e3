//! What the JPEG decoder would pass over in silence, or refuse without saying why.

pub(crate) const CUT_SHORT: &str = "the file is cut short";

#[derive(PartialEq)]
pub(crate) enum Channels {
    GrayOrColor,
    Inks,
}

/// Follows the markers to the one that ends the picture.
pub(crate) fn check(mut bytes: &[u8]) -> Result<Channels, &'static str> {
    let mut channels = Channels::GrayOrColor;
    loop {
        bytes = match *bytes {
            [] | [_] => return Err(CUT_SHORT),
            [0xff, 0xd9, ..] => return Ok(channels),
            [0xff, 0xc9..=0xcf, ..] => {
                return Err("it is an arithmetic-coded JPEG, which is not supported");
            }
            // These have a length, so that the end of a thumbnail is not taken for the picture's.
            [0xff, marker @ (0xc0..=0xc8 | 0xda..=0xfe), high, low, ..] => {
                if matches!(marker, 0xc0..=0xc3) && bytes.get(9) == Some(&4) {
                    channels = Channels::Inks;
                }
                bytes.get(2 + usize::from(u16::from_be_bytes([high, low]))..).ok_or(CUT_SHORT)?
            }
            _ => &bytes[1..],
        };
    }
}
