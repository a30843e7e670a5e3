//! One call of tiny-skia, whose build is the measure of ours.

use std::hint::black_box;
use tiny_skia::{Pixmap, PixmapPaint, Transform};

fn main() {
    let Some((mut frame, sprite)) = black_box(Pixmap::new(8, 8).zip(Pixmap::new(8, 8))) else {
        return;
    };
    frame.draw_pixmap(
        0,
        0,
        sprite.as_ref(),
        &black_box(PixmapPaint::default()),
        Transform::identity(),
        None,
    );
    black_box(frame);
}
