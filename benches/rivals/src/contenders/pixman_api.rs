//! pixman's functions, and its names for ours.

use overblend::{Alpha, Format, Layout, Op, Overlap, Transfer};
use std::ffi::c_void;

pub type Image = *mut c_void;

#[link(name = "pixman-1")]
unsafe extern "C" {
    pub fn pixman_image_create_bits(
        format: u32,
        width: u32,
        height: u32,
        bits: *mut u8,
        stride: u32,
    ) -> Image;
    safe fn pixman_image_create_solid_fill(color: &[u16; 4]) -> Image;
    pub fn pixman_image_set_component_alpha(image: Image, is_on: u32);
    pub fn pixman_image_composite32(
        op: u32,
        src: Image,
        mask: Image,
        dst: Image,
        src_x: u32,
        src_y: u32,
        mask_x: u32,
        mask_y: u32,
        dst_x: u32,
        dst_y: u32,
        width: u32,
        height: u32,
    );
}

/// pixman's code for a format: bits a pixel, order, and the bits of alpha, red, green and blue.
pub fn format_code(format: Format) -> Option<u32> {
    let code = match (format.transfer(), format.alpha()) {
        (Transfer::Srgb, Alpha::Premultiplied) if format.layout() == Layout::Bgra8 => 0x200a_8888,
        (Transfer::Linear, Alpha::Premultiplied) if format.layout() == Layout::RgbaF32 => {
            0x10cb_4444
        }
        (Transfer::Linear, Alpha::Premultiplied | Alpha::Opaque) => match format.layout() {
            Layout::Bgra8 => 0x2002_8888,
            Layout::Rgba8 => 0x2003_8888,
            Layout::Rgb8 => 0x1803_0888,
            Layout::Rgb565 => 0x1002_0565,
            Layout::Argb1555 => 0x1002_1555,
            Layout::Bgr8 => 0x1802_0888,
            Layout::Bgr565 => 0x1003_0565,
            Layout::Argb4444 => 0x1002_4444,
            Layout::Argb2101010 => 0x2002_2aaa,
            Layout::Abgr2101010 => 0x2003_2aaa,
            Layout::A8 => 0x0801_8000,
            _ => return None,
        },
        _ => return None,
    };
    Some(if format.alpha() == Alpha::Opaque { code & !0xf000 } else { code })
}

pub fn solid([r, g, b, a]: [u8; 4]) -> Image {
    let premultiplied = |c| ((u32::from(c) * u32::from(a) + 127) / 255 * 257) as u16;
    pixman_image_create_solid_fill(&[r, g, b, 255].map(premultiplied))
}

/// Both libraries list the Porter-Duff operators, and the blend modes, in one order.
pub fn op_code(op: Op, overlap: Overlap) -> Option<u32> {
    Some(match op as u32 {
        _ if op == Op::Saturate => 0x0d,
        porter_duff if overlap == Overlap::Disjoint => 0x10 + porter_duff,
        porter_duff if overlap == Overlap::Conjoint => 0x20 + porter_duff,
        porter_duff if porter_duff <= Op::Plus as u32 => porter_duff,
        mode => {
            0x30 + mode
                .checked_sub(Op::Multiply as u32)
                .filter(|_| mode <= Op::Luminosity as u32)?
        }
    })
}
