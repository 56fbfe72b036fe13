//! Paths for the libraries that write files.

/// Gives a kurbo path to a builder of another library. Theirs have the same methods and no trait.
macro_rules! rebuilt {
    ($outline:expr, $builder:expr) => {{
        use kurbo::PathEl;
        let mut builder = $builder;
        for element in $outline.iter() {
            match element {
                PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
                PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
                PathEl::QuadTo(by, to) => {
                    builder.quad_to(by.x as f32, by.y as f32, to.x as f32, to.y as f32)
                }
                PathEl::CurveTo(a, b, to) => {
                    let [x1, y1, x2, y2, x, y] = [a.x, a.y, b.x, b.y, to.x, to.y].map(|n| n as f32);
                    builder.cubic_to(x1, y1, x2, y2, x, y)
                }
                PathEl::ClosePath => builder.close(),
            }
        }
        builder.finish()
    }};
}
pub(super) use rebuilt;
